"""The parts above a page's picture that act on its state: examples, uploads, downloads and messages."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import solara
import solara.lab

from station_abm.texts import Text, joined
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.page_state import PageState
from station_abm.web.scenario_input import examples

Downloads = dict[str, tuple[str, Callable[[], bytes]]]  # by a file's name: its label, and what makes it

SCENARIO_UPLOAD = Text("Scenario"), Text("A YAML scenario, together with the files that it names")
_MOST_WARNINGS = 20


def pickers(state: PageState[Any, Any], uploads: Mapping[str, tuple[str, str]]) -> None:
    """The list of examples and the upload buttons.

    `uploads` has a label and a hint for each key, beside the scenario itself, that takes a file.
    """
    inputs = state.inputs()

    def open_example(name: str) -> None:
        state.apply(lambda _: inputs.open(name))

    def upload(key: str, picked: controls.Picked) -> None:
        state.apply(lambda current: current.with_upload(key, picked()))

    choices = examples(inputs.kind)
    is_example = inputs.name in choices and not inputs.uploads
    controls.choice(Text("Example"), choices, inputs.name if is_example else None, open_example)
    controls.caption(Text("Upload:"), "caption-text")
    file_names = {"scenario": inputs.name, **inputs.named_files()}
    for key, (label, hint) in {"scenario": SCENARIO_UPLOAD, **uploads}.items():
        if file_names.get(key) in inputs.uploads:
            label = joined(label, file_names[key], by=": ")
        controls.upload(label, hint, partial(upload, key), multiple=key == "scenario")


def form_button(is_open: solara.Reactive[bool]) -> None:
    """The button that opens and closes a page's form."""
    solara.Button(
        tr(Text("Task")),
        icon_name="mdi-tune",
        on_click=lambda: is_open.set(not is_open.value),
        outlined=not is_open.value,
        color="primary",
    )


def downloads(files: Mapping[str, tuple[str, Callable[[], bytes]]], version: object = None) -> None:
    """The menu of downloads, from each file's label and maker."""
    button = solara.Button(tr(Text("Download")), icon_name="mdi-download", outlined=True, color="primary")
    with solara.lab.Menu(activator=button), solara.Column(gap="0"):
        for name, (label, data) in files.items():
            controls.download(label, name, data)


def problem_message(problem: str, is_picture_stale: bool) -> None:
    """Shows a fault in the inputs, and says so if the picture is of earlier ones."""
    if is_picture_stale:
        problem = joined(problem, Text("The picture shows the last task that ran."), by="\n")
    controls.message("problem", problem)


@solara.component
def Messages(state: PageState[Any, Any]) -> None:
    """The page's problem or, if it has none, the notice and the warnings that have not been closed."""
    closed = solara.use_reactive(frozenset[str]())
    shown = state.shown()
    with solara.Div(classes=["messages"]):
        if state.problem.value:
            problem_message(state.problem.value, is_picture_stale=state.inputs() is not shown.inputs)
            return
        kinds = {shown.inputs.notice: "notice"}
        for warning in shown.run.warnings[:_MOST_WARNINGS]:
            kinds[warning] = "doubt"
        unread = [text for text in kinds if text and text not in closed.value]
        if unread:
            close = partial(closed.set, closed.value.union(unread))
            solara.Button(tr(Text("Close")), on_click=close, text=True, small=True, classes=["close"])
        for text in unread:
            controls.message(kinds[text], text)

"""The parts above a page's picture that work on its desk: examples, uploads, downloads and messages."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import solara
import solara.lab

from station_abm.texts import Text, joined
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.page_state import PageState
from station_abm.web.scenario_input import examples

_SCENARIO = Text("Scenario"), Text("A YAML scenario, together with the files that it names")


def pickers(state: PageState[Any, Any], uploads: Mapping[str, tuple[str, str]]) -> None:
    """`uploads` has a label and a hint for each key, beside the scenario itself, that takes a file."""

    def upload(key: str, picked: controls.Picked) -> None:
        state.apply(lambda inputs: inputs.with_upload(key, picked()))

    inputs = state.inputs()
    own, choices = {"scenario": inputs.name, **inputs.named_files()}, examples(inputs.kind)
    example = inputs.name if inputs.name in choices and not inputs.uploads else None
    controls.choice(Text("Example"), choices, example, lambda name: state.apply(lambda _: inputs.open(name)))
    controls.caption(Text("Upload:"), "caption-text")
    for key, (label, hint) in {"scenario": _SCENARIO, **uploads}.items():
        named = joined(label, own[key] if own.get(key) in inputs.uploads else "", by=": ")
        controls.upload(named, hint, partial(upload, key), multiple=key == "scenario")


def form_button(is_open: solara.Reactive[bool]) -> None:
    solara.Button(
        tr(Text("Task")),
        icon_name="mdi-tune",
        on_click=lambda: is_open.set(not is_open.value),
        outlined=not is_open.value,
        color="primary",
    )


def downloads(files: Mapping[str, tuple[str, Callable[[], bytes]]], version: object) -> None:
    """Each file's label and maker, by its name. `version` must change whenever they do."""
    button = solara.Button(tr(Text("Download")), icon_name="mdi-download", outlined=True, color="primary")
    with solara.lab.Menu(activator=button), solara.Column(gap="0"):
        for name, (label, data) in files.items():
            controls.download(label, name, data, version=(version, language.value))


@solara.component
def Messages(state: PageState[Any, Any]) -> None:
    shown, closed = state.shown(), solara.use_reactive(frozenset[str]())
    with solara.Div(classes=["messages"]):
        if problem := state.problem.value:
            stale = (
                Text("The picture shows the last task that ran.")
                if state.inputs() is not shown.inputs
                else ""
            )
            controls.message("problem", joined(problem, stale, by="\n"))
            return
        texts = {shown.inputs.notice: "notice", **dict.fromkeys(shown.run.warnings[:20], "doubt")}
        if news := [text for text in texts if text and text not in closed.value]:
            close = partial(closed.set, closed.value | {*news})
            solara.Button(tr(Text("Close")), on_click=close, text=True, small=True, classes=["close"])
        for text in news:
            controls.message(texts[text], text)

"""What stands above a scenario's picture, or in its place: its files, its messages and its next step."""

from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.report.layouts.printout import as_svg
from station_abm.texts import Text, joined
from station_abm.track.load import cached_opening
from station_abm.web import controls, tab
from station_abm.web.language import language, tr
from station_abm.web.project_page import ProjectPage
from station_abm.web.scenario_input import examples
from station_abm.web.scenario_page import ScenarioPage
from station_abm.web.table_preview import TablesButton

SCENARIO_UPLOAD = Text("Scenario"), Text("A YAML scenario, together with the files that it names")
_MOST_DRAWN_RAILS = 3000


def scenario_list(page: ScenarioPage[Any, Any], kinds: Sequence[str] = ()) -> None:
    """The project's scenarios, the ways to add one, and the examples of the page's kind or of `kinds`."""
    inputs = page.inputs()
    own = dict.fromkeys([*inputs.scenarios_in(tab.project()), inputs.name])
    actions: dict[str, Callable[[], None]] = {f"/own/{name}": partial(page.open, name) for name in own}
    choices: dict[str, str] = {f"/own/{name}": name for name in own}
    actions |= {"/empty": page.start_afresh, "/copy": page.start_copy}
    choices |= {"/empty": Text("+ An empty scenario"), "/copy": Text("+ A copy of this one")}
    for kind in kinds or [inputs.kind]:
        for name, title in examples(kind).items():
            actions[f"/example/{name}"] = partial(page.open_example, name)
            choices[f"/example/{name}"] = Text("+ Example: {title}", title=title)
    controls.choice(Text("Scenario"), choices, f"/own/{inputs.name}", lambda chosen: actions[chosen]())


def pickers(page: ScenarioPage[Any, Any], uploads: Mapping[str, tuple[str, str]]) -> None:
    """The list of scenarios and the upload buttons.

    `uploads` has a label and a hint for each dotted key, beside the scenario itself, that takes a file.
    """
    inputs = page.inputs()

    def upload(key: str, picked: controls.Picked) -> None:
        page.apply(lambda current: current.with_upload(key, picked()))

    scenario_list(page)
    controls.caption(Text("Upload:"), "caption-text")
    controls.upload(*SCENARIO_UPLOAD, partial(upload, "scenario"), multiple=True)
    for key, (label, hint) in uploads.items():
        name = inputs.value(key)
        if isinstance(name, str) and inputs.is_own(name):
            label = joined(label, name, by=": ")
        controls.upload(label, hint, partial(upload, key))
    TablesButton(page)


@solara.component
def PageMessages(page: ProjectPage, fault: str = "", warnings: Sequence[str] = ()) -> None:
    """What the last action has left to say, the inputs' fault, and the warnings that have not been closed."""
    closed = solara.use_reactive(frozenset[str]())
    message = page.message()
    problems = [fault]
    looks = dict.fromkeys(warnings, "doubt")
    if message and message.look == "problem":
        problems.insert(0, message.text)
    elif message:
        looks = {message.text: "notice"} | looks
    unread = [text for text in looks if text not in closed.value]
    with solara.Div(classes=["messages"]):
        if any(problems):
            controls.message("problem", joined(*problems, by="\n"))
        elif unread:
            close = partial(closed.set, closed.value.union(unread))
            solara.Button(tr(Text("Close")), on_click=close, text=True, small=True, classes=["close"])
        for text in unread:
            if looks[text] == "notice":
                controls.message("notice", text)
        controls.Warnings([text for text in unread if looks[text] == "doubt"])


def messages(page: ScenarioPage[Any, Any]) -> None:
    """The messages of a page that runs a scenario. One that has just been begun has no fault yet."""
    shown = page.shown()
    if shown:
        PageMessages(page, warnings=shown.run.warnings)
    elif page.inputs().is_blank:
        PageMessages(page)
    else:
        PageMessages(page, fault=page.fault())


@solara.component
def NotRunning(page: ScenarioPage[Any, Any], first_steps: str) -> None:
    """In the place of the picture: what to do next, over the drawing of the yard if it has one."""
    inputs = page.inputs()
    layout = inputs.readable_layout()
    drawing = solara.use_memo(lambda: _drawing(inputs), [id(layout), language.value])
    with solara.Div(classes=["not-running"]):
        if inputs.is_blank:
            controls.caption(first_steps, "next-step")
        else:
            saved = Text("Your inputs are saved. The picture comes back once the fault above is mended.")
            controls.caption(saved, "next-step")
        if drawing:
            solara.v.Html(tag="img", attributes={"src": drawing, "alt": tr(Text("Layout"))})


def _drawing(inputs: Any) -> str:
    """The address of an image, in which a name can only ever be text."""
    layout = inputs.readable_layout()
    if layout is None or len(layout.rails) > _MOST_DRAWN_RAILS:
        return ""
    try:
        form = cached_opening(inputs.folder.read(inputs.data["layout"]), None).form
        svg = as_svg(form, layout, language.value)
    except InputError:
        return ""
    return "data:image/svg+xml;base64," + b64encode(svg).decode()

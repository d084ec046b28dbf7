"""The scenario as a form, for those who don't write YAML."""

from functools import partial

import solara

from station_abm.errors import InputError
from station_abm.files.schema import Keys
from station_abm.files.times import HOUR_S
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.state import state
from station_abm.web.line.stations_form import edit_button, stations_form
from station_abm.web.schema_form import all_settings, key_controls, other_controls

_FEW = 8  # stations or windows. The list of more opens only on a click.
_NEW_WINDOW_START_S = 8 * HOUR_S
_TRAIN_KEYS = "categories", "timetable", "running_times", "days", "required_per_day"
_SHOWN_ABOVE = ("name", "layout", "windows", "measures", "diversion", "traffic", "works", *_TRAIN_KEYS)


@solara.component
def LineForm() -> None:
    """The stations, the windows, the measures and the trains."""
    inputs = state.inputs()
    windows = inputs.form_field("windows")
    with solara.Column(gap="12px", classes=["task", "line-form"]):
        key_controls(state, "name", "layout")
        has_few_stations = len(inputs.line.stations) <= _FEW
        controls.Section(Text("Stations"), stations_form, has_few_stations).key(f"stations {inputs.name}")
        if windows.is_in_parts:
            controls.Section(Text("Windows"), _windows, len(windows.parts()) <= _FEW).key("windows")
        else:
            key_controls(state, "windows")
        key_controls(state, "measures", "diversion")
        controls.heading(Text("Traffic"))
        with solara.Div().key("assumed"):
            if any(key in inputs.data for key in inputs.assumed):
                controls.caption(Text("This is a guess until you change it."), "hint")
        other_controls(state, (), within="traffic")
        key_controls(state, *_TRAIN_KEYS)
        controls.Section(Text("Track works"), works_fields).key("works")
        all_settings(state, _SHOWN_ABOVE)


def works_fields() -> None:
    """The fields of the works that the planner finds windows for."""
    has_windows = bool(state.inputs().value("windows"))
    _section(("works", "between"), unset=Text("that of the first window") if has_windows else "")
    other_controls(state, ["between"], within="works")


def _windows() -> None:
    inputs = state.inputs()
    windows = inputs.form_field("windows").parts()
    for index, window in enumerate(windows):
        title = Text("Window {n}", n=index + 1)
        with solara.Div(classes=["removable"]).key(f"window {index}"):
            controls.Section(title, partial(_window, window.keys), starts_open=len(windows) <= _FEW)
            controls.icon_button(
                "mdi-close", Text("Remove {item}", item=title), partial(state.set, window.keys, None)
            )
    edit_button(Text("Add a window"), _with_new_window)


def _window(keys: Keys) -> None:
    _section((*keys, "between"))
    other_controls(state, ["between"], within=keys)


def _with_new_window(inputs: LineInput) -> LineInput:
    sections = inputs.line.sections
    if not sections:
        raise InputError(Text("A window lies between two stations. Give the line first."))
    return inputs.with_window(sections[(len(sections) - 1) // 2], _NEW_WINDOW_START_S)


def _section(keys: Keys, unset: str = "") -> None:
    """The list of the line's sections. A pair that is none of them is listed too, so that it is seen."""
    inputs = state.inputs()
    between = [str(name) for name in inputs.value(keys) or ()]
    sections = inputs.line.sections
    if between and between not in sections and between[::-1] not in sections:
        sections.append(between)
    choices: dict[str, str] = {"": unset} if unset else {}
    chosen = ""
    for index, ends in enumerate(sections):
        choices[str(index)] = " – ".join(ends)
        if set(ends) == set(between):
            chosen = str(index)

    def choose(index: str) -> None:
        state.set(keys, sections[int(index)] if index else None)

    with solara.Div().key(repr(keys)):
        controls.choice(inputs.form_field(keys).label, choices, chosen, choose)

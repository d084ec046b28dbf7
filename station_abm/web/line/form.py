"""The scenario as a form, for those who don't write YAML."""

from functools import partial

import solara

from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.line.inputs import WORKS_KEYS
from station_abm.web.line.state import state
from station_abm.web.line.stations_form import stations_form
from station_abm.web.line.works_form import FEW, section_choice, works_form
from station_abm.web.schema_form import all_settings, key_controls, other_controls

_RUN_KEYS = "days", "first_date", "warm_up_days"
_READING_KEYS = "timetable_category", "route_categories", "stop_names", "skip_unknown_stops", "date_order"
_TRAIN_KEYS = "categories", "timetable", "overtaking", "running_times", "required_per_day"
_SHOWN_ABOVE = ("name", "layout", "measures", "diversion", "traffic", "works")


@solara.component
def LineForm() -> None:
    """The stations, the windows, the measures and the trains."""
    inputs = state.inputs()
    with solara.Column(gap="12px", classes=["task", "line-form"]):
        key_controls(state, "name", "layout")
        has_few_stations = len(inputs.line.stations) <= FEW
        controls.Section(Text("Stations"), stations_form, has_few_stations).key(f"stations {inputs.name}")
        key_controls(state, *_RUN_KEYS)
        works_form(state)
        key_controls(state, "measures", "diversion")
        controls.heading(Text("Traffic"))
        with solara.Div().key("assumed"):
            if any(key in inputs.data for key in inputs.assumed):
                controls.caption(Text("This is a guess until you change it."), "hint")
        other_controls(state, (), within="traffic")
        key_controls(state, *_TRAIN_KEYS)
        reading = partial(key_controls, state, *_READING_KEYS)
        controls.Section(Text("How the timetable is read"), reading).key("reading")
        controls.Section(Text("Track works"), works_fields).key("works")
        all_settings(state, [*_SHOWN_ABOVE, *_RUN_KEYS, *WORKS_KEYS, *_READING_KEYS, *_TRAIN_KEYS])


def works_fields() -> None:
    """The fields of the works that the planner finds windows for."""
    has_windows = bool(state.inputs().value("windows"))
    section_choice(state, ("works", "between"), unset=Text("that of the first window") if has_windows else "")
    other_controls(state, ["between"], within="works")

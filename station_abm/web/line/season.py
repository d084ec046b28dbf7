"""The Line page's planner of a season: its list of works, its prices, and the study."""

from functools import partial

import solara

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.files.schema import Keys
from station_abm.report.line.season import season_sheet
from station_abm.studies.line.season.listing import adoption
from station_abm.studies.line.season.planning import plan_season
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.state import state
from station_abm.web.line.stations_form import edit_button
from station_abm.web.line.works_form import FEW, place_choice
from station_abm.web.schema_form import key_controls, other_controls
from station_abm.web.study_view import PageStudy, StudyResult

_WORKS = "season", "works"
_NEW_WORK_H = 6
_FIRST_KEYS = "name", "track", "hours", "windows", "earliest", "latest", "weekdays", "within"
_PRICES = (
    "works.train_hour_cost",
    "season.timetabled_hour_cost",
    "works.window_hour_cost",
    "works.diverted_train_cost",
    "season.cancelled_train_cost",
    "season.on_time_min",
    "season.cancel_min",
)


def _planned(inputs: LineInput, on_progress: ProgressCallback) -> StudyResult:
    plan = plan_season(inputs.draft, on_progress)
    return StudyResult(season_sheet(plan), adoption(plan))


def _settings() -> None:
    key_controls(state, "first_date", "days", "season.works_table")
    hint = Text(
        "A row for each work: work, section, track, hours, windows, earliest, latest, weekdays, "
        "hours allowed, limit."
    )
    controls.caption(hint, "hint")
    works = state.inputs().form_field(_WORKS)
    if works.is_in_parts:
        controls.Section(works.label, _works, len(works.parts()) <= FEW).key("works")
    else:
        key_controls(state, _WORKS)
    key_controls(state, "season.protected")
    controls.Section(Text("Prices"), partial(key_controls, state, *_PRICES)).key("prices")


def _works() -> None:
    works = state.inputs().form_field(_WORKS).parts()
    for number, work in enumerate(works, 1):
        title = Text("Work {n}", n=number)
        with solara.Div(classes=["removable"]).key(f"work {number}"):
            controls.Section(title, partial(_work, work.keys), len(works) <= FEW)
            controls.icon_button(
                "mdi-close", Text("Remove {item}", item=title), partial(state.set, work.keys, None)
            )
    edit_button(Text("Add a work"), with_new_work)


def _work(keys: Keys) -> None:
    given = state.inputs().value(keys)
    if not isinstance(given, dict):  # it has just been removed, or a file has given something else
        if given is not None:
            key_controls(state, keys)
        return
    place_choice(state, keys)
    if "station" in given or "station_tracks" in given:
        key_controls(state, (*keys, "station_tracks"))
    key_controls(state, *((*keys, key) for key in _FIRST_KEYS))
    shown = [*_FIRST_KEYS, "between", "station", "station_tracks"]
    controls.Section(Text("More"), partial(other_controls, state, shown, keys)).key("more")


def with_new_work(inputs: LineInput) -> LineInput:
    """The inputs with one more work, on the down track of the first section."""
    sections = inputs.line.sections
    if not sections:
        raise InputError(Text("A window lies between two stations. Give the line first."))
    work = {"between": sections[0], "track": "down", "hours": _NEW_WORK_H}
    return inputs.with_typed((*_WORKS, len(inputs.form_field(_WORKS).parts())), work)


SEASON = PageStudy(
    "season",
    Text("Season planner"),
    Text(
        "Finds the days and hours that cost least for a list of works, keeps protected trains running, "
        "and combines works that can share a closure."
    ),
    _planned,
    advice_label=Text("Adopt the plan"),
    settings=_settings,
)

"""The line that feeds the visitor's station. It is a scenario of the project, which is edited here too."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import solara

from station_abm.files.document import dump_document
from station_abm.files.source import bare_name
from station_abm.scenario.station import StationRun
from station_abm.texts import Text
from station_abm.web import controls, tab
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.window_edits import line_has_changed, with_graph_edit
from station_abm.web.line.works_form import works_form
from station_abm.web.scenario_page import Played, ScenarioPage
from station_abm.web.schema_form import key_controls
from station_abm.web.station.inputs import StationInput
from station_abm.web.station.state import state


class FeedingLinePage(ScenarioPage[LineInput, Any]):
    """Lets a line's form work on the station's line. Each change is a change of the station's inputs."""

    def inputs(self) -> LineInput:
        """The open station's line. It is blank if there is none."""
        station = state.inputs()
        return state.remembered("feeding line", station, lambda: station.feeding_line or LineInput("", {}))

    def apply(self, change: Callable[[LineInput], LineInput], played: Any = None) -> bool:
        """Changes the line's scenario, and runs the station again."""
        return state.apply(partial(_with_line_changed, change))


line_state = FeedingLinePage("station", LineInput)


def edit_window(pictured: Played[StationInput, StationRun], edit: Mapping[str, Any]) -> None:
    """Changes a window as on the graph, unless the inputs are no longer the pictured ones."""

    def edited(line: LineInput) -> LineInput:
        if state.inputs().fingerprint != pictured.inputs.fingerprint:
            raise line_has_changed()
        return with_graph_edit(line, edit, _days_before(pictured))

    line_state.apply(edited)


def line_form() -> None:
    """The choice of a line among the project's, and then its windows and speed limits."""
    inputs = state.inputs()
    chosen = bare_name(str(inputs.data.get("line") or ""))
    lines = {name: name for name in [*tab.project().scenarios_of("line"), chosen] if name}
    with solara.Div().key("line"):
        if lines:
            label = Text("The line that ends here")
            controls.choice(
                label, {"": Text("none"), **lines}, chosen, lambda name: state.set("line", name or None)
            )
        else:
            controls.caption(Text("Make a line on the Line page, and choose it here."), "hint")
    if inputs.feeding_line:
        key_controls(state, "line_categories")
        works_form(line_state, _days_before(state.shown()))


def _days_before(shown: Played[StationInput, StationRun] | None) -> int:
    """The days of the line's own run before the station's day 1."""
    if shown and shown.run.prepared.line:
        return shown.run.prepared.line.days_before
    return 0


def _with_line_changed(change: Callable[[LineInput], LineInput], station: StationInput) -> StationInput:
    if not station.feeding_line:
        raise line_has_changed()
    line = change(station.feeding_line)
    uploads = {**line.uploads, line.name: dump_document(line.data)}
    return replace(station, uploads=uploads, notice=line.notice)

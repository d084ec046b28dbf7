"""Adds, moves, resizes and removes a line's windows, as the graph and the form ask."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from station_abm.errors import InputError
from station_abm.files.times import DAY_S, HOUR_S, clock_time
from station_abm.scenario.line import PreparedLine
from station_abm.scenario.line.windows import moved
from station_abm.studies.line.trials import prepared_line
from station_abm.texts import Text
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.typed_line import SectionEnds

_NEW_WINDOW_H = 8


def line_has_changed() -> InputError:
    """The error for an edit that was made on a picture of other inputs."""
    return InputError(Text("The line has changed meanwhile. Try again."))


def with_graph_edit(inputs: LineInput, edit: Mapping[str, Any], days_before: int = 0) -> LineInput:
    """The inputs with one of the edits that `client/line/window_editor.js` lists.

    `days_before` are the days of the line's own run before the pictured one begins.
    """
    sections = inputs.line.sections
    section = edit.get("section")
    if section is not None and section >= len(sections):
        raise line_has_changed()
    between = None if section is None else sections[section]
    if "index" not in edit:
        assert between
        return with_window(inputs, between, edit["start_s"] + days_before * DAY_S)
    prepared = prepared_line(inputs.draft)
    index = edit["index"]
    if index >= len(prepared.windows):
        raise line_has_changed()
    notice = ""
    if prepared.windows[index].index is None:
        notice = Text(
            "The windows of {file} are now in the scenario, to be changed. The file stays as it is.",
            file=inputs.data["windows_table"],
        )
        inputs = _with_table_listed(inputs, prepared)
    keys = None
    if not edit.get("remove"):
        keys = {**inputs.data["windows"][index], **_changed_keys(prepared, index, between, edit)}
        keys = {key: value for key, value in keys.items() if value is not None}
    return replace(inputs.with_typed(("windows", index), keys), notice=notice)


def with_window(inputs: LineInput, between: SectionEnds, start_s: float) -> LineInput:
    """The inputs with a new window on the down track, on one day. `start_s` is from the first midnight."""
    days_before, time_of_day_s = divmod(start_s, DAY_S)
    window = {
        "between": between,
        "track": "down",
        "start": clock_time(time_of_day_s),
        "hours": _NEW_WINDOW_H,
        "days": [int(days_before) + 1],
    }
    return inputs.with_added("windows", window)


def _changed_keys(
    prepared: PreparedLine, index: int, between: SectionEnds | None, edit: Mapping[str, Any]
) -> dict[str, Any]:
    """A window changes on each of its days. None takes a key out."""
    window = prepared.windows[index]
    keys = moved(window.keys, edit["shift_s"], prepared.calendar)
    if edit.get("longer_s"):
        keys |= {"hours": round((window.keys.length_s + edit["longer_s"]) / HOUR_S, 4), "end": None}
    if between and edit["section"] != window.site.section:
        # Its speed limit goes along, and a window on a single track may have named none.
        keys |= {"between": between, "from_km": None, "to_km": None, "track": window.keys.track or "both"}
    return keys


def _with_table_listed(inputs: LineInput, prepared: PreparedLine) -> LineInput:
    """The table's windows follow the scenario's own, so each keeps its index and its number."""
    for window in prepared.windows:
        if window.index is None:
            keys = window.keys.model_dump(mode="json", exclude_none=True)
            for time_key in keys.keys() & {"start", "end"}:
                keys[time_key] = clock_time(getattr(window.keys, time_key))
            inputs = inputs.with_added("windows", keys)
    return inputs.changed(windows_table=None)

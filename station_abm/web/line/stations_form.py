"""The part of the form in which a line is typed, or an uploaded one is corrected."""

from collections.abc import Callable
from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError, at
from station_abm.project.shapes import Shape, typed_items
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.line import station_edits
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.state import state
from station_abm.web.line.typed_line import LINE_LABELS, STATION_LABELS, new_line
from station_abm.web.line.window_edits import line_has_changed

_MAIN_TRACKS = {"2": Text("a double track"), "1": Text("a single track")}


def edit_button(label: str, change: Callable[[LineInput], LineInput]) -> None:
    """A small button that changes the inputs."""
    with solara.Div().key(str(label)):
        solara.Button(tr(label), on_click=lambda: state.apply(change), text=True, small=True, color="primary")


def stations_form() -> None:
    """A row for each station, and the keys of the whole line."""
    line = state.inputs().line
    for index in range(len(line.stations)):
        with solara.Div(classes=["line-station"]).key(f"station {index}"):
            _station(index)
    if line.stations:
        edit_button(Text("Add a station"), _with_last_station)
        for key in dict.fromkeys([*LINE_LABELS, *line.keys]):
            if key != "format":
                with solara.Div().key(f"line {key}"):
                    controls.field(
                        LINE_LABELS.get(key, key), _text_of(line.keys.get(key)), partial(_set_line, key)
                    )
    edit_button(Text("Type a new line"), lambda inputs: inputs.with_new_line(new_line()))


def _with_last_station(inputs: LineInput) -> LineInput:
    return station_edits.with_station_after(inputs, len(inputs.line.stations) - 1)


def _station(index: int) -> None:
    """Its name and its km are always in sight."""
    line = state.inputs().line
    station = line.stations[index]
    controls.field(
        Text("Station {n}", n=index + 1), _text_of(station.get("name")), partial(_set, index, "name")
    )
    controls.field(Text("km"), _text_of(station.get("km")), partial(_set, index, "km"))
    remove = partial(_edit_station, station_edits.without_station, index)
    label = Text("Remove {item}", item=line.title(index))
    controls.icon_button("mdi-close", label, remove, disabled=len(line.stations) == 1)
    controls.Section(Text("Tracks and stop"), partial(_more_of_station, index))


def _more_of_station(index: int) -> None:
    stations = state.inputs().line.stations
    if index >= len(stations):  # it has just been removed
        return
    station = stations[index]
    is_last = index == len(stations) - 1
    keys = ["tracks", "length_m", "stop_min"]
    if index == 0 or is_last:  # only there do trains end
        keys.append("occupation_h")
    for key in dict.fromkeys([*keys, *station]):
        if key not in ("name", "km", "main_tracks"):
            with solara.Div().key(key):
                controls.field(
                    STATION_LABELS.get(key, key), _text_of(station.get(key)), partial(_set, index, key)
                )
    if not is_last:
        main_tracks = str(station.get("main_tracks", "2"))
        controls.choice(
            STATION_LABELS["main_tracks"], _MAIN_TRACKS, main_tracks, partial(_set, index, "main_tracks")
        )
        add = partial(_edit_station, station_edits.with_station_after, index)
        solara.Button(
            tr(Text("Add a station after this one")), on_click=add, text=True, small=True, color="primary"
        )


def _edit_station(edit: Callable[[LineInput, int], LineInput], index: int) -> None:
    def edited(inputs: LineInput) -> LineInput:
        if index >= len(inputs.line.stations):
            raise line_has_changed()
        return edit(inputs, index)

    state.apply(edited)


def _set(index: int, key: str, typed: str | None) -> None:
    def edit(inputs: LineInput, index: int) -> LineInput:
        value: Any = typed
        if key == "length_m" and typed:
            value = _lengths(typed, inputs.line.place("stations", index, key))
        return station_edits.with_station_key(inputs, index, key, value)

    _edit_station(edit, index)


def _lengths(typed: str, place: str) -> list[str]:
    try:
        return typed_items(typed, Shape("number"))
    except InputError as error:
        raise InputError(at(place, error.message)) from None


def _set_line(key: str, typed: str | None) -> None:
    state.apply(lambda inputs: inputs.with_line(inputs.line.with_key(key, typed)))


def _text_of(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text_of, value))
    return controls.field_text(value)

"""Changes of the stations, each with what it means for the windows, the works and the running times."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from station_abm.files.schema import Keys
from station_abm.texts import Text, joined
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.typed_line import SectionEnds, TypedLine

_JUNCTIONS = "diversion", "at"
_WORKS = "works", "between"


def with_station_key(inputs: LineInput, index: int, key: str, value: Any) -> LineInput:
    """The inputs with another value for a key of a station. A new name is carried to all that has the old."""
    names = inputs.line.names
    edited = inputs.with_line(inputs.line.with_station_key(index, key, value))
    old = names[index]
    if key != "name" or names.count(old) > 1:  # of two namesakes, the other keeps what refers to them
        return edited
    for keys in [*_places_of_sections(inputs), _JUNCTIONS]:
        named = _names_at(inputs, keys)
        if old in named:
            edited = edited.with_typed(keys, [value if name == old else name for name in named])
    for site in _sites(inputs):
        if inputs.value((*site, "station")) == old:
            edited = edited.with_typed((*site, "station"), value)
    timetable = inputs.table("timetable")
    is_among_stops = timetable is not None and any(old in stops for stops in timetable.names_in("stops"))
    edited = edited.with_other_name("stop_names", old, value, is_needed=is_among_stops)
    return edited.with_tables(lambda table: table.with_station_renamed(old, value))


def with_station_after(inputs: LineInput, index: int) -> LineInput:
    """The inputs with a new station. A window in the section that it parts stays in the first half."""
    line = inputs.line.with_station_after(index)
    return _with_other_sections(inputs, line, instead=line.sections[index])


def without_station(inputs: LineInput, index: int) -> LineInput:
    """The inputs without a station. A window beside it goes to the longer section, or with it at an end."""
    line = inputs.line.without_station(index)
    instead = None
    if 0 < index < len(line.stations):
        instead = line.sections[index - 1]
    junctions = _names_at(inputs, _JUNCTIONS)
    removed = inputs.line.names[index]
    if removed in junctions:
        inputs = inputs.with_typed(_JUNCTIONS, [name for name in junctions if name != removed] or None)
    return _with_other_sections(inputs, line, instead)


def _with_other_sections(inputs: LineInput, line: TypedLine, instead: SectionEnds | None) -> LineInput:
    """What lay in a section that `line` no longer has goes to `instead`, and the notice says so."""
    gone = [set(ends) for ends in inputs.line.sections if ends not in line.sections]
    edited = inputs.with_line(line)
    notices = []
    displaced = [keys for keys in _places_of_sections(inputs) if set(_names_at(inputs, keys)) in gone]
    for keys in reversed(displaced):  # so that a removed window shifts none that is still to come
        if instead or keys == _WORKS:
            edited = edited.with_typed(keys, instead)
        else:
            edited = edited.with_typed(keys[:-1], None)
    if displaced and instead:
        notices.append(Text("The windows and works there are now between {ends}.", ends=" – ".join(instead)))
    elif displaced:
        notices.append(Text("The windows and works in its section have gone with it. Undo goes back."))
    with_fewer_times = edited.with_tables(lambda table: table.without_sections(gone), "running_times")
    if with_fewer_times is not edited:
        notices.append(
            Text("The running times there no longer fit, so trains run at their category's speed.")
        )
    running_times = with_fewer_times.table("running_times")
    if running_times and not running_times.rows:
        with_fewer_times = with_fewer_times.changed(running_times=None)
    return replace(with_fewer_times, notice=joined(*notices))


def _places_of_sections(inputs: LineInput) -> Iterator[Keys]:
    """The keys under which the scenario names a section."""
    for site in _sites(inputs):
        yield (*site, "between")
    yield _WORKS


def _sites(inputs: LineInput) -> list[Keys]:
    """The keys of each window, and of each of the season's works."""
    listed = [*inputs.form_field("windows").parts(), *inputs.form_field("season.works").parts()]
    return [site.keys for site in listed]


def _names_at(inputs: LineInput, keys: Keys) -> list[str]:
    return [str(name) for name in inputs.value(keys) or ()]

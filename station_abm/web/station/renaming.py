"""Gives a station's tracks, parks, destinations and locomotives other names, in all that names them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from station_abm.errors import InputError
from station_abm.files.source import TableReading, bare_name
from station_abm.project import project
from station_abm.project.archive import is_yaml
from station_abm.texts import Text, joined
from station_abm.track.form import NO_PARK, GeneralForm
from station_abm.track.proposals import with_names, with_parks
from station_abm.track.writing import as_yaml
from station_abm.web.station import items
from station_abm.web.station.edit import StationEdit
from station_abm.web.station.inputs import Ground, StationInput
from station_abm.web.station.references import NAMED_BY, destinations, names_under, references, rename
from station_abm.web.station.tables import named_tables, with_new_names


def checked_name(typed: str | None, taken: Collection[str] = ()) -> str:
    """The name that was typed. Raises `InputError` if it is no name, or is taken."""
    name = project.checked_name(typed)
    if name in taken:
        raise InputError(Text("the name “{name}” is taken. Choose another.", name=name))
    return name


def names_taken(inputs: StationInput, kind: str) -> list[str]:
    """Those of its locomotives, or of the destinations that the user has given."""
    if kind == "locomotive":
        return names_under(inputs.data, "locomotives.*.name")
    own = inputs.edited(items.remove_proposed_destinations).data
    return [*destinations(own), *names_under(own, "departures.*.name")]


def with_new_name(inputs: StationInput, kind: str, name: str, typed: str | None) -> StationInput:
    """A destination or a locomotive gets the name that was typed."""
    new_name = checked_name(typed, names_taken(inputs, kind))

    def settle(edit: StationEdit) -> None:
        for pattern in NAMED_BY[kind]:
            for reference in references(edit.data, pattern):
                if reference.key == "name" and reference.names == [name]:
                    edit.settle(reference.dotted)

    return with_names_carried(inputs.edited(settle), kind, {name: new_name})


def with_track_name(inputs: StationInput, ground: Ground, track: str, typed: str | None) -> StationInput:
    """A track gets the name that was typed."""
    new_names = {track: checked_name(typed, ground.design.layout.rails)}
    return with_names_carried(
        _with_layout(inputs, with_names(ground.design.form, new_names)), "track", new_names
    )


def with_park(inputs: StationInput, ground: Ground, tracks: Sequence[str], typed: str | None) -> StationInput:
    """Some tracks go to the park that was typed, or to none. The parks that this corrects are taken."""
    park = checked_name(typed or NO_PARK)
    park_of = ground.proposals.park_of
    touched = {park, *(park_of[track] for track in tracks if track in park_of)}
    as_proposed = {name: members for name, members in ground.proposals.parks.items() if name in touched}
    form = with_parks(with_parks(ground.design.form, as_proposed), {park: tracks})
    return _with_layout(inputs, form)


def with_proposed_numbers(inputs: StationInput, ground: Ground) -> StationInput:
    """The proposed parks and track numbers become the layout's own."""
    numbers = ground.proposals.numbers
    form = with_names(with_parks(ground.design.form, ground.proposals.parks), numbers)
    return with_names_carried(_with_layout(inputs, form), "track", numbers)


def with_names_carried(inputs: StationInput, kind: str, new_names: Mapping[str, str]) -> StationInput:
    """The inputs with new names for things of one kind, in every key and table that names them."""
    inputs = inputs.edited(lambda edit: rename(edit.data, kind, new_names))
    for name, columns in inputs.table_files().items():
        try:
            data = with_new_names(inputs.draft.table(name), columns, kind, new_names)
        except InputError:  # the run says what is wrong with the table
            continue
        if data:
            inputs = _with_table(inputs, name, data)
    return inputs


def _with_layout(inputs: StationInput, form: GeneralForm) -> StationInput:
    inputs, name = _rewritten(inputs, inputs.data["layout"], as_yaml(form), ".yaml")
    return replace(inputs, data={**inputs.data, "layout": name})


def name_of_copy(name: str, suffix: str, taken: Mapping[str, bytes]) -> str:
    """A free name for the copy of a file in which things have their new names."""
    stem = PurePath(name).stem.removesuffix("-named")
    return project.free_name(f"{stem}-named{suffix}", taken)


def tables_with_copy(
    scenario: Mapping[str, Any], name: str, new_name: str, reading: TableReading
) -> dict[str, Any]:
    """A scenario's `tables`, with a table's copy in its place: in UTF-8, and with the same columns."""
    others = {other: keys for other, keys in scenario.get("tables", {}).items() if other != name}
    return others | {new_name: {"encoding": "utf-8", "columns": dict(reading.columns)}}


def _with_table(inputs: StationInput, name: str, data: bytes) -> StationInput:
    """The inputs with new contents for one of their tables."""
    reading = inputs.draft.table(name).reading
    inputs, new_name = _rewritten(inputs, name, data, ".csv")

    def use_new_file(edit: StationEdit) -> None:
        for reference, file_name, _ in named_tables(edit.data):
            if bare_name(file_name) == name:
                reference.holder[reference.key] = new_name
        if reading.columns or reading.encoding:
            edit.data["tables"] = tables_with_copy(edit.data, name, new_name, reading)

    if inputs.record == name:
        inputs = replace(inputs, record=new_name)
    return inputs.edited(use_new_file)


def _rewritten(inputs: StationInput, name: str, data: bytes, suffix: str) -> tuple[StationInput, str]:
    """The inputs with a file's new contents, and its name. An upload stays, as does what others use."""
    others = [text for other, text in inputs.uploads.items() if is_yaml(other) and other != inputs.name]
    if name in inputs.written and not any(name.encode() in text for text in others):
        return inputs.with_file(name, data), name
    new_name = name_of_copy(bare_name(name), suffix, {**inputs.uploads, inputs.name: b""})
    notice = Text("The change is saved in {new}, and {old} stays as it was.", new=new_name, old=name)
    inputs = replace(inputs, written=(*inputs.written, new_name), notice=joined(inputs.notice, notice))
    return inputs.with_file(new_name, data), new_name

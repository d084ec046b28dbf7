"""What a study may vary: any dotted key of the scenario or its layout, and shorthands for the usual ones."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

from station_abm.errors import InputError, Problems, suggestion
from station_abm.scenario import Draft
from station_abm.scenario.sorting.preparing import listed_wagons
from station_abm.studies import layouts
from station_abm.studies.layout_changes import whole_number, with_layout_changed
from station_abm.studies.layouts import Changed
from station_abm.studies.moving import moved_to
from station_abm.studies.stabling import stabled
from station_abm.studies.study import Variant
from station_abm.texts import Text, joined

MAX_ITEMS = 100
OF_LAYOUT = {
    "lead_m": Text("Lead length, m"),
    "frog": Text("Frog number"),
    "throat": Text("Throat"),
    "tracks": Text("Number of tracks"),
    "track_m": Text("Track length, m"),
    "a0": Text("a0, points to centre, m"),
    "b0": Text("b0, centre to the crossing's end, m"),
    "d0": Text("d0, insert, m"),
    "l_dp": Text("l_dp, centre to post, m"),
}
OF_SORTING = {
    "speed_kmh": Text("Speed, km/h"),
    "wagons": Text("Wagons"),
    "cuts": Text("Cuts"),
    "parts": Text("Parts"),
}
LABELS = {**OF_LAYOUT, **OF_SORTING, "locomotives": Text("Number of locomotives")}
_OF_STATION = ("locomotives", "speed_kmh", "frog", "a0", "b0", "d0", "l_dp")
_PHRASES = {
    "lead_m": Text("lead {value} m", value=""),
    "frog": Text("{value} turnouts", value=""),
    "tracks": Text("tracks: {value}", value=""),
    "track_m": Text("tracks of {value} m", value=""),
    "speed_kmh": Text("{value} km/h", value=""),
    "wagons": Text("wagons: {value}", value=""),
    "cuts": Text("cuts: {value}", value=""),
    "parts": Text("parts: {value}", value=""),
    "locomotives": Text("locomotives: {value}", value=""),
}
THROATS = {"fan": Text("fan"), "ladder": Text("ladder")}


def phrase(key: str, value: str) -> str:
    """A changed value in words, for the name of a variant.

    >>> phrase("lead_m", "300"), phrase("d0", "6.25")
    ('lead 300 m', 'd0 = 6.25')
    """
    if key in _PHRASES:
        return Text(_PHRASES[key].template, value=value)
    if key == "throat" and value in THROATS:
        return THROATS[value]
    return f"{key} = {value}"


def shorthands(kind: str) -> dict[str, Text]:
    """The shorthands that a kind of scenario has, each with its label."""
    if kind == "sorting":
        return OF_LAYOUT | OF_SORTING
    if kind == "station":
        return {key: LABELS[key] for key in _OF_STATION}
    return {}


def changed(variant: Variant, changes: Mapping[str, Any]) -> Variant:
    """The variant with these values. A layout comes first, and a frog before the dimensions that amend it."""
    first = [key for key in ("layout", "frog") if key in changes]
    rest = [key for key in changes if key not in first]
    for key in first + rest:
        draft, notes = _change(variant.draft, key, changes[key])
        variant = replace(variant, draft=draft, notes=[*variant.notes, *notes])
    return variant


def with_random_train(draft: Draft) -> Changed:
    """The sorting with random trains in the place of its wagon list, with as many wagons and cuts."""
    if draft.settings.named_files()["wagons"] is None:
        return draft, []
    problems = Problems()
    wagons = listed_wagons(draft, problems)
    problems.check()
    cuts = list(groupby(wagon.destination for wagon in wagons))
    track = wagons[0].track if wagons else None
    train = {"count": len(wagons), "cuts": len(cuts), "track": track}
    other_files = {key: file for key, file in draft.given.items() if key != "wagons"}
    draft = replace(draft, given=other_files).changed({"wagons": {"random": train}})
    return draft, [Text("random trains take the place of the list.")]


def _change(draft: Draft, key: str, value: Any) -> Changed:
    is_yard = draft.settings.kind in layouts.YARD_KINDS
    is_sorting = draft.settings.kind == "sorting"
    number = whole_number(value)
    if key == "layout":
        return moved_to(draft, draft.file.folder.read(str(value)))
    if key.startswith("layout.") or (is_yard and key in OF_LAYOUT):
        return with_layout_changed(draft, key, value)
    if is_sorting and key == "cuts":
        return _with_train_changed(draft, "cuts", value)
    if is_sorting and key == "wagons" and number is not None:
        return _with_train_changed(draft, "count", value)
    if is_yard and key == "speed_kmh":
        return draft.changed({"timing.speed_kmh": value}), []
    if number is not None and _is_list_of_items(draft.document.data.get(key)):
        return _with_list_length(draft, key, number)
    _check_key(draft, key)
    return draft.changed({key: value}), []


def _with_train_changed(draft: Draft, key: str, value: Any) -> Changed:
    draft, notes = with_random_train(draft)
    return draft.changed({f"wagons.random.{key}": value}), notes


def _is_list_of_items(value: Any) -> bool:
    """Whether it lists things that have keys of their own, as `locomotives` does."""
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _with_list_length(draft: Draft, key: str, length: int) -> Changed:
    """A list is cut short, or it is repeated, with numbers after the names."""
    if not 0 <= length <= MAX_ITEMS:
        raise InputError(Text("a list can be made 0 to {most} items long.", most=MAX_ITEMS))
    listed = draft.document.data[key]
    items = listed[:length]
    for index in range(len(listed), length):
        item = listed[index % len(listed)]
        if "name" in item:
            item = item | {"name": f"{item['name']}-{index + 1}"}
        items.append(item)
    draft = draft.changed({key: items})
    if key == "locomotives" and length > len(listed):
        return stabled(draft, len(listed))
    return draft, []


def _check_key(draft: Draft, key: str) -> None:
    scenario_keys = type(draft.settings).model_fields
    outer_key, _, _ = key.partition(".")
    if outer_key not in scenario_keys:
        cause = Text("there is no setting “{key}”.", key=key[:60])
        raise InputError(joined(cause, suggestion(key, [*shorthands(draft.settings.kind), *scenario_keys])))

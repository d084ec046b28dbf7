"""Adds and removes a station's locomotives, destinations and trains."""

from collections.abc import Mapping, Sequence
from itertools import count

from station_abm.web.station.edit import StationEdit
from station_abm.web.station.references import NAMED_BY, destinations, names_under, references

SOURCES = ("trains_per_day", "at", "timetable", "from_line")  # each of `arrivals` has one
MOST_PROPOSED = 16  # a list with more destinations is of stations' codes, which no formation plan has grouped
_MOST_PLANNED = 64  # blocks of a formation plan; the run names any further ones
_THE_REST = "Other"
_INVENTED_DESTINATIONS = ("A", "B", "C")
_TRAINS_PER_DAY = 4
_OF_DEPARTURES = ("tracks", "train_wagons")
_OF_RANDOM_TRAINS = ("wagons", "mix")


def add_locomotive(edit: StationEdit) -> None:
    """It gets the first free name of M1, M2 and so on."""
    names = names_under(edit.data, "locomotives.*.name")
    name = next(f"M{number}" for number in count(1) if f"M{number}" not in names)
    edit.add("locomotives", {"name": name}, guessed=["track"])


def add_hump_locomotive(edit: StationEdit) -> None:
    """It only humps, and gets the first free name of H1, H2 and so on."""
    names = names_under(edit.data, "locomotives.*.name")
    name = next(f"H{number}" for number in count(1) if f"H{number}" not in names)
    edit.add("locomotives", {"name": name, "jobs": ["hump"]}, guessed=["track"])


def add_destination(edit: StationEdit, name: str) -> None:
    """One for which trains are made up."""
    edit.add("departures", {"name": name}, guessed=_OF_DEPARTURES)


def add_front(edit: StationEdit, name: str) -> None:
    """A cargo front."""
    edit.add("fronts", {"name": name}, guessed=["track", "tracks", "then"])


def add_trains(edit: StationEdit, is_invented: bool = False) -> None:
    """A few random trains a day. `is_invented` says that the user didn't ask for them."""
    guessed = [*_OF_RANDOM_TRAINS, "trains_per_day"] if is_invented else _OF_RANDOM_TRAINS
    edit.add("arrivals", {"trains_per_day": _TRAINS_PER_DAY}, guessed)
    take_trains_from_line(edit)


def use_source(edit: StationEdit, index: int, source: str) -> None:
    """One of `arrivals` keeps only what goes with one of the `SOURCES`."""
    arrivals = edit.items("arrivals")[index]
    for other in SOURCES:
        if other != source:
            arrivals.pop(other, None)
    if source != "timetable":
        arrivals.pop("over_line", None)
    for key in _OF_RANDOM_TRAINS:
        if source == "timetable":
            arrivals.pop(key, None)
            edit.guessed.discard(f"arrivals.{index}.{key}")
        elif key not in arrivals and "mix" not in arrivals:
            edit.leave_open(f"arrivals.{index}.{key}")


def take_trains_from_line(edit: StationEdit) -> None:
    """Unless some trains come from its line already, the train lists do, or else the first random trains."""
    if "line" not in edit.data:
        return
    all_arrivals = edit.items("arrivals")
    if any(arrivals.keys() & {"from_line", "over_line"} for arrivals in all_arrivals):
        return
    listed = [arrivals for arrivals in all_arrivals if "timetable" in arrivals]
    for arrivals in listed:
        arrivals["over_line"] = True
    if all_arrivals and not listed:
        all_arrivals[0]["from_line"] = 1
        edit.settle("arrivals.0.trains_per_day")
        use_source(edit, 0, "from_line")


def leave_line(edit: StationEdit) -> None:
    """The line's trains come by themselves again."""
    edit.data.pop("line_categories", None)
    for arrivals in edit.items("arrivals"):
        arrivals.pop("over_line", None)
        if arrivals.pop("from_line", None) is not None:
            arrivals["trains_per_day"] = _TRAINS_PER_DAY


def remove_item(edit: StationEdit, key: str, index: int) -> list[str]:
    """Takes an item out of a list, and its name out of all other keys. Gives those, dotted."""
    data = edit.data
    destinations_before = destinations(data)
    locomotives_before = names_under(data, "locomotives.*.name")
    sorting_tracks = names_under(edit.items(key)[index], "tracks")
    edit.remove(key, index)
    gone = set(destinations_before).difference(destinations(data))
    changed = _remove_items_naming(edit, "blocks", "name", gone)
    for pattern in NAMED_BY["destination"]:
        for reference in references(data, pattern):
            if reference.key != "name" and edit.strike_out(reference, gone):
                changed.append(reference.dotted)
    still_sorting = names_under(data, "fronts.*.tracks", "departures.*.tracks", "blocks.*.tracks")
    for reference in references(data, "standing"):
        if edit.strike_out(reference, set(sorting_tracks).difference(still_sorting)):
            changed.append(reference.dotted)
    gone = set(locomotives_before).difference(names_under(data, "locomotives.*.name"))
    return changed + _remove_items_naming(edit, "disruptions", "locomotive", gone)


def remove_invented_trains(edit: StationEdit) -> None:
    """The user's own trains take their place."""
    for index in reversed(range(len(edit.items("arrivals")))):
        if f"arrivals.{index}.trains_per_day" in edit.guessed:
            edit.remove("arrivals", index)


def remove_proposed_destinations(edit: StationEdit) -> None:
    """Those that the page has added by itself, and the user has not touched."""
    for index in reversed(range(len(edit.items("departures")))):
        if f"departures.{index}.name" in edit.guessed:
            edit.remove("departures", index)


def propose_destinations(edit: StationEdit, listed_rows: Mapping[str, int], planned: Sequence[str]) -> None:
    """Each destination that the train lists name and the station lacks gets trains of its own.

    Where there is a formation plan, its `planned` blocks get them instead.
    An unknown code is then a slip, which the run names by its row.
    """
    remove_proposed_destinations(edit)
    known = [*destinations(edit.data), *names_under(edit.data, "departures.*.name")]
    if names_under(edit.data, "formation_plan", "fronts.*.codes", "departures.*.codes", "blocks.*.codes"):
        for name in [name for name in planned if name not in known][:_MOST_PLANNED]:
            edit.add("departures", {"name": name}, guessed=["name", *_OF_DEPARTURES])
        return
    new = [name for name in listed_rows if name not in known]
    has_invented_trains = any(key.endswith(".trains_per_day") for key in edit.guessed)
    if has_invented_trains and not edit.items("departures"):
        new = list(_INVENTED_DESTINATIONS)
    proposed: list[dict[str, object]] = [{"name": name} for name in new]
    if len(new) > MOST_PROPOSED:
        new.sort(key=listed_rows.__getitem__, reverse=True)
        proposed = [{"name": name} for name in new[: MOST_PROPOSED - 1]]
        proposed.append({"name": _THE_REST, "codes": new[MOST_PROPOSED - 1 :]})
    for outbound in proposed:
        edit.add("departures", outbound, guessed=["name", *_OF_DEPARTURES])


def _remove_items_naming(edit: StationEdit, key: str, own_key: str, names: set[str]) -> list[str]:
    items = edit.items(key)
    indexes = [index for index, item in enumerate(items) if names.intersection(names_under(item, own_key))]
    for index in reversed(indexes):
        edit.remove(key, index)
    return [key] if indexes else []

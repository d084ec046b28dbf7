"""Proposes the uses of tracks that let a new layout run at once."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from station_abm.scenario.sorting.fitting import likely_lead, sorting_tracks
from station_abm.station.inputs.settings import StationSettings
from station_abm.track.layout import Layout

ScenarioValues = dict[str, Any]  # by key; None takes a key out

SIDING_M = 150  # a shorter track is of little use for trains or for sorting
_TRAIN_WAGONS = 50
_TRAINS_PER_DAY = 4
_DESTINATIONS = "ABC"
_TRIES = 40  # each checks the routes of a whole station
_CANDIDATES = 4  # for each use
# What an example says of its own tracks, trains and crews.
_KEYS_DROPPED = (
    "fronts",
    "blocks",
    "formation_plan",
    "through",
    "standing",
    "wagons",
    "categories",
    "crews",
    "disruptions",
    "line",
)


class _LeastStation(NamedTuple):
    """The tracks that a station can't do without."""

    lead: str
    entrance: str
    home: str  # the locomotive's
    for_trains: list[str]  # two, each for receiving and for departure
    spare: list[str]  # those left for sorting, the likeliest first


def uses_of_tracks(
    layout: Layout,
    settings: StationSettings,
    entrances: Sequence[str],
    runs: Callable[[ScenarioValues], bool],
) -> ScenarioValues | None:
    """A small station with invented traffic. The least one that `runs` gets more tracks while it does.

    `entrances` are those that the user's train list names. They are given no other use.
    """

    def is_cramped(station: _LeastStation) -> bool:
        under_trains = [station.entrance, *station.for_trains]
        return any(layout.tracks[track].length_m < SIDING_M for track in under_trains)

    for station in sorted(_least_stations(layout, entrances), key=is_cramped)[:_TRIES]:
        sorting = station.spare[:1]
        if not runs(_values(layout, settings, station, sorting)):
            continue
        for track in station.spare[1 : 2 * _CANDIDATES]:
            if len(sorting) == len(_DESTINATIONS):
                break
            if runs(_values(layout, settings, station, [*sorting, track])):
                sorting.append(track)
        return _values(layout, settings, station, sorting)
    return None


def _values(
    layout: Layout, settings: StationSettings, station: _LeastStation, sorting: Sequence[str]
) -> ScenarioValues:
    """The scenario's keys for a station with a destination on each of the `sorting` tracks."""
    train_m = min(layout.tracks[track].length_m for track in (station.entrance, *station.for_trains))
    train_wagons = min(int((train_m - settings.train_locomotive_m) / settings.wagon_m), _TRAIN_WAGONS)
    departures: list[ScenarioValues] = []
    for name, track in zip(_DESTINATIONS, sorting, strict=False):
        wagons = min(train_wagons, int(layout.tracks[track].length_m / settings.wagon_m))
        departures.append({"name": name, "tracks": [track], "policy": "norm", "train_wagons": wagons})
    arrivals = {
        "trains_per_day": _TRAINS_PER_DAY,
        "wagons": min(departure["train_wagons"] for departure in departures),
        "mix": [departure["name"] for departure in departures],
    }
    shunting_limits_m = None
    if station.lead == station.entrance:
        shunting_limits_m = {station.lead: int(layout.tracks[station.lead].length_m)}
    return dict.fromkeys(_KEYS_DROPPED) | {
        "lead": [station.lead],
        "entrance": station.entrance,
        "receiving_tracks": list(station.for_trains),
        "departure_tracks": list(station.for_trains),
        "locomotives": [{"name": settings.locomotives[0].name, "track": station.home}],
        "arrivals": [arrivals],
        "departures": departures,
        "shunting_limits_m": shunting_limits_m,
    }


def _least_stations(layout: Layout, named_entrances: Sequence[str]) -> Iterator[_LeastStation]:
    """The likeliest first. Tracks keep the roles that the layout gives them, as far as they can."""
    tracks = layout.tracks
    longest_first = sorted(tracks, key=lambda name: -tracks[name].length_m)
    dead_ends = [name for name in longest_first if len(layout.entries(tracks[name])) == 1]
    leads = list(dict.fromkeys([*layout.leads, likely_lead(layout), *dead_ends]))
    leads = sorted(leads, key=lambda lead: lead in named_entrances)[:_CANDIDATES]
    served = {}
    for lead in leads:
        reached = set(sorting_tracks(layout, lead)).difference(named_entrances)
        served[lead] = [name for name in longest_first if name in reached]
    listed = [name for name in named_entrances if name in tracks]

    # Each use takes its next choice in turn, so that no hopeless lead takes all the tries.
    choices = product(range(len(leads)), range(_CANDIDATES + 1), range(_CANDIDATES))
    for lead_index, entrance_index, passed_over in sorted(choices, key=sum):
        lead = leads[lead_index]
        others = [name for name in listed or dead_ends if name not in (lead, *served[lead])]
        entrances = [*others[:_CANDIDATES], lead]
        if entrance_index < len(entrances):
            station = _with_tracks_for_trains(
                layout, lead, entrances[entrance_index], served[lead], passed_over
            )
            if station:
                yield station


def _with_tracks_for_trains(
    layout: Layout, lead: str, entrance: str, served: Sequence[str], passed_over: int
) -> _LeastStation | None:
    """Trains get the two likeliest of the lead's tracks, once so many have been passed over."""
    free = sorted(served, key=lambda name: layout.tracks[name].role not in ("receiving", "departure"))
    home = lead
    if lead == entrance and free:  # there the locomotive would be in every train's way
        home = free.pop()
    if len(free) < passed_over + 3:
        return None
    for_trains = free[passed_over : passed_over + 2]
    spare = [*free[passed_over + 2 :], *free[:passed_over]]
    spare.sort(key=lambda name: layout.tracks[name].role != "sorting")
    return _LeastStation(lead, entrance, home, for_trains, spare)

"""Proposes the uses of tracks that let a new layout or a new timetable run at once."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from station_abm.scenario.sorting.fitting import likely_lead, sorting_tracks
from station_abm.station.plan import StationPlan
from station_abm.station.settings import StationSettings
from station_abm.track.layout import Layout

ScenarioValues = dict[str, Any]  # of a scenario
# A lead, an entrance and a locomotive's track; two tracks for trains; those left for sorting.
_Least = tuple[tuple[str, str, str], list[str], list[str]]

_TRAIN_WAGONS = 50
_TRAINS_PER_DAY = 4
_DESTINATIONS = "ABC"
_SIDING_M = 150
_TRIES = 40  # each checks the routes of a whole station
_CANDIDATES = 4  # for each use


def uses_of_tracks(
    layout: Layout, settings: StationSettings, runs: Callable[[ScenarioValues], bool]
) -> ScenarioValues | None:
    """A small station with invented traffic. The least one that `runs` gets more tracks while it does."""

    def keys(
        lead: str, entrance: str, home: str, receiving: Sequence[str], sorting: Sequence[str]
    ) -> ScenarioValues:
        train_m = min(layout.tracks[track].length_m for track in (entrance, *receiving))
        wagons = min(int((train_m - settings.train_locomotive_m) / settings.wagon_m), _TRAIN_WAGONS)
        holds = [int(layout.tracks[track].length_m / settings.wagon_m) for track in sorting]
        names = list(_DESTINATIONS[: len(sorting)])
        return {
            "lead": [lead],
            "entrance": entrance,
            "receiving_tracks": list(receiving),
            "departure_tracks": list(receiving),
            "locomotives": [{"name": settings.locomotives[0].name, "track": home}],
            "arrivals": [{"trains_per_day": _TRAINS_PER_DAY, "wagons": min(wagons, *holds), "mix": names}],
            "departures": [
                {"name": name, "tracks": [track], "policy": "norm", "train_wagons": min(wagons, room)}
                for name, track, room in zip(names, sorting, holds, strict=True)
            ],
            "shunting_limits_m": {lead: int(layout.tracks[lead].length_m)} if lead == entrance else None,
            **dict.fromkeys(("fronts", "standing", "disruptions", "line")),
        }

    def is_cramped(station: _Least) -> bool:
        (_, entrance, _), receiving, _ = station
        return any(layout.tracks[track].length_m < _SIDING_M for track in (entrance, *receiving))

    for ends, receiving, spare in sorted(_least_stations(layout), key=is_cramped)[:_TRIES]:
        if not runs(keys(*ends, receiving, sorting := spare[:1])):
            continue
        for track in spare[1 : 2 * _CANDIDATES]:
            if len(sorting) < len(_DESTINATIONS) and runs(keys(*ends, receiving, [*sorting, track])):
                sorting.append(track)
        return keys(*ends, receiving, sorting)
    return None


def _least_stations(layout: Layout) -> Iterator[_Least]:
    """The likeliest first. Tracks keep the roles that the layout gives them, as far as they can."""
    tracks = layout.tracks
    longest = sorted(tracks, key=lambda name: -tracks[name].length_m)
    dead_ends = [name for name in longest if len(layout.entries(tracks[name])) == 1]
    leads = list(dict.fromkeys([*layout.leads, likely_lead(layout), *dead_ends]))[:_CANDIDATES]
    served = {lead: sorted(sorting_tracks(layout, lead), key=longest.index) for lead in leads}
    choices = product(range(len(leads)), range(_CANDIDATES + 1), range(_CANDIDATES))
    for i, j, k in sorted(choices, key=sum):  # so that no hopeless lead takes all the tries
        lead = leads[i]
        entrances = [*[name for name in dead_ends if name not in (lead, *served[lead])][:_CANDIDATES], lead]
        spare = sorted(served[lead], key=lambda name: tracks[name].role not in ("receiving", "departure"))
        home = spare.pop() if spare and j == len(entrances) - 1 else lead
        if j < len(entrances) and k + 2 < len(spare):
            rest = sorted([*spare[k + 2 :], *spare[:k]], key=lambda name: tracks[name].role != "sorting")
            yield (lead, entrances[j], home), spare[k : k + 2], rest


def with_destinations(
    plan: StationPlan, data: Mapping[str, Any], wanted: Sequence[str], keep_all: bool
) -> ScenarioValues:
    """Each new destination gets trains and a track: a free one, or else the second one of another.

    Unless `keep_all`, destinations that get no wagons give up theirs. One may still be left without.
    """
    onward = [name for front in wanted if front in plan.fronts for name in plan.fronts[front].then]
    tracks = {n: list(own) for n, own in plan.sorting.items() if keep_all or n in (*wanted, *onward)}
    freed = [track for name, own in plan.sorting.items() if name not in tracks for track in own]
    free = sorted([*freed, *free_tracks(plan)], key=lambda track: -plan.holds(track))
    for name in (name for name in wanted if name not in plan.sorting):
        richest = max(tracks.values(), key=len, default=[])
        tracks[name] = [free.pop(0)] if free else [richest.pop()] if len(richest) > 1 else []

    def departure(item: Mapping[str, Any], name: str, wagons: int) -> ScenarioValues:
        room = sum(map(plan.holds, tracks[name])) or wagons
        return {**item, "tracks": tracks[name] or None, "train_wagons": min(wagons, room)}

    usual = min(each.train_wagons for each in plan.outbound.values())
    fronts = zip(data.get("fronts") or (), plan.fronts, strict=True)
    old = zip(data["departures"], plan.outbound.values(), strict=True)
    kept = {t for name in plan.sorting for t in tracks.get(name, ())}
    return {
        "fronts": [{**item, "tracks": tracks[name]} for item, name in fronts if name in tracks],
        "departures": [
            *(departure(item, each.name, each.train_wagons) for item, each in old if each.name in tracks),
            *(departure({"name": n, "policy": "norm"}, n, usual) for n in tracks if n not in plan.sorting),
        ],
        "standing": {track: n for track, n in plan.settings.standing.items() if track in kept} or None,
    }


def free_tracks(plan: StationPlan) -> list[str]:
    """Those that have no use yet, and can be pushed into from the first lead."""
    taken = {*plan.work_tracks, *plan.leads, *plan.entrances, *plan.homes.values()}
    served = (plan.layout.tracks[name] for name in sorting_tracks(plan.layout, plan.leads[0]))
    unused = (track for track in served if track.name not in taken and not track.rail.main)
    return [t.name for t in unused if t.role == "sorting" or (not t.role and t.length_m > _SIDING_M)]

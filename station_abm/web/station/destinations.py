"""Changes to a station's destinations. Each gives only those of the scenario's keys that change."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import networkx as nx

from station_abm.scenario.sorting.fitting import sorting_tracks
from station_abm.station.inputs.formation import blocks_of
from station_abm.station.inputs.settings import StationSettings
from station_abm.station.plan import StationPlan
from station_abm.track.extending import way_off_the_map
from station_abm.web.station.fitting import SIDING_M, ScenarioValues

MOST_ADDED = 16  # a list with more destinations is of stations' codes, which no formation plan has grouped
_THE_REST = "Other"


def needed_for(plan: StationPlan, wanted: Iterable[str]) -> set[str]:
    """Some destinations, with those that their fronts send wagons on to, and their trains' other blocks."""
    needed = set(wanted)
    for front in needed & plan.fronts.keys():
        needed |= nx.descendants(plan.formation.flows, front)
    for service in plan.services.values():
        if not needed.isdisjoint(service.blocks):
            needed.update(service.blocks)
    return needed


def with_new(
    plan: StationPlan, data: Mapping[str, Any], names: Sequence[str], kept: Container[str]
) -> ScenarioValues:
    """Each new destination gets full trains and a track: a free one, another's second, or a shared one.

    The destinations that are not `kept` go, and their tracks are free.
    """
    fronts = {}
    for name, item in zip(plan.fronts, data.get("fronts") or (), strict=True):
        if name in kept:
            fronts[name] = item
    departures = {}
    for service, item in zip(plan.services.values(), data["departures"], strict=True):
        if service.blocks[0] in kept:
            departures[service.name] = dict(item)
    tracks = _SortingTracks(plan, fronts, departures)
    train_wagons = min(plan.fleet.usual_wagons(service.limit) for service in plan.services.values())
    new: list[ScenarioValues] = [{"name": name} for name in names[:MOST_ADDED]]
    if len(names) > MOST_ADDED:
        new[-1] = {"name": _THE_REST, "codes": list(names[MOST_ADDED - 1 :])}
    for item in new:
        track = tracks.take()
        if track:
            item |= {
                "tracks": [track],
                "policy": "norm",
                "train_wagons": min(train_wagons, plan.holds(track)),
            }
    for name, left in tracks.left_to_donors.items():
        departures[name]["tracks"] = left
        room = sum(map(plan.holds, left))
        if room < plan.fleet.usual_wagons(plan.services[name].limit):
            departures[name]["train_wagons"] = room
    standing = {track: n for track, n in plan.settings.standing.items() if track in tracks.unchanged}
    return {
        "fronts": list(fronts.values()),
        "departures": [*departures.values(), *new],
        "standing": standing or None,
    }


def without_references(settings: StationSettings, key: str, index: int) -> ScenarioValues:
    """The dotted keys that send wagons to one of the `fronts` or `departures`, with it left out."""
    removed = getattr(settings, key)[index]
    others = []
    for outbound in settings.departures:
        if outbound is not removed:
            others += blocks_of(outbound)
    gone = {removed.name}
    if key == "departures":
        gone = set(blocks_of(removed)).difference(others)
    mixes = {f"arrivals.{i}.mix": arrivals.mix or {} for i, arrivals in enumerate(settings.arrivals)}
    mixes |= {f"fronts.{i}.then": front.then for i, front in enumerate(settings.fronts)}
    values: ScenarioValues = {}
    for dotted, mix in mixes.items():
        if not gone.isdisjoint(mix):
            values[dotted] = {name: share for name, share in mix.items() if name not in gone} or others
    standing = {track: n for track, n in settings.standing.items() if track not in (removed.tracks or ())}
    blocks = [block.model_dump(exclude_unset=True) for block in settings.blocks if block.name not in gone]
    return values | {"standing": standing or None, "blocks": blocks or None}


class _SortingTracks:
    """Hands out sorting tracks to new destinations."""

    def __init__(self, plan: StationPlan, fronts: Iterable[str], departures: Iterable[str]) -> None:
        """`fronts` and `departures` are the names of those that stay."""
        self.left_to_donors: dict[str, list[str]] = {}  # by each departure that has given a track away
        services = [plan.services[name] for name in departures]
        self._blocks_on: Counter[str] = Counter()
        for service in services:
            for block in service.blocks:
                self._blocks_on.update(plan.sorting[block])
        in_use = {track for front in fronts for track in plan.sorting[front]} | self._blocks_on.keys()
        self.unchanged = in_use  # those that still serve the destinations that they did
        freed = [track for track in plan.destinations_on if track not in in_use]
        self._free = sorted([*freed, *_unused_tracks(plan)], key=plan.holds, reverse=True)
        with_own_tracks = {block.name for block in plan.settings.blocks if block.tracks}
        self._donors = {}  # the departures of one block, whose tracks no other has
        for service in services:
            is_alone = all(self._blocks_on[track] == 1 for track in service.tracks)
            if is_alone and list(service.blocks) == [service.name] and service.name not in with_own_tracks:
                self._donors[service.name] = list(service.tracks)

    def take(self) -> str | None:
        """The best track that is left, if the station has any for trains' wagons."""
        richest = max(self._donors, key=lambda name: len(self._donors[name]), default=None)
        if self._free:
            track = self._free.pop(0)
        elif richest and len(self._donors[richest]) > 1:
            self.left_to_donors[richest] = self._donors[richest]
            track = self._donors[richest].pop()
            self.unchanged.remove(track)
            return track
        elif self._blocks_on:
            track = min(self._blocks_on, key=self._blocks_on.__getitem__)
        else:
            return None
        self._blocks_on[track] += 1
        return track


def _unused_tracks(plan: StationPlan) -> list[str]:
    """Those that have no use yet, and can be pushed into from the first lead."""
    taken = {*plan.work_tracks, *plan.leads, *plan.entrances, *plan.homes.values()}
    unused = []
    for name in sorting_tracks(plan.layout, plan.leads[0]):
        track = plan.layout.tracks[name]
        suits = track.role == "sorting" or (not track.role and track.length_m > SIDING_M)
        is_for_trains = track.rail.main or (not track.role and way_off_the_map(plan.layout, name))
        if suits and name not in taken and not is_for_trains:
            unused.append(name)
    return unused

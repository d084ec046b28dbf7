"""How much each locomotive, track, turnout and throat is used, and which of them limits the station."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from station_abm.station.plan import StationPlan
from station_abm.station.trace import Spell, StationTrace
from station_abm.trace.record import Movement
from station_abm.track.path import Way

_THROAT_TRACK_M = 100  # a shorter track between turnouts is part of their throat

Interval = tuple[float, float]


class Resource(NamedTuple):
    kind: str  # locomotives, inspectors, receiving, departure, front or throat
    name: str
    use: float  # the share of its time in which it works; standing blocked doesn't count


def merged(intervals: Iterable[Interval]) -> list[Interval]:
    """
    >>> merged([(3, 5), (0, 2), (1, 3), (7, 8)])
    [(0, 5), (7, 8)]
    """
    joined: list[Interval] = []
    for start, end in sorted(intervals):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


class Usage:
    """Between two times."""

    def __init__(self, plan: StationPlan, trace: StationTrace, from_s: float, to_s: float) -> None:
        self._plan, self._trace, self._from_s, self._to_s = plan, trace, from_s, to_s

    def share(self, intervals: Iterable[Interval]) -> float:
        spans = (min(end, self._to_s) - max(start, self._from_s) for start, end in merged(intervals))
        return sum(span for span in spans if span > 0) / (self._to_s - self._from_s or 1)

    def locomotive(self, name: str) -> float:
        """On a job, less the waits for its routes."""
        return self._share_of(self._trace.jobs, [name]) - self._share_of(
            self._trace.waits, [name], "route", "closure"
        )

    def track(self, name: str) -> float:
        """With wagons on it, or held by a job, or passed over."""
        filled = ((start, end) for start, end, wagons in self.fillings(name) if wagons)
        held = ((each.start_s, each.end_s) for each in self._trace.work if each.place == name)
        return self.share([*filled, *held, *self.passes.get(("rail", name), ())])

    def fillings(self, track: str) -> Iterator[tuple[float, float, int]]:
        for (start, wagons), (end, _) in pairwise([*self._trace.counts.get(track, ()), (self._to_s, 0)]):
            if end > self._from_s and start < self._to_s:
                yield max(start, self._from_s), min(end, self._to_s), wagons

    def mean_wagons(self, track: str) -> float:
        return sum((end - start) * n for start, end, n in self.fillings(track)) / (
            self._to_s - self._from_s or 1
        )

    @cached_property
    def passes(self) -> dict[tuple[str, str], list[Interval]]:
        """The movements over each `rail` and each `turnout`."""
        by_route: dict[tuple[Way, ...], list[Movement]] = defaultdict(list)
        for movement in self._trace.movements:
            if movement.end_s > self._from_s and movement.start_s < self._to_s:
                by_route[movement.path.ways].append(movement)
        passes: dict[tuple[str, str], list[Interval]] = defaultdict(list)
        for ways, movements in by_route.items():
            times = [(movement.start_s, movement.end_s) for movement in movements]
            for way in ways:
                passes["rail", way.rail.name] += times
            for turn in self._plan.layout.turns(movements[0].path):
                passes["turnout", turn.joint.name] += times
        return dict(passes)

    @cached_property
    def throws(self) -> Counter[str]:
        return Counter(throw.joint for throw in self._trace.throws if self._from_s <= throw.at_s < self._to_s)

    @cached_property
    def throats(self) -> dict[str, list[Interval]]:
        """The times in which something moves in each throat that is used. It is named by its turnouts."""
        layout, net = self._plan.layout, nx.Graph()
        for joint in layout.joints.values():
            rails = (way.rail for way in joint.ports.values())
            net.add_node(joint)
            net.add_edges_from(
                (joint, rail)
                for rail in rails
                if rail.name not in layout.tracks or layout.tracks[rail.name].length_m < _THROAT_TRACK_M
            )
        throats = {}
        for part in nx.connected_components(net):
            names = sorted((joint.name for joint in layout.joints.values() if joint in part), key=_natural)
            if times := merged(time for name in names for time in self.passes.get(("turnout", name), ())):
                throats["–".join(dict.fromkeys([names[0], names[-1]]))] = times
        return throats

    def resources(self) -> list[Resource]:
        """The busiest first. That one is the bottleneck: the others stand blocked or idle while it works."""
        plan, work = self._plan, self._trace.work
        inspecting = sum(
            each.within_s(self._from_s, self._to_s) for each in work if each.kind == "inspection"
        )
        crews_s = plan.settings.inspection_crews * (self._to_s - self._from_s or 1)
        found = [
            Resource("locomotives", "", sum(map(self.locomotive, plan.homes)) / len(plan.homes)),
            Resource("inspectors", "", inspecting / crews_s),
            Resource("receiving", "", self._share_of(work, plan.receiving)),
            Resource("departure", "", self._share_of(work, plan.departure)),
            *(
                Resource("front", name, self._share_of(work, [track]))
                for name, track in plan.front_tracks.items()
            ),
            *(Resource("throat", name, self.share(times)) for name, times in self.throats.items()),
        ]
        return sorted(found, key=lambda resource: -resource.use)

    def _share_of(self, periods: Iterable[Spell], places: Sequence[str], *kinds: str) -> float:
        own = (each for each in periods if each.place in places and (not kinds or each.kind in kinds))
        return sum(each.within_s(self._from_s, self._to_s) for each in own) / (
            len(places) * (self._to_s - self._from_s or 1)
        )


def _natural(name: str) -> str:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(9), name)

"""How much each locomotive, track, turnout and throat is used, and which of them limits the station."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
from statistics import fmean
from typing import NamedTuple

import networkx as nx

from station_abm.core.open_hours import OpenHours
from station_abm.core.time_spans import TimeSpan, merged
from station_abm.files.times import DAY_S
from station_abm.station.inputs.settings import INSPECTORS
from station_abm.station.plan import StationPlan
from station_abm.station.trace import HUMP_CAUSES, Spell, StationTrace
from station_abm.track.layout import Layout
from station_abm.track.names import natural
from station_abm.track.path import Chain

_THROAT_TRACK_M = 100  # a shorter track between turnouts is part of their throat

_LOCOMOTIVE_WAITS = ("route", "closure", "track_in_use", *HUMP_CAUSES)


class Resource(NamedTuple):
    """A part of the station that could limit it."""

    kind: str  # locomotives, inspectors, crew, receiving, departure, front, throat or hump
    name: str
    use: float  # the share of its time in which it works; standing blocked doesn't count


class Usage:
    """The use of a station between two times."""

    def __init__(self, plan: StationPlan, trace: StationTrace, from_s: float, to_s: float) -> None:
        self._plan = plan
        self._trace = trace
        self._from_s = from_s
        self._to_s = to_s
        self._whole_s = to_s - from_s or 1

    def share(self, intervals: Iterable[TimeSpan]) -> float:
        """The share of the time that some intervals cover."""
        inside_s = (min(end, self._to_s) - max(start, self._from_s) for start, end in merged(intervals))
        return sum(seconds for seconds in inside_s if seconds > 0) / self._whole_s

    def locomotive(self, name: str) -> float:
        """The share of the time that it is on a job, less the waits for its routes."""
        jobs = [job for job in self._trace.jobs if job.place == name]
        return sum(self._working_s(job, name) for job in jobs) / self._whole_s

    def track(self, name: str) -> float:
        """The share of the time that it has wagons on it, or is held by a job, or is passed over."""
        filled = [(start, end) for start, end, wagons in self.fillings(name) if wagons]
        held = [(work.start_s, work.end_s) for work in self._work[name]]
        return self.share([*filled, *held, *self.passes_over(name)])

    def hump(self) -> float:
        """The share of its open hours in which a locomotive has the hump."""
        assert self._plan.bowl
        open_s = self._plan.bowl.hours.open_s(self._from_s, self._to_s)
        busy_s = sum(work.within_s(self._from_s, self._to_s) for work in self._trace.hump_work)
        return min(1, busy_s / (open_s or 1))

    def fillings(self, track: str) -> Iterator[tuple[float, float, int]]:
        """From when to when a track holds how many wagons."""
        for (start, wagons), (end, _) in pairwise([*self._trace.counts.get(track, ()), (self._to_s, 0)]):
            if end > self._from_s and start < self._to_s:
                yield max(start, self._from_s), min(end, self._to_s), wagons

    def mean_wagons(self, track: str) -> float:
        """How many wagons stand on a track, on average."""
        return sum((end - start) * wagons for start, end, wagons in self.fillings(track)) / self._whole_s

    def passes_over(self, rail: str) -> list[TimeSpan]:
        """The times of the movements over a rail."""
        own = self._plan.layout.rails[rail]
        return self._times_of(ways for ways in self._times if own in ways.index_of)

    def passes_through(self, joint: str) -> list[TimeSpan]:
        """The times of the movements through a joint."""
        return self._times_of(ways for ways, joints in self._joints.items() if joint in joints)

    @cached_property
    def throws(self) -> Counter[str]:
        """How often each turnout is thrown."""
        return Counter(throw.joint for throw in self._trace.throws if self._from_s <= throw.at_s < self._to_s)

    @cached_property
    def throats(self) -> dict[str, list[TimeSpan]]:
        """The times in which something moves in each throat that is used. It is named by its turnouts."""
        throats = {}
        for names in _throats(self._plan.layout):
            used = (ways for ways, joints in self._joints.items() if not joints.isdisjoint(names))
            times = merged(self._times_of(used))
            if times:
                throats["–".join(dict.fromkeys([names[0], names[-1]]))] = times
        return throats

    @cached_property
    def resources(self) -> list[Resource]:
        """The busiest first. If any limits the station, it is that one: the others wait while it works."""
        plan = self._plan
        resources = [
            *self._locomotives(),
            *self._crews(),
            Resource("receiving", "", fmean(map(self._worked_on, plan.receiving))),
            Resource("departure", "", fmean(map(self._worked_on, plan.departure))),
        ]
        for name, tracks in plan.front_tracks.items():
            resources.append(Resource("front", name, fmean(map(self._worked_on, tracks))))
        for name, times in self.throats.items():
            resources.append(Resource("throat", name, self.share(times)))
        if plan.bowl:
            resources.append(Resource("hump", "", self.hump()))
        return sorted(resources, key=lambda resource: -resource.use)

    def _locomotives(self) -> Iterator[Resource]:
        """Those with the same jobs and district count together, over the time that their breaks leave."""
        teams = defaultdict(list)
        for engine in self._plan.settings.locomotives:
            teams[frozenset(engine.jobs or ()), frozenset(engine.district)].append(engine)
        for team in teams.values():
            on_duty = sum(OpenHours(engine.breaks).open_s / DAY_S for engine in team)
            use = sum(self.locomotive(engine.name) for engine in team) / on_duty
            names = [engine.name for engine in team if len(teams) > 1]
            yield Resource("locomotives", ", ".join(names), min(use, 1))

    def _crews(self) -> Iterator[Resource]:
        for name, crews in self._plan.crews.items():
            work = [spell for spell in self._trace.work if spell.crew == name]
            use = sum(spell.within_s(self._from_s, self._to_s) for spell in work) / crews / self._whole_s
            if name == INSPECTORS:
                yield Resource(INSPECTORS, "", use)
            else:
                yield Resource("crew", name, use)

    def _worked_on(self, track: str) -> float:
        """The share of the time in which work goes on there. Cargo work counts against its front's hours."""
        jobs = [spell for spell in self._work[track] if spell.locomotive]
        others = [(spell.start_s, spell.end_s) for spell in self._work[track] if not spell.locomotive]
        share = self.share(others)
        if track in self._plan.front_on:
            hours = self._plan.fronts[self._plan.front_on[track]].working_hours
            share *= DAY_S / sum(closes_s - opens_s for opens_s, closes_s in hours)
        share += sum(self._working_s(spell, spell.locomotive) for spell in jobs) / self._whole_s
        return min(share, 1)

    def _working_s(self, spell: Spell, locomotive: str) -> float:
        """The time of a spell in which its locomotive is not held."""
        from_s = max(spell.start_s, self._from_s)
        to_s = min(spell.end_s, self._to_s)
        waits = self._held[locomotive]
        first = bisect_left(waits, from_s, key=attrgetter("end_s"))
        last = bisect_left(waits, to_s, key=attrgetter("start_s"))
        return max(0, to_s - from_s - sum(wait.within_s(from_s, to_s) for wait in waits[first:last]))

    @cached_property
    def _work(self) -> dict[str, list[Spell]]:
        """The work on each track."""
        return _by_place(self._trace.work)

    @cached_property
    def _held(self) -> dict[str, list[Spell]]:
        """Each locomotive's waits for its routes, and for its turn at the hump."""
        return _by_place(wait for wait in self._trace.waits if wait.kind in _LOCOMOTIVE_WAITS)

    @cached_property
    def _times(self) -> dict[Chain, list[TimeSpan]]:
        """The times of the movements along each chain."""
        times = defaultdict(list)
        for movement in self._trace.movements:
            if movement.end_s > self._from_s and movement.start_s < self._to_s:
                times[movement.path.ways].append((movement.start_s, movement.end_s))
        return dict(times)

    @cached_property
    def _joints(self) -> dict[Chain, set[str]]:
        turn = self._plan.layout.turn
        joints = {}
        for ways in self._times:
            joints[ways] = {turn(way, onward).joint.name for way, onward in pairwise(ways)}
        return joints

    def _times_of(self, chains: Iterable[Chain]) -> list[TimeSpan]:
        return [interval for ways in chains for interval in self._times[ways]]


def _by_place(spells: Iterable[Spell]) -> dict[str, list[Spell]]:
    by_place = defaultdict(list)
    for spell in spells:
        by_place[spell.place].append(spell)
    return by_place


def _throats(layout: Layout) -> Iterator[list[str]]:
    """The joints of each throat, in the order of their numbers."""
    net = nx.Graph()
    for name, joint in layout.joints.items():
        net.add_node(name)
        for way in joint.ports.values():
            track = layout.tracks.get(way.rail.name)
            if track is None or track.length_m < _THROAT_TRACK_M:
                net.add_edge(name, way.rail)
    for part in nx.connected_components(net):
        names = sorted(node for node in part if isinstance(node, str))
        yield sorted(names, key=natural)

"""What locomotives and trains can do in a station, with some tracks closed and turnouts out of order."""

from collections.abc import Iterable, Sequence, Set
from functools import cache, lru_cache

from station_abm.station.plan import StationPlan
from station_abm.station.ways.reach import Reach
from station_abm.station.ways.through_ways import ThroughWays
from station_abm.station.ways.train_ways import TrainWays
from station_abm.track.path import Span

_LEG_M = 0.01
_REMEMBERED = 200  # sets of free tracks


class Routing:
    """It doesn't know where wagons stand, so one serves all the runs of a station."""

    def __init__(self, plan: StationPlan, tracks: Iterable[str] = (), turnouts: Iterable[str] = ()) -> None:
        """`tracks` are closed, and `turnouts` are out of order."""
        self.plan = plan
        self.closed = frozenset(tracks)
        self._out_of_use = plan.spans(sorted(self.closed))
        for turnout in turnouts:
            self._out_of_use += _legs_of(plan, turnout)
        self.reach = self._passing(frozenset())
        self.trains = TrainWays(self.reach)
        self.through = ThroughWays(self.reach)
        self.best_room_m = cache(self._best_room_m)
        self._serves_always = cache(self.reach.serves)
        self._remembered = lru_cache(_REMEMBERED)(self._passing)
        self._clearing = frozenset(plan.through_tracks) & {*plan.receiving, *plan.departure}

    def passing(self, free: frozenset[str]) -> Reach:
        """What can be reached by running through these working tracks."""
        return self._remembered(free) if free else self.reach

    def serves(
        self,
        kind: str,
        sources: Sequence[str],
        targets: Sequence[str],
        taken: Set[str] = frozenset(),
        leads: Sequence[str] = (),
    ) -> bool:
        """Whether such a job is sure to become possible, while unsorted trains stand on the `taken` tracks.

        It may count on the other receiving and departure tracks, since their trains leave by themselves.
        """
        job = kind, tuple(sources), tuple(targets), tuple(leads or self.plan.leads)
        if self._serves_always(*job):
            return True
        return self.passing(self._clearing.difference(taken, sources, targets)).serves(*job)

    def kind_of_sorting(self, track: str, kind: str) -> str:
        """Wagons that stand on a track at the start are sorted from a lead, if it has no way to the hump."""
        if kind == "hump" and not self.serves(kind, [track], ()):
            return "sort"
        return kind

    def departure_tracks(self, service: str, taken: Set[str] = frozenset()) -> Iterable[str]:
        """Those on which a service's longest train can be made up, and from which it can leave."""
        plan = self.plan
        _, _, sources, limit, way_out = plan.services[service]
        for track in plan.departure:
            if track in taken or plan.train_room_m(track) < limit.length_m:
                continue
            can_leave = self.trains.head_end(track, way_out, limit.length_m) is not None
            if can_leave and self.serves("make_up", sources, [track], taken):
                yield track

    def _passing(self, free: frozenset[str]) -> Reach:
        return Reach(self.plan, self._out_of_use, self.closed, free)

    def _best_room_m(self, kind: str, source: str, target: str) -> float:
        """The most that any locomotive for this kind of job can take between two tracks at once."""
        rooms_m = [0.0]
        for locomotive in self.plan.able[kind]:
            for lead in self.plan.leads:
                if self.reach.connects(locomotive, lead, source, target):
                    rooms_m.append(self.reach.room_m(locomotive, lead, source, target))
        return max(rooms_m)


def _legs_of(plan: StationPlan, turnout: str) -> list[Span]:
    """A little of each leg: no route can pass the turnout without one."""
    ports = plan.layout.joints[turnout].ports
    return [way.span(0, min(_LEG_M, way.rail.length_m)) for port, way in ports.items() if port != "toe"]

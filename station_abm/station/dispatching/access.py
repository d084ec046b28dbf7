"""One locomotive at one lead: which tracks it can work now, and how much it takes at once."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby, takewhile

from station_abm.station.agents.jobs import Job, Trip, tracks_of
from station_abm.station.agents.stacking import in_the_way
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.dispatching.needs import TO_CLEAR
from station_abm.station.inputs.fleet import Load
from station_abm.station.inputs.values import MAX_TRAIN_WAGONS
from station_abm.station.ways.admission import targets_for
from station_abm.station.ways.reach import Reach
from station_abm.track.path import EPS_M

_WELL_MIXED_CUTS = 8  # with fewer, a spare track saves too little to keep other work off it


class Access:
    """Where it can't make a job of some trips, it gives the cause for which they must wait."""

    def __init__(self, state: StationState, locomotive: str, lead: str, free: frozenset[str]) -> None:
        """It may run through the `free` working tracks."""
        self.state = state
        self.plan = state.plan
        self.locomotive = locomotive
        self.lead = lead
        self.throat_ends = state.plan.sites[lead].throat_ends
        self._free = free

    def reach(self, targets: Iterable[str]) -> Reach:
        """What it can reach in a job that may leave wagons on these tracks."""
        if not self._free:
            return self.state.routing.reach
        return self.state.routing.passing(self._free.difference(targets))

    def wagons_on(self, track: str) -> list[StationWagon]:
        """The wagons on a track, as it meets them."""
        return self.state.stock.on(track, self.throat_ends[track])

    def job(
        self, kind: str, reach: Reach, trips: Sequence[Trip], may_dig: bool, joins_train: bool = False
    ) -> Job | str:
        """Only if it `may_dig` can other wagons stand in front of those that the trips take."""
        if reach.passes:
            trips = self._by_one_way(reach, trips)
            runs_round = self._loop_of(reach, trips[0])
            if runs_round and not (joins_train or self._is_worth_running_round(kind, trips[0])):
                return "closure"
        pull = self.pull(reach, [(trip.source, trip.target) for trip in trips])
        if self._is_absurd(kind, trips, pull):
            return "closure"
        job = Job(self.locomotive, self.lead, reach, trips, pull, None, joins_train)
        blocking_m = self._blocking_m(trips, pull) if may_dig else 0
        if not blocking_m:
            return self._with_a_track_to_order_on(job) or job
        return self._with_a_spare_track(job, blocking_m) or self._without_one(job)

    def pull(self, reach: Reach, pairs: Iterable[tuple[str, str]]) -> Load:
        """The most that it takes at once between any of some pairs of tracks."""
        room_m = min(reach.room_m(self.locomotive, self.lead, *pair) for pair in set(pairs))
        return Load(10 * MAX_TRAIN_WAGONS, room_m, self.plan.engines[self.locomotive].tonnage_t)

    def _by_one_way(self, reach: Reach, trips: Sequence[Trip]) -> Sequence[Trip]:
        """The first trips that all run round on one track, or on none."""
        loop = self._loop_of(reach, trips[0])
        return list(takewhile(lambda trip: self._loop_of(reach, trip) == loop, trips))

    def _loop_of(self, reach: Reach, trip: Trip) -> tuple[str, str] | None:
        run_round = reach.run_round(self.locomotive, self.lead, trip.source, trip.target)
        return run_round and (run_round.track, run_round.set_end)

    def _is_worth_running_round(self, kind: str, trip: Trip) -> bool:
        """It isn't if that would turn a train about, or if some locomotive can do all the work without."""
        if kind == "make_up":
            return False
        targets: Sequence[str] = [trip.target]
        if kind in ("sort", "collect"):
            to_clear = [wagon for wagon in self.wagons_on(trip.source) if wagon.stage in TO_CLEAR]
            targets = targets_for(self.plan, {wagon.destination for wagon in to_clear})
        return not self.state.usual.reach.serves(kind, [trip.source], targets, self.plan.leads)

    def _is_absurd(self, kind: str, trips: Sequence[Trip], pull: Load) -> bool:
        """Whether it takes far more trips than the station's best lead needs, or can't move some wagon."""
        wagons = [wagon for trip in trips for wagon in trip.wagons]
        if pull.mass_t < math.inf and any(wagon.vehicle.mass_t > pull.mass_t for wagon in wagons):
            return True
        length_m = sum([wagon.length_m for wagon in wagons])
        if length_m <= 2 * pull.length_m:
            return False
        usual = self.state.usual
        best_m = min(usual.best_room_m(kind, trip.source, trip.target) for trip in trips)
        return 2 * pull.length_m < min(length_m, best_m)

    def _blocking_m(self, trips: Sequence[Trip], pull: Load) -> float:
        """The length of the wagons in the way, if some can't be drawn out with those behind them."""
        ranks = {wagon.name: trip.rank for trip in trips for wagon in trip.wagons}
        blocking_m = 0.0
        needs_parking = False
        for source in dict.fromkeys(trip.source for trip in trips):
            row = self.wagons_on(source)
            blocking = set(in_the_way([wagon.name for wagon in row], ranks))
            if blocking:
                depth = max(index for index, wagon in enumerate(row, 1) if wagon.name in ranks)
                needs_parking |= pull.fitting([wagon.vehicle for wagon in row[:depth]]) < depth
                blocking_m += sum(wagon.length_m for wagon in row if wagon.name in blocking)
        return blocking_m if needs_parking else 0

    def _with_a_spare_track(self, job: Job, blocking_m: float) -> Job | None:
        """An empty sorting track, or else an empty one for trains, or else any sorting track with room."""
        state = self.state
        plan = self.plan
        sorting = [track for track in plan.destinations_on if track not in state.holders]
        empty = [track for track in (*sorting, *plan.departure, *plan.receiving) if state.is_free(track)]
        return self._with_one_of(job, dict.fromkeys([*empty, *sorting]), blocking_m)

    def _with_a_track_to_order_on(self, job: Job) -> Job | None:
        """A train whose blocks are well mixed is put in order sooner with one more track."""
        if not job.has_order:
            return None
        ranks = {wagon.name: trip.rank for trip in job.trips for wagon in trip.wagons}
        cuts = 0
        for source in dict.fromkeys(trip.source for trip in job.trips):
            row = [ranks[wagon.name] for wagon in self.wagons_on(source) if wagon.name in ranks]
            cuts += len(list(groupby(row)))
        if cuts < _WELL_MIXED_CUTS:
            return None
        half_m = sum([wagon.length_m for wagon in job.wagons]) / 2
        with_spare = self._with_one_of(job, self._tracks_to_borrow(job), half_m)
        if with_spare is None or self._blocking_m(job.trips, with_spare.pull):
            return None  # the way to it is too short for these wagons
        return with_spare

    def _tracks_to_borrow(self, job: Job) -> list[str]:
        """The empty sorting tracks, and then those for trains, but for the last free one of a park."""
        plan = self.plan
        tracks = [track for track in plan.destinations_on if self.state.is_free(track)]
        for park in plan.departure, plan.receiving:
            free = [track for track in park if self.state.is_free(track) and track not in job.tracks]
            if len(free) > 1:
                tracks += reversed(free)
        return tracks

    def _with_one_of(self, job: Job, spares: Iterable[str], length_m: float) -> Job | None:
        """The job with the first of some spare tracks that has so much room, and is in reach."""
        sources = list(dict.fromkeys(trip.source for trip in job.trips))
        targets = list(dict.fromkeys(trip.target for trip in job.trips))
        for spare in spares:
            if spare in job.tracks or self.state.room_m(spare, self.lead) + EPS_M < length_m:
                continue
            reach = self.reach([*job.tracks, spare])
            pairs = [(source, other) for source in sources for other in (spare, *targets)]
            pairs += [(spare, other) for other in (*sources, *targets)]
            if all(reach.connects(self.locomotive, self.lead, *pair) for pair in pairs):
                return job._replace(reach=reach, pull=self.pull(reach, pairs), spare=spare)
        return None

    def _without_one(self, job: Job) -> Job | str:
        """Once no other job could free a track, it takes only those wagons that it can draw out at once."""
        if self.state.holders:
            return "track_in_use"
        in_reach = set()
        for source in tracks_of(job.trips):
            row = self.wagons_on(source)
            in_reach.update(row[: job.pull.fitting([wagon.vehicle for wagon in row])])
        trips = [
            trip._replace(wagons=[wagon for wagon in trip.wagons if wagon in in_reach]) for trip in job.trips
        ]
        trips = [trip for trip in trips if trip.wagons]
        if not trips:
            return "no_room"
        return job._replace(trips=trips)

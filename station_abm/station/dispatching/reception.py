"""Gives trains their tracks, and sees them in: until they can be sorted, or have run through."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from station_abm.core.model import Process
from station_abm.files.times import HOUR_S
from station_abm.station.agents.fronts import LoadingPlan
from station_abm.station.agents.relieved import RelievedTrain
from station_abm.station.agents.state import StationState
from station_abm.station.agents.through import ThroughTrain
from station_abm.station.agents.trains import Arrival
from station_abm.station.dispatching.asking import Asker
from station_abm.station.dispatching.needs import GroupToAttach, Needs, TrackToClear
from station_abm.station.dispatching.queues import EntranceQueue
from station_abm.station.inputs.timetables import Passing
from station_abm.station.policies import WAIT
from station_abm.station.ways.admission import (
    Admission,
    Transfer,
    clearing,
    is_closed,
    is_occupied,
    through_transfers,
)
from station_abm.station.ways.through_ways import ThroughWay
from station_abm.texts import Text

_KEPT_FOR_S = 3 * HOUR_S  # a through train's own track is given to no other, if another would do


class Reception:
    """`wake` has the dispatcher look at the station again."""

    def __init__(
        self,
        state: StationState,
        needs: Needs,
        loading: LoadingPlan,
        admission: Admission,
        wake: Callable[[], None],
    ) -> None:
        self.outside = {entrance: EntranceQueue(state, entrance) for entrance in state.plan.entrances}
        self.inbound: dict[str, Transfer] = {}  # the tracks that hold wagons yet to be sorted
        self._state = state
        self._plan = state.plan
        self._needs = needs
        self._loading = loading
        self._admission = admission
        self._wake = wake
        self._stopping: list[ThroughTrain] = []  # that have been given their tracks
        self._booked_s: dict[str, list[float]] = defaultdict(list)  # when through trains need each track
        for passing in state.traffic.through:
            self._booked_s[passing.track].append(passing.due_s)

    def trains_outside(self) -> int:
        """How many trains wait to be received."""
        return sum(len(queue.trains) for queue in self.outside.values())

    def admit(self, queue: EntranceQueue, asker: Asker) -> Process[None]:
        """Trains come in by each entrance in their order."""
        cause = "receiving_track"
        while queue.trains:
            train = queue.trains[0]
            transfer = clearing(self._plan, train.inbound.waybills, train.inbound.category)
            refused = self._refused_tracks(train, transfer)
            free = [track for track in self._plan.receiving if track not in refused]
            if not free:
                break
            track = yield from asker.ask("receive", [train.record.name], [*free, WAIT], refused)
            if track not in free:
                cause = "dispatcher"
                break
            queue.let_in()
            self.inbound[track] = transfer._replace(sources=(track,))
            train.come_in(track, partial(self._has_come_in, train))
        queue.hold(cause)

    def see_through(self, passing: Passing, comes_s: float) -> Process[None]:
        """From when a through train is expected until it has gone. It has the first claim to a free track."""
        kind = RelievedTrain if self._admission.is_shunted_at_its_head(passing) else ThroughTrain
        train = kind(self._state, passing, comes_s)
        way = yield from self._way_for(train)
        train.take(way, lambda track: self._wake())
        if passing.is_shunted:
            self.inbound[way.track], *_ = through_transfers(self._plan, passing, way, train.work_end)
        if train.passing.stops:
            self._stopping.append(train)
        yield from train.come_in()
        if train.passing.stops:
            yield from train.stand()
            if train.dropped:
                yield from self._have_dropped(train)
            if train.passing.gain_wagons:
                yield from self._have_gained(train)
            self.inbound.pop(way.track, None)
            yield from train.go_out()
            self._stopping.remove(train)
        train.leave()
        self._state.has_changed()
        self._wake()

    def _refused_tracks(self, train: Arrival, transfer: Transfer) -> dict[str, Text]:
        """The receiving tracks that a train can't have now, each with the rule against it."""
        refused = {}
        for track in self._plan.receiving:
            rule = self._why_not(train, transfer, track)
            if rule:
                refused[track] = rule
        booked = [track for track in self._plan.receiving if self._is_booked_soon(track)]
        if booked and self._could_have_another(train, transfer, booked):
            for track in booked:
                refused.setdefault(track, Text("Track {track} is kept for a through train.", track=track))
        return refused

    def _could_have_another(self, train: Arrival, transfer: Transfer, booked: Sequence[str]) -> bool:
        """Whether some other track will do for a train, once the station has room."""
        admission = self._admission
        for track in self._plan.receiving:
            if track in booked or admission.why_never(track, train.inbound, train.record.length_m, transfer):
                continue
            if not admission.why_kept_clear(track, transfer, {}):
                return True
        return False

    def _why_not(self, train: Arrival, transfer: Transfer, track: str) -> Text | None:
        state = self._state
        entrance = train.inbound.entrance
        length_m = train.record.length_m
        if not state.is_free(track):
            return is_occupied(track)
        rule = self._admission.why_never(track, train.inbound, length_m, transfer)
        rule = rule or self._admission.why_kept_clear(track, transfer, self.inbound)
        if rule or state.routing is state.usual:
            return rule
        now = state.routing.trains
        is_as_direct = now.is_direct(entrance, track) == state.usual.trains.is_direct(entrance, track)
        if is_as_direct and now.has_way_in(entrance, track, length_m):
            return None
        return is_closed(track)

    def _is_booked_soon(self, track: str) -> bool:
        now_s = self._state.model.now_s
        times_s = self._booked_s.get(track, [])
        index = bisect_left(times_s, now_s)
        return index < len(times_s) and times_s[index] < now_s + _KEPT_FOR_S

    def _has_come_in(self, train: Arrival, track: str) -> None:
        self._state.model.clock.process(self._have_handled(train, track))
        self._wake()

    def _have_handled(self, train: Arrival, track: str) -> Process[None]:
        """After its operations it is no train any more, but wagons to be sorted."""
        state = self._state
        yield from train.be_handled(train.record.wagons)
        wagons = state.stock.on(track)
        self._loading.offer(wagons, None)
        state.stock.advance(wagons, "to_sort", track)
        self._needs.to_clear[track] = TrackToClear(
            self.inbound[track].kind, train.record.name, state.model.now_s
        )
        train.remove()
        self._wake()

    def _way_for(self, train: ThroughTrain) -> Process[ThroughWay]:
        state = self._state
        passing = train.passing
        way = self._free_way(train)
        if way is None:
            yield from train.until_notice_of(train.record.ready_s)
            way = self._free_way(train)
        if way is None:
            wait = state.begin(state.trace.waits, "receiving_track", passing.entrance, passing.name, 0)
            self._needs.awaited.append(passing.track)
            self._wake()
            while way is None:
                yield state.next_change()
                way = self._free_way(train)
            self._needs.awaited.remove(passing.track)
            wait.end_s = state.model.now_s
        return way

    def _free_way(self, train: ThroughTrain) -> ThroughWay | None:
        ways = self._state.routing.through.that_hold(train.passing)
        return next((way for way in ways if self._can_have(train, way)), None)

    def _can_have(self, train: ThroughTrain, way: ThroughWay) -> bool:
        """A running track is booked for it even if another train is still on it, but not one that stays."""
        state = self._state
        if way.track not in self._plan.capacities:
            return bool(train.passing.track) or not self._is_stopped_on(way.track, train.record.ready_s)
        end = way.head_end if isinstance(train, RelievedTrain) else way.tail_end
        return state.is_free(way.track) and self._admission.can_shunt(train.passing, way, end, self.inbound)

    def _is_stopped_on(self, track: str, at_s: float) -> bool:
        """Whether another through train will stand on a running track then."""
        return any(train.way.track == track and train.clear_s > at_s for train in self._stopping)

    def _have_dropped(self, train: ThroughTrain) -> Process[None]:
        state = self._state
        track = train.way.track
        state.stock.advance(train.dropped, "to_sort", track)
        cleared = state.model.clock.event()
        now_s = state.model.now_s
        self._needs.to_clear[track] = TrackToClear("sort", train.record.name, now_s, train.work_end, cleared)
        self._wake()
        yield cleared

    def _have_gained(self, train: ThroughTrain) -> Process[None]:
        state = self._state
        passing = train.passing
        attached = state.model.clock.event()
        self._needs.to_attach[train.way.track] = GroupToAttach(
            train.record,
            passing.gain_for,
            passing.gain_wagons,
            train.work_end,
            state.model.now_s,
            attached,
        )
        self._wake()
        yield attached

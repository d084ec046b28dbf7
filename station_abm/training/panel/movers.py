"""The trains and shunting locomotives of a panel shift. Each goes when its signal lets it go its own way."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from station_abm.core.model import Agent, Process
from station_abm.interlocking.route_locks import Occupant, SetRoute
from station_abm.interlocking.sections import track_section
from station_abm.interlocking.signals import SignalRoute, StationSignal
from station_abm.trace.motion import Piece, quickest_pieces, time_to_s
from station_abm.track.path import SpeedLimit
from station_abm.training.panel.plan import PanelErrand
from station_abm.training.panel.settings import PanelShunter, PanelTrain
from station_abm.training.panel.station import PanelStation

APPROACH_S = 180  # for which a train is on its entrance track before it reaches the signal
FOLLOWING_S = 60  # the least of that, for one that had to wait for the track
STOP_LOSS_S = 60  # what a train loses in braking and starting, if a signal stops it
DIVERGING_KMH, SHUNTING_KMH, CALL_ON_KMH = 40, 25, 20


class RunningNorm(NamedTuple):
    """How a kind of movement runs, and how much its delay counts."""

    speed_kmh: float
    rate_ms2: float
    weight: float


RUNNING_NORMS = {
    "passenger": RunningNorm(80, 0.5, weight=3),
    "freight": RunningNorm(60, 0.2, weight=1),
    "shunting": RunningNorm(SHUNTING_KMH, 0.3, weight=0.5),
}


@dataclass
class SignalWait:
    """A time for which a movement is ready, and has no route."""

    start_s: float
    end_s: float = math.inf


class _Waypoint(NamedTuple):
    """What happens when the head has run so far."""

    at_m: float
    happen: Callable[[], None]


class Mover(Agent):
    """What trains and shunting locomotives share. Between two routes it is wholly on one track."""

    def __init__(self, station: PanelStation, name: str, category: str, track: str, length_m: float) -> None:
        super().__init__(station.model)
        self.plan = station.plan
        self.name = name
        self.category = category
        self.length_m = length_m
        self.track = track  # on which it is, or into which it is running
        self.signals: list[StationSignal] = []  # by which it may leave that
        self.errand: PanelErrand | None = None  # what is left to do from there
        self.state = "expected"  # then approaching, waiting, running, stopping or idle; and at last done
        self.ready_s = 0.0  # when it is next due to pass a signal
        self.waits: list[SignalWait] = []
        self.stops = 0  # that signals have forced on a running train
        self._station = station
        self._to_post_m = {"A": 0.0, "B": 0.0}  # from its ends to those of its track
        self._speed_kmh = 0.0
        self.model.clock.process(self.work())

    def work(self) -> Process[None]:
        """Its whole shift."""
        raise NotImplementedError

    def delay_s(self) -> float:
        """The time that it has lost at signals so far."""
        now_s = self.model.now_s
        stood_s = sum(max(0, min(wait.end_s, now_s) - wait.start_s) for wait in self.waits)
        return stood_s + self.stops * STOP_LOSS_S

    def suits(self, route: SignalRoute) -> bool:
        """Whether it can reach its goal by a route. Its driver takes no other."""
        return self.errand is not None and bool(self.plan.way(self.errand, route))

    def open_route(self) -> SetRoute | None:
        """The route that one of its signals offers, if that suits it."""
        for signal in self.signals:
            set_route = self._station.locks.open_route(signal)
            if set_route and self.suits(set_route.route):
                return set_route
        return None

    def _until(self, at_s: float) -> Process[None]:
        if at_s > self.model.now_s:
            yield self.model.clock.timeout(at_s - self.model.now_s)

    def _become(self, state: str) -> None:
        self.state = state
        if state != "running":
            self._station.calls += 1

    def _route_when_open(self) -> Process[SetRoute]:
        set_route = self.open_route()
        if set_route:
            return set_route
        wait = SignalWait(self.model.now_s)
        self.waits.append(wait)
        self._speed_kmh = 0
        self._become("waiting")
        while not set_route:
            yield self._station.changed
            set_route = self.open_route()
        wait.end_s = self.model.now_s
        return set_route

    def _run(self, set_route: SetRoute, run_m: float, may_run_on: Callable[[], bool]) -> Process[None]:
        """Take a route until the head is `run_m` past its signal. It stops there unless it `may_run_on`."""
        route = set_route.route
        assert self.errand
        set_route.user = self.name
        before_signal_m = self._to_post_m[route.signal.end]
        marks = self._marks(set_route, before_signal_m)
        self.track = route.track.name
        self.errand = self.errand.after(route)
        self._become("running")
        length_m = before_signal_m + run_m
        limit = SpeedLimit(0, length_m, self._limit_kmh(set_route))
        pieces, duration_s = quickest_pieces([limit], RUNNING_NORMS[self.category].rate_ms2, self._speed_kmh)
        braking = pieces[-1]
        start_s = self.model.now_s
        self.ready_s = start_s + duration_s
        yield from self._pass([mark for mark in marks if mark.at_m <= braking.start_m], pieces, start_s)
        yield from self._until(start_s + braking.start_s)
        self._speed_kmh = 0
        if may_run_on():
            pieces = (*pieces[:-1], braking._replace(acceleration_ms2=0))
            duration_s = time_to_s(pieces, length_m)
            self._speed_kmh = 3.6 * braking.speed_ms
        later = [
            mark._replace(at_m=min(mark.at_m, length_m)) for mark in marks if mark.at_m > braking.start_m
        ]
        yield from self._pass(later, pieces, start_s)
        yield from self._until(start_s + duration_s)

    def _pass(self, marks: list[_Waypoint], pieces: tuple[Piece, ...], start_s: float) -> Process[None]:
        for mark in marks:
            if mark.at_m > 0:
                yield from self._until(start_s + time_to_s(pieces, mark.at_m))
            mark.happen()
            self._station.indicate()

    def _marks(self, set_route: SetRoute, before_signal_m: float) -> list[_Waypoint]:
        route = set_route.route
        marks = [_Waypoint(before_signal_m, partial(self._enter, set_route))]
        for extent in route.extents:
            marks.append(
                _Waypoint(before_signal_m + extent.from_m, partial(self._occupy, extent.section, route))
            )
        marks.append(
            _Waypoint(before_signal_m + self.length_m, partial(self._vacate, track_section(self.track)))
        )
        for extent in route.extents[:-1]:
            marks.append(
                _Waypoint(
                    before_signal_m + extent.to_m + self.length_m, partial(self._vacate, extent.section)
                )
            )
        return sorted(marks, key=lambda mark: mark.at_m)

    def _limit_kmh(self, set_route: SetRoute) -> float:
        limits_kmh = [RUNNING_NORMS[self.category].speed_kmh]
        limits_kmh += [limit.speed_kmh for limit in set_route.route.path.ways.limits]
        if set_route.route.is_diverging:
            limits_kmh.append(DIVERGING_KMH)
        if set_route.is_call_on:
            limits_kmh.append(CALL_ON_KMH)
        return min(limits_kmh)

    def _enter(self, set_route: SetRoute) -> None:
        del self._station.locks.at_signal[set_route.route.signal.name]

    def _occupy(self, section: str, route: SignalRoute | None = None) -> None:
        locks = self._station.locks
        locks.occupied[section] = Occupant(self.name, self.model.now_s, route)
        if route and section == route.sections[-1]:  # from now on the movement itself guards its track
            del locks.locked[section]

    def _vacate(self, section: str) -> None:
        locks = self._station.locks
        del locks.occupied[section]
        locks.locked.pop(section, None)


class PanelTrainAgent(Mover):
    """A train comes to its entry signal on time, makes its stop, and leaves by its exit."""

    def __init__(self, station: PanelStation, train: PanelTrain) -> None:
        super().__init__(station, train.train, train.category, train.entrance, train.length_m)
        self.train = train
        self.errand = station.plan.errand_of(train)
        self.signals = [station.plan.entry_signal(train)]
        self.ready_s = self.due_s = station.plan.since_start_s(train.time)
        self.stop_s = 0.0  # that it is to make on the track into which it is running

    def work(self) -> Process[None]:
        """Approach, and take one route after another."""
        yield from self._approach()
        while self.signals:
            if self._speed_kmh and not self.open_route():
                self.stops += 1
            set_route = yield from self._route_when_open()
            yield from self._take(set_route)
        self._vacate(track_section(self.track))
        self.errand = None
        self._become("done")
        self._station.indicate()

    def _approach(self) -> Process[None]:
        locks = self._station.locks
        section = track_section(self.track)
        outside = SignalWait(self.due_s)
        self.waits.append(outside)
        yield from self._until(self.due_s - APPROACH_S)
        while section in locks.occupied or section in locks.locked:
            yield self._station.changed
        self._occupy(section)
        self.ready_s = outside.end_s = max(self.due_s, self.model.now_s + FOLLOWING_S)
        self._become("approaching")
        self._station.indicate()
        yield from self._until(self.ready_s)
        self._speed_kmh = RUNNING_NORMS[self.category].speed_kmh

    def _take(self, set_route: SetRoute) -> Process[None]:
        route = set_route.route
        assert self.errand
        if route.track.name == self.train.exit:
            self.signals = []
            tail_is_out_m = route.extents[-1].from_m + self.length_m
            yield from self._run(set_route, max(route.path.length_m, tail_is_out_m), lambda: True)
            return
        assert route.onward
        self.signals = [route.onward]
        is_its_track = self.errand.after(route) != self.errand
        self.stop_s = 60 * self.train.stop_min if is_its_track else 0
        yield from self._run(set_route, route.path.length_m, self._takes_the_next_route)
        if self.stop_s:
            self.ready_s = self.model.now_s + self.stop_s
            self.stop_s = 0
            self._become("stopping")
            yield from self._until(self.ready_s)
        elif not self._speed_kmh:
            self.stops += 1

    def _takes_the_next_route(self) -> bool:
        """Where it must begin to brake, its driver looks at the signal ahead."""
        set_route = self.open_route()
        if self.stop_s or not set_route:
            return False
        set_route.user = self.name
        return True


class PanelShunterAgent(Mover):
    """A shunting locomotive asks for each of its moves in turn, and reverses wherever it is sent."""

    def __init__(self, station: PanelStation, shunter: PanelShunter) -> None:
        super().__init__(station, shunter.name, "shunting", shunter.track, shunter.length_m)
        self.shunter = shunter
        self.moves_done = 0
        self.state = "idle"
        spare_m = station.plan.layout.tracks[self.track].length_m - self.length_m
        self._to_post_m = {"A": spare_m / 2, "B": spare_m / 2}
        self.signals = station.plan.signalling.on_track(self.track)
        self._occupy(track_section(self.track))

    def work(self) -> Process[None]:
        """Make each move when it is due and the one before it is done."""
        for move in self.shunter.moves:
            self.state = "idle"
            self.ready_s = self.plan.since_start_s(move.time)
            yield from self._until(self.ready_s)
            self.errand = PanelErrand(move.to, self.length_m, is_train=False)
            while self.track != move.to:
                set_route = yield from self._route_when_open()
                yield from self._take(set_route)
            self.errand = None
            self.moves_done += 1
        self._become("done")

    def _take(self, set_route: SetRoute) -> Process[None]:
        """It stops as soon as it is behind the signal that leads back."""
        route = set_route.route
        self.signals = self.plan.signalling.on_track(route.track.name)
        yield from self._run(set_route, route.extents[-1].from_m + self.length_m, lambda: False)
        self._to_post_m = {"A": 0.0, "B": 0.0, route.far_end: route.track.length_m - self.length_m}

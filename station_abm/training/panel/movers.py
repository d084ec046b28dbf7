"""What the trains and the shunting locomotives of a panel shift share.

Each waits until its signal lets it go its own way. A `Locomotive` then moves it, as in every other model.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from station_abm.core.model import Agent, Process
from station_abm.interlocking.passage import Passage
from station_abm.interlocking.signal_box import SetRoute
from station_abm.interlocking.signal_routes import SignalRoute
from station_abm.interlocking.signals import StationSignal
from station_abm.shunting.move import Drive, Move
from station_abm.shunting.plan import Step
from station_abm.shunting.state import Consist, Yard
from station_abm.shunting.wagon_list import WAGON_M
from station_abm.trace.motion import time_to_s
from station_abm.trace.record import Vehicle
from station_abm.track.path import EPS_M, Path
from station_abm.training.panel.driving import signalled_kmh
from station_abm.training.panel.lamps import Occupancy
from station_abm.training.panel.station import PanelStation
from station_abm.training.panel.ways import PanelErrand
from station_abm.yard.locomotive import Locomotive
from station_abm.yard.wagons import Wagon

STOP_LOSS_S = 60  # what a train loses in braking and starting, if a signal stops it
WEIGHTS = {"passenger": 3, "freight": 1, "shunting": 0.5}  # how much a minute's delay counts
_LOCOMOTIVE_M, _COACH_M = 17, 24.5
_JUST_PAST_M = 0.01  # the border of a section, where its lamp changes


@dataclass
class SignalWait:
    """A time for which a movement is ready, and has no route."""

    start_s: float
    end_s: float = math.inf


class Mover(Agent):
    """A train or a shunting locomotive. Between two routes it is wholly on one track."""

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
        self._passage = Passage(station.interlocking.table, name)
        self._locomotive: Locomotive | None = None  # while it is on the layout
        self._taken: list[SignalRoute] = []
        usual_m = _COACH_M if category == "passenger" else WAGON_M
        self._wagons = max(0, round((length_m - _LOCOMOTIVE_M) / usual_m))
        station.track_circuits.append(self._occupancies)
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
        return self.errand is not None and bool(self.plan.ways.way(self.errand, route))

    def open_route(self) -> SetRoute | None:
        """The route that one of its signals offers, if that suits it."""
        for signal in self.signals:
            set_route = self._station.box.open_route(signal)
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
        self._become("waiting")
        while not set_route:
            yield self._station.changed
            set_route = self.open_route()
        wait.end_s = self.model.now_s
        return set_route

    def _come_onto(self, body: Path, at_s: float | None = None) -> None:
        """Be on the layout, as a locomotive at the start of `body` and like wagons that fill the rest."""
        live = self._station.live
        engine = Vehicle(self.name, _LOCOMOTIVE_M if self._wagons else self.length_m)
        cut = None
        if self._wagons:
            wagon_m = (self.length_m - engine.length_m) / self._wagons
            vehicles = [Vehicle(f"{self.name}, wagon {n + 1}", wagon_m, "") for n in range(self._wagons)]
            wagons = [Wagon(self.model, live.trace, vehicle) for vehicle in vehicles]
            cut = live.bring(wagons, body.part(engine.length_m, body.length_m), at_s)
        self._locomotive = Locomotive(live, self._station.interlocking, engine, body, cut, at_s)

    def _accept(self, set_route: SetRoute) -> None:
        assert self.errand
        route = set_route.route
        set_route.user = self.name
        self.track = route.track.name
        self.signals = self.plan.ways.signals_after(self.errand, route)
        self.errand = self.errand.after(route)
        self._taken.append(route)
        self._become("running")

    def _run(self, set_route: SetRoute, drives: Sequence[Drive]) -> Process[None]:
        """Take an accepted route over from the signal box, drive along it, and hold its last track."""
        assert self._locomotive
        station = self._station
        self.ready_s = self.model.now_s + sum(drive.duration_s for drive in drives)
        move = self._move(drives)
        station.trace.signalled_kmh[move.step.number] = signalled_kmh(set_route)
        station.box.hand_over(set_route, self._passage)
        station.interlocking.book(self._passage, [move])
        station.interlocking.request(self._passage)  # granted at once, since the route was locked till now
        self._put_back_when_passed(set_route.route.signal, drives[0])
        self._indicate_along(drives[0])
        yield from self._locomotive.carry_out(move, self._passage)
        station.box.routes.remove(set_route)
        station.interlocking.finish(self._passage)
        station.interlocking.stand(self._passage, self._locomotive.footprint.path)
        station.indicate()

    def _move(self, drives: Sequence[Drive]) -> Move:
        assert self._locomotive
        last = drives[-1]
        consist = Consist(self._locomotive.vehicle, last.path.part(last.length_m, last.path.length_m))
        step = Step(next(self._station.step_numbers), self.name, "go", self.track)
        return Move(step, drives, (), Yard({}, {self.name: consist}))

    def _put_back_when_passed(self, signal: StationSignal, drive: Drive) -> None:
        def put_back(_: object) -> None:
            del self._station.box.at_signal[signal.name]
            self._station.indicate()

        to_signal_m = signal.at_m - drive.path.start_m - self.length_m
        passed_s = time_to_s(drive.motion.pieces, max(to_signal_m, EPS_M))
        self.model.clock.timeout(passed_s).callbacks.append(put_back)

    def _indicate_along(self, drive: Drive) -> None:
        """Have the panel looked at as the head or the tail of a drive that begins now passes each border."""
        runs_m = {0.0}
        for border_m in self._station.interlocking.table.route(drive.path).borders_m():
            for_the_tail_m = border_m - drive.path.start_m
            runs_m |= {round(for_the_tail_m, 3), round(for_the_tail_m - self.length_m, 3)}
        for run_m in sorted(runs_m):
            if 0 <= run_m < drive.length_m - _JUST_PAST_M:
                passed = self.model.clock.timeout(time_to_s(drive.motion.pieces, run_m + _JUST_PAST_M))
                passed.callbacks.append(lambda _: self._station.indicate())

    def _occupancies(self) -> Iterator[Occupancy]:
        """A train that approaches is shown on its entrance, though it is not yet on the layout."""
        sections = self._passage.rest
        if self._locomotive:
            sections = self._station.interlocking.table.sections(
                self._locomotive.footprint.at(self.model.now_s)
            )
        for section in sorted(sections):
            came_by = [route for route in self._taken if section in route.sections]
            yield Occupancy(section, self.name, came_by[-1] if came_by else None)

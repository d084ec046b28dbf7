"""A train of a panel shift."""

import math

from station_abm.core.model import Process
from station_abm.interlocking.passage import NO_SECTIONS
from station_abm.interlocking.signal_box import SetRoute
from station_abm.shunting.move import Drive
from station_abm.track.path import Path
from station_abm.training.panel.driving import TRAIN_KMH, TrainRunning
from station_abm.training.panel.movers import Mover, SignalWait
from station_abm.training.panel.settings import PanelTrain
from station_abm.training.panel.station import PanelStation

APPROACH_S = 180  # for which a train is on its entrance track before it reaches the signal
FOLLOWING_S = 60  # the least of that, for one that had to wait for the track


class PanelTrainAgent(Mover):
    """A train comes to its entry signal on time, makes its stop, and leaves by its exit."""

    def __init__(self, station: PanelStation, train: PanelTrain) -> None:
        super().__init__(station, train.train, train.category, train.entrance, train.length_m)
        self.train = train
        self.errand = station.plan.errand_of(train)
        self.signals = [station.plan.ways.entry_signals[train.entrance]]
        self.ready_s = self.due_s = station.plan.since_start_s(train.time)
        self.stop_s = 0.0  # that it is to make on the track into which it is running
        self._speed_kmh = 0.0  # at its next signal
        station.trace.through_kmh[self.name] = TRAIN_KMH[self.category]

    def work(self) -> Process[None]:
        """Approach, and take one route after another."""
        yield from self._approach()
        while self.signals:
            set_route = yield from self._route_when_open()
            if set_route.route.track.name == self.train.exit:
                yield from self._run_out(set_route)
            else:
                yield from self._run_in(set_route)
        self._leave()

    def _approach(self) -> Process[None]:
        """It comes onto the layout with its head at the entry signal: at speed, if that is open."""
        station = self._station
        [signal] = self.signals
        body = self.plan.signalling.berth(self.track, signal.end).part(0, self.length_m)
        outside = SignalWait(self.due_s)
        self.waits.append(outside)
        yield from self._until(self.due_s - APPROACH_S)
        entrance = station.interlocking.table.sections(body)
        while station.interlocking.holders(entrance) or self._would_shut_a_train_in():
            yield station.changed
        station.interlocking.stand(self._passage, body)
        station.exits[self.name] = self.train.exit
        station.approaching_since_s[self.name] = self.model.now_s
        self.ready_s = outside.end_s = max(self.due_s, self.model.now_s + FOLLOWING_S)
        self._become("approaching")
        station.indicate()
        yield from self._until(self.ready_s)
        self._come_onto(body, self.model.now_s)
        if self.open_route():
            self._speed_kmh = TRAIN_KMH[self.category]
        else:
            self.stops += 1

    def _would_shut_a_train_in(self) -> bool:
        """On a single line it is held back while it has no free track, and another must leave its way."""
        if self.train.entrance not in self._station.exits.values():
            return False
        assert self.errand
        first_routes = [way[0] for way in self.plan.ways.ways_from(self.errand, self.signals)]
        return all(self._station.box.is_occupied(route.sections[-1]) for route in first_routes)

    def _run_in(self, set_route: SetRoute) -> Process[None]:
        assert self.errand
        self.stop_s = 60 * self.train.stop_min if self.errand.ends_its_way_in(set_route.route) else 0
        self._accept(set_route)
        running = self._setting_out(set_route)
        drives = running.to_a_stop(self._speed_kmh)
        braking = drives[-1]
        self._speed_kmh = 0
        if len(drives) == 1:
            self._look_ahead(running, braking)
        else:
            # This is due first in its instant, so the braking is settled before the locomotive begins it.
            at_braking = self.model.clock.timeout(drives[0].duration_s)
            at_braking.callbacks.append(lambda _: self._look_ahead(running, braking))
            at_braking.callbacks.append(lambda _: self._indicate_along(braking))
        yield from self._run(set_route, drives)
        if self.stop_s:
            self.ready_s = self.model.now_s + self.stop_s
            self.stop_s = 0
            self._become("stopping")
            yield from self._until(self.ready_s)
        elif not self._speed_kmh:
            self.stops += 1

    def _look_ahead(self, running: TrainRunning, braking: Drive) -> None:
        """Where it must begin to brake, its driver looks at the next signal, and takes an open route."""
        onward = self.open_route()
        if onward and not self.stop_s:
            onward.user = self.name
            end_kmh = math.inf if onward.route.track.name == self.train.exit else 0
            along = onward.route.path
            at_the_signal = Path(along.ways[:1], along.start_m - self.length_m, along.start_m)
            running_on = TrainRunning(onward, self.category, at_the_signal, self._wagons)
            self._speed_kmh = running.run_on(braking, running_on.most_at_the_start_kmh(end_kmh))

    def _run_out(self, set_route: SetRoute) -> Process[None]:
        self._accept(set_route)
        self.signals = []
        running = self._setting_out(set_route)
        yield from self._run(set_route, [running.drive(running.path, self._speed_kmh, math.inf)])

    def _setting_out(self, set_route: SetRoute) -> TrainRunning:
        assert self._locomotive
        body = self._locomotive.footprint.path
        is_pushing = body.ways[0] == set_route.route.signal.way  # as it is once it has turned back
        facing = body if is_pushing else body.flipped()
        return TrainRunning(set_route, self.category, facing, self._wagons, is_pushing)

    def _leave(self) -> None:
        assert self._locomotive
        self._locomotive.leave()
        self._locomotive = None
        del self._station.exits[self.name]
        self._station.interlocking.finish(self._passage)
        self._passage.rest = NO_SECTIONS
        self.errand = None
        self._become("done")
        self._station.indicate()

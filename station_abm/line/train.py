"""A train on the line: it asks for its way from station to station, and accounts for its lost time."""

from typing import TYPE_CHECKING

import simpy

from station_abm.core.model import Agent, Process
from station_abm.line.interlocking import LineRoute
from station_abm.line.motion import ENDING, Motion
from station_abm.line.plan import DOWN, OPPOSITE, Stretch
from station_abm.line.record import AHEAD, FULL, PORT, WINDOW, Delay, Journey

if TYPE_CHECKING:
    from station_abm.line.part import Line


class Train(Agent):
    motion: Motion

    def __init__(self, line: "Line", journey: Journey) -> None:
        super().__init__(line.model)
        self.line, self.journey = line, journey
        self.name, self.direction, self.length_m = journey.name, journey.direction, journey.length_m
        self.category, self.speeds_ms = journey.category, journey.category.speeds_ms[journey.direction]
        self._stretches = line.plan.stretches[self.direction]
        self.station = self._stretches[0].origin  # where it stands, or is bound for
        self.leg: list[Stretch] = []  # the way that it asks for
        self.ready_s = self.since_s = journey.offered_s  # when it can leave, and when it began to wait
        self.late_s = 0.0
        self.partner: Train | None = None  # coupled behind it
        self.entered = self.model.clock.event()
        self.cleared: simpy.Event | None = None  # while it waits for a route
        self._reasons: dict[tuple[str, int], float] = {}  # what has held it, where and how long
        self._cause, self._noted_s = "", 0.0
        self.model.clock.process(self._work())

    @property
    def is_held_at_the_end(self) -> bool:
        end = self.line.plan.stations[self._stretches[-1].goal]
        return bool(end.occupation_s or (self.line.handover and self.direction == DOWN))

    def _work(self) -> Process[None]:
        dispatcher, journey = self.line.dispatcher, self.journey
        if (yield from dispatcher.diverts(self)):
            journey.is_diverted, journey.left_s = True, self.model.now_s
            self.entered.succeed()
            return
        self.held_by(FULL)
        dispatcher.admit(self)
        yield self.entered
        while len(journey.tracks) < len(self._stretches):
            yield self._until(self.ready_s)
            if journey.tracks and (yield from dispatcher.diverts(self)):
                yield self._until(self.motion.halt_s)
                journey.is_diverted = True
                break
            self._choose_leg()
            yield from dispatcher.request(self)
            if self.cleared:
                yield self.cleared
        else:
            yield from self._deliver()
        journey.left_s = self.model.now_s
        dispatcher.interlocking.berths[self.direction][self.station].release(
            journey.berths[-1], journey.left_s
        )

    def _deliver(self) -> Process[None]:
        yield self._until(self.motion.halt_s)
        self.journey.delivered_s = now_s = self.model.now_s
        if self.line.handover and self.direction == DOWN:
            self._reasons.clear()
            self.held_by(PORT)
            yield self.line.handover(self)
            self._settle(self.late_s + self.model.now_s - now_s)
        else:
            yield self.model.clock.timeout(self.line.plan.stations[self.station].occupation_s)

    def _choose_leg(self) -> None:
        """It runs through the stations whose tracks are too short for it."""
        self.leg = []
        for step in range(len(self.journey.tracks), len(self._stretches)):
            self.leg.append(self._stretches[step])
            if self.line.plan.stations[self.leg[-1].goal].length_m >= self.length_m:
                return

    def enter(self, berth: int) -> None:
        journey, category, now_s = self.journey, self.category, self.model.now_s
        start_m = self._stretches[0].signals_m[0]
        self.motion = Motion(now_s, start_m, category.acceleration_ms2, category.braking_ms2)
        self.motion.close()
        journey.entered_s, journey.pieces = now_s, self.motion.pieces
        journey.berths.append(berth)
        self._settle(now_s - journey.offered_s)
        self.ready_s = now_s + self.line.plan.stations[self.station].stop_s
        self.entered.succeed()

    def go(self, route: LineRoute, motion: Motion, berths: list[int]) -> None:
        journey, plan, is_coupled = self.journey, self.line.plan, len(route.motions) > 1
        del journey.pieces[-ENDING:]
        journey.pieces.extend(motion.pieces)
        journey.berths.extend(berths)
        for stretch, lane in route.way:
            journey.tracks.append(lane.track)
            journey.cleared_s.append(self.model.clock.now)
            if lane.track == OPPOSITE[self.direction]:
                slower = max(1 / plan.measures.wrong_line_ms - 1 / self.speeds_ms[stretch.step], 0)
                self._blame(
                    WINDOW, plan.measures.crossover_s + slower * (stretch.end_m - stretch.signals_m[0])
                )
        self._blame(AHEAD, route.held_s)
        if is_coupled:  # drawing out and drawing in
            self._blame(WINDOW, route.motions[1].halt_s - route.motions[0].halt_s)
        self.motion = motion
        lone_s = self.line.lone_times_s(self.category, self.direction)[len(journey.tracks)]
        self._settle(motion.halt_s - journey.offered_s - lone_s)
        self.station = route.way[-1][0].goal
        stop_s = plan.stations[self.station].stop_s + plan.measures.split_s * is_coupled
        self._blame(WINDOW, plan.measures.split_s * is_coupled)
        self.ready_s = motion.halt_s + stop_s if stop_s or is_coupled else motion.at_s
        if self.cleared:
            self.cleared.succeed()
        self.cleared = self.partner = None

    def held_by(self, cause: str) -> None:
        """From now on; an empty cause ends the wait."""
        now_s = self.model.clock.now
        if self._cause:
            self._blame(self._cause, now_s - self._noted_s)
        else:
            self.since_s = now_s
        self._cause, self._noted_s = cause, now_s
        if self.partner:
            self.partner.held_by(cause)

    @property
    def waited_s(self) -> float:
        """How long it has stood in the wait that it is in."""
        if not self._cause:
            return 0.0
        stands_s = self.since_s if self.journey.entered_s is None else max(self.since_s, self.motion.halt_s)
        return max(self.model.now_s - stands_s, 0.0)

    def open_wait(self) -> list[Delay]:
        reasons, key = dict(self._reasons), (self._cause, self.station)
        reasons[key] = reasons.get(key, 0.0) + self.model.now_s - self._noted_s
        return self._shared_out(self.waited_s, reasons) if self._cause else []

    def _blame(self, cause: str, held_s: float) -> None:
        if held_s > 0:
            key = cause, self.station
            self._reasons[key] = self._reasons.get(key, 0.0) + held_s

    def _settle(self, late_s: float) -> None:
        """Time lost in braking and starting again goes to the causes of the stop, so that they add up."""
        if self._cause:
            self._blame(self._cause, self.model.now_s - self._noted_s)
        if late_s - self.late_s > 1e-4:
            self.journey.delays += self._shared_out(late_s - self.late_s, self._reasons)
            self.late_s = late_s
        self._cause, self._reasons = "", {}

    def _shared_out(self, lost_s: float, reasons: dict[tuple[str, int], float]) -> list[Delay]:
        total_s, now_s = sum(reasons.values()), self.model.now_s
        if not total_s:  # it had not regained its speed after a signal
            return [Delay(now_s, AHEAD, self.station, lost_s)] if lost_s else []
        return [Delay(now_s, *key, lost_s * held_s / total_s) for key, held_s in reasons.items() if held_s]

    def _until(self, at_s: float) -> simpy.Event:
        clock = self.model.clock
        return clock.timeout(max(at_s - clock.now, 0.0))

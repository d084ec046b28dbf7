"""A train on the line: it asks for its way from station to station, and accounts for its lost time."""

from collections.abc import Callable, Sequence
from typing import Protocol

import simpy

from station_abm.core.model import Agent, Model, Process
from station_abm.line.delays import DelayAccount
from station_abm.line.lanes import WayPart
from station_abm.line.motion import ENDING, Motion
from station_abm.line.plan import LinePlan, Stretch
from station_abm.line.record import AHEAD, FULL, PORT, WINDOW, Delay, Journey

TrainTaker = Callable[["Train"], simpy.Event]  # takes a train that has arrived; the event frees its track


class TrainControl(Protocol):
    """All that a train can ask of its dispatcher, or tell it."""

    def diverts(self, train: "Train") -> Process[bool]:
        """Whether the train is to leave for the parallel line at the station that it has come to."""

    def admit(self, train: "Train") -> None:
        """Have the train `enter` its first station as soon as there is room."""

    def request(self, train: "Train") -> Process[None]:
        """Have the train `go` over its `leg`, now or as soon as it may."""

    def release(self, train: "Train") -> None:
        """Free the track of a train that has left the line."""


class Train(Agent):
    """It runs the whole line, a leg at a time, and writes what it does into its `journey`."""

    motion: Motion  # once it has entered

    def __init__(
        self,
        model: Model,
        plan: LinePlan,
        journey: Journey,
        dispatcher: TrainControl,
        lone_s: Sequence[float],
        handover: TrainTaker | None,
    ) -> None:
        super().__init__(model)
        self.journey = journey
        self.name = journey.name
        self.direction = journey.direction
        self.length_m = journey.length_m
        self.category = journey.category
        self.speeds_ms = journey.category.speeds_ms[journey.direction]
        self.lone_s = lone_s  # when it would stand at each station if it had the line to itself
        self._plan = plan
        self._stretches = plan.stretches[journey.direction]
        self._dispatcher = dispatcher
        self._handover = handover
        self._clock = model.clock
        self._account = DelayAccount(journey.delays)

        self.station = self._stretches[0].origin  # where it stands, or is bound for
        self.leg: list[Stretch] = []  # the way that it asks for
        self.ready_s = journey.offered_s  # when it can leave
        self.since_s = journey.offered_s  # when it began to wait
        self.partner: Train | None = None  # coupled behind it
        self.entered = self._clock.event()
        self._cleared: simpy.Event | None = None  # while it waits for a route
        self._clock.process(self._work())

    @property
    def is_held_at_the_end(self) -> bool:
        """Whether it will keep its track at the last station for some time."""
        last_station = self._plan.stations[self._stretches[-1].goal]
        return bool(last_station.occupation_s or self._handover)

    @property
    def late_s(self) -> float:
        """How much later it is than it would be alone, without the wait that it is in."""
        return self._account.late_s

    @property
    def waited_s(self) -> float:
        """How long it has stood in the wait that it is in."""
        if not self._account.cause:
            return 0.0
        stands_s = self.since_s
        if self.journey.entered_s is not None:
            stands_s = max(stands_s, self.motion.halt_s)
        return max(self.model.now_s - stands_s, 0.0)

    def open_wait(self) -> list[Delay]:
        """The delays of the wait that it is in, up to now."""
        return self._account.unsettled(self.waited_s, self.station, self.model.now_s)

    def held_by(self, cause: str) -> None:
        """Note what holds it from now on."""
        now_s = self._clock.now
        if not self._account.cause:
            self.since_s = now_s
        self._account.hold(cause, self.station, now_s)
        if self.partner:
            self.partner.held_by(cause)

    def enter(self, berth: int) -> None:
        """Come on to the line, standing on this track of its first station."""
        journey = self.journey
        now_s = self.model.now_s
        start_m = self._stretches[0].start_m
        self.motion = Motion(now_s, start_m, self.category.acceleration_ms2, self.category.braking_ms2)
        self.motion.close()
        journey.entered_s = now_s
        journey.pieces = self.motion.pieces
        journey.berths.append(berth)
        self._account.settle(now_s - journey.offered_s, self.station, now_s)
        self.ready_s = now_s + self._plan.stations[self.station].stop_s
        self.entered.succeed()

    def couple(self, rear: "Train") -> None:
        """Begin to couple a train behind it, for the next section."""
        self.partner = rear
        self.ready_s = self.model.now_s + self._plan.measures.couple_s

    def go(self, way: Sequence[WayPart], motion: Motion, berths: Sequence[int], held_s: float) -> None:
        """Run over a way, to a track at each of its stations. Signals will hold it for `held_s`."""
        self._write_down(way, motion, berths, held_s)
        self._set_off()
        stop_s = self._plan.stations[self.station].stop_s
        if stop_s:
            self.ready_s = motion.halt_s + stop_s
        else:
            self.ready_s = motion.at_s  # it asks again before it must brake, and may run through

    def pull(
        self,
        way: Sequence[WayPart],
        motions: tuple[Motion, Motion],
        berths: Sequence[int],
        held_s: float,
    ) -> None:
        """Run over one stretch with its partner. Of `motions` and `berths`, its own come first."""
        rear = self.partner
        assert rear
        motion, rear_motion = motions
        berth, rear_berth = berths
        step = len(self.journey.tracks)
        self.journey.pulls[step] = rear.journey
        rear.journey.follows[step] = self.journey
        drawing_s = rear_motion.halt_s - motion.halt_s
        self._go_coupled(way, motion, berth, held_s, drawing_s)
        rear._go_coupled(way, rear_motion, rear_berth, held_s, drawing_s)

    def _work(self) -> Process[None]:
        journey = self.journey
        if (yield from self._dispatcher.diverts(self)):
            journey.is_diverted = True
            journey.left_s = self.model.now_s
            self.entered.succeed()
            return
        self.held_by(FULL)
        self._dispatcher.admit(self)
        yield self.entered
        yield from self._run()
        if not journey.is_diverted:
            yield from self._deliver()
        journey.left_s = self.model.now_s
        self._dispatcher.release(self)

    def _run(self) -> Process[None]:
        """Run leg after leg, and come to a stand at the last station or where it is diverted."""
        journey = self.journey
        while len(journey.tracks) < len(self._stretches):
            step = len(journey.tracks)
            yield self._until(self.ready_s)
            if step and (yield from self._dispatcher.diverts(self)):
                yield self._until(self.motion.halt_s)
                journey.is_diverted = True
                return
            self.leg = self._leg_from(step)
            self.since_s = self._clock.now
            yield from self._dispatcher.request(self)
            if len(journey.tracks) == step:  # it could not go at once
                self._cleared = self._clock.event()
                yield self._cleared
        yield self._until(self.motion.halt_s)

    def _deliver(self) -> Process[None]:
        delivered_s = self.model.now_s
        self.journey.delivered_s = delivered_s
        if not self._handover:
            yield self._clock.timeout(self._plan.stations[self.station].occupation_s)
            return
        self._account.forget_holds()
        self.held_by(PORT)
        yield self._handover(self)
        now_s = self.model.now_s
        self._account.settle(self.late_s + now_s - delivered_s, self.station, now_s)

    def _leg_from(self, step: int) -> list[Stretch]:
        """It runs through the stations whose tracks are too short for it."""
        leg = []
        for stretch in self._stretches[step:]:
            leg.append(stretch)
            if self._plan.stations[stretch.goal].length_m >= self.length_m:
                break
        return leg

    def _go_coupled(
        self, way: Sequence[WayPart], motion: Motion, berth: int, held_s: float, drawing_s: float
    ) -> None:
        """Run as one of a coupled pair, which loses `drawing_s` in drawing out and in, and then split."""
        split_s = self._plan.measures.split_s
        self._write_down(way, motion, [berth], held_s)
        self._account.blame(WINDOW, self.station, drawing_s)
        self._set_off()
        self._account.blame(WINDOW, self.station, split_s)
        stop_s = self._plan.stations[self.station].stop_s + split_s
        self.ready_s = motion.halt_s + stop_s

    def _write_down(
        self, way: Sequence[WayPart], motion: Motion, berths: Sequence[int], held_s: float
    ) -> None:
        """Put the leg into the journey, and what will slow it there into the account."""
        journey = self.journey
        self.motion = motion
        del journey.pieces[-ENDING:]
        journey.pieces.extend(motion.pieces)
        journey.berths.extend(berths)
        now_s = self._clock.now
        for part in way:
            journey.tracks.append(part.lane.track)
            journey.cleared_s.append(now_s)
            if part.is_wrong_line:
                self._account.blame(WINDOW, self.station, self._wrong_line_loss_s(part.stretch))
        self._account.blame(AHEAD, self.station, held_s)

    def _wrong_line_loss_s(self, stretch: Stretch) -> float:
        measures = self._plan.measures
        slower_s_per_m = max(1 / measures.wrong_line_ms - 1 / self.speeds_ms[stretch.step], 0)
        return measures.crossover_s + slower_s_per_m * (stretch.end_m - stretch.start_m)

    def _set_off(self) -> None:
        """End the wait, and be bound for the station at the end of what is written down."""
        steps = len(self.journey.tracks)
        late_s = self.motion.halt_s - self.journey.offered_s - self.lone_s[steps]
        self._account.settle(late_s, self.station, self.model.now_s)
        self.station = self._stretches[steps - 1].goal
        self.partner = None
        if self._cleared:
            self._cleared.succeed()
            self._cleared = None

    def _until(self, at_s: float) -> simpy.Event:
        return self._clock.timeout(max(at_s - self._clock.now, 0.0))

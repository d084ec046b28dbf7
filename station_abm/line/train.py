"""A train on the line: it asks for its way from station to station, and accounts for its lost time."""

from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple, Protocol

import simpy

from station_abm.core.model import Agent, Model, Process
from station_abm.line.berths import Berths
from station_abm.line.delays import DelayAccount
from station_abm.line.lanes import WayPart
from station_abm.line.lone import LoneRun
from station_abm.line.motion import ENDING, Motion
from station_abm.line.plan import LinePlan, Stretch
from station_abm.line.record import PORT, WINDOW, Delay, Journey
from station_abm.line.roots import Holdup, OpenWaits

TrainTaker = Callable[["Train"], simpy.Event]  # takes a train that has arrived; the event frees its track

SOON_S = 1e-6  # the clock may ring a rounding error early
_URGENT_S = 3600.0  # how long before its track closes a train goes before any priority


class Loss(NamedTuple):
    """Time that a train will lose on a way that it is given."""

    holdup: Holdup
    lost_s: float


class TrainControl(Protocol):
    """All that a train can ask of its dispatcher, or tell it."""

    def diverts(self, train: "Train") -> Process[bool]:
        """Whether the train is to leave for the parallel line at the station that it has come to."""

    def admit(self, train: "Train") -> None:
        """Have the train `enter` its first station as soon as there is room."""

    def request(self, train: "Train") -> Process[None]:
        """Have the train `go` over its `leg`, now or as soon as it may."""

    def release(self, train: "Train") -> None:
        """Forget a train that has left the line, and free its track."""


class Train(Agent):
    """It runs to its last station, a leg at a time, and writes what it does into its `journey`."""

    motion: Motion  # once it has entered

    def __init__(
        self,
        model: Model,
        plan: LinePlan,
        journey: Journey,
        dispatcher: TrainControl,
        lone: LoneRun,
        handover: TrainTaker | None,
    ) -> None:
        super().__init__(model)
        self.journey = journey
        self.name = journey.name
        self.direction = journey.direction
        self.length_m = journey.length_m
        self.category = journey.category
        self.speeds_ms = journey.category.speeds_ms[journey.direction]
        self.lone = lone
        self._plan = plan
        self._stretches = journey.stretches
        self._dispatcher = dispatcher
        self._handover = handover
        self._clock = model.clock
        self._account = DelayAccount(journey.delays)

        self.station = self._stretches[0].origin  # where it stands, or is bound for
        self.leg: list[Stretch] = []  # the way that it asks for
        self.ready_s = journey.offered_s  # when it can leave
        self.since_s = journey.offered_s  # when it began to wait
        self.must_leave_s = inf  # when the track that it has been given closes
        self.partner: Train | None = None  # coupled behind it
        self._let_pass_s = inf  # when it first gave way in this wait
        self.entered = self._clock.event()
        self._cleared: simpy.Event | None = None  # while it waits for a route
        self._clock.process(self._work())

    @property
    def next_step(self) -> int:
        """The step of the first stretch that it has not been given."""
        return self._stretches[0].step + len(self.journey.tracks)

    @property
    def is_handed_over(self) -> bool:
        """Whether a station beyond the line will take it at its end."""
        return self._handover is not None

    @property
    def is_held_at_the_end(self) -> bool:
        """Whether it will keep its track at its last station for some time."""
        last_station = self._plan.stations[self._stretches[-1].goal]
        return bool(last_station.occupation_s or self._handover)

    @property
    def late_s(self) -> float:
        """How much later it is than it would be alone, without the wait that it is in."""
        return self._account.late_s

    @property
    def waited_s(self) -> float:
        """How long it has stood in the wait that it is in."""
        if not self._account.holdup:
            return 0.0
        stands_s = self.since_s
        if self.journey.entered_s is not None:
            stands_s = max(stands_s, self.motion.halt_s)
        return max(self.model.now_s - stands_s, 0.0)

    def open_wait(self, waits: OpenWaits) -> list[Delay]:
        """The delays of the wait that it is in, up to now. `waits` has those of the trains ahead."""
        return self._account.shared_out(self.waited_s, self.station, self.model.now_s, waits)

    def can_stand_at(self, station: int) -> bool:
        """Whether some track of a station holds it."""
        return self._plan.stations[station].length_m >= self.length_m

    def is_overdue(self, now_s: float) -> bool:
        """Whether its patience has run out, or its track is about to close.

        With overtaking, its patience is counted from when it first had to let another train go before it.
        """
        since_s = self._let_pass_s if self._plan.overtaking else self.since_s
        return now_s - since_s > self._plan.patience_s or self.must_leave_s - now_s < _URGENT_S

    def rank(self, now_s: float) -> tuple[float, float]:
        """Overdue trains go first, and the others by priority. Among equals, the longest wait does."""
        if self.is_overdue(now_s):
            return -inf, self.since_s
        return -self.category.priority, self.since_s

    def let_pass(self) -> None:
        """Note that it lets another train go before it."""
        self._let_pass_s = min(self._let_pass_s, self._clock.now)

    def ready_if_entering_s(self, now_s: float) -> float:
        """When it could leave its first station, if it were given a track there now."""
        rule = self.lone.rules[0]
        return max(now_s + rule.dwell_s, self.journey.offered_s + rule.departs_s)

    def ready_after_s(self, motion: Motion, stretch: Stretch, extra_s: float = 0.0) -> float:
        """When it could go on from the station at the end of a stretch; at its last, when it stands there."""
        if stretch.step == self._stretches[-1].step:
            return motion.halt_s
        rule = self.lone.rules[stretch.step + 1 - self._stretches[0].step]
        return rule.ready_s(motion, self.journey.offered_s, extra_s)

    def held_by(self, holdup: Holdup) -> None:
        """Note what holds it from now on."""
        now_s = self._clock.now
        if not self._account.holdup:
            self.since_s = now_s
        self._account.hold(holdup, now_s)
        if self._plan.overtaking:
            priorities = [other.category.priority for other in holdup.ahead]
            if max(priorities, default=-inf) > self.category.priority:
                self.let_pass()
        if self.partner:
            self.partner.held_by(holdup)

    def reserve(self, berths: Berths, berth: int) -> None:
        """Keep a track of a station, on which it may have to stand for some time."""
        berths.take(berth, self.journey)
        self.must_leave_s = berths.closes_s(berth, self._clock.now + SOON_S) if berths.windows else inf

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
        self.ready_s = self.ready_if_entering_s(now_s)
        self._account.settle(self.ready_s - journey.offered_s - self.lone.asks_s[0], self.station, now_s)
        self._let_pass_s = inf
        self.entered.succeed()

    def couple(self, rear: "Train") -> None:
        """Begin to couple a train behind it, for the next section."""
        self.partner = rear
        self.ready_s = self.model.now_s + self._plan.measures.couple_s

    def go(
        self, way: Sequence[WayPart], motion: Motion, berths: Sequence[int], losses: Sequence[Loss]
    ) -> None:
        """Run over a way, to a track at each of its stations."""
        self._write_down(way, motion, berths, losses)
        self._set_off()
        self.ready_s = self.ready_after_s(motion, way[-1].stretch)

    def pull(
        self,
        way: Sequence[WayPart],
        motions: tuple[Motion, Motion],
        berths: Sequence[int],
        losses: Sequence[Loss],
    ) -> None:
        """Run over one stretch with its partner. Of `motions` and `berths`, its own come first."""
        rear = self.partner
        assert rear
        motion, rear_motion = motions
        berth, rear_berth = berths
        step = self.next_step
        self.journey.pulls[step] = rear.journey
        rear.journey.follows[step] = self.journey
        drawing_s = rear_motion.halt_s - motion.halt_s
        self._go_coupled(way, motion, berth, losses, drawing_s)
        rear._go_coupled(way, rear_motion, rear_berth, losses, drawing_s)

    def _work(self) -> Process[None]:
        journey = self.journey
        if (yield from self._dispatcher.diverts(self)):
            journey.is_diverted = True
            journey.left_s = self.model.now_s
            self._dispatcher.release(self)
            self.entered.succeed()
            return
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
            given = len(journey.tracks)
            yield self._until(self.ready_s)
            if given and (yield from self._dispatcher.diverts(self)):
                yield self._until(self.motion.halt_s)
                journey.is_diverted = True
                return
            if given and self.late_s:
                self._make_up_time(given)
            self.leg = self._leg_from(given)
            self.since_s = self._clock.now
            yield from self._dispatcher.request(self)
            if len(journey.tracks) == given:  # it could not go at once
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
        self.held_by(Holdup(PORT))
        yield self._handover(self)
        now_s = self.model.now_s
        self._account.settle(self.late_s + now_s - delivered_s, self.station, now_s)

    def _make_up_time(self, given: int) -> None:
        """A late train doesn't stand for as long as it would have waited for its booked time."""
        slack_s = self.lone.slack_s[given] - self.lone.slack_s[given - 1]
        if slack_s:
            self._account.make_up(slack_s)

    def _leg_from(self, given: int) -> list[Stretch]:
        """It runs through the stations whose tracks are too short for it."""
        leg = []
        for stretch in self._stretches[given:]:
            leg.append(stretch)
            if self.can_stand_at(stretch.goal):
                break
        return leg

    def _go_coupled(
        self, way: Sequence[WayPart], motion: Motion, berth: int, losses: Sequence[Loss], drawing_s: float
    ) -> None:
        """Run as one of a coupled pair, which loses `drawing_s` in drawing out and in, and then split."""
        split_s = self._plan.measures.split_s
        window = Holdup(WINDOW, windows=way[0].lane.windows)
        self._write_down(way, motion, [berth], losses)
        self._account.blame(window, self._clock.now, drawing_s)
        self._set_off()
        self._account.blame(window, self._clock.now, split_s)
        self.ready_s = max(self.ready_after_s(motion, way[0].stretch, split_s), motion.halt_s)

    def _write_down(
        self, way: Sequence[WayPart], motion: Motion, berths: Sequence[int], losses: Sequence[Loss]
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
                window = Holdup(WINDOW, windows=part.lane.windows)
                self._account.blame(window, now_s, self._wrong_line_loss_s(part.stretch))
        for loss in losses:
            self._account.blame(loss.holdup, now_s, loss.lost_s)

    def _wrong_line_loss_s(self, stretch: Stretch) -> float:
        measures = self._plan.measures
        slower_s_per_m = max(1 / measures.wrong_line_ms - 1 / self.speeds_ms[stretch.step], 0)
        return measures.crossover_s + slower_s_per_m * (stretch.end_m - stretch.start_m)

    def _set_off(self) -> None:
        """End the wait, and be bound for the station at the end of what is written down."""
        steps = len(self.journey.tracks)
        late_s = self.motion.halt_s - self.journey.offered_s - self.lone.halts_s[steps]
        self._account.settle(late_s, self.station, self.model.now_s)
        self.station = self._stretches[steps - 1].goal
        self.partner = None
        self._let_pass_s = inf
        if self._cleared:
            self._cleared.succeed()
            self._cleared = None

    def _until(self, at_s: float) -> simpy.Event:
        return self._clock.timeout(max(at_s - self._clock.now, 0.0))

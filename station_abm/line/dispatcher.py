"""The line's dispatcher: who goes next, who is coupled and who is diverted."""

from station_abm.core.model import Agent, Model, Process
from station_abm.line import coupling
from station_abm.line.choices import LineQuestions
from station_abm.line.diversion import ParallelLine
from station_abm.line.gates import Gate
from station_abm.line.interlocking import (
    NO_TRACK,
    TOO_LATE,
    TURN_RULES,
    Hindrance,
    LineInterlocking,
    LineRoute,
)
from station_abm.line.overtaking import Overtaking
from station_abm.line.plan import DIRECTIONS, LinePlan
from station_abm.line.queues import SectionQueue
from station_abm.line.train import SOON_S, Train
from station_abm.line.turns import TurnTaking

_LOOK_AGAIN_S = 60.0  # while an empty track is kept for someone


class LineDispatcher(Agent):
    """Keeps a queue for each section, and looks through it whenever a train there may be able to go.

    It follows its built-in rules. With `asks`, it puts each choice to the model, with their advice.
    """

    def __init__(self, model: Model, plan: LinePlan, asks: bool) -> None:
        super().__init__(model)
        self.plan = plan
        self.interlocking = LineInterlocking(plan)
        self.queues = [SectionQueue(model.clock, section, self._wake) for section in plan.sections]
        self.overtaking = Overtaking(self.interlocking) if plan.overtaking else None
        self.gates: dict[tuple[str, int], Gate] = {}  # by direction and station, wherever a train has come
        self._parallel_line = ParallelLine(plan, self.gates, self.queues)
        self._turns = TurnTaking(self.interlocking, self.queues)
        self._has_midway_gates = False
        self._asks = asks
        self._questions = LineQuestions(model, self.interlocking)

    def diverts(self, train: Train) -> Process[bool]:
        """Whether the train is to leave for the parallel line at the station that it has come to."""
        if not self._parallel_line.is_open_to(train):
            return False
        wait_s = self._parallel_line.wait_ahead_s(train)
        longest_s = self.plan.diversion.wait_s
        is_diverted = wait_s > longest_s
        if self._asks and wait_s > longest_s / 2:
            is_diverted = yield from self._questions.whether_to_divert(train, wait_s, is_diverted)
        if is_diverted:
            self._parallel_line.take(train)
        return is_diverted

    def admit(self, train: Train) -> None:
        """Have the train `enter` its first station as soon as there is room."""
        place = (train.direction, train.station)
        if place not in self.gates:
            tracks = self.interlocking.station_tracks
            is_midway = train.next_step > 0
            self.gates[place] = Gate(self.model.clock, tracks, self.overtaking, is_midway)
            self._has_midway_gates |= is_midway
        self.gates[place].admit(train)

    def request(self, train: Train) -> Process[None]:
        """Have the train `go` over its `leg`, now or as soon as it may."""
        queue = self.queues[train.leg[0].section]
        queue.waiting.append(train)
        for stretch in train.leg[1:]:
            self.queues[stretch.section].from_afar.append(train)
        return self._review(queue)

    def release(self, train: Train) -> None:
        """Forget a train that has left the line, and free its track."""
        if train.journey.berths:
            self.interlocking.release(train, self.model.now_s)
        if self.overtaking:
            self.overtaking.has_left(train)

    def _wake(self, queue: SectionQueue) -> None:
        if queue.waiting:
            self.model.clock.process(self._review(queue))

    def _review(self, queue: SectionQueue) -> Process[None]:
        """Send and couple trains until no more can be."""
        now_s = self.model.clock.now + SOON_S
        while queue.waiting:
            routes = self._first_routes(queue, now_s)
            chosen = self._turns.advice(routes, now_s)
            if routes and self._asks and self.interlocking.is_shared(queue.section, now_s):
                chosen = yield from self._questions.whom_to_send(queue, routes, chosen, now_s)
            if chosen:
                self._send(queue, chosen, now_s)
                continue
            for route in routes:
                self._hold(queue, route, now_s)
            has_coupled = yield from self._couple_a_pair(queue, now_s)
            if not has_coupled:
                return

    def _first_routes(self, queue: SectionQueue, now_s: float) -> list[LineRoute]:
        """For each direction, the route of the first train that has one."""
        if len(queue.waiting) > 1:
            queue.waiting.sort(key=lambda train: train.rank(now_s))
        routes = []
        for direction in DIRECTIONS:
            route = self._first_route(queue, direction, now_s)
            if route:
                routes.append(route)
        return routes

    def _first_route(self, queue: SectionQueue, direction: str, now_s: float) -> LineRoute | None:
        """That of the first train in the queue that has one. Those before it learn what holds them."""
        queue.next_up[direction] = None
        barrier = None  # what holds a train that those behind it may not pass
        for train in queue.waiting:
            if train.direction != direction:
                continue
            if barrier:
                train.held_by(barrier.holdup)
                continue
            if self._has_midway_gates:
                self._let_in_ahead_of(train, now_s)
            route = self.interlocking.route(train, now_s, queue.alarm.set)
            if self.overtaking and self.overtaking.holds(train, route, now_s, queue.alarm.set):
                continue
            if isinstance(route, LineRoute):
                queue.next_up[direction] = train
                return route
            hindrance = route
            train.held_by(hindrance.holdup)
            self._look_again(queue, hindrance, now_s)
            if hindrance.rule in TURN_RULES:
                queue.next_up[direction] = train
                barrier = hindrance
            elif hindrance.rule == NO_TRACK and train.is_overdue(now_s):
                barrier = hindrance  # or trains that need less room would take each track as it comes free
        return None

    def _let_in_ahead_of(self, train: Train, now_s: float) -> None:
        """A train that starts at a station ahead, and ranks higher, has the first choice of a track there."""
        for stretch in train.leg:
            gate = self.gates.get((train.direction, stretch.goal))
            if gate and any(first.rank(now_s) < train.rank(now_s) for first in gate.firsts(now_s)):
                gate.let_in()

    def _look_again(self, queue: SectionQueue, hindrance: Hindrance, now_s: float) -> None:
        queue.alarm.set(hindrance.until_s)
        if hindrance.rule == TOO_LATE or hindrance.rule in TURN_RULES:
            # The start or the end of a window changes which track it may use.
            for lane in self.interlocking.lanes[hindrance.stretch.section].values():
                closes_s, opens_s = lane.closure(now_s)
                queue.alarm.set(closes_s if closes_s > now_s else opens_s)

    def _send(self, queue: SectionQueue, route: LineRoute, now_s: float) -> None:
        train = route.train
        queue.remove(train)
        queue.next_up[train.direction] = None
        queue.declined = None
        for stretch in train.leg[1:]:
            self.queues[stretch.section].from_afar.remove(train)
        if self.overtaking:
            self._note_those_passed(queue, train, now_s)
        self.interlocking.take(route)
        if train.partner:
            train.pull(route.way, (route.motion, route.rear_motion), route.berths, route.losses)
            return
        if self._may_couple(queue, now_s):
            queue.window_trains += 1
        is_running = train.motion.halt_s > now_s
        train.go(route.way, route.motion, route.berths, route.losses)
        if is_running:
            self._let_through(train)

    def _note_those_passed(self, queue: SectionQueue, train: Train, now_s: float) -> None:
        """Patience is counted for the trains that this one goes before, by its priority or its length."""
        is_shared = self.interlocking.is_shared(queue.section, now_s)
        for other in queue.waiting:
            is_same_way = other.direction == train.direction
            is_inferior = other.category.priority < train.category.priority
            was_first = is_same_way and other.since_s < train.since_s
            if was_first or (is_inferior and (is_same_way or is_shared)):
                other.let_pass()

    def _let_through(self, train: Train) -> None:
        """A train that doesn't stop frees the section behind it sooner, for those that wait there."""
        behind = self.plan.stretches[train.direction][train.leg[0].step - 1]
        clear_s = self.interlocking.let_through(train, behind)
        queue = self.queues[behind.section]
        if clear_s and queue.waiting:
            queue.alarm.set(clear_s)

    def _hold(self, queue: SectionQueue, route: LineRoute, now_s: float) -> None:
        """Keep back a train that could go, and those behind it."""
        holdup = self._turns.holdup(route, now_s)
        for train in queue.waiting[queue.waiting.index(route.train) :]:
            if train.direction == route.train.direction:
                train.held_by(holdup)
        if route.first_lane.clear_s > now_s:
            queue.alarm.set(route.first_lane.clear_s)
        else:
            queue.alarm.set(now_s + _LOOK_AGAIN_S)

    def _may_couple(self, queue: SectionQueue, now_s: float) -> bool:
        return self.plan.measures.coupled_share > 0 and self.interlocking.is_in_window(queue.section, now_s)

    def _couple_a_pair(self, queue: SectionQueue, now_s: float) -> Process[bool]:
        """Two trains that stand at a window anyway may use the wait to be coupled. Says whether two did."""
        if not self._may_couple(queue, now_s):
            return False
        for direction in DIRECTIONS:
            pair = coupling.pair_to_couple(self.plan, queue, direction, now_s)
            if not pair:
                continue
            is_coupled = coupling.is_within_share(self.plan, queue)
            if self._asks:
                is_coupled = yield from self._questions.whether_to_couple(queue.section, pair, is_coupled)
            if is_coupled:
                coupling.couple(queue, pair)
                return True
            queue.kept_apart.update(pair)
        return False

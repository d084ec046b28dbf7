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
from station_abm.line.plan import DIRECTIONS, OPPOSITE, LinePlan
from station_abm.line.queues import SOON_S, SectionQueue
from station_abm.line.record import MEETING, WINDOW
from station_abm.line.roots import Holdup
from station_abm.line.train import Train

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
            self.gates[place] = Gate(self.model.clock, tracks, self.overtaking, is_midway=train.next_step > 0)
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
            chosen = self._advice(routes, now_s)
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
            route = self._route(queue, train, now_s)
            if isinstance(route, LineRoute):
                if self._waits_for_a_superior(queue, route, now_s):
                    continue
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

    def _route(self, queue: SectionQueue, train: Train, now_s: float) -> LineRoute | Hindrance:
        """A train that starts at a station ahead, and ranks higher, has the first choice of a track there."""
        for stretch in train.leg:
            gate = self.gates.get((train.direction, stretch.goal))
            if gate and any(first.rank(now_s) < train.rank(now_s) for first in gate.firsts(now_s)):
                gate.let_in()
        route = self.interlocking.route(train, now_s, queue.alarm.set)
        if self.overtaking:
            self.overtaking.note(train, route if isinstance(route, Hindrance) else None)
        return route

    def _waits_for_a_superior(self, queue: SectionQueue, route: LineRoute, now_s: float) -> bool:
        """Hold a train that would be in the way of one of higher priority. Says whether it is held."""
        giving_way = self.overtaking and self.overtaking.holds(route, now_s)
        if not giving_way:
            return False
        route.train.held_by(giving_way.holdup)
        route.train.let_pass()
        queue.alarm.set(giving_way.until_s)
        return True

    def _look_again(self, queue: SectionQueue, hindrance: Hindrance, now_s: float) -> None:
        queue.alarm.set(hindrance.until_s)
        if hindrance.rule == TOO_LATE or hindrance.rule in TURN_RULES:
            # The start or the end of a window changes which track it may use.
            for lane in self.interlocking.lanes[hindrance.stretch.section].values():
                closes_s, opens_s = lane.closure(now_s)
                queue.alarm.set(closes_s if closes_s > now_s else opens_s)

    def _advice(self, routes: list[LineRoute], now_s: float) -> LineRoute | None:
        """A packet goes on until it is full, and then gives way if an oncoming train can use the track."""
        advice = None
        for route in routes:
            if self._gives_way(route, now_s):
                continue
            if not advice or route.first_lane.last_ran(route.train.direction):
                advice = route
        return advice

    def _gives_way(self, route: LineRoute, now_s: float) -> bool:
        """Whether its packet is full on some shared track, for which an oncoming train waits."""
        train = route.train
        oncoming = OPPOSITE[train.direction]
        for part in route.way:
            queue = self.queues[part.stretch.section]
            if not (queue.next_up[oncoming] or queue.from_afar):
                continue
            if part.lane.in_a_row < self.plan.measures.packet or part.lane.last_ran(oncoming):
                continue
            if not self.interlocking.is_shared(queue.section, now_s):
                continue
            for rival in self._next_up(queue, oncoming):
                is_inferior = rival.category.priority < train.category.priority
                if self.overtaking and is_inferior and not rival.is_overdue(now_s):
                    continue
                # A long train gives way only to an earlier one, or two of them could wait for each other.
                if len(route.way) == 1 or rival.since_s < train.since_s:
                    return True
        return False

    def _next_up(self, queue: SectionQueue, direction: str) -> list[Train]:
        """The trains of a direction that lack only their turn on the section, at its end or further back."""
        trains = []
        first = queue.next_up[direction]
        if first:
            trains.append(first)
        for train in queue.from_afar:
            own_queue = self.queues[train.leg[0].section]
            if own_queue.next_up[direction] is train:
                trains.append(train)
        return trains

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
        holdup = self._shared_track(route, now_s)
        for train in queue.waiting[queue.waiting.index(route.train) :]:
            if train.direction == route.train.direction:
                train.held_by(holdup)
        if route.first_lane.clear_s > now_s:
            queue.alarm.set(route.first_lane.clear_s)
        else:
            queue.alarm.set(now_s + _LOOK_AGAIN_S)

    def _shared_track(self, route: LineRoute, now_s: float) -> Holdup:
        """What makes a train wait for its turn: a single track on its way, or else a window."""
        for part in route.way:
            if part.stretch.section in self.plan.single:
                return Holdup(MEETING, (part.lane.last,) if part.lane.last else ())
        closed = [part for part in route.way if self.interlocking.is_in_window(part.stretch.section, now_s)]
        return Holdup(WINDOW, windows=closed[0].lane.windows)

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

"""The line's dispatcher: who goes next, who is coupled and who is diverted."""

from bisect import bisect_left
from collections import Counter
from typing import TYPE_CHECKING

from station_abm.core.model import Agent, Process
from station_abm.line import choices
from station_abm.line.interlocking import CLOSED, NO_TRACK, ONCOMING, Hindrance, LineInterlocking, LineRoute
from station_abm.line.plan import DAY_S, DIRECTIONS, OPPOSITE, standstills
from station_abm.line.queues import SOON_S, Gate, SectionQueue
from station_abm.line.record import MEETING, WINDOW
from station_abm.line.train import Train

if TYPE_CHECKING:
    from station_abm.line.part import Line

_LOOK_AGAIN_S = 60.0  # while an empty track is kept for someone


class LineDispatcher(Agent):
    def __init__(self, line: "Line", asks: bool) -> None:
        super().__init__(line.model)
        self.line, self.plan, self.asks = line, line.plan, asks
        self.interlocking, clock = LineInterlocking(line.plan), line.model.clock
        sections = range(len(self.plan.stations) - 1)
        self.desks = [SectionQueue(clock, section, self._wake) for section in sections]
        self.gates = {
            way: Gate(clock, self.interlocking.berths[way][self.plan.stretches[way][0].origin])
            for way in DIRECTIONS
        }
        self.diverted: Counter[int] = Counter()  # by day
        self._standstills = [standstills(self.plan, section) for section in sections]

    def admit(self, train: Train) -> None:
        self.gates[train.direction].queue.append(train)
        self.gates[train.direction].open()

    def request(self, train: Train) -> Process[None]:
        """If it can't go at once, the train is left with the event `cleared` to wait for."""
        desk = self.desks[train.leg[0].section]
        train.since_s = self.model.clock.now
        desk.waiting.append(train)
        for stretch in train.leg[1:]:
            self.desks[stretch.section].from_afar.append(train)
        leg_before = len(train.journey.tracks)
        yield from self._review(desk)
        if len(train.journey.tracks) == leg_before:
            train.cleared = self.model.clock.event()

    def _wake(self, desk: SectionQueue) -> None:
        if desk.waiting:
            self.model.clock.process(self._review(desk))

    def _review(self, desk: SectionQueue) -> Process[None]:
        now_s = self.model.clock.now + SOON_S
        while desk.waiting:
            if len(desk.waiting) > 1:
                desk.waiting.sort(key=lambda train: self._rank(train, now_s))
            routes = [route for way in DIRECTIONS if (route := self._first_route(desk, way, now_s))]
            chosen = (yield from self._choose(desk, routes, now_s)) if routes else None
            if chosen:
                self._send(desk, chosen, now_s)
                continue
            self._hold(desk, routes, now_s)
            if not (yield from self._couples(desk, now_s)):
                return

    def _rank(self, train: Train, now_s: float) -> tuple[bool, int, float]:
        is_overdue = now_s - train.since_s > self.plan.patience_s
        return not is_overdue, 0 if is_overdue else -train.category.priority, train.since_s

    def _first_route(self, desk: SectionQueue, direction: str, now_s: float) -> LineRoute | None:
        """That of the first train in the queue that has one. Those before it learn what holds them."""
        desk.next_up[direction], barrier = None, None
        for train in desk.waiting:
            if train.direction != direction:
                continue
            found = barrier or self.interlocking.route(train, now_s, desk.alarm.set)
            if isinstance(found, LineRoute):
                desk.next_up[direction] = train
                return found
            train.held_by(found.cause)
            if not barrier:
                self._look_again(desk, found, now_s)
                if found.rule >= ONCOMING:
                    desk.next_up[direction], barrier = train, found
                elif found.rule == NO_TRACK and now_s - train.since_s > self.plan.patience_s:
                    barrier = found  # or trains that need less room would take each track as it comes free
        return None

    def _look_again(self, desk: SectionQueue, obstacle: Hindrance, now_s: float) -> None:
        desk.alarm.set(obstacle.until_s)
        if obstacle.rule > CLOSED:  # the start or the end of a window changes which track it may use
            for lane in self.interlocking.lanes[obstacle.stretch.section].values():
                start_s, end_s = lane.closure(now_s)
                desk.alarm.set(start_s if start_s > now_s else end_s)

    def _choose(self, desk: SectionQueue, routes: list[LineRoute], now_s: float) -> Process[LineRoute | None]:
        """A packet goes on until it is full, and then gives way if an oncoming train can use the track."""
        advice = None
        for route in routes:
            last = route.way[0][1].last
            if not self._gives_way(route, now_s) and (
                not advice or (last and last.direction == route.train.direction)
            ):
                advice = route
        if self.asks and self.interlocking.is_shared(desk.section, now_s):
            return (yield from choices.whom_to_send(self, desk, routes, advice, now_s))
        return advice

    def _gives_way(self, route: LineRoute, now_s: float) -> bool:
        train, oncoming = route.train, OPPOSITE[route.train.direction]
        for stretch, lane in route.way:
            desk = self.desks[stretch.section]
            first = desk.next_up[oncoming]
            if not (first or desk.from_afar) or lane.in_a_row < self.plan.measures.packet:
                continue
            if lane.last and lane.last.direction == oncoming:
                continue
            rivals = [t for t in desk.from_afar if self.desks[t.leg[0].section].next_up[oncoming] is t]
            # A long train gives way only to an earlier one, or two of them could wait for each other.
            if self.interlocking.is_shared(stretch.section, now_s) and any(
                len(route.way) == 1 or rival.since_s < train.since_s
                for rival in filter(None, [first, *rivals])
            ):
                return True
        return False

    def _send(self, desk: SectionQueue, route: LineRoute, now_s: float) -> None:
        train, partner, step = route.train, route.train.partner, route.way[0][0].step
        desk.waiting.remove(train)
        desk.next_up[train.direction] = desk.declined = None
        desk.kept_apart.discard(train)
        for stretch, _ in route.way[1:]:
            self.desks[stretch.section].from_afar.remove(train)
        if self.plan.measures.coupled_share and self.interlocking.is_in_window(desk.section, now_s):
            desk.passed += not partner
        is_running = train.motion.halt_s > now_s
        self.interlocking.take(route)
        train.go(route, route.motions[0], route.berths[: len(route.way)])
        if partner:
            train.journey.pulls[step], partner.journey.follows[step] = partner.journey, train.journey
            partner.go(route, route.motions[1], route.berths[-1:])
        elif is_running:
            behind = self.plan.stretches[train.direction][step - 1]
            clear_s = self.interlocking.let_through(train, behind)
            if clear_s and self.desks[behind.section].waiting:
                self.desks[behind.section].alarm.set(clear_s)

    def _hold(self, desk: SectionQueue, routes: list[LineRoute], now_s: float) -> None:
        for route in routes:
            is_single = any(stretch.section in self.plan.single for stretch, _ in route.way)
            for train in desk.waiting[desk.waiting.index(route.train) :]:
                if train.direction == route.train.direction:
                    train.held_by(MEETING if is_single else WINDOW)
            clear_s = route.way[0][1].clear_s
            desk.alarm.set(clear_s if clear_s > now_s else now_s + _LOOK_AGAIN_S)

    def _couples(self, desk: SectionQueue, now_s: float) -> Process[bool]:
        """Two trains that stand at a window anyway may use the wait to be coupled."""
        share = self.plan.measures.coupled_share
        if not share or not self.interlocking.is_in_window(desk.section, now_s):
            return False
        for direction in DIRECTIONS:
            free: list[Train] = []
            for train in desk.waiting:
                if train.direction == direction and len(train.leg) == 1 and not train.partner:
                    if train.motion.halt_s <= now_s:
                        free = [*free[-1:], train]
                    else:
                        desk.alarm.set(train.motion.halt_s)
            if len(free) < 2 or desk.kept_apart.issuperset(free) or not self._fit_together(*free):
                continue
            is_coupled = desk.coupled + 1 <= share * (desk.passed + 2)
            if self.asks:
                is_coupled = yield from choices.whether_to_couple(self, desk, free, is_coupled)
            if not is_coupled:
                desk.kept_apart.update(free)
                continue
            front, rear = sorted(free, key=lambda train: -train.length_m)
            desk.waiting.remove(rear)
            desk.kept_apart.discard(rear)
            desk.coupled, desk.passed = desk.coupled + 2, desk.passed + 2
            front.partner, front.ready_s = rear, self.model.now_s + self.plan.measures.couple_s
            return True
        return False

    def _fit_together(self, *pair: Train) -> bool:
        stretch, (short_m, long_m) = pair[0].leg[0], sorted(train.length_m for train in pair)
        tracks_m = sorted(self.plan.stations[stretch.goal].tracks_m)
        has_room = stretch.signals_m[-1] - stretch.signals_m[0] >= short_m + long_m
        return has_room and len(tracks_m) > 1 and tracks_m[-2] >= short_m

    def diverts(self, train: Train) -> Process[bool]:
        diversion = self.plan.diversion
        if not diversion.per_day or (train.direction, train.station) not in diversion.junctions:
            return False
        day = int(self.model.now_s // DAY_S)
        if self.diverted[day] >= diversion.per_day:
            return False
        wait_s = self._wait_ahead_s(train)
        is_diverted = wait_s > diversion.wait_s
        if self.asks and wait_s > diversion.wait_s / 2:
            is_diverted = yield from choices.whether_to_divert(self, train, wait_s, is_diverted)
        self.diverted[day] += is_diverted
        return is_diverted

    def _wait_ahead_s(self, train: Train) -> float:
        """The worst delay among the trains that wait ahead of it, or a standstill that it would run into."""
        step, direction, now_s = len(train.journey.tracks), train.direction, self.model.now_s
        lone_s = self.line.lone_times_s(train.category, direction)
        outside = self.gates[direction].queue
        waits_s = [outside[0].waited_s if outside and not step else 0.0]
        for stretch in self.plan.stretches[direction][step:]:
            ahead = (other for other in self.desks[stretch.section].waiting if other.direction == direction)
            waits_s += [other.late_s + other.waited_s - train.late_s for other in ahead]
            comes_s, clears_s = (now_s + lone_s[at] - lone_s[step] for at in (stretch.step, stretch.step + 1))
            spans = self._standstills[stretch.section]
            if begun := bisect_left(spans, (clears_s,)):
                waits_s.append(spans[begun - 1][1] - comes_s)
        return max(waits_s)

"""Whether a train must wait where it is, for one of higher priority to overtake it or to meet it.

It goes only if it will reach a loop, where it can be passed in its turn, before it is in that train's way.
No wait is for good: a train that blocks the station goes on, and so does one whose patience has run out.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from station_abm.line.berthing import DRAWING_OUT_S
from station_abm.line.berths import Berths, PlannedStay
from station_abm.line.forecast import ExpectedTrain
from station_abm.line.interlocking import NO_TRACK, Hindrance, LineInterlocking, LineRoute
from station_abm.line.lanes import WayPart
from station_abm.line.plan import DIRECTIONS, SINGLE, Stretch, standstills
from station_abm.line.queues import SectionQueue
from station_abm.line.record import OVERTAKEN, Journey
from station_abm.line.roots import Holdup
from station_abm.line.timeline import next_span
from station_abm.line.train import Train

_HORIZON_S = 4 * 3600.0  # how far ahead the timetable is read
_SOONEST_LOOK_S = 60.0
_LATEST_LOOK_S = 600.0


class GivingWay(NamedTuple):
    """A wait for a train of higher priority, and when to look again."""

    holdup: Holdup
    until_s: float


class Overtaking:
    """Knows when the trains of higher priority are expected, and keeps the others out of their way."""

    def __init__(self, interlocking: LineInterlocking, queues: Sequence[SectionQueue]) -> None:
        plan = interlocking.plan
        self._plan = plan
        self._berths = interlocking.berths
        self._queues = queues
        self._standstills = [standstills(plan, section) for section in plan.sections]
        self._lowest_priority = min(category.priority for category in plan.categories)
        self._timetabled: dict[str, deque[ExpectedTrain]] = {direction: deque() for direction in DIRECTIONS}
        self._expected: dict[Train, ExpectedTrain] = {}  # those that have come
        self._on_the_line: dict[Journey, Train] = {}

    def announce(self, expected: ExpectedTrain) -> None:
        """Learn of a train of the timetable. They are announced in the order in which they will come."""
        if expected.priority > self._lowest_priority:
            self._timetabled[expected.direction].append(expected)

    def has_come(self, train: Train) -> None:
        """Note that the next train of the timetable in its direction is this one."""
        if train.category.priority > self._lowest_priority:
            expected = self._timetabled[train.direction].popleft()
            expected.train = train
            self._expected[train] = expected

    def has_entered(self, train: Train) -> None:
        """Note a train that has been given its first track. One of no timetable is expected from now on."""
        self._on_the_line[train.journey] = train
        if train.category.priority > self._lowest_priority and train not in self._expected:
            self._expected[train] = _expected(train)

    def has_left(self, train: Train) -> None:
        """Forget a train that has left the line."""
        self._expected.pop(train, None)
        self._on_the_line.pop(train.journey, None)

    def note(self, train: Train, hindrance: Hindrance | None) -> None:
        """Note what holds a train, or that nothing does, so that nobody waits for it in vain."""
        expected = self._expected.get(train)
        if not expected:
            return
        expected.lacks_a_track = False
        expected.not_before_s = -inf
        if hindrance and hindrance.until_s < inf:
            expected.not_before_s = hindrance.until_s
        elif hindrance:
            expected.lacks_a_track = hindrance.rule == NO_TRACK

    def keeps_out(self, train: Train, now_s: float) -> GivingWay | None:
        """The wait, if the train would take the track that another needs at its first station."""
        if train.is_overdue(now_s):
            return None
        own = _expected(train)
        own.expect(own.first_step, train.ready_if_entering_s(now_s))
        for superior in self._superiors(train, now_s):
            if superior.direction != train.direction or not superior.needs_track_at(own.first_step):
                continue
            if self._is_caught(own, superior, own.first_step, now_s):
                return _giving_way(superior, superior.wants_track_s(own.first_step), now_s)
        return None

    def holds(self, route: LineRoute, now_s: float) -> GivingWay | None:
        """The wait, if a train that took this route now would be in another's way."""
        train = route.train
        superiors = list(self._superiors(train, now_s))
        if not superiors or train.is_overdue(now_s):
            return None
        step = train.leg[0].step
        own = _expected(train)
        own.expect(train.leg[-1].step + 1, train.ready_after_s(route.motion, train.leg[-1]))
        first: ExpectedTrain | None = None
        passes_s = inf
        for superior in superiors:
            if superior.direction == train.direction:
                comes_s = self._overtakes_s(route, own, superior, now_s)
            else:
                comes_s = self._meets_s(route, superior)
            if comes_s < passes_s:
                first = superior
                passes_s = comes_s
        if not first:
            return None
        look_s = passes_s
        for superior in superiors:
            if superior.direction != train.direction or not superior.needs_track_at(step):
                continue
            wants_s = superior.wants_track_s(step)
            if wants_s <= passes_s and not self._has_room(superior, step, inf, []):
                return None  # it would wait for a train that can't get past it
            if wants_s > now_s:
                look_s = min(look_s, wants_s)
        return _giving_way(first, look_s, now_s)

    def _superiors(self, train: Train, now_s: float) -> Iterator[ExpectedTrain]:
        """The trains of higher priority that are on the line, or will come within the horizon."""
        priority = train.category.priority
        for expected in self._expected.values():
            if expected.priority > priority:
                expected.update(now_s)
                yield expected
        for timetabled in self._timetabled.values():
            for expected in timetabled:
                if expected.offered_s > now_s + _HORIZON_S:
                    break
                if expected.priority > priority:
                    yield expected

    def _meets_s(self, route: LineRoute, superior: ExpectedTrain) -> float:
        """When an oncoming train will ask for a track that the route would still hold; else infinity."""
        for part in route.way:
            step = len(self._queues) - 1 - part.stretch.step  # as the other direction counts
            if not superior.needs_stretch(step) or (superior.lacks_a_track and step == superior.next_step):
                continue
            asks_s = superior.asks_s(step)
            clear_s = route.clear_s(part)
            if asks_s < clear_s and self._is_its_track(part, superior, step):
                return asks_s
        return inf

    def _is_its_track(self, part: WayPart, oncoming: ExpectedTrain, step: int) -> bool:
        if part.lane.track == SINGLE or part.is_wrong_line:
            return True
        closures = self._plan.closures_of(part.stretch.section, oncoming.direction)
        closes_s, _ = next_span(closures, oncoming.asks_s(step))
        return closes_s < oncoming.halts_s(step + 1)

    def _overtakes_s(
        self, route: LineRoute, own: ExpectedTrain, superior: ExpectedTrain, now_s: float
    ) -> float:
        """When a train of the same direction will want what the route would keep from it; else infinity."""
        for part in route.way:
            step = part.stretch.step
            if not superior.needs_stretch(step):
                continue
            asks_s = superior.asks_s(step)
            needs_it_whole = part.is_wrong_line and not self._plan.measures.wrong_line_signals
            wants_s = asks_s if needs_it_whole else superior.wants_last_block_s(part.stretch)
            if route.clear_s(part) > wants_s or route.green_behind_s(part) > asks_s:
                return asks_s
        step = own.next_step
        if superior.needs_track_at(step) and self._is_caught(own, superior, step, now_s):
            return superior.wants_track_s(step)
        return inf

    def _is_caught(self, own: ExpectedTrain, superior: ExpectedTrain, step: int, now_s: float) -> bool:
        """Whether a train that is given a track at this station is caught up before it can be passed."""
        train = own.train
        assert train
        lengths_m = [train.length_m]
        if train.partner:
            lengths_m.append(train.partner.length_m)
        stretches = self._plan.stretches[own.direction]
        lost_s = 0.0
        while True:
            wants_s = superior.wants_track_s(step)
            if self._has_room(superior, step, wants_s, lengths_m):
                return False
            if step == own.last_step:
                return self._gone_s(train, own.asks_s(step) + lost_s) > wants_s
            stretch = stretches[step]
            lost_s += self._likely_wait_s(own, stretch, own.asks_s(step) + lost_s, now_s)
            if own.asks_s(step) + lost_s + DRAWING_OUT_S > wants_s:
                return True
            if step == superior.last_step:
                return False
            if own.halts_s(step + 1) + lost_s > superior.wants_last_block_s(stretch):
                return True
            step += 1

    def _likely_wait_s(self, own: ExpectedTrain, stretch: Stretch, asks_s: float, now_s: float) -> float:
        """How long a train may have to wait for a stretch, for a closure, its turn or a track beyond it."""
        running_s = own.halts_s(stretch.step + 1) - own.asks_s(stretch.step)
        section = stretch.section
        wait_s = 0.0
        stops_s, resumes_s = next_span(self._standstills[section], asks_s)
        if stops_s < asks_s + running_s:
            wait_s += resumes_s - asks_s
        if self._is_shared(section, asks_s, asks_s + running_s):
            wait_s += running_s * (1 + 2 * len(self._queues[section].waiting))
        beyond = self._berths[own.direction][stretch.goal]
        if beyond.find(0.0, max(asks_s, now_s)) is None:
            wait_s += running_s + self._plan.stations[stretch.goal].stop_s
        return wait_s

    def _is_shared(self, section: int, from_s: float, to_s: float) -> bool:
        if section in self._plan.single:
            return True
        for track in DIRECTIONS:
            closes_s, _ = next_span(self._plan.closures_of(section, track), from_s)
            if closes_s < to_s:
                return True
        return False

    def _has_room(self, superior: ExpectedTrain, step: int, by_s: float, lengths_m: list[float]) -> bool:
        """Whether a station will have a track for a train by some time, beside trains of these lengths."""
        station = self._plan.station_at(superior.direction, step)
        berths = self._berths[superior.direction][station]
        wants_s = superior.wants_track_s(step)
        to_place_m = sorted(lengths_m)
        needs_m = superior.length_m if superior.length_m <= self._plan.stations[station].length_m else 0.0
        has_one = False
        for berth, useful_m in berths.shortest_first:
            free_s = self._free_s(berths, berth, superior)
            if free_s == inf or free_s > by_s:
                continue
            if berths.windows and not berths.is_open(berth, wants_s, PlannedStay(wants_s, _HORIZON_S / 2)):
                continue
            if to_place_m and useful_m >= to_place_m[0]:
                del to_place_m[0]
            elif useful_m >= needs_m:
                has_one = True
        return has_one and not to_place_m

    def _free_s(self, berths: Berths, berth: int, superior: ExpectedTrain) -> float:
        """When a track will be free. One whose train may be held there for the superior never will."""
        holder = berths.holders[berth]
        if holder is None or berths.free_s[berth] < inf:
            return berths.free_s[berth]
        train = self._on_the_line[holder]
        if train.station == holder.working.goal:
            return self._gone_s(train, train.motion.halt_s)
        if train.category.priority >= superior.priority:
            return train.ready_s + DRAWING_OUT_S
        return inf

    def _gone_s(self, train: Train, arrives_s: float) -> float:
        """When a train will give up its track at its last station."""
        if train.is_handed_over:
            return arrives_s + _HORIZON_S / 2  # only the station beyond knows
        return arrives_s + self._plan.stations[train.journey.working.goal].occupation_s


def _expected(train: Train) -> ExpectedTrain:
    expected = ExpectedTrain(train.category, train.length_m, train.lone, train.journey.offered_s)
    expected.train = train
    return expected


def _giving_way(superior: ExpectedTrain, look_s: float, now_s: float) -> GivingWay:
    ahead = (superior.train.journey,) if superior.train else ()
    until_s = min(max(look_s, now_s + _SOONEST_LOOK_S), now_s + _LATEST_LOOK_S)
    return GivingWay(Holdup(OVERTAKEN, ahead), until_s)

"""Whether a train must wait where it is, for one of higher priority to overtake it or to meet it.

It goes only if it will reach a loop, where it can be passed in its turn, before it is in that train's way.
No wait is for good: a train that blocks the station goes on, and so does one whose patience has run out.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from math import inf
from typing import NamedTuple

from station_abm.line.forecast import ExpectedTrain
from station_abm.line.interlocking import NO_TRACK, Hindrance, LineInterlocking, LineRoute
from station_abm.line.outlook import LineState, Outlook
from station_abm.line.record import OVERTAKEN, Journey
from station_abm.line.roots import Holdup
from station_abm.line.train import Train

_HORIZON_S = 4 * 3600.0  # how far ahead it is known which trains will come
_MOST_AWAITED = 24  # of one queue or one source; nobody could be in the way of a later train alone
_SOONEST_LOOK_S = 60.0
_LATEST_LOOK_S = 600.0


class GivingWay(NamedTuple):
    """A wait for a train of higher priority, and when to look again."""

    holdup: Holdup
    until_s: float


class Overtaking:
    """Knows when the trains of higher priority are expected, and keeps the others out of their way."""

    def __init__(self, interlocking: LineInterlocking) -> None:
        self._lowest_priority = min(category.priority for category in interlocking.plan.categories)
        self._announced: list[deque[ExpectedTrain]] = []  # those yet to come, from each source
        self._expected: dict[Train, ExpectedTrain] = {}  # those that have come
        self._on_the_line: dict[Journey, Train] = {}
        self._line = LineState(interlocking, self._on_the_line)

    def announce(self, trains: Iterable[ExpectedTrain]) -> Callable[[Train], None]:
        """Learn of some trains, in the order in which they will come. Gives whom to tell as each does."""
        coming = deque(expected for expected in trains if expected.priority > self._lowest_priority)
        self._announced.append(coming)
        return partial(self._has_come, coming)

    def has_entered(self, train: Train) -> None:
        """Note a train that has been given its first track. It is expected from now on, if it wasn't."""
        self._on_the_line[train.journey] = train
        if train.category.priority > self._lowest_priority and train not in self._expected:
            self._expected[train] = _expected(train)

    def has_left(self, train: Train) -> None:
        """Forget a train that has left the line."""
        self._expected.pop(train, None)
        self._on_the_line.pop(train.journey, None)

    def keeps_out(self, train: Train, now_s: float) -> GivingWay | None:
        """The wait, if the train would take the track that another needs at its first station."""
        superiors = list(self._superiors(train, now_s))
        if not superiors or train.is_overdue(now_s):
            return None
        own = _expected(train)
        own.expect(own.first_step, train.ready_if_entering_s(now_s))
        outlook = Outlook(self._line, own, superiors, now_s)
        for superior in outlook.following:
            if outlook.is_caught(superior):
                return _giving_way(superior, superior.wants_track_s(own.first_step), now_s)
        return None

    def holds(
        self, train: Train, route: LineRoute | Hindrance, now_s: float, look_again: Callable[[float], None]
    ) -> bool:
        """Keep back a train whose route would put it in another's way. Says whether it is kept back."""
        if isinstance(route, Hindrance):
            self._note(train, route)
            return False
        self._note(train, None)
        giving_way = self._giving_way_on(route, now_s)
        if giving_way:
            train.held_by(giving_way.holdup)
            train.let_pass()
            look_again(giving_way.until_s)
        return giving_way is not None

    def _has_come(self, coming: deque[ExpectedTrain], train: Train) -> None:
        if train.category.priority <= self._lowest_priority:
            return
        expected = coming.popleft()
        expected.train = train
        if len(self._expected) < len(self._on_the_line) + _MOST_AWAITED:
            self._expected[train] = expected

    def _note(self, train: Train, hindrance: Hindrance | None) -> None:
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

    def _giving_way_on(self, route: LineRoute, now_s: float) -> GivingWay | None:
        """The wait, if a train that took this route now would be in another's way."""
        train = route.train
        superiors = list(self._superiors(train, now_s))
        if not superiors or train.is_overdue(now_s):
            return None
        own = _expected(train)
        own.expect(train.leg[-1].step + 1, train.ready_after_s(route.motion, train.leg[-1]))
        outlook = Outlook(self._line, own, superiors, now_s)
        comes_s = {superior: outlook.overtakes_s(route, superior) for superior in outlook.following}
        comes_s |= {superior: outlook.meets_s(route, superior) for superior in outlook.oncoming}
        first = min(comes_s, key=comes_s.__getitem__)
        look_s = comes_s[first]
        if look_s == inf:
            return None
        step = train.next_step
        for superior in outlook.following:
            if not superior.needs_track_at(step):
                continue
            wants_s = superior.wants_track_s(step)
            if wants_s <= comes_s[first] and outlook.is_shut_out(superior, step):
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
        for coming in self._announced:
            for expected in islice(coming, _MOST_AWAITED):
                if expected.offered_s > now_s + _HORIZON_S:
                    break
                if expected.priority > priority:
                    yield expected


def _expected(train: Train) -> ExpectedTrain:
    expected = ExpectedTrain(train.category, train.length_m, train.lone, train.journey.offered_s)
    expected.train = train
    return expected


def _giving_way(superior: ExpectedTrain, look_s: float, now_s: float) -> GivingWay:
    ahead = (superior.train.journey,) if superior.train else ()
    until_s = min(max(look_s, now_s + _SOONEST_LOOK_S), now_s + _LATEST_LOOK_S)
    return GivingWay(Holdup(OVERTAKEN, ahead), until_s)

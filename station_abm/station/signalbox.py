"""The station's interlocking. It locks a step's whole route or none of it, and lets trains go first.

Between two steps a consist may stand in a throat, on a route that another job has yet to take. A step is
granted only if "stands in the way of" then has no cycle. So some job has all its way clear, and can finish.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

import simpy

from station_abm.norms.timing import Operations
from station_abm.shunting.move import Handling, Move, route_setting
from station_abm.station.sections import Claim, Sections


@dataclass(frozen=True)
class _Step:
    move: Move
    claims: Sequence[Claim]  # of each task
    route: Claim
    rest: Claim  # where it ends


@dataclass(eq=False)
class Passage:
    """The way of one job through the station."""

    name: str  # of its locomotive
    is_train: bool
    steps: deque[_Step]
    ahead: list[int]  # the sections that its last n steps need, by n
    rest: Claim  # where it stands, or will at the end of the step under way
    locked: list[Claim] = field(default_factory=list)  # for the last n + 1 tasks of that step, by n
    request: simpy.Event | None = None
    on_held: Callable[[str], None] = lambda holder: None  # hears for whom it waits

    @property
    def held(self) -> Claim:
        return self.locked[-1] if self.locked else self.rest


@dataclass(eq=False)
class Closure:
    name: str
    sections: int
    begin: Callable[[], None]  # called once the movements under way have cleared it
    has_begun: bool = False


class Signalbox:
    def __init__(self, sections: Sections, norms: Operations, clock: simpy.Environment) -> None:
        self._sections, self._norms, self._clock = sections, norms, clock
        self.passages: list[Passage] = []
        self._closures: list[Closure] = []
        self._positions: dict[str, str] = {}

    def open(self, name: str, moves: Sequence[Move], is_train: bool) -> Passage:
        """A job begins and ends where it is in nobody's way: outside, or on its locomotive's own track."""
        steps = deque(self._step(move, name, is_last=move is moves[-1]) for move in moves)
        ahead = list(accumulate((step.route.near for step in reversed(steps)), int.__or__, initial=0))
        self.passages.append(passage := Passage(name, is_train, steps, ahead, Claim()))
        return passage

    def request(self, passage: Passage) -> simpy.Event:
        """The event gives the next move, with the turnouts to throw as they then lie."""
        passage.request = event = self._clock.event()
        self._grant()
        return event

    def release(self, passage: Passage) -> None:
        """Free the track that only the task just done needed."""
        passage.locked.pop()
        self._grant()

    def finish(self, passage: Passage) -> None:
        self.passages.remove(passage)

    def close(self, closure: Closure) -> None:
        self._closures.append(closure)
        self._grant()

    def reopen(self, closure: Closure) -> None:
        self._closures.remove(closure)
        self._grant()

    def _step(self, move: Move, name: str, is_last: bool) -> _Step:
        claims = [self._sections.under(task.path) for task in move.tasks]
        rest = Claim() if is_last else self._sections.under(move.yard.consists[name].body)
        return _Step(move, claims, _unions(claims, rest)[-1], rest)

    def _grant(self) -> None:
        """What waits only for movements under way keeps later requests off its track, if it ranks higher."""
        promised: list[tuple[str, int]] = []
        for closure in self._closures:
            holders = [] if closure.has_begun else self._holders(closure.sections, None)
            if not holders and not closure.has_begun:
                closure.has_begun = True
                closure.begin()
            if all(holder.locked for holder in holders):
                promised.append((closure.name, closure.sections))
        for passage in sorted((p for p in self.passages if p.request), key=lambda p: not p.is_train):
            route = passage.steps[0].route
            holders = self._holders(route.near, passage)
            barred = next((name for name, sections in promised if sections & route.on), None)
            barred = barred or self._would_trap(passage)
            if holder := holders[0].name if holders else barred:
                passage.on_held(holder)
                if passage.is_train and not barred and all(holder.locked for holder in holders):
                    promised.append((passage.name, route.near))
            else:
                self._lock(passage)

    def _holders(self, sections: int, asking: Passage | None) -> list[Passage]:
        return [other for other in self.passages if other is not asking and other.held.on & sections]

    def _would_trap(self, passage: Passage) -> str | None:
        """Another job, if after the next step the two would each stand in the other's way."""
        own_ahead = passage.ahead[len(passage.steps) - 1]
        others = [other for other in self.passages if other is not passage]
        rests = [passage.steps[0].rest]
        while rests:
            rest = rests.pop()
            for other in [other for other in others if rest.on & other.ahead[len(other.steps)]]:
                if other.rest.on & own_ahead:
                    return other.name
                others.remove(other)
                rests.append(other.rest)
        return None

    def _lock(self, passage: Passage) -> None:
        step, tasks, claims = passage.steps.popleft(), [], []
        for task, claim in zip(step.move.tasks, step.claims, strict=True):
            is_route = isinstance(task, Handling) and task.turns
            if due := route_setting(self._norms, task.path, is_route, self._positions) if is_route else task:
                tasks.append(due)
                claims.append(claim)
        passage.rest, passage.locked = step.rest, _unions(claims, step.rest)[1:]
        request, passage.request = passage.request, None
        assert request
        request.succeed(replace(step.move, tasks=tuple(tasks)))


def _unions(claims: Sequence[Claim], rest: Claim) -> list[Claim]:
    """What the last n tasks need, by n."""
    return list(accumulate(reversed(claims), Claim.plus, initial=rest))

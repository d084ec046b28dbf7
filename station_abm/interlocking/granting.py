"""The two ways of granting routes. Under either, no locomotives can come to wait for each other."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple, Protocol

from station_abm.interlocking.passage import Closure, Passage
from station_abm.track.layout import Layout
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import Path


class Verdict(NamedTuple):
    """The answer to a request for a route."""

    passage: Passage
    held_by: str | None = None  # None: it is granted
    until_s: float = math.inf  # when it is worth looking again, even if nothing else happens


class GrantingRule(Protocol):
    """Says which requests are granted now. Each verdict is acted on before the next is asked for."""

    def __call__(
        self, passages: Sequence[Passage], closures: Sequence[Closure], now_s: float
    ) -> Iterator[Verdict]:
        """The verdicts on the passages that ask for a route, with these closures in force."""


class InBookedOrder:
    """For a plan: a step overtakes an earlier one only where their track doesn't touch.

    Each was worked out for the yard as the earlier ones leave it, so the plan has the same result as it would
    one step at a time. Two steps may share a long track, and a step waits out an earlier half-run whole.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def __call__(
        self, passages: Sequence[Passage], closures: Sequence[Closure], now_s: float
    ) -> Iterator[Verdict]:
        """A verdict on each request, the earliest booked first."""
        for index, passage in enumerate(passages):
            if passage.request:
                holders = (earlier.name for earlier in passages[:index] if self._touch(earlier, passage))
                yield Verdict(passage, next(holders, None))

    def _touch(self, earlier: Passage, later: Passage) -> bool:
        spans = [span for path in _paths_to_take(earlier) for span in path.spans()]
        claimed = Obstacles.closing(self._layout, spans)
        return any(claimed.first(path) for path in _paths_to_take(later))


def _paths_to_take(passage: Passage) -> Iterator[Path]:
    for task in chain(passage.tasks, *[booked.move.tasks for booked in passage.booked]):
        yield from task.paths


def avoiding_traps(
    passages: Sequence[Passage], closures: Sequence[Closure], now_s: float
) -> Iterator[Verdict]:
    """For a station: a step gets its route as soon as that is clear, and trains go first.

    Between two steps a consist may stand in a throat, on a route that another job has yet to take. A step is
    granted only if "stands in the way of" then has no cycle. So some job has all its way clear, and can end.
    What waits only for movements under way keeps later requests off its sections, and nothing starts across
    the route of a timetabled train that it couldn't clear in time.
    """
    promised: dict[str, frozenset[str]] = {}
    for closure in closures:
        holders = holders_of(passages, closure.sections, now_s)
        if closure.has_begun or all(holder.tasks for holder in holders):
            promised[closure.name] = closure.sections
    asking = [passage for passage in passages if passage.request]
    for passage in sorted(asking, key=lambda passage: not passage.is_train):
        step = passage.booked[0]
        route = step.route
        others = [other for other in passages if other is not passage]
        train = _would_delay(passage, others, now_s)
        if train:
            yield Verdict(passage, train.name, train.due_s)
            continue
        holders = holders_of(others, route, now_s)
        barred_by = _promised_to(promised, route) or would_trap(step.rest | passage.held, step.onward, others)
        if not holders:
            yield Verdict(passage, barred_by)
            continue
        yield Verdict(passage, holders[0].name, max(holder.clears_s(route) for holder in holders))
        if passage.is_train and not barred_by and all(holder.tasks for holder in holders):
            promised[passage.name] = route


def _would_delay(passage: Passage, others: Sequence[Passage], now_s: float) -> Passage | None:
    """A timetabled train that is not yet due. What stands on its route must go on, to clear it."""
    if passage.due_s < math.inf:
        return None
    for train in others:
        if now_s < train.due_s < math.inf:
            route = train.booked[0].route
            if passage.rest.isdisjoint(route) and now_s + passage.time_to_pass_s(route) > train.due_s:
                return train
    return None


def holders_of(passages: Sequence[Passage], sections: frozenset[str], now_s: float) -> list[Passage]:
    """Those of some passages that are not clear of these sections."""
    return [passage for passage in passages if passage.clears_s(sections) > now_s]


def _promised_to(promised: dict[str, frozenset[str]], route: frozenset[str]) -> str | None:
    for name, sections in promised.items():
        if not sections.isdisjoint(route):
            return name
    return None


def would_trap(stands_on: frozenset[str], needs: frozenset[str], others: Sequence[Passage]) -> str | None:
    """Another job, if it and one that stands so would block each other, maybe through others."""
    unblocked = list(others)
    obstacles = [stands_on]
    while obstacles:
        obstacle = obstacles.pop()
        for other in [other for other in unblocked if not obstacle.isdisjoint(other.ahead)]:
            if not (needs.isdisjoint(other.rest) and needs.isdisjoint(other.held)):
                return other.name
            unblocked.remove(other)
            obstacles.append(other.rest | other.held)
    return None

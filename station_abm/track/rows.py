"""Stacks the lines of a schematic so that few connections cross a line."""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np

_MOST_LOOKS = 300_000  # at a rule, after which the best order so far has to do
_MOST_TRIES = 60
_SWEEPS = 4  # over all the lines, in one try
_MOST_PASSING = 40  # lines that a connection is kept from crossing
_HINT_COST = 0.6  # a crossing costs 1
_LADDER_COST = 0.1  # of a line out of its ladder's order


class Tie(NamedTuple):
    """Two lines are connected at `x`."""

    one: int
    other: int
    x: float


class Hint(NamedTuple):
    """One line should lie above another."""

    upper: int
    lower: int


class _NotBetween(NamedTuple):
    """Two lines are connected where a third passes, which should therefore not lie between them."""

    one: int
    other: int
    passing: int

    @property
    def cost(self) -> float:
        return 1


class _InLadder(_NotBetween):
    """The same for the order of a ladder, which matters less than a crossing."""

    @property
    def cost(self) -> float:
        return _LADDER_COST


_StackingRule = Hint | _NotBetween


class LineOrder(NamedTuple):
    """How the lines of a schematic lie above each other."""

    places: dict[int, int]  # of each line, from the top
    neighbours: list[tuple[int, int]]  # an upper and a lower line that need separate rows


def stacked(
    extents: Sequence[tuple[float, float]],
    ties: Sequence[Tie],
    hints: Sequence[Hint],
    ladders: Sequence[list[int]],
) -> LineOrder:
    """A good order of the lines. Each is known by the index of its left and right x in `extents`.

    Each of `ladders` lists lines that should keep that order, upwards or downwards.
    """
    lefts, rights = np.array(extents).reshape(-1, 2).T
    rules: list[_StackingRule] = list(hints)
    for one, other, x in ties:
        passing = np.flatnonzero((lefts < x) & (x < rights))[:_MOST_PASSING].tolist()
        rules += [_NotBetween(one, other, line) for line in passing if line not in (one, other)]
    for ladder in ladders:
        rules += _ladder_rules(ladder, ties)
    # The search is quickest to get a ladder right if it takes the lines in that order.
    lines = dict.fromkeys(chain(*ladders, range(len(extents))))
    places = _best_order(list(lines), rules)
    if ladders and not hints:  # the mirror image is as good, and tracks are read from the top
        longest = max(ladders, key=len)
        if places[longest[0]] > places[longest[-1]]:
            places = _places(list(reversed(places)))
    neighbours: dict[tuple[int, int], None] = {}  # a set with a steady order
    for x in lefts:
        present = np.flatnonzero((lefts <= x) & (x <= rights)).tolist()
        present.sort(key=places.__getitem__)
        neighbours |= dict.fromkeys(pairwise(present))
    return LineOrder(places, list(neighbours))


def _ladder_rules(ladder: list[int], ties: Sequence[Tie]) -> Iterator[_InLadder]:
    """Each line lies between its neighbours, and the ladder leads away from what its first line joins."""
    for before, line, after in zip(ladder, ladder[1:], ladder[2:], strict=False):
        yield _InLadder(before, line, passing=after)
        yield _InLadder(line, after, passing=before)
    first, second, *_ = ladder
    for one, other, _x in ties:
        if first in (one, other) and not (one in ladder and other in ladder):
            yield _InLadder(one, other, passing=second)


def _best_order(lines: list[int], rules: Sequence[_StackingRule]) -> dict[int, int]:
    """Takes each line out and puts it back where it costs least, from several starts."""
    rules_of = defaultdict(list)
    for rule in rules:
        for line in rule:
            rules_of[line].append(rule)
    looks_per_try = 3 * _SWEEPS * len(rules) + len(lines) ** 2 + 1
    tries = max(1, min(_MOST_TRIES, _MOST_LOOKS // looks_per_try))
    chance = random.Random(0)
    best_places: dict[int, int] = {}
    best_cost = np.inf
    for _ in range(tries):
        order: list[int] = []
        for line in lines * _SWEEPS:
            order = [other for other in order if other != line]
            order.insert(_best_place(line, order, rules_of[line], chance), line)
        places = _places(order)
        cost = sum(_cost(rule, places) for rule in rules)
        if cost < best_cost:
            best_places = places
            best_cost = cost
        if cost == 0:
            break
        chance.shuffle(lines)
    return best_places


def _places(order: list[int]) -> dict[int, int]:
    return {line: place for place, line in enumerate(order)}


def _cost(rule: _StackingRule, places: Mapping[int, int]) -> float:
    if isinstance(rule, Hint):
        return _HINT_COST if places[rule.upper] > places[rule.lower] else 0
    upper, lower = sorted((places[rule.one], places[rule.other]))
    return rule.cost if upper < places[rule.passing] < lower else 0


def _best_place(line: int, order: list[int], rules: Sequence[_StackingRule], chance: random.Random) -> int:
    """Where in `order` a line breaks its rules least. Chance picks among equal places."""
    places = _places(order)
    steps = [0.0] * (len(order) + 1)  # how the cost changes from one place to the next
    for rule in rules:
        if any(other != line and other not in places for other in rule):
            continue
        if isinstance(rule, Hint):
            if line == rule.upper:
                steps[places[rule.lower] + 1] += _HINT_COST
            else:
                steps[places[rule.upper] + 1] -= _HINT_COST
        elif line == rule.passing:
            upper, lower = sorted((places[rule.one], places[rule.other]))
            steps[upper + 1] += rule.cost
            steps[lower + 1] -= rule.cost
        else:
            partner = rule.other if line == rule.one else rule.one
            if places[rule.passing] > places[partner]:
                steps[places[rule.passing] + 1] += rule.cost
            else:
                steps[places[rule.passing] + 1] -= rule.cost
    costs = list(accumulate(steps))
    least = min(costs) + 1e-9
    return chance.choice([place for place, cost in enumerate(costs) if cost <= least])

"""Stacks the lines of a schematic so that few connections cross a line."""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

_MOST_LOOKS = 300_000  # at a rule, after which the best order so far has to do
_MOST_TRIES = 60
_SWEEPS = 4  # over all the lines, in one try
_MOST_PASSING = 40  # lines that a connection is kept from crossing
_HINT_COST = 0.6  # a crossing costs 1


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


_StackingRule = Hint | _NotBetween


class LineOrder(NamedTuple):
    """How the lines of a schematic lie above each other."""

    places: dict[int, int]  # of each line, from the top
    neighbours: list[tuple[int, int]]  # an upper and a lower line that need separate rows


def stacked(extents: Sequence[tuple[float, float]], ties: Sequence[Tie], hints: Sequence[Hint]) -> LineOrder:
    """A good order of the lines. Each is known by the index of its left and right x in `extents`."""
    lefts, rights = np.array(extents).reshape(-1, 2).T
    rules: list[_StackingRule] = list(hints)
    for one, other, x in ties:
        passing = np.flatnonzero((lefts < x) & (x < rights))[:_MOST_PASSING].tolist()
        rules += [_NotBetween(one, other, line) for line in passing if line not in (one, other)]
    places = _best_order(len(extents), rules)
    neighbours: dict[tuple[int, int], None] = {}  # a set with a steady order
    for x in lefts:
        present = np.flatnonzero((lefts <= x) & (x <= rights)).tolist()
        present.sort(key=places.__getitem__)
        neighbours |= dict.fromkeys(pairwise(present))
    return LineOrder(places, list(neighbours))


def _best_order(line_count: int, rules: Sequence[_StackingRule]) -> dict[int, int]:
    """Takes each line out and puts it back where it costs least, from several starts."""
    rules_of = defaultdict(list)
    for rule in rules:
        for line in rule:
            rules_of[line].append(rule)
    looks_per_try = 3 * _SWEEPS * len(rules) + line_count**2 + 1
    tries = max(1, min(_MOST_TRIES, _MOST_LOOKS // looks_per_try))
    chance = random.Random(0)
    lines = list(range(line_count))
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
    return 1 if upper < places[rule.passing] < lower else 0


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
            steps[upper + 1] += 1
            steps[lower + 1] -= 1
        else:
            partner = rule.other if line == rule.one else rule.one
            if places[rule.passing] > places[partner]:
                steps[places[rule.passing] + 1] += 1
            else:
                steps[places[rule.passing] + 1] -= 1
    costs = list(accumulate(steps))
    least = min(costs) + 1e-9
    return chance.choice([place for place, cost in enumerate(costs) if cost <= least])

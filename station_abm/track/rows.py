"""Stacks the lines of a schematic so that few connections cross a line."""

import random
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

_WORK = 300_000  # looks at a rule, after which the best order so far has to do
_TRIES = 60
_HINT = 0.6  # a crossing costs 1

Rule = tuple[int, ...]  # (upper, lower), or (one, other, a line that shouldn't lie between them)


class Tie(NamedTuple):
    """Two lines are connected at `x`."""

    one: int
    other: int
    x: float


class Hint(NamedTuple):
    upper: int
    lower: int


def stacked(
    spans: Sequence[tuple[float, float]], ties: Sequence[Tie], hints: Sequence[Hint]
) -> tuple[dict[int, int], list[tuple[int, int]]]:
    """Each line's place from the top, and the pairs of an upper and a lower line that need separate rows."""
    left, right = np.array(spans).reshape(-1, 2).T
    rules: list[Rule] = [*hints]
    for one, other, x in ties:
        passing = np.flatnonzero((left < x) & (x < right))[:40].tolist()
        rules += [(one, other, line) for line in passing if line not in (one, other)]
    places = _best_order(len(spans), rules)
    pairs: dict[tuple[int, int], None] = {}
    for x in left:
        present = sorted(np.flatnonzero((left <= x) & (x <= right)).tolist(), key=places.__getitem__)
        pairs |= dict.fromkeys(pairwise(present))
    return places, list(pairs)


def _best_order(count: int, rules: Sequence[Rule]) -> dict[int, int]:
    """Takes each line out and puts it back where it costs least, from several starts."""
    own = defaultdict(list)
    for rule in rules:
        for line in rule:
            own[line].append(rule)
    chance, found = random.Random(0), []
    lines = list(range(count))
    for _ in range(max(1, min(_TRIES, _WORK // (12 * len(rules) + count**2 + 1)))):
        order: list[int] = []
        for line in lines * 4:
            order = [other for other in order if other != line]
            order.insert(_best_place(line, order, own[line], chance), line)
        places = {line: i for i, line in enumerate(order)}
        found.append((sum(_cost(rule, places) for rule in rules), places))
        if not found[-1][0]:
            break
        chance.shuffle(lines)
    return min(found, key=lambda pair: pair[0])[1]


def _cost(rule: Rule, places: dict[int, int]) -> float:
    one, other, *between = (places[line] for line in rule)
    return min(one, other) < between[0] < max(one, other) if between else _HINT * (one > other)


def _best_place(line: int, order: list[int], rules: Sequence[Rule], chance: random.Random) -> int:
    places = {other: i for i, other in enumerate(order)}
    steps = [0.0] * (len(order) + 1)  # how the cost changes from one place to the next
    for rule in rules:
        others = [places.get(other, -1) for other in rule if other != line]
        if -1 in others:
            continue
        if len(rule) == 2:
            steps[others[0] + 1] += _HINT if rule[0] == line else -_HINT
        elif rule[2] == line:
            steps[min(others) + 1] += 1
            steps[max(others) + 1] -= 1
        else:
            steps[others[1] + 1] += 1 if others[1] > others[0] else -1
    costs = list(accumulate(steps))
    least = min(costs) + 1e-9
    return chance.choice([place for place, cost in enumerate(costs) if cost <= least])

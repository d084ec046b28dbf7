"""When a plan's own trains come, and of which category."""

from collections.abc import Iterator
from itertools import count

from station_abm.core.chance import stream
from station_abm.line.plan import DAY_S, Category, LinePlan


def arrivals_s(plan: LinePlan, direction: str, per_day: float) -> Iterator[float]:
    chance, at_s = stream(plan.seed, "arrivals", direction), 0.0
    for number in count():
        at_s = at_s + chance.exponential(DAY_S / per_day) if plan.is_poisson else number * DAY_S / per_day
        if at_s >= plan.end_s:
            return
        yield at_s


def categories(plan: LinePlan, direction: str) -> Iterator[Category]:
    """Next is the one furthest behind its share; among equals the highest priority, and then chance."""
    chance = stream(plan.seed, "categories", direction)
    mixed = [category for category in plan.categories if category.share]
    sent = [0] * len(mixed)
    for total in count(1):
        claims = [
            (round(each.share * total - n, 9), each.priority) for each, n in zip(mixed, sent, strict=True)
        ]
        strongest = max(claims)
        equals = [i for i, claim in enumerate(claims) if claim == strongest]
        chosen = equals[chance.integers(len(equals))] if len(equals) > 1 else equals[0]
        sent[chosen] += 1
        yield mixed[chosen]

"""When a plan's own trains come, and of which category."""

from collections.abc import Iterator
from itertools import count

from station_abm.core.chance import stream
from station_abm.line.plan import DAY_S, Category, LinePlan


def arrivals_s(plan: LinePlan, direction: str, per_day: float) -> Iterator[float]:
    """When each train of a flow comes to its first station, up to the end of the run."""
    chance = stream(plan.seed, "arrivals", direction)
    at_s = 0.0
    for number in count():
        if plan.is_poisson:
            at_s += chance.exponential(DAY_S / per_day)
        else:
            at_s = number * DAY_S / per_day
        if at_s >= plan.end_s:
            return
        yield at_s


def named_trains(plan: LinePlan, direction: str) -> Iterator[tuple[str, Category]]:
    """The name and the category of each train of a flow: D1, D2 and so on, or U1, U2."""
    letter = direction[0].upper()
    for number, category in enumerate(_categories(plan, direction), 1):
        yield f"{letter}{number}", category


def _categories(plan: LinePlan, direction: str) -> Iterator[Category]:
    """Next is the one furthest behind its share; among equals the highest priority, and then chance."""
    chance = stream(plan.seed, "categories", direction)
    mixed = [category for category in plan.categories if category.share]
    sent = [0] * len(mixed)
    for total in count(1):
        claims = []
        for index, category in enumerate(mixed):
            trains_behind = round(category.share * total - sent[index], 9)
            claims.append((trains_behind, category.priority))
        strongest = max(claims)
        equals = [index for index, claim in enumerate(claims) if claim == strongest]
        chosen = equals[0]
        if len(equals) > 1:
            chosen = equals[chance.integers(len(equals))]
        sent[chosen] += 1
        yield mixed[chosen]

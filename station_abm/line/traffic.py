"""When a plan's own trains come, and of which category."""

from collections.abc import Iterator
from itertools import chain, count

from station_abm.core.chance import stream
from station_abm.line.plan import DAY_S, Category, LinePlan, TimetabledTrain


def flow(plan: LinePlan, direction: str, per_day: float) -> list[TimetabledTrain]:
    """The trains of a flow in the order of time, from the start of warming up to the end of the run."""
    early = zip(
        _warm_up_arrivals_s(plan, direction, per_day),
        named_trains(plan, direction, is_warming_up=True),
        strict=False,
    )
    counted = zip(_arrivals_s(plan, direction, per_day), named_trains(plan, direction), strict=False)
    return [
        TimetabledTrain(at_s, direction, name, category) for at_s, (name, category) in chain(early, counted)
    ]


def _arrivals_s(plan: LinePlan, direction: str, per_day: float) -> Iterator[float]:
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


def _warm_up_arrivals_s(plan: LinePlan, direction: str, per_day: float) -> list[float]:
    """When the trains come before day 1. They are drawn apart, so that the others stay the same."""
    chance = stream(plan.seed, "warm-up arrivals", direction)
    times_s: list[float] = []
    at_s = 0.0
    while True:
        if plan.is_poisson:
            at_s -= chance.exponential(DAY_S / per_day)
        else:
            at_s = -(len(times_s) + 1) * DAY_S / per_day
        if at_s < plan.start_s:
            return times_s[::-1]
        times_s.append(at_s)


def named_trains(
    plan: LinePlan, direction: str, is_warming_up: bool = False
) -> Iterator[tuple[str, Category]]:
    """The name and the category of each train of a flow: D1, D2 and so on, or U1, U2.

    Those that warm the line up are WD1, WU1 and so on.
    """
    letters = direction[0].upper()
    if is_warming_up:
        letters = f"W{letters}"
    for number, category in enumerate(_categories(plan, direction), 1):
        yield f"{letters}{number}", category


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

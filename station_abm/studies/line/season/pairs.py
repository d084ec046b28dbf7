"""Which closures may be cheaper at the same time, since the trains that one holds don't come to the other."""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, islice, product

from station_abm.studies.line.season.prices import SlotPrices
from station_abm.studies.line.season.slots import WorkSlot

_NEIGHBOURHOOD = 2  # sections
_MOST_HOURS = 8  # of a work's day, the cheapest, that are paired with another's
_MOST_PAIRS = 20_000

SlotPair = tuple[WorkSlot, WorkSlot]


def pairs_to_try(
    plan: Sequence[WorkSlot], allowed: Sequence[dict[int, list[WorkSlot]]], prices: SlotPrices
) -> Iterator[SlotPair]:
    """Pairs of windows of works near each other, the most promising first."""
    return islice(chain(_with_a_plan(plan, allowed, prices), _at_cheap_hours(allowed, prices)), _MOST_PAIRS)


def _with_a_plan(
    plan: Sequence[WorkSlot], allowed: Sequence[dict[int, list[WorkSlot]]], prices: SlotPrices
) -> list[SlotPair]:
    """Each window of a plan with those that could start with it. The dearest pairs may save most."""
    pairs = []
    for host, by_day in product(plan, allowed):
        for guest in by_day.get(host.day, ()):
            if guest.start_s == host.start_s and _are_neighbours(host, guest):
                pairs.append((host, guest))
    return sorted(pairs, key=lambda pair: -min(map(prices.alone, pair)))


def _at_cheap_hours(allowed: Sequence[dict[int, list[WorkSlot]]], prices: SlotPrices) -> Iterator[SlotPair]:
    """Any two works on any day that they share: first at the cheapest hour of each, then at the next ones."""
    cheapest = []
    for by_day in allowed:
        cheapest.append({day: sorted(slots, key=prices.alone)[:_MOST_HOURS] for day, slots in by_day.items()})
    shared_days = []
    for first, second in combinations(cheapest, 2):
        days = sorted(first.keys() & second.keys())
        if days and _are_neighbours(first[days[0]][0], second[days[0]][0]):
            shared_days += [(first[day], second[day]) for day in days]
    for first_rank, second_rank in sorted(product(range(_MOST_HOURS), repeat=2), key=sum):
        for firsts, seconds in shared_days:
            has_both = first_rank < len(firsts) and second_rank < len(seconds)
            if has_both and firsts[first_rank].is_near(seconds[second_rank]):
                yield firsts[first_rank], seconds[second_rank]


def _are_neighbours(first: WorkSlot, second: WorkSlot) -> bool:
    return first.work != second.work and abs(_position(first) - _position(second)) <= _NEIGHBOURHOOD


def _position(slot: WorkSlot) -> float:
    """Along the line, counted in sections."""
    site = slot.kind.site
    if site.section is not None:
        return site.section + 0.5
    assert site.station is not None
    return site.station

"""Looks for the cheapest set of windows: takes a few works out, puts them back, and keeps what is better."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from math import inf

from station_abm.core.chance import stream
from station_abm.files.times import DAY_S
from station_abm.scenario.line.works import SeasonWork
from station_abm.studies.line.season.estimates import limits_cost
from station_abm.studies.line.season.prices import SlotPrices
from station_abm.studies.line.season.slots import NEAR_S, WorkSlot, earliest_slots, may_join

_MOST_WORKS = 3  # taken out at a time
_MOST_WINDOWS = 6  # of each


class SlotBook:
    """The windows of a plan that is being made, and what they cost together."""

    def __init__(self, works: Sequence[SeasonWork], prices: SlotPrices) -> None:
        self._works = works
        self._prices = prices
        self.own: list[list[WorkSlot]] = [[] for _ in works]  # by work
        self._on_day: dict[int, list[WorkSlot]] = defaultdict(list)
        self._alone: dict[WorkSlot, float] = {}

    @property
    def slots(self) -> list[WorkSlot]:
        """All the windows, in the order of time."""
        return sorted(
            (slot for own in self.own for slot in own), key=lambda slot: (slot.start_s, _rank(slot))
        )

    def alone(self, slot: WorkSlot) -> float:
        """The price of a window with no other near."""
        if slot not in self._alone:
            self._alone[slot] = self._prices.alone(slot)
        return self._alone[slot]

    def add(self, slot: WorkSlot) -> None:
        """Put a window into the plan."""
        self.own[slot.work].append(slot)
        for day in _days_touched(slot):
            self._on_day[day].append(slot)

    def remove(self, slot: WorkSlot) -> None:
        """Take one out."""
        self.own[slot.work].remove(slot)
        for day in _days_touched(slot):
            self._on_day[day].remove(slot)

    def on_day(self, day: int) -> list[WorkSlot]:
        """The windows that are on, or nearly so, at some time of a day."""
        return self._on_day[day]

    def near(self, slot: WorkSlot) -> list[WorkSlot]:
        """The other windows that are on at about its time."""
        near = []
        for day in _days_touched(slot):
            for other in self._on_day[day]:
                if slot.is_near(other) and other != slot and other not in near:
                    near.append(other)
        return near

    def added_by(self, slot: WorkSlot) -> float:
        """How much dearer the closures would be with a window that is not yet in the plan."""
        near = self.near(slot)
        added = self._net(slot, near)
        for other in near:
            if _rank(slot) < _rank(other):
                others_near = self.near(other)
                added += self._net(other, [*others_near, slot]) - self._net(other, others_near)
        return added

    def _net(self, slot: WorkSlot, near: Iterable[WorkSlot]) -> float:
        """Each window pays for being beside those that rank before it, and is free inside one of them."""
        before = [other for other in near if _rank(other) < _rank(slot)]
        for other in before:
            is_either_alone = self._works[slot.work].is_alone or self._works[other.work].is_alone
            if is_either_alone and other.is_beside(slot) and other.overlaps(slot):
                return self._prices.forbidden
        if any(other.covers(slot) for other in before):
            return 0.0
        additions = [self._prices.together(other, slot) for other in before]
        saving = min([0.0, *additions])  # its trains can be saved only once
        return self.alone(slot) + saving + sum(addition for addition in additions if addition > 0)


def _rank(slot: WorkSlot) -> tuple[float, ...]:
    """Whatever can cover another window ranks before it."""
    site = slot.kind.site
    return -slot.kind.length_s, -len(site.tracks), -len(site.station_tracks), slot.work, slot.start_s


def _days_touched(slot: WorkSlot) -> range:
    return range(int((slot.start_s - NEAR_S) // DAY_S) + 1, int((slot.end_s + NEAR_S) // DAY_S) + 2)


class SeasonSearch:
    """Finds the days and hours of all the works, at the prices as they stand."""

    def __init__(
        self,
        works: Sequence[SeasonWork],
        allowed: Sequence[dict[int, list[WorkSlot]]],
        limit_steps: Sequence[Sequence[tuple[float, float]]],
        prices: SlotPrices,
    ) -> None:
        self._works = works
        self._in_order_of_time = allowed
        self._limit_steps = limit_steps
        self._prices = prices
        self._book = SlotBook(works, prices)
        self._chance = stream(0, "season")
        self._allowed = []  # the cheapest of each day first
        for by_day in allowed:
            self._allowed.append({day: sorted(slots, key=self._book.alone) for day, slots in by_day.items()})

    def best(self, rounds: int, start: Sequence[WorkSlot] = ()) -> list[WorkSlot]:
        """The plan after so many rounds, from `start` if that is given."""
        for slot in start:
            self._book.add(slot)
        numbers = range(len(self._works))
        for number in sorted(
            numbers, key=lambda number: len(self._allowed[number]) / self._works[number].windows
        ):
            if self._fill(number) == inf:  # long windows have got in each other's way
                self._take_out(list(self._book.own[number]))
                self._put_in(earliest_slots(self._in_order_of_time[number], self._works[number].windows))
        for turn in range(rounds):
            self._try_again(turn % len(numbers))
        return self._book.slots

    def _try_again(self, number: int) -> None:
        """Plan a work anew, with a few that it could share a closure with or is in the way of."""
        numbers = self._with_related(number)
        old = []
        for each in numbers:
            own = self._book.own[each]
            old += [own[index] for index in self._chance.permutation(len(own))[:_MOST_WINDOWS]]
        saved = self._take_out(old)
        kept = {slot for each in numbers for slot in self._book.own[each]}
        spent = 0.0
        if self._chance.random() < 0.5:
            spent += self._add_by_chance(numbers[0])
        for each in numbers:
            spent += self._fill(each)
        if spent >= saved:
            self._take_out([slot for each in numbers for slot in self._book.own[each] if slot not in kept])
            self._put_in(old)

    def _with_related(self, number: int) -> list[int]:
        site = self._works[number].site
        related = {each for each, work in enumerate(self._works) if work.site.is_beside(site)}
        for slot in self._book.own[number]:
            related.update(other.work for other in self._book.near(slot))
        related.add(int(self._chance.integers(len(self._works))))
        others = self._chance.permutation(sorted(related - {number}))[: self._chance.integers(_MOST_WORKS)]
        return [int(each) for each in self._chance.permutation([number, *others])]

    def _take_out(self, slots: Iterable[WorkSlot]) -> float:
        """Gives what that saves."""
        saved = 0.0
        for slot in slots:
            self._book.remove(slot)
            saved += self._book.added_by(slot) + self._limit_added(slot)
        return saved

    def _put_in(self, slots: Iterable[WorkSlot]) -> None:
        for slot in slots:
            self._book.add(slot)

    def _fill(self, number: int) -> float:
        """Give a work the windows that it lacks. Gives their cost, which is infinite if there is no room."""
        lacking = self._works[number].windows - len(self._book.own[number])
        return sum(self._add_cheapest(number) for _ in range(lacking))

    def _add_cheapest(self, number: int) -> float:
        own = self._book.own[number]
        best = None
        least = inf
        for day, slots in self._allowed[number].items():
            if any(other.day == day for other in own):
                continue
            for_limit = self._limit_added(slots[0])
            for slot in self._worth_trying(slots, least - for_limit):
                if may_join(slot, own):
                    cost = self._book.added_by(slot) + for_limit
                    if cost < least:
                        best = slot
                        least = cost
        if best is None:
            return inf
        return self._add(best)

    def _add_by_chance(self, number: int) -> float:
        """A window on any day, at one of its better hours, lets other works follow it there."""
        days = list(self._allowed[number])
        slots = self._allowed[number][days[self._chance.integers(len(days))]]
        slot = slots[min(self._chance.geometric(0.4), len(slots)) - 1]
        if not may_join(slot, self._book.own[number]):
            return 0.0
        return self._add(slot)

    def _add(self, slot: WorkSlot) -> float:
        cost = self._book.added_by(slot) + self._limit_added(slot)
        self._book.add(slot)
        return cost

    def _worth_trying(self, slots: Sequence[WorkSlot], bound: float) -> Iterator[WorkSlot]:
        """A day's cheapest starts, up to one that is in nobody's way; and those that suit another window."""
        own = self._book.own[slots[0].work]
        for slot in slots:
            if self._book.alone(slot) >= bound:
                break
            yield slot
            if not self._book.near(slot) and may_join(slot, own):
                break
        for other in self._book.on_day(slots[0].day):
            if other.is_beside(slots[0]):
                yield from islice((slot for slot in slots if slot.covers(other) or other.covers(slot)), 1)
            if self._prices.may_save(other.kind, slots[0].kind):
                overlapping = [slot for slot in slots if slot.overlaps(other)]
                yield from (slot for slot in overlapping if self._prices.together(other, slot) < 0)

    def _limit_added(self, slot: WorkSlot) -> float:
        steps = self._limit_steps[slot.work]
        if not steps:
            return 0.0
        ends_s = [other.end_s for other in self._book.own[slot.work]]
        before = sorted(end_s for end_s in ends_s if end_s < slot.end_s)[-1:]
        after = sorted(end_s for end_s in ends_s if end_s > slot.end_s)[:1]
        return limits_cost(steps, [*before, slot.end_s, *after]) - limits_cost(steps, [*before, *after])

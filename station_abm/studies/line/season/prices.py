"""The price of each window that a work may have, and of two that are on at once."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import zip_longest

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.line.plan import LinePlan
from station_abm.scenario.line.sites import section_closures
from station_abm.studies.line.season.estimates import RulesOfThumb
from station_abm.studies.line.season.probes import Prober
from station_abm.studies.line.season.slots import USUAL_START_S, ClosureKind, WorkSlot
from station_abm.studies.line.season.tariff import SeasonTariff

_UNTRIED_PAIR = 0.25  # of the cheaper one's price; two closures at once are taken to be worse than apart

Case = tuple[ClosureKind, Hashable]  # all the slots of a case cost the same


class SlotPrices:
    """Tries the most promising closures by short runs. The others are priced as no better than those."""

    def __init__(self, plan: LinePlan, tariff: SeasonTariff, rules: RulesOfThumb, prober: Prober) -> None:
        self._plan = plan
        self._tariff = tariff
        self._rules = rules
        self._prober = prober
        self._cases: dict[tuple[ClosureKind, float], Case] = {}  # by kind and start
        self._guessed: dict[Case, float] = {}
        self._tried: dict[Case, float] = {}
        self._surplus: dict[ClosureKind, float] = defaultdict(float)  # the most that a run added to a guess
        self._pairs: dict[Hashable, float] = {}
        self._saving_kinds: set[frozenset[ClosureKind]] = set()
        self.forbidden = 1000 * tariff.breach  # only the lack of any other day makes the search pay it
        self._marked: dict[Case, float] = defaultdict(float)

    def try_slots(self, slots: Iterable[WorkSlot], goes_on: Callable[[], bool]) -> None:
        """Run the cases of each kind in turn, the most promising first, while `goes_on` says so."""
        samples: dict[Case, WorkSlot] = {}
        counts: Counter[Case] = Counter()
        for slot in slots:
            samples.setdefault(self._case(slot), slot)
            counts[self._case(slot)] += 1
        queues: dict[ClosureKind, list[WorkSlot]] = defaultdict(list)
        for case in sorted(
            samples, key=lambda case: (self._guessed[case], -counts[case], _oddness(samples[case]))
        ):
            queues[samples[case].kind].append(samples[case])
        for turn, row in enumerate(zip_longest(*queues.values())):
            for slot in filter(None, row):
                if not goes_on() and turn:
                    return
                self._try(slot)

    def try_pair(self, first: WorkSlot, second: WorkSlot) -> None:
        """Run two closures together."""
        key = self._pair(first, second)
        if key in self._pairs or first.covers(second) or second.covers(first):
            return
        if self._is_closed_anyway(first) or self._is_closed_anyway(second):
            return
        self._try(first)
        self._try(second)
        added = self._prober.price([first, second]) - self._delay(first) - self._delay(second)
        if first.is_beside(second) and first.overlaps(second):
            shared_s = min(first.end_s, second.end_s) - max(first.start_s, second.start_s)
            added -= self._tariff.closing(shared_s)
        self._pairs[key] = added
        if added < 0:
            self._saving_kinds.add(frozenset([first.kind, second.kind]))

    def may_save(self, first: ClosureKind, second: ClosureKind) -> bool:
        """Whether closures of two kinds have been found cheaper together, at any time."""
        return frozenset([first, second]) in self._saving_kinds

    def mark(self, slot: WorkSlot, penalty: float) -> None:
        """Note that the full run has shown a closure to harm protected trains."""
        self._marked[self._case(slot)] += penalty

    def alone(self, slot: WorkSlot) -> float:
        """The price of a window, if no other of the plan is near. Of two equal ones, the usual hour wins."""
        tie_breaker = 1e-6 * (_oddness(slot) + slot.start_s / self._plan.end_s)
        if self._is_closed_anyway(slot):
            return tie_breaker
        return (
            self._delay(slot)
            + self._marked[self._case(slot)]
            + self._tariff.closing(slot.kind.length_s)
            + tie_breaker
        )

    def together(self, first: WorkSlot, second: WorkSlot) -> float:
        """What two closures that are near in time add to their prices. It may be a saving."""
        known = self._pairs.get(self._pair(first, second))
        if known is not None:
            return known
        if first.is_beside(second) and first.overlaps(second):  # a longer closure, or both tracks
            return self._tariff.breach
        return _UNTRIED_PAIR * min(self._delay(first), self._delay(second), self._tariff.breach)

    def _case(self, slot: WorkSlot) -> Case:
        key = slot.kind, slot.start_s
        if key not in self._cases:
            case = slot.kind, self._prober.setting(slot.start_s, slot.end_s)
            self._cases[key] = case
            if case not in self._guessed:
                self._guessed[case] = self._rules.closure(slot)
        return self._cases[key]

    def _pair(self, first: WorkSlot, second: WorkSlot) -> Hashable:
        return frozenset([self._case(first), self._case(second)]), abs(first.start_s - second.start_s)

    def _try(self, slot: WorkSlot) -> None:
        case = self._case(slot)
        if case not in self._tried:
            self._tried[case] = self._prober.price([slot])
            self._surplus[slot.kind] = max(self._surplus[slot.kind], self._tried[case] - self._guessed[case])

    def _delay(self, slot: WorkSlot) -> float:
        case = self._case(slot)
        if case in self._tried:
            return self._tried[case]
        return self._guessed[case] + self._surplus[slot.kind]

    def _is_closed_anyway(self, slot: WorkSlot) -> bool:
        """Whether the scenario's own windows close all that it needs."""
        needed = section_closures("", slot.kind.site, [(slot.start_s, slot.end_s)])
        for closure in needed:
            spans = self._plan.closures_of(closure.section, closure.track)
            if not _within(slot, spans):
                return False
        return bool(needed)


def _within(slot: WorkSlot, spans: Sequence[tuple[float, float]]) -> bool:
    return any(start_s <= slot.start_s and slot.end_s <= end_s for start_s, end_s in spans)


def _oddness(slot: WorkSlot) -> float:
    """By how many hours it starts before or after the usual time."""
    return abs(slot.start_s % DAY_S - USUAL_START_S) / HOUR_S

"""The steps of planning a season, from the list of works to a plan that a full run has checked."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from station_abm.core.collector import seldom_collecting
from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.errors import InputError, at
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.line.record import WINDOW, LineRecord
from station_abm.scenario import Draft
from station_abm.scenario.line import PreparedLine
from station_abm.studies.line.season.check import CheckedPlan, PlanChecker, season_record
from station_abm.studies.line.season.estimates import RulesOfThumb
from station_abm.studies.line.season.pairs import pairs_to_try
from station_abm.studies.line.season.prices import SlotPrices
from station_abm.studies.line.season.probes import Prober
from station_abm.studies.line.season.search import SeasonSearch
from station_abm.studies.line.season.slots import (
    USUAL_START_S,
    WorkSlot,
    check_room,
    earliest_slots,
    may_join,
    slots_by_day,
)
from station_abm.studies.line.season.tariff import SeasonTariff
from station_abm.studies.line.trials import prepared_line
from station_abm.texts import Text

MAX_SEASON_DAYS = 400
MAX_SEASON_WINDOWS = 1000
# How many seasons' worth of time the short runs may take, of one closure and of two.
_SINGLE_SEASONS = 12
_PAIR_SEASONS = 3
_SHORTEST_SEASON_S = 20 * DAY_S  # a shorter one gets as much
_ROUNDS_PER_WORK = 10
_FEWEST_ROUNDS = 100
_REPAIRS = 3


class SeasonPlan(NamedTuple):
    """The plan that was chosen, and the naive one beside it."""

    prepared: PreparedLine
    chosen: CheckedPlan
    naive: CheckedPlan  # each work apart, on its first days, in the morning


@seldom_collecting()
def plan_season(draft: Draft, on_progress: ProgressCallback | None = None) -> SeasonPlan:
    """Find windows for the scenario's list of works. Its own windows stay as they are."""
    prepared = prepared_line(draft)
    _check_season(draft, prepared)
    return _SeasonPlanner(prepared, SeasonTariff(prepared, draft.document.place), on_progress).plan()


def _check_season(draft: Draft, prepared: PreparedLine) -> None:
    place = draft.document.place
    if not prepared.works:
        raise InputError(
            at(place("season"), Text("no work is listed. Give a table of works, or type them in."))
        )
    if None in prepared.plan.per_day.values():
        cause = Text("at saturation every train waits, so delay has no price. Give the trains a day.")
        raise InputError(at(place("traffic"), cause))
    windows = sum(work.windows for work in prepared.works)
    if prepared.plan.days > MAX_SEASON_DAYS or windows > MAX_SEASON_WINDOWS:
        cause = Text(
            "a season has up to {days} days and {windows} windows. Plan it in parts.",
            days=MAX_SEASON_DAYS,
            windows=MAX_SEASON_WINDOWS,
        )
        raise InputError(at(place("season"), cause))


class _SeasonPlanner:
    def __init__(
        self, prepared: PreparedLine, tariff: SeasonTariff, on_progress: ProgressCallback | None
    ) -> None:
        plan = prepared.plan
        self._prepared = prepared
        self._on_progress = on_progress
        self._allowed = [slots_by_day(number, work, plan.end_s) for number, work in enumerate(prepared.works)]
        check_room(prepared.works, self._allowed)
        self._season_s = max(plan.end_s, _SHORTEST_SEASON_S)
        open_record = season_record(prepared, [])
        rules = RulesOfThumb(open_record, tariff)
        self._limit_steps = [rules.limit_steps(work) for work in prepared.works]
        self._prober = Prober(plan, tariff, _filling_time_s(open_record))
        self._prices = SlotPrices(plan, tariff, rules, self._prober)
        self._checker = PlanChecker(prepared, tariff, open_record)

    def plan(self) -> SeasonPlan:
        self._prices.try_slots(self._every_slot(), lambda: self._has_time(_SINGLE_SEASONS))
        slots = self._searched()
        for host, guest in pairs_to_try(slots, self._allowed, self._prices):
            if not self._has_time(_SINGLE_SEASONS + _PAIR_SEASONS):
                break
            self._prices.try_pair(host, guest)
        self._tell(0.8)
        tried = [self._checker.checked(self._searched(slots))]
        for repair in range(_REPAIRS):
            self._tell(0.84 + 0.04 * repair)
            if not self._mark_culprits(tried[-1]):
                break
            slots = self._searched(tried[-1].slots)
            if any(slots == checked.slots for checked in tried):
                break
            tried.append(self._checker.checked(slots))
        self._tell(0.96)
        naive = self._checker.checked(naive_slots(self._prepared, self._allowed))
        if not clashes(self._prepared, naive.slots):
            tried.append(naive)
        return SeasonPlan(
            self._prepared, min(tried, key=lambda checked: (checked.penalty, checked.cost)), naive
        )

    def _tell(self, share: float) -> None:
        if self._on_progress and not self._on_progress(share):
            raise Stopped

    def _has_time(self, seasons: int) -> bool:
        used = self._prober.simulated_s / self._season_s
        self._tell(0.05 + 0.7 * min(used / (_SINGLE_SEASONS + _PAIR_SEASONS), 1))
        return used < seasons

    def _every_slot(self) -> Iterator[WorkSlot]:
        for by_day in self._allowed:
            for slots in by_day.values():
                yield from slots

    def _searched(self, start: Sequence[WorkSlot] = ()) -> list[WorkSlot]:
        works = self._prepared.works
        rounds = _ROUNDS_PER_WORK * len(works)
        if start:
            rounds //= 3
        search = SeasonSearch(works, self._allowed, self._limit_steps, self._prices)
        return search.best(max(rounds, _FEWEST_ROUNDS), start)

    def _mark_culprits(self, checked: CheckedPlan) -> bool:
        """Make dearer each closure that held a protected train. Gives whether there was any."""
        is_any = False
        works = self._prepared.works
        for train in checked.trains:
            if train.penalty and train.root and train.root.kind == WINDOW:
                own = [slot for slot in checked.slots if works[slot.work].name == train.root.name]
                nearest = min(own, key=lambda slot: abs((slot.start_s + slot.end_s) / 2 - train.at_s))
                self._prices.mark(nearest, train.penalty)
                is_any = True
        return is_any


def _filling_time_s(record: LineRecord) -> float:
    """The longest that a train takes alone."""
    longest_s = max((journey.alone_s - journey.offered_s for journey in record.journeys), default=0.0)
    return min(longest_s + HOUR_S / 2, DAY_S)


def naive_slots(prepared: PreparedLine, allowed: Sequence[dict[int, list[WorkSlot]]]) -> list[WorkSlot]:
    """Each work in turn takes its first days on which its place is free, as near to 09:00 as it may."""
    slots: list[WorkSlot] = []
    for work, by_day in zip(prepared.works, allowed, strict=True):
        mornings = [
            min(own, key=lambda slot: abs(slot.start_s % DAY_S - USUAL_START_S)) for own in by_day.values()
        ]
        mornings.sort(key=lambda slot: any(slot.is_beside(other) and slot.overlaps(other) for other in slots))
        own: list[WorkSlot] = []
        for slot in mornings:
            if len(own) < work.windows and may_join(slot, own):
                own.append(slot)
        slots += own if len(own) == work.windows else earliest_slots(by_day, work.windows)
    return sorted(slots, key=lambda slot: slot.start_s)


def clashes(prepared: PreparedLine, slots: Sequence[WorkSlot]) -> list[WorkSlot]:
    """The windows of works that can't share a closure, and yet have another in their place."""
    clashing = []
    for slot in slots:
        if prepared.works[slot.work].is_alone:
            others = [other for other in slots if other != slot]
            if any(slot.is_beside(other) and slot.overlaps(other) for other in others):
                clashing.append(slot)
    return clashing

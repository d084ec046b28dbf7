"""The search for the cheapest policy, number of slots and train size that meets a reliability target.

Settings are screened on one stream of arrivals. The best few are then run on fresh streams, since the
best of many on one stream owes something to luck.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from station_abm.accumulation.costs import YEAR_DAYS
from station_abm.core.departures import POLICIES
from station_abm.core.progress import ProgressCallback
from station_abm.scenario import Draft
from station_abm.studies.accumulation.options import (
    PolicyTrials,
    TriedPolicy,
    cheapest,
    prepared_accumulation,
    replicated,
)

REPLICATIONS = 5
_WAGONS = 500_000
_RUNNERS_UP = 2
_SIZES = 10  # in the first pass
_SCREENING = 0.7  # its share of the work


@dataclass(frozen=True, eq=False)
class SearchResult:
    """The best setting that a search found, beside the scenario's own and the runners-up."""

    trials: PolicyTrials
    best: TriedPolicy | None  # none, if nothing meets the target
    own: TriedPolicy
    finalists: Sequence[TriedPolicy]  # `own` and `best` are among them; the cheapest first
    stopped: bool


def search(
    draft: Draft,
    replications: int = REPLICATIONS,
    workers: int = 1,
    on_progress: ProgressCallback | None = None,
) -> SearchResult:
    """Find the cheapest setting, with trains of up to `max_train_wagons`, or else `train_wagons`."""
    prepared = prepared_accumulation(draft)
    is_stopped = False

    def goes_on(share: float) -> bool:
        nonlocal is_stopped
        if on_progress and not is_stopped:
            is_stopped = not on_progress(share)
        return not is_stopped

    def final_goes_on(share: float) -> bool:
        return goes_on(_SCREENING + share * (1 - _SCREENING))

    trials = PolicyTrials(prepared, _WAGONS)
    for share in _screen(trials):
        if not goes_on(share * _SCREENING):
            break
    finalists = _finalists(trials)
    if replications > 1 and not prepared.settings.wagons and not is_stopped:
        fresh = range(1, replications + 1)
        finalists = replicated(draft, prepared, finalists, fresh, workers, final_goes_on)
    ranked = sorted(finalists, key=lambda option: (not option.is_stable, option.cost))
    return SearchResult(trials, cheapest(finalists, trials.target), finalists[0], ranked, is_stopped)


def _screen(trials: PolicyTrials) -> Iterator[float]:
    """Yields the share that is done after each run."""
    longest = trials.prepared.settings.longest_train_wagons
    # A timetable gains nothing from shorter trains: they cost the same, and leave more behind.
    for least in (1, trials.least_wagons):
        for _ in trials.scan("rigid", longest, least):
            yield 0.05
    step = max(1, longest // _SIZES)
    yield from _by_size(trials, range(longest, 0, -step), 0.1, 0.6)
    while step > 1:  # look ever more closely around the best size
        not_rigid = [option for option in trials.tried if option.departures.policy != "rigid"]
        best = cheapest(not_rigid, trials.target)
        if not best:
            return
        largest = min(best.departures.train_wagons + step - 1, longest)
        smallest = max(best.departures.train_wagons - step + 1, 1)
        step = max(1, step // 5)
        yield from _by_size(trials, range(largest, smallest - 1, -step), 0.6, 1)


def _by_size(trials: PolicyTrials, sizes: range, from_share: float, to_share: float) -> Iterator[float]:
    wagons_per_year = trials.arrivals.wagons_per_day * YEAR_DAYS
    per_train = trials.prepared.settings.costs.per_train
    for done, size in enumerate(sizes):
        share = from_share + (to_share - from_share) * done / len(sizes)
        if wagons_per_year * per_train / size > trials.to_beat:  # full trains alone would cost more
            return
        trials.option(policy="norm", train_wagons=size)
        yield share
        for _ in trials.scan("flexible", size):
            yield share


def _finalists(trials: PolicyTrials) -> list[TriedPolicy]:
    """The scenario's own first. Then the cheapest few, one with a margin, and the best of each policy."""
    tried = trials.tried
    target = trials.target
    best = cheapest(tried, target)
    if not best:
        best = max(tried, key=lambda option: (option.is_stable, option.kpis["reliability"]))
    chosen = list(dict.fromkeys([trials.own, best]))

    def is_new(option: TriedPolicy) -> bool:
        return not any(_are_alike(option, kept) for kept in chosen)

    def add(least_reliability: float, policies: Sequence[str]) -> None:
        others = [option for option in tried if option.departures.policy in policies and is_new(option)]
        runner_up = cheapest(others, least_reliability)
        if runner_up:
            chosen.append(runner_up)

    for _ in range(_RUNNERS_UP):
        add(target, POLICIES)
    with_margin = target + (1 - target) / 4
    if with_margin > max(option.kpis["reliability"] for option in chosen):
        add(with_margin, POLICIES)
    for policy in POLICIES:
        if not any(option.departures.policy == policy and option.meets(target) for option in chosen):
            add(target, [policy])
    return chosen


def _are_alike(one: TriedPolicy, other: TriedPolicy) -> bool:
    """Such as `norm`, and `flexible` with slots so rare that they never come."""
    figures = "trains_per_year", "wagon_hours_per_year", "reliability"
    return all(math.isclose(one.kpis[kpi], other.kpis[kpi], rel_tol=0.01) for kpi in figures)

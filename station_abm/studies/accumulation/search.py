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
from station_abm.studies.accumulation.options import PolicyTrials, TriedPolicy, cheapest, job_of, replicated

REPLICATIONS = 5
_WAGONS = 500_000
_RUNNERS_UP = 2
_SIZES = 10  # in the first pass
_SCREENING = 0.7  # its share of the work


@dataclass(frozen=True, eq=False)
class SearchResult:
    bench: PolicyTrials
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
    """The scenario's `train_wagons` is the longest train that may run."""
    prepared, stopped = job_of(draft), False

    def goes_on(share: float) -> bool:
        nonlocal stopped
        stopped = stopped or bool(on_progress and not on_progress(share))
        return not stopped

    bench = PolicyTrials(prepared, _WAGONS)
    for share in _screen(bench):
        if not goes_on(share * _SCREENING):
            break
    finalists = _finalists(bench)
    if replications > 1 and not prepared.settings.wagons and not stopped:
        fresh = range(1, replications + 1)
        finalists = replicated(
            draft,
            prepared,
            finalists,
            fresh,
            workers,
            lambda share: goes_on(_SCREENING + share * (1 - _SCREENING)),
        )
    ranked = sorted(finalists, key=lambda option: (not option.is_stable, option.cost))
    return SearchResult(bench, cheapest(finalists, bench.target), finalists[0], ranked, stopped)


def _screen(bench: PolicyTrials) -> Iterator[float]:
    """Yields the share that is done after each run."""
    longest = bench.prepared.departures.train_wagons
    # A timetable gains nothing from shorter trains: they cost the same, and leave more behind.
    for least in 1, bench.least_wagons:
        yield from (0.05 for _ in bench.scan("rigid", longest, least))
    step = max(1, longest // _SIZES)
    yield from _by_size(bench, range(longest, 0, -step), 0.1, 0.6)
    while step > 1:
        free = [option for option in bench.tried if option.departures.policy != "rigid"]
        if not (best := cheapest(free, bench.target)):
            return
        size, reach, step = best.departures.train_wagons, step - 1, max(1, step // 5)
        yield from _by_size(bench, range(min(size + reach, longest), max(size - reach, 1) - 1, -step), 0.6, 1)


def _by_size(bench: PolicyTrials, sizes: range, start: float, end: float) -> Iterator[float]:
    per_year = bench.arrivals.wagons_per_day * YEAR_DAYS * bench.prepared.settings.costs.per_train
    for done, size in enumerate(sizes):
        share = start + (end - start) * done / len(sizes)
        if per_year / size > bench.to_beat:  # its trains alone cost more, even if all are full
            return
        bench.option(policy="norm", train_wagons=size)
        yield share
        yield from (share for _ in bench.scan("flexible", size))


def _finalists(bench: PolicyTrials) -> list[TriedPolicy]:
    """The scenario's own first. Then the cheapest few, one with a margin, and the best of each policy."""
    tried, target = bench.tried, bench.target
    best = cheapest(tried, target) or max(tried, key=lambda each: (each.is_stable, each.kpis["reliability"]))
    chosen = list(dict.fromkeys([bench.own, best]))

    def add(least_reliability: float, policies: Sequence[str]) -> None:
        others = (each for each in tried if not any(_are_alike(each, kept) for kept in chosen))
        if option := cheapest(
            (each for each in others if each.departures.policy in policies), least_reliability
        ):
            chosen.append(option)

    for _ in range(_RUNNERS_UP):
        add(target, POLICIES)
    if (margin := target + (1 - target) / 4) > max(each.kpis["reliability"] for each in chosen):
        add(margin, POLICIES)
    for policy in POLICIES:
        if not any(each.departures.policy == policy and each.meets(target) for each in chosen):
            add(target, [policy])
    return chosen


def _are_alike(one: TriedPolicy, other: TriedPolicy) -> bool:
    """Such as `norm`, and `flexible` with slots so rare that they never come."""
    figures = "trains_per_year", "wagon_hours_per_year", "reliability"
    return all(math.isclose(one.kpis[kpi], other.kpis[kpi], rel_tol=0.01) for kpi in figures)

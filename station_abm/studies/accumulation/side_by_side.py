"""The policies on the same arrivals, at the scenario's own train size."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from station_abm.core.departures import MAX_SLOTS
from station_abm.core.progress import ProgressCallback
from station_abm.scenario import Draft
from station_abm.scenario.accumulation import PreparedAccumulation
from station_abm.studies.accumulation.options import PolicyTrials, TriedPolicy, cheapest, replicated

_WAGONS = 2_100_000  # the Odesa study fits
_BEYOND = 5  # slots past the need, so that a curve shows its shape


@dataclass(frozen=True, eq=False)
class SideBySide:
    bench: PolicyTrials
    options: Sequence[TriedPolicy]  # `norm` first; `own` and `best` are among them
    own: TriedPolicy
    best: TriedPolicy | None  # the cheapest of all that were tried that meets the reliability target
    curves: Sequence[Sequence[TriedPolicy]]  # for each policy with slots, more and more of them

    def replicated(
        self, draft: Draft, count: int, workers: int = 1, on_progress: ProgressCallback | None = None
    ) -> Self:
        """With intervals. A log has no chance in it, and so none."""
        if count < 2 or self.bench.prepared.settings.wagons:
            return self
        options = replicated(draft, self.bench.prepared, self.options, range(count), workers, on_progress)
        own = options[self.options.index(self.own)]
        return replace(self, options=options, own=own, best=cheapest(options, self.bench.target))


def side_by_side(prepared: PreparedAccumulation) -> SideBySide:
    bench, given = PolicyTrials(prepared, _WAGONS), prepared.departures
    needed = min(given.slots_needed(prepared.arrivals.wagons_per_day), MAX_SLOTS)
    enough = {} if given.slots >= needed else {"slots_per_day": needed, "slot_times": ()}
    options = [
        bench.option(policy="norm"),
        bench.option(policy="rigid", min_wagons=1),
        bench.option(policy="rigid", min_wagons=1, **enough),
        bench.option(policy="rigid", min_wagons=bench.least_wagons, **enough),
        bench.option(policy="flexible", min_wagons=given.min_wagons if given.policy == "flexible" else 1),
    ]
    kinds = dict.fromkeys(
        (option.departures.policy, option.departures.least_wagons) for option in options[1:]
    )
    curves = [list(bench.scan(policy, given.train_wagons, least, _BEYOND)) for policy, least in kinds]
    best = cheapest(bench.tried, bench.target)
    shown = list(dict.fromkeys([*options, bench.own, best or bench.own]))
    return SideBySide(bench, shown, bench.own, best, [curve for curve in curves if curve])

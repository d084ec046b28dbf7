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
    """The policies' results on the same arrivals, and how they change with the slots."""

    trials: PolicyTrials
    options: Sequence[TriedPolicy]  # `norm` first; `own` and `best` are among them
    own: TriedPolicy
    best: TriedPolicy | None  # the cheapest of all that were tried that meets the reliability target
    curves: Sequence[Sequence[TriedPolicy]]  # for each policy with slots, more and more of them

    def replicated(
        self, draft: Draft, count: int, workers: int = 1, on_progress: ProgressCallback | None = None
    ) -> Self:
        """The same study over `count` runs, with intervals. A log has no chance in it, and so none."""
        if count < 2 or self.trials.prepared.settings.wagons:
            return self
        options = replicated(draft, self.trials.prepared, self.options, range(count), workers, on_progress)
        own = options[self.options.index(self.own)]
        return replace(self, options=options, own=own, best=cheapest(options, self.trials.target))


def side_by_side(prepared: PreparedAccumulation) -> SideBySide:
    """Try each policy with the scenario's slots, and `rigid` also with enough of them to be stable."""
    trials = PolicyTrials(prepared, _WAGONS)
    own = prepared.departures
    needed = min(own.slots_needed(prepared.arrivals.wagons_per_day), MAX_SLOTS)
    enough_slots = {}
    if own.slots < needed:
        enough_slots = {"slots_per_day": needed, "slot_times": ()}
    norm = trials.option(policy="norm")
    with_slots = [
        trials.option(policy="rigid", min_wagons=1),
        trials.option(policy="rigid", min_wagons=1, **enough_slots),
        trials.option(policy="rigid", min_wagons=trials.least_wagons, **enough_slots),
        trials.option(policy="flexible", min_wagons=own.min_wagons if own.policy == "flexible" else 1),
    ]
    kinds = [(option.departures.policy, option.departures.least_wagons) for option in with_slots]
    curves = []
    for policy, least in dict.fromkeys(kinds):
        curve = list(trials.scan(policy, own.train_wagons, least, _BEYOND))
        if curve:
            curves.append(curve)
    best = cheapest(trials.tried, trials.target)
    shown = list(dict.fromkeys([norm, *with_slots, trials.own, best or trials.own]))
    return SideBySide(trials, shown, trials.own, best, curves)

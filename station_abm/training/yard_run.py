"""A trainee's steps, put to the yard's own dispatcher one decision at a time."""

from collections.abc import Sequence
from dataclasses import replace

from station_abm.scenario.sorting import PreparedSorting, SortingRun
from station_abm.scenario.sorting.roll_warnings import hard_couplings
from station_abm.shunting.goal import unmet
from station_abm.shunting.plan import Step, in_series
from station_abm.trace import results
from station_abm.yard.model import YardModel


class YardRun(SortingRun):
    """Unlike a plan's steps, these keep their order, and each may come after a pause for thought."""

    def __init__(
        self, prepared: PreparedSorting, steps: Sequence[Step], waits_s: Sequence[float] = ()
    ) -> None:
        self.prepared = replace(prepared, plan=sorted(steps, key=lambda step: step.number), planned=None)
        self.model = YardModel(prepared.site, prepared.yard, seed=prepared.settings.seed)
        self._give(steps, waits_s)
        self.trace = self.model.trace
        self.yard = self.model.dispatcher.yard
        self.duration_s = self.trace.duration_s
        self.warnings = [*prepared.warnings, *hard_couplings(self.trace.rolls)]
        self.unmet = list(unmet(prepared.settings.goal, prepared.site, self.yard))
        self.kpis = results.kpis(self.trace) | {"solved": int(not self.unmet and not self.trace.failure)}

    def _give(self, steps: Sequence[Step], waits_s: Sequence[float]) -> None:
        model = self.model
        pauses_s = dict(zip([step.number for step in steps], waits_s, strict=False))
        for step in in_series(steps):
            # A humping is unbroken, so all its cuts are thought over before it starts.
            wait_s = sum(pauses_s.get(row.number, 0) for row in step.series)
            model.advance()
            if model.decision and wait_s:
                self._think(wait_s)
            if model.decision is None:
                break  # a step was refused
            model.answer(step)
        model.policy = _no_order
        model.advance()

    def _think(self, wait_s: float) -> None:
        """Give no order for a while. Those given before are carried on."""
        model = self.model
        model.clock.timeout(wait_s)  # the clock gets there even if the work runs out
        model.policy = _no_order
        model.advance(model.now_s + wait_s)
        model.policy = None
        model.dispatcher.wake()
        model.advance()


def _no_order(decision: object) -> None:
    return None

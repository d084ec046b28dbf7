"""A trainee's steps, put to the yard's own dispatcher one decision at a time."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from station_abm.core.decision import Decision
from station_abm.scenario.sorting import PreparedSorting, SortingRun
from station_abm.shunting.goal import unmet
from station_abm.shunting.plan import Step
from station_abm.shunting.state import Yard
from station_abm.trace import results
from station_abm.yard.model import YardModel


class YardRun(SortingRun):
    """Unlike a plan's steps, these keep their order, and each may come after a pause for thought."""

    def __init__(
        self, prepared: PreparedSorting, steps: Sequence[Step], waits_s: Sequence[float] = ()
    ) -> None:
        self.prepared = replace(prepared, plan=sorted(steps, key=lambda step: step.number), planned=None)
        self._steps, self._waits_s = deque[Step](), deque(waits_s)
        self._is_thinking = False
        self.model = YardModel(prepared.site, prepared.yard, self._answer, prepared.settings.seed)
        self._steps += steps  # only now, since a pause needs the model's clock
        self.model.dispatcher.give_out_work()
        self.model.advance()
        self.trace, self.yard = self.model.trace, self.model.dispatcher.yard
        self.duration_s, self.warnings = self.trace.duration_s, list(prepared.warnings)
        self.unmet = list(unmet(prepared.settings.goal, prepared.site, self.yard))
        self.kpis = results.kpis(self.trace) | {"solved": int(not self.unmet and not self.trace.failure)}

    def _answer(self, decision: Decision[Yard]) -> Step | None:
        if self._is_thinking or not self._steps:
            return None
        if self._waits_s and (wait_s := self._waits_s.popleft()):
            self._is_thinking = True
            self._waits_s.appendleft(0)
            self.model.clock.timeout(wait_s).callbacks.append(self._thought)
            return None
        return self._steps.popleft()

    def _thought(self, _: object) -> None:
        self._is_thinking = False
        self.model.dispatcher.give_out_work()

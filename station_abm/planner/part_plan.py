"""A plan as far as it has been worked out, timed as it will run: with the waits for cuts that still roll."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from station_abm.planner.effort import Budget
from station_abm.shunting.clearing import may_start_s, throws_due
from station_abm.shunting.move import Move, Release, RouteSetting
from station_abm.shunting.plan import Step, in_rows, in_series
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.trace.record import Roll

_STEP_WORK = 120  # of a `Budget`, for the rules to work one step out


@dataclass(eq=False, repr=False)
class PartPlan:
    """Some steps, one after another. Plans that begin alike share the work on their beginning."""

    site: Site
    yard: Yard  # once the steps are done, and their cuts stand
    budget: Budget = field(default_factory=lambda: Budget(0))  # is told of the work
    now_s: float = 0  # when the locomotive is free
    rolling: Sequence[Roll] = ()  # the cuts that are then still under way
    last: Move | None = None
    before: "PartPlan | None" = None
    rows: int = 0  # that the plan has so far
    _sequels: dict[Step, "PartPlan"] = field(default_factory=dict, init=False)

    @property
    def time_s(self) -> float:
        """When the last step has ended, and the last cut stands."""
        return max([self.now_s, *[roll.end_s for roll in self.rolling]])

    @property
    def moves(self) -> list[Move]:
        """Those of all its steps."""
        moves = []
        plan: PartPlan | None = self
        while plan and plan.last:
            moves.append(plan.last)
            plan = plan.before
        return moves[::-1]

    @property
    def steps(self) -> list[Step]:
        """Its rows, with one for each cut of a humping."""
        return in_rows(move.step for move in self.moves)

    def then(self, step: Step) -> "PartPlan":
        """The plan with one more step. Raises `Refusal` if the rules don't pass it."""
        if step not in self._sequels:
            self.budget.spend(_STEP_WORK * len(step.series))
            self._sequels[step] = self._after(work_out(self.site, self.yard, step))
        return self._sequels[step]

    def with_rows(self, rows: Sequence[Step]) -> "PartPlan":
        """The plan with more rows. Those that hump go on with its last humping, if it ends in one."""
        plan = self
        if self.before and self.last and self.last.step.action == "hump":
            plan = self.before
            rows = [*in_rows([self.last.step]), *rows]
        for step in in_series(rows):
            plan = plan.then(step)
        return plan

    def _after(self, move: Move) -> "PartPlan":
        layout = self.site.layout
        now_s = self.now_s
        rolling = list(self.rolling)
        positions = dict(self.yard.positions)
        for task in move.tasks:
            start_s = may_start_s(layout, task, rolling, now_s) if rolling else now_s
            now_s = start_s + task.duration_s
            if type(task) is RouteSetting:
                positions |= layout.positions_for(task.path.ways)
            elif type(task) is Release:
                due = throws_due(layout, task, positions, rolling, start_s)
                positions |= {throw.joint: throw.position for throw in due.throws}
                now_s = max(now_s, due.held_until_s)
                rolling += [roll.starting_at(start_s + roll.start_s) for roll in task.rolls]
            rolling = [roll for roll in rolling if roll.end_s > now_s]
        rows = self.rows + len(move.step.series)
        return PartPlan(self.site, move.yard, self.budget, now_s, rolling, move, self, rows)

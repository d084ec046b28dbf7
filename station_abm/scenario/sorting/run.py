"""A sorting that is ready to run, and its results."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from station_abm.errors import at
from station_abm.norms.half_run import does_not_hold
from station_abm.planner.task import Planned, WorkablePlan
from station_abm.scenario.base import PreparedScenario, Run
from station_abm.scenario.sorting.roll_warnings import hard_couplings
from station_abm.scenario.sorting.settings import Sorting
from station_abm.shunting.follower import Follower
from station_abm.shunting.goal import unmet
from station_abm.shunting.open_goal import Goal, closed_goal
from station_abm.shunting.plan import Step, plan_rows
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.texts import Text, joined
from station_abm.trace import results
from station_abm.trace.audit import audit
from station_abm.trace.record import HALF_RUNS
from station_abm.yard.model import YardModel

_MOST_UNMET = 8  # that one warning lists


@dataclass(frozen=True, repr=False)
class PreparedSorting(PreparedScenario):
    """A yard as it stands at the start, and the plan that is to be followed in it."""

    settings: Sorting
    site: Site
    yard: Yard
    plan: Sequence[Step]
    planned: Planned | None = None  # for `best`

    @property
    def goal(self) -> Goal:
        """The goal, with the likeliest tracks where it leaves them open."""
        return closed_goal(self.settings.goal, self.site, self.yard)

    @property
    def is_classic(self) -> bool:
        """Whether the plan was made by the classic method."""
        return "plan" not in self.files and self.settings.method == "classic"

    def run(self) -> "SortingRun":
        """Follow the plan to its end, or to the step that fails."""
        return SortingRun(self)


class SortingRun(Run):
    """The results of following a plan. `unmet` says what is still missing from the goal."""

    prepared: PreparedSorting
    model: YardModel

    def __init__(self, prepared: PreparedSorting) -> None:
        self.prepared = prepared
        follower = Follower(prepared.site, prepared.plan)
        self.model = YardModel(prepared.site, prepared.yard, follower, prepared.settings.seed)
        self.model.advance()
        self.trace = self.model.trace
        self.duration_s = self.trace.duration_s
        self.unmet = list(unmet(prepared.settings.goal, prepared.site, self.model.dispatcher.yard))
        self.kpis = self._kpis()
        self.warnings = [*prepared.warnings, *self._outside_the_model(), *hard_couplings(self.trace.rolls)]
        if self.unmet and not self.trace.failure:
            self.warnings.append(joined(Text("The plan ends short of the goal."), *self.unmet[:_MOST_UNMET]))

    def _kpis(self) -> dict[str, float]:
        kpis = results.kpis(self.trace)
        kpis["solved"] = int(not self.unmet and not self.trace.failure)
        planned = self.prepared.planned
        if planned:
            kpis["lower_bound_s"] = min(round(planned.lower_bound_s, 6), kpis["time_s"])
            kpis["lower_bound_moves"] = planned.lower_bound_moves
            kpis["proven"] = int(planned.is_proven)
        return kpis

    def _outside_the_model(self) -> list[str]:
        """A warning, if the scenario's model doesn't hold for some half-runs."""
        timing = self.trace.timing
        half_runs = [movement for movement in self.trace.movements if movement.kind in HALF_RUNS]
        models = [timing.model_for(run.length_m, run.wagons, run.speed_kmh) for run in half_runs]
        outside = sum(model is not timing.norm for model in models)
        if not outside:
            return []
        cause = does_not_hold(timing.model, outside, len(half_runs))
        return [joined(cause, Text("They are timed by kinematic."))]

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables of the trace, and the plan and the planner's other ones as tables that can be run."""
        tables = results.tables(self.trace) | {"plan": _plan_table(self.prepared.plan)}
        for name, plan in self._alternatives.items():
            tables[f"plan_{name}"] = _plan_table(plan.steps)
        return tables

    @property
    def _alternatives(self) -> dict[str, WorkablePlan]:
        planned = self.prepared.planned
        return planned.alternatives if planned else {}

    @property
    def goal(self) -> Goal:
        """The goal, with the tracks that the plan chose where it leaves them open."""
        return closed_goal(self.prepared.settings.goal, self.prepared.site, self.model.dispatcher.yard)

    @property
    def plan(self) -> list[dict[str, Any]]:
        """The steps, each by the names of a plan's columns."""
        return [step.as_row() for step in self.prepared.plan]

    @cached_property
    def final(self) -> dict[str, list[str]]:
        """The wagons on each track at the end, from the throat. Those still coupled count where they are."""
        site = self.prepared.site
        final: dict[str, list[str]] = {track: [] for track in site.layout.tracks if track not in site.leads}
        for rail, depths_m in self._depths_m().items():
            final[rail] = sorted(depths_m, key=depths_m.__getitem__)
        return final

    def _depths_m(self) -> dict[str, dict[str, float]]:
        """For each rail, how far the middle of each wagon on it stands from the end at the throat."""
        throat_ends = self.prepared.site.throat_ends
        depths_m: dict[str, dict[str, float]] = defaultdict(dict)
        for vehicle, place in self.model.dispatcher.yard.places():
            if vehicle.is_locomotive:
                continue
            middle = next(place.part(place.length_m / 2, place.length_m / 2).spans())
            depth_m = middle.from_m
            if throat_ends.get(middle.rail.name) == "B":
                depth_m = middle.rail.length_m - middle.from_m
            depths_m[middle.rail.name][vehicle.name] = depth_m
        return depths_m

    def details(self) -> dict[str, Any]:
        """The plan, the final order of the wagons and the planner's other plans, for `run --json`."""
        details: dict[str, Any] = {"plan": self.plan, "final": self.final}
        if self.prepared.planned:
            details["alternatives"] = {name: _plan_data(plan) for name, plan in self._alternatives.items()}
        return details

    def _positions(self, t: float) -> pd.DataFrame:
        """`vehicle`, `x_m` and `y_m` of the centre of each vehicle at `t` seconds."""
        return results.positions(self.trace, t)

    def audit(self) -> list[str]:
        """What the auditor finds at fault in the trace."""
        return [str(finding) for finding in audit(self.trace)]

    @property
    def failure(self) -> str | None:
        """The place of the step at which the run stopped, and the cause; None if it ran to its end."""
        failure = self.trace.failure
        if failure is None:
            return None
        cause = failure.cause
        if self.prepared.is_classic and self.prepared.settings.parts:
            cause = joined(cause, Text("Or leave `parts` out."))
        step = self.prepared.plan[failure.step - 1]
        return at(step.source, cause)


def _plan_table(steps: Sequence[Step]) -> pd.DataFrame:
    header, *rows = plan_rows(steps)
    return pd.DataFrame(rows, columns=header, dtype=object)


def _plan_data(plan: WorkablePlan) -> dict[str, Any]:
    steps = [step.as_row() for step in plan.steps]
    return {"time_s": round(plan.time_s, 6), "moves": plan.moves, "pushes": plan.pushes, "plan": steps}

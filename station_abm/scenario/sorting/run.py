"""A sorting job that is ready to run, and its results."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from station_abm.errors import at
from station_abm.norms.half_run import does_not_hold
from station_abm.planner.best import Planned
from station_abm.scenario.base import PreparedScenario, Run
from station_abm.scenario.sorting.settings import Sorting
from station_abm.shunting.follower import Follower
from station_abm.shunting.goal import unmet
from station_abm.shunting.plan import Step, plan_rows
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.texts import Text, joined
from station_abm.trace import results
from station_abm.trace.audit import audit
from station_abm.trace.record import HALF_RUNS
from station_abm.yard.model import YardModel


@dataclass(frozen=True, repr=False)
class PreparedSorting(PreparedScenario):
    settings: Sorting
    site: Site
    yard: Yard
    plan: Sequence[Step]
    planned: Planned | None = None  # for `best`

    @property
    def is_classic(self) -> bool:
        return "plan" not in self.files and not self.planned

    def run(self) -> "SortingRun":
        return SortingRun(self)


class SortingRun(Run):
    prepared: PreparedSorting
    model: YardModel

    def __init__(self, prepared: PreparedSorting) -> None:
        self.prepared = prepared
        self.model = YardModel(
            prepared.site, prepared.yard, Follower(prepared.site, prepared.plan), prepared.settings.seed
        )
        self.model.advance()
        self.trace = self.model.trace
        self.duration_s = self.trace.duration_s
        self.unmet = list(unmet(prepared.settings.goal, prepared.site, self.model.dispatcher.yard))
        self.kpis = results.kpis(self.trace) | {"solved": int(not self.unmet and not self.trace.failure)}
        if planned := prepared.planned:
            self.kpis["lower_bound_s"] = min(round(planned.lower_bound_s, 6), self.kpis["time_s"])
            self.kpis |= {"lower_bound_moves": planned.lower_bound_moves, "proven": int(planned.is_proven)}
        self.warnings = [*prepared.warnings, *self._stand_ins()]
        if self.unmet and not self.trace.failure:
            self.warnings.append(joined(Text("The plan ends short of the goal."), *self.unmet[:8]))

    def _stand_ins(self) -> Iterator[str]:
        timing = self.trace.timing
        half_runs = [movement for movement in self.trace.movements if movement.kind in HALF_RUNS]
        if missed := sum(
            timing.model_for(m.length_m, m.wagons, m.speed_kmh) is not timing.norm for m in half_runs
        ):
            yield joined(
                does_not_hold(timing.model, missed, len(half_runs)), Text("They are timed by kinematic.")
            )

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        header, *rows = plan_rows(self.prepared.plan)
        return results.tables(self.trace) | {"plan": pd.DataFrame(rows, columns=header, dtype=object)}

    @property
    def plan(self) -> list[dict[str, Any]]:
        return [step.as_row() for step in self.prepared.plan]

    @cached_property
    def final(self) -> dict[str, list[str]]:
        """The wagons on each track at the end, from the throat. Those still coupled count where they are."""
        site, found = self.prepared.site, defaultdict(list)
        for vehicle, place in self.model.dispatcher.yard.places():
            if not vehicle.is_locomotive:
                rail, at_m, _ = next(place.part(place.length_m / 2, place.length_m / 2).spans())
                found[rail.name].append(
                    (-at_m if site.throat_ends.get(rail.name) == "B" else at_m, vehicle.name)
                )
        tracks = dict.fromkeys([*(name for name in site.layout.tracks if name not in site.leads), *found])
        return {track: [name for _, name in sorted(found[track])] for track in tracks}

    def details(self) -> dict[str, Any]:
        return {"plan": self.plan, "final": self.final}

    def positions(self, t: float) -> pd.DataFrame:
        return results.positions(self.trace, t)

    def audit(self) -> list[str]:
        return [str(finding) for finding in audit(self.trace)]

    @property
    def failure(self) -> str | None:
        if self.trace.failure is None:
            return None
        by_parts = self.prepared.is_classic and self.prepared.settings.parts
        cause = joined(self.trace.failure.cause, Text("Or leave `parts` out.") if by_parts else "")
        return at(self.prepared.plan[self.trace.failure.step - 1].source, cause)

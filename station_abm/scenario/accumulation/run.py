"""A finished accumulation run. All that it tells comes from the record, whichever engine made that."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from station_abm.accumulation.arrays import run_arrays
from station_abm.accumulation.audit import audit
from station_abm.accumulation.figures import kpis
from station_abm.accumulation.tables import days_table, trains_table, wagons_table
from station_abm.errors import at
from station_abm.scenario.base import Run
from station_abm.texts import Text

if TYPE_CHECKING:
    import pandas as pd

    from station_abm.accumulation.agents import AccumulationModel
    from station_abm.scenario.accumulation.preparing import PreparedAccumulation

WAGON_M = 14.0


class AccumulationRun(Run):
    prepared: "PreparedAccumulation"

    def __init__(self, prepared: "PreparedAccumulation") -> None:
        self.prepared, self.duration_s, self.warnings = (
            prepared,
            prepared.arrivals.end_s,
            list(prepared.warnings),
        )
        if prepared.settings.engine == "agents":
            from station_abm.accumulation.agents import AccumulationModel  # Mesa is slow to import

            self.model = AccumulationModel(prepared.arrivals, prepared.departures, prepared.settings.seed)
            self.model.advance()
            self.record = self.model.record()
        else:
            self.record = run_arrays(prepared.arrivals, prepared.departures)
        self.kpis = kpis(self.record, prepared.settings.costs)
        if self.kpis["trains"] < 2:
            cause = Text("fewer than two trains leave, so the means say little. Simulate more days.")
            self.warnings.append(at(prepared.files["scenario"].name, cause))

    @cached_property
    def model(self) -> "AccumulationModel":  # type: ignore[override]
        """After `arrays` it is made on demand, as `agents` would have left it."""
        from station_abm.accumulation.agents import AccumulationModel

        return AccumulationModel.at_the_end_of(self.record, self.prepared.settings.seed)

    @cached_property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """Every day, and the first `listed_wagons` with their trains: a study has millions."""
        listed = self.prepared.settings.listed_wagons
        return {"days": days_table(self.record), "trains": self.trains(listed), "wagons": self.wagons(listed)}

    def trains(self, wagons: int | None = None) -> "pd.DataFrame":
        """Every train, or those that take the first `wagons`."""
        return trains_table(self.record, wagons)

    def wagons(self, first: int | None = None) -> "pd.DataFrame":
        return wagons_table(self.record, first)

    def positions(self, t: float) -> "pd.DataFrame":
        """The waiting wagons stand closed up on a straight track, from the exit signal at x = 0."""
        import pandas as pd

        waiting = range(self.record.gone_by(t), self.record.arrivals.count_by(t))
        names = pd.Series([self.record.arrivals.name(wagon) for wagon in waiting], dtype=str)
        return pd.DataFrame({"vehicle": names, "x_m": (np.arange(len(waiting)) + 0.5) * WAGON_M, "y_m": 0.0})

    def audit(self) -> list[str]:
        return audit(self.record)

    def details(self) -> dict[str, Any]:
        return {"slots_needed": self.prepared.departures.slots_needed(self.prepared.arrivals.wagons_per_day)}

"""An accumulation scenario that is ready to run, and its results."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from station_abm.accumulation.arrays import run_arrays
from station_abm.accumulation.arrivals import WagonArrivals
from station_abm.accumulation.audit import audit
from station_abm.accumulation.figures import kpis
from station_abm.accumulation.tables import days_table, trains_table, wagons_table
from station_abm.core.departures import Departures
from station_abm.errors import at
from station_abm.scenario.accumulation.settings import AccumulationSettings
from station_abm.scenario.base import PreparedScenario, Run
from station_abm.texts import Text

if TYPE_CHECKING:
    import pandas as pd

    from station_abm.accumulation.agents import AccumulationModel

WAGON_M = 14.0


@dataclass(frozen=True, repr=False)
class PreparedAccumulation(PreparedScenario):
    """An accumulation scenario with its arrivals read or drawn."""

    settings: AccumulationSettings
    arrivals: WagonArrivals
    departures: Departures  # with its slots filled in

    def run(self) -> "AccumulationRun":
        """Run it to the end, on the scenario's engine."""
        return AccumulationRun(self)


class AccumulationRun(Run):
    """A finished run. All that it tells comes from the record, whichever engine made that."""

    prepared: PreparedAccumulation

    def __init__(self, prepared: PreparedAccumulation) -> None:
        self.prepared = prepared
        self.duration_s = prepared.arrivals.end_s
        self.warnings = list(prepared.warnings)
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
        """The Mesa model. After `arrays` it is made on demand, as `agents` would have left it."""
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
        """Every wagon that has left, or the `first` so many."""
        return wagons_table(self.record, first)

    def _positions(self, t: float) -> "pd.DataFrame":
        """The waiting wagons stand closed up on a straight track, from the exit signal at x = 0."""
        import pandas as pd

        waiting = range(self.record.gone_by(t), self.record.arrivals.count_by(t))
        names = pd.Series([self.record.arrivals.name(wagon) for wagon in waiting], dtype=str)
        middles_m = (np.arange(len(waiting)) + 0.5) * WAGON_M
        return pd.DataFrame({"vehicle": names, "x_m": middles_m, "y_m": 0.0})

    def audit(self) -> list[str]:
        """Each way in which a train left against the policy, or failed to leave."""
        return audit(self.record)

    def details(self) -> dict[str, Any]:
        """The fewest slots a day with which a rigid timetable is stable."""
        return {"slots_needed": self.prepared.departures.slots_needed(self.prepared.arrivals.wagons_per_day)}

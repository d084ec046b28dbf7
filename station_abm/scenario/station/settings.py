"""The keys of a scenario of `kind: station`."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from station_abm.errors import not_a_choice
from station_abm.files.columns import Columns
from station_abm.files.values import FileName, Names
from station_abm.norms.timing import Timing
from station_abm.scenario.base import Scenario, timing_keys
from station_abm.station.inputs.lists import (
    LIST_COLUMNS,
    ArrivalRow,
    CodeRow,
    StandingRow,
    ThroughRow,
    TimedRow,
)
from station_abm.station.inputs.settings import StationSettings
from station_abm.station.policies import POLICIES
from station_abm.track.form import Clearance


class StationScenario(Scenario, StationSettings):
    """A station's work, with its layout and its timing."""

    nested = ("line",)

    layout: FileName
    clearance_m: Clearance | None = None
    timing: Annotated[Timing, BeforeValidator(timing_keys)] = Timing()
    # From Python, also a `StationPolicy` or its class. No file can name code to run.
    policy: Any = "priority"
    line: FileName | None = None
    line_categories: Names = Field(default_factory=list)  # of the line's trains that may be for the station

    def named_files(self) -> dict[str, str | None]:
        """Its layout, its tables, and any calibration or line."""
        files = {
            "layout": self.layout,
            "timing.model": self.timing.file,
            "line": self.line,
            "wagons": self.wagons,
            "formation_plan": self.formation_plan,
        }
        for key in "arrivals", "through", "departures":
            for i, given in enumerate(getattr(self, key)):
                files[f"{key}.{i}.timetable"] = given.timetable
        return files

    def table_columns(self) -> dict[str, Columns]:
        """Those of the standing wagons, the formation plan and each timetable."""
        columns = {"wagons": LIST_COLUMNS[StandingRow], "formation_plan": LIST_COLUMNS[CodeRow]}
        for key, row in ("arrivals", ArrivalRow), ("through", ThroughRow), ("departures", TimedRow):
            for i in range(len(getattr(self, key))):
                columns[f"{key}.{i}.timetable"] = LIST_COLUMNS[row]
        return columns

    @field_validator("policy")
    @classmethod
    def _known_policy(cls, policy: Any) -> Any:
        if callable(policy):
            return policy
        name = str(policy).strip().lower()
        if name not in POLICIES:
            raise ValueError(not_a_choice(name[:60], POLICIES))
        return name

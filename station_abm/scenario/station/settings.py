"""The keys of a scenario of `kind: station`."""

from typing import Any

from pydantic import field_validator

from station_abm.errors import not_a_choice
from station_abm.files.values import FileName
from station_abm.norms.timing import Timing
from station_abm.scenario.base import Scenario
from station_abm.station.policies import POLICIES
from station_abm.station.settings import StationSettings
from station_abm.track.form import Clearance


class StationScenario(Scenario, StationSettings):
    nested = ("line",)

    layout: FileName
    clearance_m: Clearance | None = None
    timing: Timing = Timing()
    policy: Any = (
        "priority"  # from Python, also a `StationPolicy` or its class. No file can name code to run.
    )
    line: FileName | None = None

    def named_files(self) -> dict[str, str | None]:
        timetables = {f"arrivals.{i}.timetable": each.timetable for i, each in enumerate(self.arrivals)}
        return {"layout": self.layout, "timing.model": self.timing.file, "line": self.line, **timetables}

    @field_validator("policy")
    @classmethod
    def _known_policy(cls, policy: Any) -> Any:
        if callable(policy):
            return policy
        if (name := str(policy).strip().lower()) not in POLICIES:
            raise ValueError(not_a_choice(name[:60], POLICIES))
        return name

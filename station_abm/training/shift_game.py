"""A station shift. Its cost is the wagon-hours of waiting: outside, for a locomotive, a track or a route."""

from typing import cast

from station_abm.core.model import Policy
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.scenario import Draft
from station_abm.scenario.station import PreparedStation, StationRun, StationScenario
from station_abm.station.policies import POLICIES, WAIT
from station_abm.training.policy_game import PolicyGame

_SHIFT_H = 8


class ShiftGame(PolicyGame):
    """Some hours of a station's day, in which the trainee is its dispatcher."""

    passive = (WAIT,)
    least_scale = 25

    def __init__(self, draft: Draft, from_h: float | None, hours: float | None) -> None:
        """`from_h` counts from the scenario's `start`."""
        start_s = cast(StationScenario, draft.settings).start
        super().__init__(draft.document.name, start_s / HOUR_S + (from_h or 0), hours or _SHIFT_H)
        days = (self.finish_s - start_s) / DAY_S
        self.prepared = cast(PreparedStation, draft.changed({"days": days}).prepared())
        self.policies = {name: POLICIES[name]() for name in [self.prepared.settings.policy, *POLICIES]}

    def start(self, policy: Policy) -> StationRun:
        """The station's run under a policy, with its clock not yet advanced."""
        return self.prepared.start(policy)

    def run_of(self, started: StationRun) -> StationRun:
        """The same run, since a station's always reaches to its model's present time."""
        return started

    def cost(self, run: StationRun) -> float:
        """The wagon-hours of waiting since the shift began."""
        wagon_s = sum(wait.wagons * wait.within_s(self.from_s, run.model.now_s) for wait in run.trace.waits)
        return wagon_s / HOUR_S

"""A line in a window. Its cost is the train-hours of delay, with a price for each diverted train."""

import math
from typing import cast

from station_abm.core.model import Policy
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.line.choices import built_in
from station_abm.line.part import Line
from station_abm.scenario import Draft
from station_abm.scenario.line import LineRun, PreparedLine
from station_abm.training.policy_game import PolicyGame

_LONGEST_H = 4  # of a window's start, unless the exercise gives its hours


class LineGame(PolicyGame):
    least_scale = 1

    def __init__(self, draft: Draft, from_h: float | None, hours: float | None) -> None:
        windows = (spans[0] for spans in cast(PreparedLine, draft.prepared()).plan.closures.values() if spans)
        start_s, end_s = min(windows, default=(0, math.inf))
        usual_h = min((end_s - start_s) / HOUR_S, _LONGEST_H)
        super().__init__(
            draft.document.name, start_s / HOUR_S if from_h is None else from_h, hours or usual_h
        )
        self.prepared = cast(
            PreparedLine, draft.changed({"days": math.ceil(self.finish_s / DAY_S)}).prepared()
        )
        self.policies = {"built-in": built_in}
        prices = self.prepared.settings.works
        self.diversion_h = prices.diverted_train_cost / (prices.train_hour_cost or 1)

    def start(self, policy: Policy) -> Line:
        return self.prepared.start(policy)

    def run_of(self, started: Line) -> LineRun:
        return LineRun(self.prepared, started)

    def cost(self, run: LineRun) -> float:
        """What was over before the trainee came is left out."""
        record, lost_h = run.record, 0.0
        for journey in record.journeys:
            lost_h += (
                sum(each.lost_s for each in record.delays(journey) if each.until_s >= self.from_s) / HOUR_S
            )
            lost_h += self.diversion_h * (journey.is_diverted and (journey.left_s or 0) >= self.from_s)
        return lost_h

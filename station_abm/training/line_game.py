"""A line in a window. Its cost is the train-hours of delay, with a price for each diverted train."""

import json
import math
from collections.abc import Sequence
from typing import cast

from station_abm.core.decision import Decision
from station_abm.core.model import Policy
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.line.choices import HOLD, Situation, built_in
from station_abm.line.part import Line
from station_abm.scenario import Draft
from station_abm.scenario.line import LineRun, PreparedLine
from station_abm.training.policy_game import PolicyGame

_LONGEST_H = 4  # of a window's start, unless the exercise gives its hours
_PACKET = "packet:"


def packets(decision: Decision[Situation]) -> list[str]:
    """The choices that send all the trains that wait in one direction, behind one that may go now."""
    if decision.kind != "send":
        return []
    by_direction: dict[str, list[str]] = {}
    for train in decision.state.trains:
        by_direction.setdefault(train.direction, []).append(train.name)
    choices = []
    for names in by_direction.values():
        if len(names) > 1 and f"send:{names[0]}" in decision.options:
            choices.append(_PACKET + json.dumps(names, ensure_ascii=False))
    return choices


def trains_of_packet(choice: str) -> list[str]:
    """The trains that one of `packets` sends, in order. For any other choice there are none."""
    if not choice.startswith(_PACKET):
        return []
    return json.loads(choice.removeprefix(_PACKET))


class LineGame(PolicyGame):
    """The trainee says who goes next, who is coupled and who is diverted."""

    passive = (HOLD, "apart", "keep")
    least_scale = 1

    def __init__(self, draft: Draft, from_h: float | None, hours: float | None) -> None:
        closures = cast(PreparedLine, draft.prepared()).plan.closures
        after_warm_up = []
        for spans in closures.values():
            after_warm_up += [(start_s, end_s) for start_s, end_s in spans if start_s >= 0]
        start_s, end_s = min(after_warm_up, default=(0, math.inf))
        if from_h is None:
            from_h = start_s / HOUR_S
        usual_h = min((end_s - start_s) / HOUR_S, _LONGEST_H)
        super().__init__(draft.document.name, from_h, hours or usual_h)
        days = math.ceil(self.finish_s / DAY_S)
        self.prepared = cast(PreparedLine, draft.changed({"days": days}).prepared())
        self.policies = {"built-in": built_in}
        prices = self.prepared.settings.works
        self.diversion_h = prices.diverted_train_cost / (prices.train_hour_cost or 1)

    def first_answer(self, decision: Decision[Situation] | None, choice: str) -> str:
        """A packet begins with its first train."""
        if decision and choice in packets(decision):
            return f"send:{trains_of_packet(choice)[0]}"
        return super().first_answer(decision, choice)

    def standing_answer(self, decision: Decision[Situation], choices: Sequence[str]) -> str | None:
        """The rest of a packet follows as soon as it can, and the track is kept for it."""
        if decision.kind != "send":
            return None
        ordered = [name for choice in choices for name in trains_of_packet(choice)]
        to_follow = [name for name in ordered if name in decision.subjects]
        for name in to_follow:
            if f"send:{name}" in decision.options:
                return f"send:{name}"
        if to_follow and HOLD in decision.options:
            return HOLD
        return None

    def start(self, policy: Policy) -> Line:
        """The line at its first midnight."""
        return self.prepared.start(policy)

    def run_of(self, started: Line) -> LineRun:
        """What the line has done up to its model's present time."""
        return LineRun(self.prepared, started)

    def cost(self, run: LineRun) -> float:
        """The train-hours lost so far. What was over before the trainee came is left out."""
        lost_h = 0.0
        for journey in run.record.journeys:
            delays = [delay for delay in run.record.delays(journey) if delay.until_s >= self.from_s]
            lost_h += sum(delay.lost_s for delay in delays) / HOUR_S
            if journey.is_diverted and (journey.left_s or 0) >= self.from_s:
                lost_h += self.diversion_h
        return lost_h

"""The wagons that stand on a track, with their gaps, and how a locomotive pushes them up."""

from contextlib import suppress
from dataclasses import replace

from station_abm.norms.rolling import GAP_M
from station_abm.planner.part_plan import PartPlan
from station_abm.planner.task import PlanningTask
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.state import length_of

_DIGITS = 7  # of a place at which two wagons are to touch


class TrackFill:
    """The track of a step, seen from the step's end. Depths are measured from the post."""

    def __init__(self, plan: PartPlan, step: Step) -> None:
        end = step.end or plan.site.throat_ends[step.track]
        useful = plan.site.track(step.track).entered(end)
        self.groups = plan.yard.standing(step.track, end)
        self.length_m = useful.length_m
        self.wagons_m = sum(length_of(group.wagons) for group in self.groups)
        self._post_m = useful.start_m

    @property
    def free_m(self) -> float:
        """Between the post and the first wagon."""
        return self.groups[0].place.start_m - self._post_m if self.groups else self.length_m

    @property
    def before_last_gap(self) -> int:
        """How many groups stand before the last gap that counts as one; 0 if there is none."""
        for count in reversed(range(1, len(self.groups))):
            if self.groups[count].place.start_m - self.groups[count - 1].place.end_m > GAP_M:
                return count
        return 0

    @property
    def closed_up_m(self) -> float:
        """What is free once the gaps are pushed up."""
        count = self.before_last_gap
        if not count:
            return self.free_m
        pushed_m = sum(length_of(group.wagons) for group in self.groups[:count])
        return self.groups[count].place.start_m - self._post_m - pushed_m

    def place_m(self, wanted_m: float, cut_m: float = 0) -> float:
        """The `at_m` of a set that comes nearest to the one wanted, and leaves the track room for its cut."""
        return round(max(0.0, min(wanted_m, self.length_m - self.wagons_m - cut_m)), _DIGITS)


def trimmed(plan: PartPlan, task: PlanningTask) -> PartPlan:
    """The plan after the gaps that its cuts have left are pushed up, from one track to the next."""
    if not task.wishes.may_push_up:
        return plan
    locomotive_m = plan.yard.consists[task.locomotive].locomotive.length_m
    for on in _rolled_into(plan):
        room_m = locomotive_m if on.track == task.home else 0
        plan = pushed_up(plan, replace(on, locomotive=task.locomotive), room_m)
    return plan


def with_gaps(plan: PartPlan) -> list[str]:
    """The tracks into which its cuts have rolled, and that have a gap."""
    return [on.track for on in _rolled_into(plan) if TrackFill(plan, on).before_last_gap]


def _rolled_into(plan: PartPlan) -> list[Step]:
    """For each such track in the layout's order, a step that names it and the end by which cuts came in."""
    site = plan.site
    steps = {}
    for move in plan.moves:
        for roll in move.rolls:
            end = roll.path.ways[-1].entry if site.named_end(roll.track) else None
            steps[roll.track] = Step(0, roll.locomotive, roll.kind, roll.track, end=end)
    return [steps[track] for track in site.layout.tracks if track in steps]


def pushed_up(plan: PartPlan, on: Step, room_m: float = 0) -> PartPlan:
    """The plan after its light locomotive has closed the gaps on a step's track, and made so much room there.

    It couples to one wagon and pushes, or gathers several groups, whichever saves the shunter more walking.
    If the rules refuse both, as for wagons that are too heavy, they stay as they are.
    """
    fill = TrackFill(plan, on)
    at_m = fill.place_m(max(fill.closed_up_m, room_m))
    if not fill.groups or at_m < fill.free_m + 0.01:
        return plan
    sizes = [len(group.wagons) for group in fill.groups]
    to_gather = fill.before_last_gap or len(sizes)
    tried = []
    for wagons in sorted({1, sizes[0], sum(sizes[:to_gather])}):
        pull = Step(0, on.locomotive, "pull", on.track, wagons, 0, on.end)
        with suppress(Refusal):
            tried.append(plan.then(pull).then(replace(pull, action="set", at_m=at_m)))
    return min(tried, key=lambda each: each.now_s, default=plan)

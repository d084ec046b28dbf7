"""Works an outline by the rules: lets each cut roll that can, and sets the others."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from station_abm.planner.loose.trimming import TrackFill, pushed_up, trimmed, with_gaps
from station_abm.planner.part_plan import PartPlan
from station_abm.planner.task import PlanningTask, WorkablePlan
from station_abm.shunting.goal import unmet
from station_abm.shunting.move import CannotRoll, Refusal
from station_abm.shunting.plan import Step, in_series, numbered, run_home
from station_abm.shunting.state import Yard, length_of
from station_abm.trace.record import Vehicle

_MOST_ROUNDS = 6  # of sorting what is left
_ROLLING_ROUNDS = 3  # a cut that has gone astray so often is set


class Sequel(NamedTuple):
    """The outline of what is left to do."""

    steps: Sequence[Step]
    may_roll: bool


@dataclass(frozen=True, eq=False)
class Manner:
    """How a sorting is to be worked."""

    outline: Sequence[Step]
    sequel: Callable[[Yard], Sequel]  # for a yard in which the outline has not reached the goal
    action: str  # kick, hump or set
    margin_m: float  # a track's first cut goes so much farther in than the later ones need, for their gaps
    instead: Mapping[int, str] = field(default_factory=dict)  # the action of some of the outline's steps


class SetCut(NamedTuple):
    """A cut that was to roll, and why the locomotive sets it."""

    step: int  # its number in the plan
    why: CannotRoll


@dataclass(frozen=True)
class LoosePlan(WorkablePlan):
    """A plan, with the time that its run takes."""

    manner: Manner
    set_cuts: Sequence[SetCut]
    with_gaps: Sequence[str]  # the tracks whose gaps could not be pushed up

    @property
    def rolls(self) -> int:
        """How many of its cuts roll."""
        return sum(step.action in ("kick", "hump") for step in self.steps)


class _OutlinedCut(NamedTuple):
    """A set of an outline."""

    step: Step
    action: str
    length_m: float
    to_come_m: float  # the room that its track must keep behind it


class LooseCrew:
    """One attempt at a task."""

    def __init__(self, task: PlanningTask, start: PartPlan, manner: Manner) -> None:
        self.task = task
        self.manner = manner
        self.plan = start
        self.set_cuts: list[SetCut] = []
        self._has_strays = False

    def work(self) -> LoosePlan | None:
        """The plan, or None if it misses the goal. Raises `Refusal` or `InputError` if it gets stuck."""
        manner = self.manner
        self._follow(manner.outline, manner.action, manner.instead)
        for done in range(1, _MOST_ROUNDS):
            if self._is_sorted():
                break
            sequel = manner.sequel(self.plan.yard)
            may_roll = sequel.may_roll and done < _ROLLING_ROUNDS
            self._follow(sequel.steps, manner.action if may_roll else "set", {})
        self.plan = trimmed(self.plan, self.task)
        self._go_home()
        if not self._is_sorted():
            return None
        steps = numbered(self.plan.steps, self.task.source)
        pushes = sum(move.pushes_up for move in self.plan.moves)
        return LoosePlan(steps, self.plan.time_s, pushes, manner, self.set_cuts, with_gaps(self.plan))

    @property
    def _held(self) -> Sequence[Vehicle]:
        return self.plan.yard.consists[self.task.locomotive].wagons

    def _is_sorted(self) -> bool:
        return not any(unmet(self.task.goal, self.task.site, self.plan.yard))

    def _follow(self, outline: Sequence[Step], action: str, instead: Mapping[int, str]) -> None:
        """Up to its end; or, once a cut has gone to a wrong track, up to the end of that part."""
        cuts = self._cuts_of(outline, action, instead)
        self._has_strays = False
        index = 0
        while index < len(outline):
            step = outline[index]
            if index in cuts:
                index += self._dispose_of(_in_a_row(cuts, index))
                continue
            if self._has_strays and not self._held:
                return
            if not self._held:
                self._make_room(_in_a_row(cuts, index + 1), step.track)
            self.plan = self.plan.then(step)
            index += 1

    def _cuts_of(
        self, outline: Sequence[Step], action: str, instead: Mapping[int, str]
    ) -> dict[int, _OutlinedCut]:
        """The outline's sets, by their places in it."""
        gains_m = _gains_m(self.task, self.plan.yard, outline)
        to_come_m: dict[str, float] = defaultdict(float)
        to_come_m[self.task.home] = self.plan.yard.consists[self.task.locomotive].locomotive.length_m
        cuts = {}
        for index in reversed(range(len(outline))):
            step = outline[index]
            if step.action == "set":
                neighbours = outline[max(0, index - 1) : index + 2]
                is_in_place = any(each.action == "pull" and each.track == step.track for each in neighbours)
                its_action = "set" if is_in_place else instead.get(index, action)
                cuts[index] = _OutlinedCut(step, its_action, gains_m[index], to_come_m[step.track])
            to_come_m[step.track] = max(0, to_come_m[step.track] + gains_m[index])
        return cuts

    def _make_room(self, cuts: Sequence[_OutlinedCut], drawn_from: str) -> None:
        """Tracks are pushed up before a train is fetched, since it would be slow to do so with the train."""
        if not self.task.wishes.may_push_up:
            return
        first_cuts = {cut.step.track: cut for cut in reversed(cuts) if cut.action == "hump"}
        for track, first in first_cuts.items():
            needed_m = sum(cut.length_m for cut in cuts if cut.step.track == track)
            if track != drawn_from and TrackFill(self.plan, first.step).free_m < needed_m:
                room_m = first.length_m + first.to_come_m + self.manner.margin_m
                self.plan = pushed_up(self.plan, first.step, room_m)

    def _dispose_of(self, cuts: Sequence[_OutlinedCut]) -> int:
        """Get rid of the first cut, and of those that are humped with it. Returns how many that is."""
        count = _let_go_together(cuts)
        failed = None
        while count:
            try:
                self._let_go(cuts[:count])
                break
            except CannotRoll as cannot:
                failed = cannot
                count = cannot.step.number
        if failed:
            self.set_cuts.append(SetCut(self.plan.rows + 1, failed))
        if failed or not count:
            self._set(cuts[count])
            count += 1
        return count

    def _let_go(self, cuts: Sequence[_OutlinedCut]) -> None:
        """The steps are numbered from 0, so that a refusal tells how many cuts before it can roll."""
        steps: list[Step] = []
        for cut in cuts:
            is_first = all(step.track != cut.step.track for step in steps)
            at_m = self._shoe_m(cut) if is_first else 0
            steps.append(replace(cut.step, number=len(steps), action=cut.action, at_m=at_m))
        self.plan = self.plan.then(in_series(steps)[0])
        assert self.plan.last
        self._has_strays |= any(roll.track != roll.bound_for for roll in self.plan.last.rolls)

    def _shoe_m(self, cut: _OutlinedCut) -> float:
        """Where the first cut on an empty track is stopped. 0 lets it roll to the wagons or the far end."""
        fill = TrackFill(self.plan, cut.step)
        at_m = cut.to_come_m + self.manner.margin_m
        if fill.groups or at_m + cut.length_m > fill.length_m:
            return 0
        return min(round(at_m), math.floor(fill.length_m - cut.length_m))

    def _set(self, cut: _OutlinedCut) -> None:
        """Against the standing wagons, which are pushed on if the later cuts need their place."""
        fill = TrackFill(self.plan, cut.step)
        wanted_m = cut.to_come_m
        if cut.to_come_m and self.manner.action != "set":
            wanted_m = round(min(cut.to_come_m + self.manner.margin_m, fill.length_m))
        against_m = fill.free_m - cut.length_m
        places_m = [wanted_m]
        if fill.groups and against_m >= cut.to_come_m:
            places_m = [against_m]
            if not cut.to_come_m and self.task.wishes.may_push_up:  # the last cut closes the gaps
                places_m.insert(0, fill.closed_up_m - cut.length_m)
        for at_m in (*places_m, cut.to_come_m, against_m):
            with suppress(Refusal):
                self.plan = self.plan.then(replace(cut.step, at_m=fill.place_m(at_m, cut.length_m)))
                return
        self.plan = self.plan.then(cut.step)

    def _go_home(self) -> None:
        task = self.task
        at_home = self.plan.then(run_home(task.site, task.locomotive, task.home))
        if at_home.last and at_home.last.tasks:
            self.plan = at_home


def _in_a_row(cuts: Mapping[int, _OutlinedCut], index: int) -> list[_OutlinedCut]:
    """The cuts from one place in their outline up to its next pull."""
    row: list[_OutlinedCut] = []
    while index + len(row) in cuts:
        row.append(cuts[index + len(row)])
    return row


def _let_go_together(cuts: Sequence[_OutlinedCut]) -> int:
    """How many of the first cuts roll in one move: one that is kicked, or all that are humped in a row."""
    if cuts[0].action == "kick":
        return 1
    count = 0
    while count < len(cuts) and cuts[count].action == "hump":
        count += 1
    return count


def _gains_m(task: PlanningTask, yard: Yard, outline: Sequence[Step]) -> list[float]:
    """The length of the wagons that each step leaves on its track. That of a pull is negative."""
    held = list(yard.consists[task.locomotive].wagons)
    standing = defaultdict(list, {track: yard.wagons_on(track, "A") for track in yard.groups})
    gains_m = []
    for step in outline:
        end = step.end or task.site.throat_ends[step.track]
        row = held + _seen_from(end, standing[step.track])
        taken = step.wagons if step.action == "pull" else -step.wagons
        kept = len(held) + taken
        gains_m.append(length_of(held) - length_of(row[:kept]))
        held = row[:kept]
        standing[step.track] = _seen_from(end, row[kept:])
    return gains_m


def _seen_from(end: str, wagons: list[Vehicle]) -> list[Vehicle]:
    """Turns a row that is listed from end A into one listed from `end`, or back."""
    return wagons if end == "A" else wagons[::-1]

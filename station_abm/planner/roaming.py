"""A beam search over the rules themselves, for yards whose tracks have two ends or lie in series.

It works a track from either end, and so runs round wagons where that pays. Asking the rules is slow, so the
steps from a layer are ranked by an estimate, and only the most promising are worked out.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from station_abm.planner.doors import Door, Doors
from station_abm.planner.effort import Budget
from station_abm.planner.placing import whole_wagons_m
from station_abm.planner.prospects import Arrangement, Prospects
from station_abm.planner.task import PlanningTask, WorkablePlan
from station_abm.shunting.goal import homes, unmet
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step, run_home
from station_abm.shunting.rules import work_out
from station_abm.shunting.state import Yard, length_of
from station_abm.track.path import EPS_M

MAX_TRACKS = 24  # that the task names
_RULES_WORK = 60
_ESTIMATE_WORK = 2
_WORK_FOR_A_PLAN = 150_000  # at any effort
_COARSE_WORK = 600_000
_FIRST_WIDTH = 3
_WIDEST = 300
_TRIES_PER_PLACE = 3  # steps that are worked out, for each place in the beam
_HOPE = 0.75  # the share of an estimate that is taken as sure
_EVERY_COUNT = 8  # of so few wagons, any number may be taken or left


class _RouteKey(NamedTuple):
    """Steps that agree in these take the same route, or none."""

    start: Door | None
    door: Door
    action: str
    held: int
    occupied: tuple[bool, ...]


@dataclass(eq=False)
class _Reached:
    """A yard that some steps lead to."""

    yard: Yard
    arrangement: Arrangement
    steps: tuple[Step, ...]
    spent_s: float
    rest_s: float
    options: "list[_Option] | None" = None


@dataclass(eq=False)
class _Option:
    """A step from a stage, which is worked out only when its turn comes."""

    stage: _Reached
    step: Step
    way: _RouteKey
    way_s: float  # these three are estimates
    work_s: float
    rest_s: float
    is_tried: bool = False
    outcome: _Reached | None = None


def roam(task: PlanningTask, to_beat: WorkablePlan | None, budget: Budget) -> list[Step] | None:
    """The steps of a better plan, if the budget finds one. The narrowest pass is made in any case."""
    if len(task.goal) + len(task.yard.groups) > MAX_TRACKS:
        return None
    roamer = _Roamer(task, budget)
    if to_beat:
        roamer.best_s = to_beat.time_s + task.wishes.move_s * to_beat.moves
    width = _FIRST_WIDTH
    while not roamer.one_pass(width) and roamer.may_go_on() and width < _WIDEST:
        width *= 3
    if roamer.best_s == math.inf and len(task.yard.all_wagons()) <= _EVERY_COUNT:
        # The estimate misleads where finished wagons bar the way home. A coarse search can do without it.
        roamer = _Roamer(task, budget, is_coarse=True)
        roamer.one_pass(_WIDEST)
    return roamer.best_steps


class _Roamer:
    def __init__(self, task: PlanningTask, budget: Budget, is_coarse: bool = False) -> None:
        """A coarse search keeps to the task's own tracks, and doesn't tell yards apart by places."""
        self._key: Callable[[_Reached], object] = attrgetter("arrangement") if is_coarse else _key
        self.task = task
        self.budget = budget
        self.doors = Doors(task, with_spares=not is_coarse)
        self.prospects = Prospects(task, self.doors)
        self.best_s = math.inf
        self.best_steps: list[Step] | None = None
        self._surely_until = budget.spent + (_COARSE_WORK if is_coarse else _WORK_FOR_A_PLAN)
        self._homes = homes(task.goal)
        self._ways_s: dict[_RouteKey, float] = {}  # as the rules last timed them
        self._start = self._stage(task.yard, (), 0)

    def may_go_on(self) -> bool:
        """Whether there is budget left, or so little has been tried that no plan is known yet."""
        if self.budget.stopped:
            return False
        return self.budget.left > 0 or (self.best_s == math.inf and self.budget.spent < self._surely_until)

    def one_pass(self, width: int) -> bool:
        """Returns whether the beam was wide enough for every step that had a chance."""
        layer = [self._start]
        reached = {self._key(self._start): 0.0}
        is_complete = True
        for _ in range(self.prospects.most_steps):
            options = []
            for stage in layer:
                options += self._options(stage)
            layer, is_whole = self._next_layer(options, width, reached)
            is_complete = is_complete and is_whole
            if not layer:
                return is_complete
            if self.budget.stopped or (width > _FIRST_WIDTH and not self.may_go_on()):
                break
        return False

    def _next_layer(
        self, options: list[_Option], width: int, reached: dict[object, float]
    ) -> tuple[list[_Reached], bool]:
        """The best new stages, and whether they are all that there are."""
        options.sort(key=self._whole_s)
        stages: dict[object, _Reached] = {}
        is_whole = True
        for option in options:
            if len(stages) >= _TRIES_PER_PLACE * width // 2:
                is_whole = False
                break
            if self._whole_s(option) - (1 - _HOPE) * option.rest_s >= self.best_s:
                continue
            stage = self._outcome(option)
            if stage is None or stage.spent_s + _HOPE * stage.rest_s >= self.best_s:
                continue
            key = self._key(stage)
            if stage.spent_s < reached.get(key, math.inf) - 1e-6:
                reached[key] = stage.spent_s
                stages[key] = stage
        ranked = sorted(stages.values(), key=lambda stage: stage.spent_s + stage.rest_s)
        return ranked[:width], is_whole and len(ranked) <= width

    def _whole_s(self, option: _Option) -> float:
        if option.is_tried:
            return option.outcome.spent_s + option.outcome.rest_s if option.outcome else math.inf
        return (
            option.stage.spent_s + self._ways_s.get(option.way, option.way_s) + option.work_s + option.rest_s
        )

    def _outcome(self, option: _Option) -> _Reached | None:
        if option.is_tried:
            return option.outcome
        option.is_tried = True
        self.budget.spend(_RULES_WORK)
        before = option.stage
        try:
            move = work_out(self.task.site, before.yard, option.step)
        except Refusal:
            self._ways_s.setdefault(option.way, math.inf)
            return None
        if move.pushes_up and not self.task.wishes.may_push_up:
            return None
        took_s = move.duration_s + self.task.wishes.move_s
        self._ways_s[option.way] = min(took_s - option.work_s, self._ways_s.get(option.way, math.inf))
        option.outcome = self._stage(move.yard, (*before.steps, option.step), before.spent_s + took_s)
        if not option.outcome.arrangement.held:
            self._try_to_finish(option.outcome)
        return option.outcome

    def _stage(self, yard: Yard, steps: tuple[Step, ...], spent_s: float) -> _Reached:
        arrangement = self.prospects.arrangement(yard)
        return _Reached(yard, arrangement, steps, spent_s, self.prospects.rest_s(arrangement))

    def _try_to_finish(self, stage: _Reached) -> None:
        task = self.task
        if any(unmet(task.goal, task.site, stage.yard)):
            return
        going_home = run_home(task.site, task.locomotive, task.home)
        with suppress(Refusal):
            whole_s = stage.spent_s + work_out(task.site, stage.yard, going_home).duration_s
            if whole_s < self.best_s - 1e-6:
                self.best_s = whole_s
                self.best_steps = [*stage.steps, going_home]

    def _options(self, stage: _Reached) -> list[_Option]:
        if stage.options is None:
            stage.options = []
            for door in self.doors.all:
                stage.options += [self._option(stage, door, step) for step in self._steps(stage, door)]
            self.budget.spend(_ESTIMATE_WORK * len(stage.options))
        return stage.options

    def _option(self, stage: _Reached, door: Door, step: Step) -> _Option:
        now = stage.arrangement
        way = _RouteKey(now.door, door, step.action, len(now.held), tuple(map(bool, now.rows)))
        way_s = self.prospects.way_s(now, door) + self.task.wishes.move_s
        after = self.prospects.after(now, door, step)
        return _Option(stage, step, way, way_s, self.prospects.work_s(step), self.prospects.rest_s(after))

    def _steps(self, stage: _Reached, door: Door) -> Iterator[Step]:
        locomotive = self.task.locomotive
        end = door.end if self.doors.opposite(door) else None
        for wagons in _counts(self.prospects.seen_from(stage.arrangement, door)):
            yield Step(0, locomotive, "pull", door.track, wagons, 0.0, end)
        if stage.arrangement.door == self.doors.opposite(door) and stage.arrangement.door:
            return  # a set on its own track can't change ends
        for wagons in _counts(stage.arrangement.held[::-1]):
            for at_m in self._places_m(stage.yard, door, wagons):
                yield Step(0, locomotive, "set", door.track, wagons, at_m, end)

    def _places_m(self, yard: Yard, door: Door, wagons: int) -> list[float]:
        """At the post, against the standing wagons, or with room for the others that belong there."""
        task = self.task
        useful = task.site.layout.tracks[door.track].entered(door.end)
        consist = yard.consists[task.locomotive]
        cut_m = length_of(consist.wagons[-wagons:])
        standing = yard.standing(door.track, door.end)
        deepest_m = useful.length_m - cut_m - sum(group.place.length_m for group in standing)
        nearest_m = 0.0
        if door == Door(task.home, task.site.throat_ends[task.home]):
            nearest_m = self._rounded_m(consist.locomotive.length_m)
        others = list(consist.wagons[:-wagons])
        for track in yard.groups:
            if track != door.track:
                others += yard.wagons_on(track, "A")
        to_come_m = length_of(wagon for wagon in others if self._homes.get(wagon.destination) == door.track)
        places_m = [nearest_m, self._rounded_m(nearest_m + to_come_m)]
        if standing:
            touching_m = round(standing[0].place.start_m - useful.start_m - cut_m, 6)
            if touching_m >= nearest_m:
                places_m = [nearest_m, touching_m]
        return [at_m for at_m in dict.fromkeys(places_m) if at_m <= deepest_m + EPS_M]

    def _rounded_m(self, at_m: float) -> float:
        return whole_wagons_m(at_m) if self.task.wishes.whole_wagons else round(at_m, 6)


def _counts(blocks: tuple[int, ...]) -> list[int]:
    """How many of a row of wagons it is worth taking or leaving: whole cuts, or what a short lead holds."""
    if len(blocks) <= _EVERY_COUNT:
        return list(range(1, len(blocks) + 1))
    cut_ends = [count for count in range(1, len(blocks)) if blocks[count - 1] != blocks[count]]
    doubling = [2**power for power in range(len(blocks).bit_length())]
    return sorted({*cut_ends[:_EVERY_COUNT], *doubling, len(blocks)})


def _key(stage: _Reached) -> object:
    """Stages with the same key differ at most in where the locomotive stands on its track."""
    places_m = []
    for track in sorted(stage.yard.groups):
        places_m += [round(group.place.start_m) for group in stage.yard.standing(track, "A")]
    return stage.arrangement, tuple(places_m)

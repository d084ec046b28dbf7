"""`method: best`: runs the searches, and lets the rules choose among their answers."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.planner.beam import SMALL_WORK, Beam
from station_abm.planner.bounds import LowerBounds
from station_abm.planner.effort import DEFAULT_EFFORT, Budget
from station_abm.planner.impossible import why_impossible
from station_abm.planner.placing import for_a_crew
from station_abm.planner.proofs import FEW_WAGONS, Prover
from station_abm.planner.roaming import roam
from station_abm.planner.shortlist import Shortlist
from station_abm.planner.sides import WorkingEnds, other_sides
from station_abm.planner.sketch import Sketch, SketchStep, is_at_home
from station_abm.planner.task import Planned, PlanningTask
from station_abm.planner.wishes import MOVES_FIRST_S, Wishes
from station_abm.shunting.classic import classic_plan, plan_off_lead
from station_abm.shunting.goal import unmet, with_barriers
from station_abm.shunting.open_goal import is_open, likely_goals, site_for
from station_abm.shunting.plan import Step, numbered, run_home
from station_abm.texts import Text, joined

__all__ = ["Planned", "PlanningTask", "best_plan"]

# The shares of the effort that the beam search takes. Beyond them it gains little.
_SORTING_SHARE = 0.1
_ORDERING_SHARE = 0.35
_SHARE_BEFORE_PROOF = 0.02
_ALTERNATIVE_SHARE = 0.08  # of the beam's own
_LEAST_FOR_ALTERNATIVES = 20  # effort
_PROOF_SHARE = 0.7
_LONG_PROOF_SHARE = 0.45  # whose steps are slower
_ROAMING_SHARE = 0.3
_ROAMING_WAGONS = 16  # a larger task is searched over the rules only for want of any plan
_FEWER_MOVES = 1.5  # what a move is worth in that alternative, as a multiple of a mean move's time
_MOST_GOALS = 8  # choices of track that are tried for an open goal


def best_plan(
    task: PlanningTask, effort: float = DEFAULT_EFFORT, on_progress: ProgressCallback | None = None
) -> Planned:
    """The best plan found within the effort. Raises `InputError` if there is none, or none was found."""
    budget = Budget(effort, on_progress)
    if not is_open(task.goal, task.site):
        return _Planner(task, budget).plan()
    planned = _Planner(_with_tracks_chosen(task), budget).plan()
    # What holds for these tracks need not hold for others.
    return replace(planned, lower_bound_s=0.0, lower_bound_moves=0, is_proven=not planned.steps)


def _with_tracks_chosen(task: PlanningTask) -> PlanningTask:
    """The task with the likely choice of tracks for which the first plan is the best."""
    tasks = []
    for goal in likely_goals(task.goal, task.site, task.yard, _MOST_GOALS):
        tasks.append(replace(task, goal=goal, site=site_for(goal, task.goal, task.site)))

    def first_cost_s(chosen: PlanningTask) -> float:
        with suppress(InputError):
            planned = _Planner(chosen, Budget(0)).plan()
            return planned.time_s + _beam_wishes(task).move_s * planned.moves
        return math.inf

    return min(tasks, key=first_cost_s)


def _beam_wishes(task: PlanningTask) -> Wishes:
    if task.objective == "moves":
        return task.wishes._replace(move_s=MOVES_FIRST_S)
    return task.wishes


class _Planner:
    """Gives one search after another its turn."""

    def __init__(self, task: PlanningTask, budget: Budget) -> None:
        self.task = task
        self.budget = budget
        self.shortlist = Shortlist(task)
        self.goal, self.yard = with_barriers(task.goal, task.site, task.yard)
        self._has_widened = False  # the beam, beyond its first pass

    def plan(self) -> Planned:
        task = self.task
        if not any(unmet(task.goal, task.site, task.yard)):
            self._consider(self._run_home())
            if self.shortlist.best:
                best = self.shortlist.best
                return Planned(best.steps, best.time_s, 0, 0.0, 0, is_proven=True, is_stopped=False)
        sketch = self._sketch(None)
        cause = why_impossible(sketch)
        if cause:
            raise InputError(at(task.source, joined(Text("the goal can't be reached:"), cause)))
        prover = self._prover(sketch)
        self._search_beams(sketch, prover)
        searched = self.shortlist.best
        self._try_classic(sketch)
        classic = None if self.shortlist.best is searched else self.shortlist.best
        if not sketch.is_plain:
            self._roam(len(sketch.wagons))
        with self.budget.part(self._proof_share(sketch)):
            moves_are_settled = prover.search_fewest(self.budget)
            if not self.shortlist.best:
                raise InputError(at(task.source, self._why_no_plan(is_impossible=moves_are_settled)))
            time_is_settled = prover.search_quickest(self.budget)
        best = self.shortlist.best
        bound = prover.bound
        if task.objective == "moves":
            is_proven = moves_are_settled or best.moves <= bound.moves
        else:
            is_proven = time_is_settled or (best.time_s <= bound.time_s + 1e-6 and not task.wishes.move_s)
        is_first = best is classic or (best is searched and not self._has_widened and self.budget.total > 0)
        return Planned(
            steps=best.steps,
            time_s=best.time_s,
            pushes=best.pushes,
            lower_bound_s=min(bound.time_s, best.time_s),
            lower_bound_moves=bound.moves,
            is_proven=is_proven,
            is_stopped=self.budget.stopped,
            is_unimproved=is_first and not is_proven and len(sketch.wagons) > FEW_WAGONS,
            alternatives=self.shortlist.alternatives(),
        )

    def _proof_share(self, sketch: Sketch) -> float:
        if self.task.objective == "moves" or not self.shortlist.best:
            return 1
        return _PROOF_SHARE if len(sketch.wagons) <= FEW_WAGONS else _LONG_PROOF_SHARE

    def _run_home(self) -> list[Step]:
        task = self.task
        if is_at_home(task.site, task.yard, task.locomotive, task.home):
            return []
        return [run_home(task.site, task.locomotive, task.home)]

    def _sketch(self, ends: WorkingEnds | None) -> Sketch:
        task = self.task
        return Sketch(task.site, self.yard, self.goal, task.locomotive, task.home, ends=ends)

    def _prover(self, sketch: Sketch) -> Prover:
        """A bound must hold for any choice of barrier wagons, so it comes from a sketch that makes none."""
        task = self.task
        whole = sketch
        if self.goal is not task.goal:
            whole = Sketch(task.site, task.yard, task.goal, task.locomotive, task.home)
        sees_all = sketch.is_plain and whole is sketch
        bound = LowerBounds(whole).at_start()
        return Prover(sketch, self.shortlist, partial(self._propose, sketch), bound, sees_all)

    def _search_beams(self, sketch: Sketch, prover: Prover) -> None:
        """On the throat's side; and where tracks have two ends, on the side that a narrow beam likes best."""
        wishes = _beam_wishes(self.task)
        work = self._beam_work(sketch, prover)
        if not sketch.is_plain and not self.task.yard.closed:
            sketch = self._best_side(sketch, wishes, work)
        self._search_beam(sketch, wishes, work)
        best = self.shortlist.best
        if not best or self.budget.effort < _LEAST_FOR_ALTERNATIVES:
            return
        work = max(_ALTERNATIVE_SHARE * work, min(work, SMALL_WORK) / 2)
        if wishes.move_s:
            self._search_beam(sketch, wishes._replace(move_s=0), work)
        else:
            self._search_beam(sketch, wishes._replace(move_s=_FEWER_MOVES * best.time_s / best.moves), work)
        if best.pushes:
            self._search_beam(sketch, wishes._replace(may_push_up=False), work)

    def _beam_work(self, sketch: Sketch, prover: Prover) -> float:
        total = self.budget.total
        work = total * (_ORDERING_SHARE if sketch.has_ordered_track else _SORTING_SHARE)
        if len(sketch.wagons) <= FEW_WAGONS * 2 // 3 or (
            prover.seeks_quickest and not sketch.has_ordered_track
        ):
            return min(work, SMALL_WORK)
        if prover.seeks_quickest or prover.seeks_fewest:
            return total * _SHARE_BEFORE_PROOF
        return work

    def _best_side(self, throat: Sketch, wishes: Wishes, work: float) -> Sketch:
        task = self.task
        sketches = [throat]
        for ends in other_sides(task.site, self.yard, self.goal, task.locomotive):
            if any(throat.ends.get(track) != end for track, end in ends.items()):
                sketches.append(self._sketch(ends))
        chosen = throat
        for sketch in sketches if len(sketches) > 1 else ():
            before = self.shortlist.best
            self._search_beam(sketch, wishes, _ALTERNATIVE_SHARE * work)
            if self.shortlist.best is not before:
                chosen = sketch
        return chosen

    def _search_beam(self, sketch: Sketch, wishes: Wishes, work: float) -> None:
        """The rules are asked about its plans, the best first, until they pass one."""
        beam = Beam(sketch, wishes)
        with self.budget.at_most(work):
            plans = beam.plans(self.budget)
        self._has_widened |= beam.widest > beam.first_width
        for found in plans:
            if self._propose(sketch, found.orders):
                return

    def _propose(self, sketch: Sketch, orders: Sequence[SketchStep]) -> bool:
        wishes = self.task.wishes
        if wishes.whole_wagons:
            rounded = for_a_crew(sketch, orders, wishes.may_push_up)
            if self._consider(sketch.steps(rounded)):
                return True
            if rounded == orders:
                return False
        return self._consider(sketch.steps(orders))

    def _consider(self, steps: Sequence[Step]) -> bool:
        return self.shortlist.consider(numbered(steps, self.task.source))

    def _try_classic(self, sketch: Sketch) -> None:
        """The classic plan is the one to beat, and for a train in block order the sure one."""
        task = self.task
        first_locomotive = next(iter(task.yard.consists))
        if not task.site.leads or not sketch.is_home or task.locomotive != first_locomotive:
            return
        with suppress(InputError):
            steps, _ = classic_plan(task.site, task.yard, task.goal, None, task.source)
            self.shortlist.consider(steps)
        if not task.site.has_only_dead_ends:
            off_lead = plan_off_lead(task.site, task.yard, task.goal, None, task.source)
            if off_lead:
                self.shortlist.consider(off_lead.steps)

    def _roam(self, wagons: int) -> None:
        is_last_hope = self.shortlist.best is None
        if not is_last_hope and (wagons > _ROAMING_WAGONS or not self.budget.total):
            return
        task = replace(self.task, goal=self.goal, yard=self.yard, wishes=_beam_wishes(self.task))
        with self.budget.part(_PROOF_SHARE if is_last_hope else _ROAMING_SHARE):
            steps = roam(task, self.shortlist.best, self.budget)
        if steps:
            self._consider(steps)

    def _why_no_plan(self, is_impossible: bool) -> Text:
        if is_impossible:
            return Text(
                "the goal can't be reached: every way was tried, and the tracks and the lead leave "
                "too little room to reorder the wagons. Lengthen one, or ease the goal."
            )
        causes = []
        if self.budget.left <= 0:
            causes.append(
                Text("the effort ran out before a plan was found; one may still exist. Raise `effort`.")
            )
        else:
            causes.append(Text("no plan was found for one locomotive on these tracks and those near them."))
        if not self.task.wishes.may_push_up:
            causes.append(Text("There may be one that pushes standing wagons up: set `push_up` to true."))
        if self.shortlist.refusal and self.budget.left > 0:
            causes.append(Text("The nearest plan fails because {cause}", cause=self.shortlist.refusal.cause))
        return joined(*causes)

"""`method: best` where cuts may roll: it chooses for each whether to set it, kick it or hump it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.planner.best import best_plan
from station_abm.planner.effort import DEFAULT_EFFORT, Budget
from station_abm.planner.loose.crew import LooseCrew, LoosePlan, Manner
from station_abm.planner.loose.methods import LooseMethod, outline_of
from station_abm.planner.loose.sides import has_a_working_hump
from station_abm.planner.part_plan import PartPlan
from station_abm.planner.task import Planned, PlanningTask, WorkablePlan
from station_abm.shunting.goal import astray
from station_abm.shunting.move import Refusal
from station_abm.shunting.open_goal import is_open
from station_abm.shunting.site import Site
from station_abm.shunting.state import length_of

_MIXING_SHARE = 0.4  # of the effort, on top of what the search for sets takes
_STARTS = 3  # the plans whose cuts are tried in other ways
_SHARE_OF_A_START = 0.7  # of the effort that is left, for each but the last


def loose_actions(site: Site, may_kick: bool) -> list[str]:
    """The ways in which cuts may be let roll: by kicks where they are allowed, and over any hump."""
    actions = ["kick"] if may_kick else []
    if has_a_working_hump(site):
        actions.append("hump")
    return actions


def best_of_all(
    task: PlanningTask,
    actions: Sequence[str],
    effort: float = DEFAULT_EFFORT,
    on_progress: ProgressCallback | None = None,
) -> Planned:
    """The best plan found with sets and these actions. Raises `InputError` if none was found."""
    if not actions:
        return best_plan(task, effort, on_progress)
    whole = 1 + _MIXING_SHARE
    mixer = _Mixer(task, actions, Budget(_MIXING_SHARE * effort, _within(on_progress, 1 / whole, 1)))
    try:
        by_sets = best_plan(task, effort, _within(on_progress, 0, 1 / whole))
    except InputError:
        mixed = mixer.best(None)
        if mixed is None:
            raise
        return Planned(mixed.steps, mixed.time_s, mixed.pushes, 0.0, 0, False, mixer.budget.stopped)
    if not by_sets.steps:
        return by_sets
    mixer.budget.stopped = by_sets.is_stopped
    mixed = mixer.best(by_sets)
    planned = by_sets
    if mixed and mixer.rank(mixed) < mixer.rank(by_sets):
        planned = replace(by_sets, steps=mixed.steps, time_s=mixed.time_s, pushes=mixed.pushes)
        only_sets = WorkablePlan(by_sets.steps, by_sets.time_s, by_sets.pushes)
        planned = replace(planned, is_unimproved=False, alternatives={"only_sets": only_sets})
    # A kick or a humped cut moves the same wagons as a set, so what is known of the moves still holds.
    return replace(
        planned,
        lower_bound_s=min(_least_s(task, actions, by_sets.lower_bound_moves), planned.time_s),
        is_proven=by_sets.is_proven and task.objective == "moves",
        is_stopped=mixer.budget.stopped,
    )


def _within(
    on_progress: ProgressCallback | None, from_share: float, to_share: float
) -> ProgressCallback | None:
    """Reports the progress of one search as a part of the whole."""
    if on_progress is None:
        return None
    return lambda share: on_progress(from_share + share * (to_share - from_share))


def _least_s(task: PlanningTask, actions: Sequence[str], moves: int) -> float:
    """What no plan can save. The bound for sets won't do: in it, each cut is pushed to its place."""
    site = task.site
    if is_open(task.goal, site):
        return 0.0
    astray_m = 0.0
    for track in task.yard.groups:
        astray_m += length_of(astray(task.goal, track, task.yard.wagons_on(track, "A")))
    least_s = 0.0
    if site.has_only_dead_ends:  # each such wagon is drawn out of its track
        least_s += 3.6 * astray_m / site.timing.highest_kmh
    if "hump" not in actions:  # the shunter walks along each cut, and couples or uncouples at each move
        norms = site.timing.operations
        least_s += 60 * norms.walk_min_per_m * astray_m
        least_s += 60 * moves * min(norms.couple_min, norms.uncouple_min)
    return least_s


class _Mixer:
    """Starts from each method's plan and from the best with sets, and changes one cut at a time."""

    def __init__(self, task: PlanningTask, actions: Sequence[str], budget: Budget) -> None:
        self.task = task
        self.actions = actions
        self.budget = budget
        self._start = PartPlan(task.site, task.yard, budget)

    def rank(self, plan: WorkablePlan) -> tuple[float, float]:
        """The better plan sorts first."""
        if self.task.objective == "moves":
            return plan.moves, plan.time_s
        return plan.time_s + self.task.wishes.move_s * plan.moves, plan.moves

    def best(self, by_sets: Planned | None) -> LoosePlan | None:
        """The best plan found in which some cut rolls."""
        plans = []
        for action in self.actions:
            method = LooseMethod(self.task, action)
            if not self.task.yard.consists[self.task.locomotive].wagons:
                with suppress(InputError):
                    plans.append(method.plan())
            if by_sets and not self.budget.stopped:
                manners = list(method.manners_for(outline_of(by_sets.steps)))
                rolled = filter(None, map(self._worked, manners))
                plans += sorted(rolled, key=self.rank)[:1]
                plans += filter(None, [self._worked(replace(manners[0], action="set"))])
        starts = sorted(plans, key=self.rank)[:_STARTS]
        for plan in starts:
            share = 1 if plan is starts[-1] else _SHARE_OF_A_START
            with self.budget.part(share):
                plans.append(self._improved(plan))
        wanted = [plan for plan in plans if plan.rolls and self._is_as_wished(plan)]
        return min(wanted, key=self.rank, default=None)

    def _is_as_wished(self, plan: LoosePlan) -> bool:
        return self.task.wishes.may_push_up or not plan.pushes

    def _improved(self, plan: LoosePlan) -> LoosePlan:
        """The last cuts are tried first: the steps before them need not be worked out again."""
        places = [index for index, step in enumerate(plan.manner.outline) if step.action == "set"]
        before = None
        while plan is not before:
            before = plan
            for index in reversed(places):
                if self.budget.left <= 0:
                    return plan
                plan = self._best_at(plan, index)
        return plan

    def _best_at(self, plan: LoosePlan, index: int) -> LoosePlan:
        """The plan with the best action for one step of its outline."""
        manner = plan.manner
        plans = [plan]
        for action in ("set", *self.actions):
            if action != manner.instead.get(index, manner.action):
                other = self._worked(replace(manner, instead={**manner.instead, index: action}))
                if other and self._is_as_wished(other):
                    plans.append(other)
        return min(plans, key=self.rank)

    def _worked(self, manner: Manner) -> LoosePlan | None:
        with suppress(Refusal, InputError):
            return LooseCrew(self.task, self._start, manner).work()
        return None

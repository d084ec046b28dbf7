"""What each step of a shunting plan cost.

After each step the best known finish gives a forecast of the whole time. A step's loss is how much it raised
that forecast. The first forecast is par and the last is the time taken, so the losses add up to the gap.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.planner.part_plan import PartPlan
from station_abm.scenario.sorting import PreparedSorting
from station_abm.shunting.plan import Step, in_series
from station_abm.training.game import tell
from station_abm.training.review import Judged, Review
from station_abm.training.yard_coach import Coach, Finish
from station_abm.training.yard_run import YardRun

STEP_EFFORT = 6  # the planner's, for a hint or after a step
_WHOLE_EFFORT = 150  # shared by the steps of a long plan
_MOST_SEARCHES = 200  # in a longer plan, a loss falls on the first step since the last search


class _Forecast(NamedTuple):
    """The whole time as it looks between two steps."""

    total_s: float
    advice: Sequence[Step] = ()  # the steps that would give it, unless they are the trainee's own


def review_steps(
    coach: Coach,
    steps: Sequence[Step],
    par: Sequence[Step],
    waits_s: Sequence[float] = (),
    on_progress: ProgressCallback | None = None,
) -> Review:
    """Judge `steps` against `par`. They are legal, and in the order in which they were given out."""
    prepared = coach.prepared
    waits_s = waits_s or [0.0] * len(steps)
    run = YardRun(prepared, steps, waits_s)
    par_run = YardRun(prepared, par)
    orders = {order.step: order for order in run.trace.orders}
    stages = [coach.after(())]
    for step in steps:
        stages.append(stages[-1].with_rows([step]))
    spent_s = _spent_s(run, steps, stages)
    finishes, on_par = _finishes(coach, steps, stages, Finish(par_run.duration_s, par), on_progress)
    forecasts = []
    for so_far_s, finish in zip(spent_s, finishes, strict=True):
        forecasts.append(_Forecast(so_far_s + finish.time_s, finish.steps))

    solved = not run.unmet
    if solved:
        run = _with_runs_home(run, prepared, steps, waits_s, finishes[-1])
        forecasts[-1] = _Forecast(run.duration_s)
    elif finishes[-1].time_s == math.inf:
        # Nothing was gained since the last place from which a finish is known.
        known = [finish for finish in finishes if finish.time_s < math.inf]
        forecasts[-1] = _Forecast(spent_s[-1] + known[-1].time_s)
    _credit_own_way(forecasts, waits_s, on_par)

    decisions = []
    for index, step in enumerate(steps):
        wait_s = waits_s[index]
        loss_s = forecasts[index + 1].total_s - forecasts[index].total_s
        better = _better_step(coach, step, forecasts[index].advice, loss_s, wait_s)
        decisions.append(Judged(step.number, orders[step.number].start_s, None, step, loss_s, better, wait_s))
    total_s = forecasts[-1].total_s
    remaining_s = total_s - run.duration_s
    done = 1.0
    if not solved:
        done = max(0, 1 - remaining_s / (par_run.duration_s or 1))
    return Review(solved, total_s, par_run.duration_s, done, decisions, run, par_run, remaining_s)


def _with_runs_home(
    run: YardRun, prepared: PreparedSorting, steps: Sequence[Step], waits_s: Sequence[float], finish: Finish
) -> YardRun:
    """Par ends with its gaps pushed up and its locomotives at home, so the trainee's run does too."""
    if not finish.steps:
        return run
    home = [replace(step, number=number) for number, step in enumerate(finish.steps, len(steps) + 1)]
    return YardRun(prepared, [*steps, *home], waits_s)


def _credit_own_way(forecasts: list[_Forecast], waits_s: Sequence[float], on_par: int) -> None:
    """The trainee's own way on may be the best known. Going backwards, it replaces each worse forecast."""
    for index in range(len(forecasts) - 2, on_par, -1):
        own_s = forecasts[index + 1].total_s - waits_s[index]
        if own_s < forecasts[index].total_s + 1e-6:
            forecasts[index] = _Forecast(own_s)


def _better_step(
    coach: Coach, step: Step, advice: Sequence[Step], loss_s: float, wait_s: float
) -> Step | None:
    """The step that was advised, if it is another, and more was lost than the pause for thought."""
    if not advice or loss_s < wait_s + 1e-3 or coach.is_same(step, advice[0]):
        return None
    return advice[0]


def _spent_s(run: YardRun, steps: Sequence[Step], stages: Sequence[PartPlan]) -> list[float]:
    """The time before each step and after the last. Within a humping, it is as if that stopped there."""
    orders = {order.step: order for order in run.trace.orders}
    ends_s: list[float] = []
    for step in in_series(steps):
        within = stages[len(ends_s) + 1 : len(ends_s) + 1 + len(step.series)]
        end_s = orders[step.series[-1].number].end_s
        ends_s += [end_s - (within[-1].now_s - stage.now_s) for stage in within]
    return list(accumulate(ends_s, max, initial=0.0))


def _finishes(
    coach: Coach,
    steps: Sequence[Step],
    stages: Sequence[PartPlan],
    par: Finish,
    on_progress: ProgressCallback | None,
) -> tuple[list[Finish], int]:
    """The best finish known before each step and after the last; and how many steps followed par."""
    effort = min(STEP_EFFORT, _WHOLE_EFFORT / max(len(steps), 1))
    stride = math.ceil(len(steps) / _MOST_SEARCHES)
    finishes = [par]
    on_par = 0
    for done, step in enumerate(steps, 1):
        tell(on_progress, done / len(steps))
        before = finishes[-1]
        earlier, so_far = stages[done - 1 : done + 1]
        if _follows_advice(coach, earlier, step, so_far, before.steps):
            if on_par == done - 1:
                on_par = done
            if coach.is_solved(so_far.yard):
                finishes.append(coach.finish(so_far, effort))
            else:
                finishes.append(Finish(before.time_s - (so_far.now_s - earlier.now_s), before.steps[1:]))
        elif done % stride == 0 or done == len(steps):
            finishes.append(coach.finish(so_far, effort, before.steps))
        else:
            finishes.append(Finish())
    return finishes, on_par


def _follows_advice(
    coach: Coach, earlier: PartPlan, step: Step, so_far: PartPlan, advice: Sequence[Step]
) -> bool:
    if not advice or not coach.is_same(step, advice[0]):
        return False
    # A step that names no end may take another than the advice did.
    return step.end == advice[0].end or so_far.yard == earlier.with_rows(advice[:1]).yard

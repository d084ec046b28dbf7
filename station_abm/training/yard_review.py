"""What each step of a shunting plan cost.

After each step the best known finish gives a forecast of the whole time. A step's loss is how much it raised
that forecast. The first forecast is par and the last is the time taken, so the losses add up to the gap.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from station_abm.core.progress import ProgressCallback
from station_abm.shunting.move import Move
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.state import Yard
from station_abm.training.game import tell
from station_abm.training.review import Judged, Review
from station_abm.training.yard_coach import Coach, Finish
from station_abm.training.yard_run import YardRun

STEP_EFFORT = 6  # the planner's, for a hint or after a step
_WHOLE_EFFORT = 150  # shared by the steps of a long plan
_MOST_SEARCHES = 200  # in a longer plan, a loss falls on the first step since the last search


def review_steps(
    coach: Coach,
    steps: Sequence[Step],
    par: Sequence[Step],
    waits_s: Sequence[float] = (),
    on_progress: ProgressCallback | None = None,
) -> Review:
    """`steps` are legal, and in the order in which they were given out."""
    prepared, count, waits_s = coach.prepared, len(steps), waits_s or [0.0] * len(steps)
    run, par_run = YardRun(prepared, steps, waits_s), YardRun(prepared, par)
    orders = {order.step: order for order in run.trace.orders}
    spent_s = list(accumulate((orders[step.number].end_s for step in steps), max, initial=0.0))
    finishes, on_par = _finishes(coach, steps, Finish(par_run.duration_s, par), on_progress)
    forecasts_s = [spent + finish.time_s for spent, finish in zip(spent_s, finishes, strict=True)]

    solved, last = not run.unmet, finishes[-1]
    if solved:
        home = [replace(step, number=count + i) for i, step in enumerate(last.steps, 1)]
        run = YardRun(prepared, [*steps, *home], waits_s) if home else run
        forecasts_s[-1] = run.duration_s
    elif last.time_s == math.inf:  # nothing was gained since the last place from which a finish is known
        forecasts_s[-1] = spent_s[-1] + next(f.time_s for f in reversed(finishes) if f.time_s < math.inf)
    better = [finish.steps[0] if finish.steps else None for finish in finishes]
    for i in range(count - 1, on_par, -1):  # the trainee's own way on may be the best known
        if (own_s := forecasts_s[i + 1] - waits_s[i]) < forecasts_s[i] + 1e-6:
            forecasts_s[i], better[i] = own_s, None

    decisions = []
    for i, step in enumerate(steps):
        loss_s, other = forecasts_s[i + 1] - forecasts_s[i], better[i]
        if other and (loss_s < waits_s[i] + 1e-3 or coach.is_same(step, other)):
            other = None
        decisions.append(
            Judged(step.number, orders[step.number].start_s, None, step, loss_s, other, waits_s[i])
        )
    remaining_s = forecasts_s[-1] - run.duration_s
    done = 1 if solved else max(0, 1 - remaining_s / (par_run.duration_s or 1))
    return Review(solved, forecasts_s[-1], par_run.duration_s, done, decisions, run, par_run, remaining_s)


def _finishes(
    coach: Coach, steps: Sequence[Step], par: Finish, on_progress: ProgressCallback | None
) -> tuple[list[Finish], int]:
    """The best finish known before each step and after the last; and how many steps followed par."""
    effort = min(STEP_EFFORT, _WHOLE_EFFORT / max(len(steps), 1))
    stride = math.ceil(len(steps) / _MOST_SEARCHES)
    yard, finishes, on_par = coach.prepared.yard, [par], 0
    for n, step in enumerate(steps, 1):
        tell(on_progress, n / len(steps))
        before, move = finishes[-1], work_out(coach.site, yard, step)
        if (
            before.steps
            and coach.is_same(step, before.steps[0])
            and _agree(coach, move, yard, before.steps[0])
        ):
            finishes.append(Finish(before.time_s - move.duration_s, before.steps[1:]))
            on_par += on_par == n - 1
            if coach.is_solved(move.yard):
                finishes[-1] = coach.finish(move.yard, effort)
        elif n % stride == 0 or n == len(steps):
            finishes.append(coach.finish(move.yard, effort, before.steps))
        else:
            finishes.append(Finish())
        yard = move.yard
    return finishes, on_par


def _agree(coach: Coach, move: Move, yard: Yard, advised: Step) -> bool:
    """A step that names no end may take another than the advice did."""
    return move.step.end == advised.end or move.yard == work_out(coach.site, yard, advised).yard

"""`grade`: a plan file against the planner's own."""

from dataclasses import replace
from typing import Any, cast

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.files.source import File
from station_abm.planner.effort import DEFAULT_EFFORT
from station_abm.scenario import Draft
from station_abm.scenario.sorting import PreparedSorting
from station_abm.shunting.plan import in_rows
from station_abm.texts import Text
from station_abm.training.review import Review
from station_abm.training.yard_coach import NO_KICKS, Coach
from station_abm.training.yard_review import review_steps


def grade_plan(draft: Draft, plan: File, on_progress: ProgressCallback | None = None) -> Review:
    """Judge a plan against the best that the planner finds. Raises `PlanError` if a step is impossible."""
    kind = draft.settings.kind
    if kind != "sorting":
        cause = Text("a plan is graded on a scenario of kind sorting, and this one is {kind}.", kind=kind)
        raise InputError(at(draft.document.place("kind"), cause))
    with_plan = draft.changed(files={"plan": plan})
    run = cast(PreparedSorting, with_plan.prepared()).run().checked()
    prepared = replace(run.prepared, warnings=[*run.prepared.warnings, *_unforeseen_kicks(run.prepared)])
    with_planner = draft.changed({"plan": None, "method": "best", "effort": DEFAULT_EFFORT})
    best = cast(PreparedSorting, with_planner.prepared())
    steps = in_rows(run.model.dispatcher.answers)
    return review_steps(Coach(prepared), steps, best.plan, on_progress=on_progress)


def _unforeseen_kicks(prepared: PreparedSorting) -> list[str]:
    """A warning of kicks that par may not use. Raises `InputError` if the scenario forbids them outright."""
    settings = prepared.settings
    first = next((step for step in prepared.plan if step.action == "kick"), None)
    if first is None or settings.kicks:
        return []
    if "kicks" in settings.model_fields_set:
        raise InputError(at(first.source, NO_KICKS))
    cause = Text(
        "the plan kicks, and par does not, so the score is too kind. "
        "Set `kicks` to true for a par with kicks, or to false to forbid them."
    )
    return [at(first.source, cause)]


def as_data(review: Review) -> dict[str, Any]:
    """What `grade --json` prints."""
    steps = []
    for judged in sorted(review.decisions, key=lambda judged: judged.number):
        loss_s = round(judged.loss, 6) + 0.0  # which makes -0.0 into 0.0
        better = judged.better.as_row() if judged.better else None
        steps.append({"step": judged.number, "loss_s": loss_s, "better": better})
    return {
        "solved": review.solved,
        "time_s": round(review.cost, 6),
        "par_s": round(review.par, 6),
        "score": review.score(),
        "steps": steps,
        "remaining_s": round(review.remaining, 6),
        "warnings": [*review.run.warnings, *review.run.unmet],
    }

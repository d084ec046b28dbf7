"""The visitor's sorting task, and the search for a better plan."""

from dataclasses import replace

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.report.sorting.comparison import is_better, verdict
from station_abm.report.sorting.words import alternatives, assurance
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined
from station_abm.web.scenario_page import Played, ScenarioPage
from station_abm.web.walkthrough.inputs import SortingInput

state: ScenarioPage[SortingInput, SortingRun] = ScenarioPage("walkthrough", SortingInput)


def find_better(on_progress: ProgressCallback) -> None:
    """Runs the planner. A better plan becomes the visitor's, shown beside the one that it replaces."""
    asked = state.inputs()
    task = asked.with_goal_to_plan_for()
    planned = task.best_plan(on_progress)
    before = _run_of(task)
    if before and not is_better(planned, before):
        state.notify(verdict(planned, before))
        return
    notice = verdict(planned, before) if before else assurance(planned, task.settings.objective)

    def with_new_plan(inputs: SortingInput) -> SortingInput:
        if inputs.fingerprint != asked.fingerprint:
            raise InputError(
                Text("The task was changed during the search, so its plan doesn't fit. Search again.")
            )
        inputs = inputs.changed(goal=task.data["goal"])
        sentences = [notice]
        for (merit, other), (name, figures) in zip(
            planned.alternatives.items(), alternatives(planned), strict=True
        ):
            inputs = inputs.with_found_plan(other.steps, merit.replace("_", "-"))
            offer = Text(
                "{name}: {figures}. It is {file}, under Task.", name=name, figures=figures, file=inputs.plan
            )
            sentences.append(offer)
        return replace(inputs.with_found_plan(planned.steps), notice=joined(*sentences, by="\n"))

    state.apply(with_new_plan, played=lambda inputs: Played(inputs, inputs.run(), rival=before))


def _run_of(task: SortingInput) -> SortingRun | None:
    try:
        return task.run()
    except InputError:
        return None

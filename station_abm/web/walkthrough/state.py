"""The visitor's sorting task, and the search for a better plan."""

from dataclasses import replace

from station_abm.core.progress import ProgressCallback
from station_abm.report.sorting.comparison import is_better, verdict
from station_abm.report.sorting.words import assurance
from station_abm.scenario.sorting import SortingRun
from station_abm.web.page_state import PageState
from station_abm.web.walkthrough.inputs import SortingInput

state: PageState[SortingInput, SortingRun] = PageState(SortingInput, "sort-20.yaml")


def find_better(on_progress: ProgressCallback) -> None:
    """Runs the planner. A better plan becomes the visitor's, shown beside the one that it replaces."""
    before = state.shown()
    inputs = state.inputs()
    planned = inputs.best_plan(on_progress)
    if state.inputs() is not inputs:  # they were changed in the meantime
        return
    with_new_plan = inputs.with_found_plan(planned.steps)
    if before.inputs is not inputs:  # they did not run, so there is nothing to compare with
        state.show(replace(with_new_plan, notice=assurance(planned, inputs.settings.objective)))
        return
    notice = verdict(planned, before.run)
    if is_better(planned, before.run):
        state.show(replace(with_new_plan, notice=notice), rival=before.run)
    else:
        state.show(replace(inputs, notice=notice))

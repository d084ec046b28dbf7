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
    """The better plan becomes the visitor's plan, shown beside the one that it replaces."""
    before, task = state.shown(), state.inputs()
    planned = task.best_plan(on_progress)
    if state.inputs() is not task:  # it was changed in the meantime
        return
    rival = before.run if before.inputs is task else None
    notice = verdict(planned, rival) if rival else assurance(planned, task.settings.objective)
    if rival and not is_better(planned, rival):
        state.show(replace(task, notice=notice))
    else:
        state.show(replace(task.with_found_plan(planned.steps), notice=notice), rival)

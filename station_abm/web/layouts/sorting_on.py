"""Takes a layout to the Walkthrough."""

from pathlib import PurePath

from station_abm.errors import InputError
from station_abm.project.layouts import scenarios_on
from station_abm.web import tab
from station_abm.web.walkthrough.inputs import SortingInput
from station_abm.web.walkthrough.state import state as walkthrough


def sort_a_train_on(layout: str) -> None:
    """Opens the layout's sorting task in the Walkthrough, or else a new one. Other tasks stay as they are."""
    project = tab.project()
    tasks = [name for name in scenarios_on(project, layout) if project.scenarios[name] == "sorting"]

    def on_layout(present: SortingInput) -> SortingInput:
        if present.name in tasks:
            return _guessed_again(present)
        if tasks:
            return _guessed_again(walkthrough.saved_inputs(project, tasks[0]))
        return _new_task(present, layout)

    walkthrough.apply(on_layout)


def _guessed_again(task: SortingInput) -> SortingInput:
    """The guesses follow the layout's edits. A plan that still works keeps the task that it was made for."""
    if task.plan and _runs(task):
        return task
    return task.fitted(SortingInput.blank(task.name, task.uploads))


def _runs(task: SortingInput) -> bool:
    try:
        task.run()
    except InputError:
        return False
    return True


def _new_task(present: SortingInput, layout: str) -> SortingInput:
    """It takes over the user's own wagon list, if the Walkthrough has one."""
    task = SortingInput.blank(present.name, present.uploads).as_copy(f"{PurePath(layout).stem}-sorting")
    task = task.with_typed("layout", layout)
    if present.is_own(present.wagon_list):
        reading = {key: present.data.get(key) for key in ("tables", "encoding")}
        task = task.changed(**reading).with_typed("wagons", present.wagon_list)
    return task

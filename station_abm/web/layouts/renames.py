"""Carries a track's new name into the scenarios on its layout, and into their tables."""

from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

from station_abm.errors import InputError
from station_abm.project.layouts import scenarios_on
from station_abm.project.project import Project
from station_abm.web.station.references import rename
from station_abm.web.station.renaming import name_of_copy, tables_with_copy, with_names_carried
from station_abm.web.station.state import state as station
from station_abm.web.station.tables import with_new_names
from station_abm.web.walkthrough.inputs import SortingInput
from station_abm.web.walkthrough.state import state as walkthrough


def with_tracks_renamed(project: Project, layout: str, new_names: Mapping[str, str]) -> Project:
    """A copy whose scenarios on a layout use the new names. An uploaded table gets a renamed copy."""
    for name in scenarios_on(project, layout):
        if project.scenarios[name] == "station":
            day = station.saved_inputs(project, name)
            project = station.with_saved(project, with_names_carried(day, "track", new_names))
        elif project.scenarios[name] == "sorting":
            task = walkthrough.saved_inputs(project, name)
            project = walkthrough.with_saved(project, _renamed_task(task, new_names))
    return project


def _renamed_task(task: SortingInput, new_names: Mapping[str, str]) -> SortingInput:
    data = deepcopy(dict(task.data))
    rename(data, "sorting track", new_names)
    task = replace(task, data=data)
    for name, columns in task.table_files().items():
        with suppress(InputError):  # the run says what is wrong with the table
            table = with_new_names(task.draft.table(name), columns, "track", new_names)
            if table:
                task = _with_table(task, name, table)
    return task


def _with_table(task: SortingInput, name: str, table: bytes) -> SortingInput:
    """The task with a renamed copy of one of its tables in place of that table."""
    new_name = name_of_copy(name, ".csv", task.uploads)
    reading = task.draft.table(name).reading
    task = task.with_file(new_name, table)
    if reading.columns or reading.encoding:
        task = task.changed(tables=tables_with_copy(task.data, name, new_name, reading))
    if name == task.wagon_list:
        return task.changed(wagons=new_name)
    return task.following(new_name, is_own=name in task.own_plans)

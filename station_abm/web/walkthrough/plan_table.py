"""The plan as its editor shows it: the user's own rows, even if some of them can't be read."""

from contextlib import suppress
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.files.source import Uploads
from station_abm.files.writing import csv_bytes
from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.plan import COLUMNS, plan_rows, read_plan, typed_plan
from station_abm.web.scenario_page import Played
from station_abm.web.walkthrough.inputs import SortingInput

Rows = list[list[str]]


class PlanTable(NamedTuple):
    """A plan's rows, with the run of as many of them as can be read."""

    played: Played[SortingInput, SortingRun]
    rows: Rows
    faulty_steps: list[int]


def whole_plan(played: Played[SortingInput, SortingRun]) -> PlanTable:
    """The table of a plan that runs. A file's rows are shown as they were typed."""
    inputs = played.inputs
    if inputs.plan:
        return PlanTable(played, typed_plan(inputs.draft.table(inputs.plan)), [])
    _header, *rows = plan_rows(played.run.prepared.plan)
    return PlanTable(played, [["" if cell is None else str(cell) for cell in row] for row in rows], [])


def up_to_its_fault(inputs: SortingInput) -> PlanTable | None:
    """The table of inputs that don't run, if only rows of their plan are at fault."""
    if not inputs.plan:
        return None
    with suppress(InputError):
        rows = typed_plan(inputs.draft.table(inputs.plan))
        at_rest = _with_rows(inputs, []).run()
        faulty = [number for number, row in enumerate(rows, 1) if not _is_readable(row, at_rest)]
        if faulty:
            beginning = _with_rows(inputs, rows[: faulty[0] - 1])
            return PlanTable(Played(inputs, beginning.run()), rows, faulty)
    return None


def _with_rows(inputs: SortingInput, rows: Rows) -> SortingInput:
    """A part of a plan is not judged by the goal. A random train needs that for its destinations."""
    shortened = inputs.with_file(str(inputs.plan), csv_bytes([COLUMNS, *rows])).changed(
        tables={name: keys for name, keys in inputs.data.get("tables", {}).items() if name != inputs.plan}
    )
    if inputs.wagon_list:
        return shortened.changed(goal=None)
    return shortened


def _is_readable(row: list[str], run: SortingRun) -> bool:
    file = Uploads({"row.csv": csv_bytes([COLUMNS, row])}).read("row.csv")
    try:
        read_plan(file, run.trace.layout, list(run.prepared.yard.consists))
    except InputError:
        return False
    return True

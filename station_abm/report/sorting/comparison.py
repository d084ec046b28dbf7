"""Two runs of one task, side by side: where the minutes are saved."""

from typing import Any

from station_abm.planner.best import Planned
from station_abm.report.sorting import words
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined, say


def savings(old: SortingRun, new: SortingRun, language: str) -> dict[str, Any]:
    """What the player shows beside the two pictures."""

    def row(name: str, kpi: str) -> list[str]:
        before, after = old.kpis[kpi] / 60, new.kpis[kpi] / 60
        return [
            name,
            *(Text("{minutes:.1f}", minutes=minutes) for minutes in (before, after, before - after)),
        ]

    kinds = [(name, f"{kind}_s") for kind, name in words.WORK_NAMES.items()]
    rows: list[list[str]] = [
        [Text("Minutes"), Text("Before"), Text("After"), Text("Saved")],
        *(row(name, kpi) for name, kpi in kinds if old.kpis[kpi] or new.kpis[kpi]),
        row(words.KPI_NAMES["time_s"], "time_s"),
    ]
    return {"rows": [[say(cell, language) for cell in each] for each in rows]}


def is_better(planned: Planned, old: SortingRun) -> bool:
    if not old.kpis["solved"]:
        return True
    if old.prepared.settings.objective == "moves" and planned.moves != old.kpis["moves"]:
        return planned.moves < old.kpis["moves"]
    return planned.time_s < old.duration_s - 0.01


def verdict(planned: Planned, old: SortingRun) -> Text:
    if not old.kpis["solved"]:
        found = Text("This plan reaches the goal, and the earlier one did not.")
    elif not is_better(planned, old):
        found = Text("No better plan was found for one locomotive.")
    elif planned.time_s < old.duration_s:
        saved_s = old.duration_s - planned.time_s
        share = round(100 * saved_s / old.duration_s)
        found = Text("This plan saves {minutes} min, or {share} %.", minutes=saved_s / 60, share=share)
    else:
        found = Text("This plan has fewer pulls and sets: {n}.", n=planned.moves)
    stopped = Text("The search was stopped early.") if planned.is_stopped else ""
    return joined(found, stopped, words.assurance(planned, old.prepared.settings.objective))

"""Two runs of one task, side by side: where the minutes are saved."""

from typing import Any

from station_abm.planner.best import Planned
from station_abm.report.shunting_words import KPI_NAMES, WORK_NAMES
from station_abm.report.sorting import words
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined, say


def savings(old: SortingRun, new: SortingRun, language: str) -> dict[str, Any]:
    """What the player shows beside the two pictures."""

    def row(name: str, kpi: str) -> list[str]:
        before_min = old.kpis[kpi] / 60
        after_min = new.kpis[kpi] / 60
        figures_min = before_min, after_min, before_min - after_min
        cells = [Text("{minutes:.1f}", minutes=minutes) for minutes in figures_min]
        return [say(cell, language) for cell in (name, *cells)]

    header = Text("Minutes"), Text("Before"), Text("After"), Text("Saved")
    rows = [[say(heading, language) for heading in header]]
    for kind, name in WORK_NAMES.items():
        kpi = f"{kind}_s"
        if old.kpis[kpi] or new.kpis[kpi]:
            rows.append(row(name, kpi))
    rows.append(row(KPI_NAMES["time_s"], "time_s"))
    return {"rows": rows}


def is_better(planned: Planned, old: SortingRun) -> bool:
    """Whether the planner's plan beats that of an earlier run, by the scenario's objective."""
    if not old.kpis["solved"]:
        return True
    if old.prepared.settings.objective == "moves" and planned.moves != old.kpis["moves"]:
        return planned.moves < old.kpis["moves"]
    move_s = old.prepared.settings.wishes.move_s
    return planned.time_s + move_s * planned.moves < old.duration_s + move_s * old.kpis["moves"] - 0.01


def verdict(planned: Planned, old: SortingRun) -> Text:
    """What the planner's plan gains over an earlier run, and how good it is known to be."""
    sentences = [_gain(planned, old)]
    if planned.is_stopped:
        sentences.append(Text("The search was stopped early."))
    elif planned.is_unimproved:
        sentences.append(Text("The effort ran out before the search did any good. Raise it."))
    sentences.append(words.assurance(planned, old.prepared.settings.objective))
    return joined(*sentences)


def _gain(planned: Planned, old: SortingRun) -> Text:
    if not old.kpis["solved"]:
        return Text("This plan reaches the goal, and the earlier one did not.")
    if not is_better(planned, old):
        return Text("No better plan was found for one locomotive.")
    saved_s = old.duration_s - planned.time_s
    if saved_s <= 0:
        return Text("This plan has fewer pulls and sets: {n}.", n=planned.moves)
    percent = round(100 * saved_s / old.duration_s)
    return Text("This plan saves {minutes} min, or {share} %.", minutes=saved_s / 60, share=percent)

"""A plan's windows as a scenario lists them."""

from typing import Any

from station_abm.files.times import DAY_S, clock_time
from station_abm.scenario.line import PreparedLine
from station_abm.studies.line.season.planning import SeasonPlan
from station_abm.studies.line.season.slots import WorkSlot

_OF_THE_WORK = {
    "between",
    "station",
    "station_tracks",
    "track",
    "hours",
    "limit_kmh",
    "limit_days",
    "from_km",
    "to_km",
}


def window_keys(prepared: PreparedLine, slot: WorkSlot) -> dict[str, Any]:
    """One window, as an item of `windows`."""
    work = prepared.works[slot.work]
    keys = {"name": work.name, **work.keys.model_dump(include=_OF_THE_WORK, exclude_none=True)}
    keys["start"] = clock_time(slot.start_s % DAY_S)
    date = prepared.calendar.date_of(slot.day)
    if date:
        return keys | {"dates": [date.isoformat()]}
    return keys | {"days": [slot.day]}


def adoption(plan: SeasonPlan) -> dict[str, Any]:
    """The dotted keys that make the scenario follow the plan. Its works have then become windows."""
    prepared = plan.prepared
    own = [window.model_dump(mode="json", exclude_none=True) for window in prepared.settings.windows]
    planned = [window_keys(prepared, slot) for slot in plan.chosen.slots]
    return {"windows": [*own, *planned], "season.works": None, "season.works_table": None}

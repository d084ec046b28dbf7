"""What it takes to invent a sorting task that can be done."""

from station_abm.errors import InputError
from station_abm.scenario.draft import Draft
from station_abm.scenario.sorting.preparing import prepare
from station_abm.shunting.wagon_list import WAGON_M


def wagons_within(length_m: float) -> int:
    """How many wagons an invented train may have on a track, which leaves room for a locomotive."""
    return int(length_m // WAGON_M - 2)


def classic_can_work(draft: Draft) -> bool:
    """Whether the classic method reaches the task's goal."""
    try:
        run = prepare(draft.changed({"plan": None, "method": "classic"})).run()
    except InputError:
        return False
    return bool(run.kpis["solved"])

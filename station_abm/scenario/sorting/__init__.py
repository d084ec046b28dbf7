"""`kind: sorting`: one yard, its wagons, and a plan or a goal."""

from station_abm.scenario.sorting.preparing import prepare
from station_abm.scenario.sorting.run import PreparedSorting, SortingRun
from station_abm.scenario.sorting.settings import Sorting

SETTINGS = Sorting

__all__ = ["SETTINGS", "PreparedSorting", "Sorting", "SortingRun", "prepare"]

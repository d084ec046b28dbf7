"""`kind: sorting`: one yard, its wagons, and a plan or a goal."""

from station_abm.scenario.sorting.job import prepare
from station_abm.scenario.sorting.run import SortingJob, SortingRun
from station_abm.scenario.sorting.settings import Sorting

SETTINGS = Sorting

__all__ = ["SETTINGS", "Sorting", "SortingJob", "SortingRun", "prepare"]

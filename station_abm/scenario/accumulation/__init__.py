"""`kind: accumulation`."""

from station_abm.scenario.accumulation.job import AccumulationJob, prepare
from station_abm.scenario.accumulation.run import AccumulationRun
from station_abm.scenario.accumulation.settings import AccumulationSettings

SETTINGS = AccumulationSettings

__all__ = ["SETTINGS", "AccumulationJob", "AccumulationRun", "AccumulationSettings", "prepare"]

"""`kind: accumulation`."""

from station_abm.scenario.accumulation.preparing import PreparedAccumulation, prepare
from station_abm.scenario.accumulation.run import AccumulationRun
from station_abm.scenario.accumulation.settings import AccumulationSettings

SETTINGS = AccumulationSettings

__all__ = ["SETTINGS", "AccumulationRun", "AccumulationSettings", "PreparedAccumulation", "prepare"]

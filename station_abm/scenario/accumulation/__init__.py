"""`kind: accumulation`."""

from station_abm.scenario.accumulation.preparing import prepare
from station_abm.scenario.accumulation.run import AccumulationRun, PreparedAccumulation
from station_abm.scenario.accumulation.settings import AccumulationSettings

SETTINGS = AccumulationSettings

__all__ = ["SETTINGS", "AccumulationRun", "AccumulationSettings", "PreparedAccumulation", "prepare"]

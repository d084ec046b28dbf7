"""`kind: station`: a station's work over days, alone or fed by a line."""

from station_abm.scenario.station.preparing import prepare
from station_abm.scenario.station.run import PreparedStation, StationRun
from station_abm.scenario.station.settings import StationScenario

SETTINGS = StationScenario

__all__ = ["SETTINGS", "PreparedStation", "StationRun", "StationScenario", "prepare"]

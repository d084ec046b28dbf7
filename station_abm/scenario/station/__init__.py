"""`kind: station`: a station's work over days, alone or fed by a line."""

from station_abm.scenario.station.job import prepare
from station_abm.scenario.station.run import StationJob, StationRun
from station_abm.scenario.station.settings import Station

SETTINGS = Station

__all__ = ["SETTINGS", "Station", "StationJob", "StationRun", "prepare"]

"""`kind: line`: trains on a line of stations, with windows in which a track is closed."""

from station_abm.scenario.line.job import prepare
from station_abm.scenario.line.run import LineJob, LineRun
from station_abm.scenario.line.settings import LineScenario

SETTINGS = LineScenario

__all__ = ["SETTINGS", "LineJob", "LineRun", "LineScenario", "prepare"]

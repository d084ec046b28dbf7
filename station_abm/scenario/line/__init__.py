"""`kind: line`: trains on a line of stations, with windows in which a track is closed."""

from station_abm.scenario.line.preparing import prepare
from station_abm.scenario.line.run import LineRun, PreparedLine
from station_abm.scenario.line.settings import LineScenario

SETTINGS = LineScenario

__all__ = ["SETTINGS", "LineRun", "LineScenario", "PreparedLine", "prepare"]

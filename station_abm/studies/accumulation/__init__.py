"""Which departure policy to choose: the policies side by side, and the search for the cheapest."""

from station_abm.studies.accumulation.options import Option, job_of, overrides
from station_abm.studies.accumulation.search import Found, search
from station_abm.studies.accumulation.side_by_side import SideBySide, side_by_side

__all__ = ["Found", "Option", "SideBySide", "job_of", "overrides", "search", "side_by_side"]

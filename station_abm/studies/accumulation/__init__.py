"""Which departure policy to choose: the policies side by side, and the search for the cheapest."""

from station_abm.studies.accumulation.options import TriedPolicy, adoption, overrides, prepared_accumulation
from station_abm.studies.accumulation.search import SearchResult, search
from station_abm.studies.accumulation.side_by_side import SideBySide, side_by_side

__all__ = [
    "SearchResult",
    "SideBySide",
    "TriedPolicy",
    "adoption",
    "overrides",
    "prepared_accumulation",
    "search",
    "side_by_side",
]

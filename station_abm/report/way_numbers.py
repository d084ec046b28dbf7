"""How a scene names rails and ways for the client: by number."""

from collections.abc import Mapping

from station_abm.track.layout import Layout
from station_abm.track.path import Rail, Way


def rail_numbers(layout: Layout) -> dict[Rail, int]:
    """Each rail's place in a scene's list of rails."""
    return {rail: number for number, rail in enumerate(layout.rails.values())}


def way_number(way: Way, numbers: Mapping[Rail, int]) -> int:
    """Rail n has the way 2n from its end A to its end B, and the way 2n + 1 back."""
    forward_number = 2 * numbers[way.rail]
    if way.forward:
        return forward_number
    return forward_number + 1

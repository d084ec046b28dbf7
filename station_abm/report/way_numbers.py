"""How a scene names rails, ways and paths for the client: by number."""

from collections.abc import Iterable, Mapping
from typing import Any

from station_abm.track.layout import Layout
from station_abm.track.path import Path, Rail, Way


def rail_numbers(layout: Layout) -> dict[Rail, int]:
    """Each rail's place in a scene's list of rails."""
    return {rail: number for number, rail in enumerate(layout.rails.values())}


def way_number(way: Way, numbers: Mapping[Rail, int]) -> int:
    """Rail n has the way 2n from its end A to its end B, and the way 2n + 1 back."""
    forward_number = 2 * numbers[way.rail]
    if way.forward:
        return forward_number
    return forward_number + 1


def path_data(path: Path, numbers: Mapping[Rail, int]) -> dict[str, Any]:
    """A path as its ways, where it starts on the first of them, and its length."""
    ways = [way_number(way, numbers) for way in path.ways]
    return {"ways": ways, "start": round(path.start_m, 6), "length": round(path.length_m, 6)}


def paths_data(layout: Layout, paths: Iterable[Path]) -> list[dict[str, Any]]:
    """Some paths on a layout, for a board to mark."""
    numbers = rail_numbers(layout)
    return [path_data(path, numbers) for path in paths]

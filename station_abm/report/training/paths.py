"""Paths for a board to mark, numbered as a scene numbers its ways."""

from collections.abc import Iterable
from typing import Any

from station_abm.report.way_numbers import rail_numbers, way_number
from station_abm.track.layout import Layout
from station_abm.track.path import Path


def paths_data(layout: Layout, paths: Iterable[Path]) -> list[dict[str, Any]]:
    """Each path as its ways, where it starts on the first of them, and its length."""
    numbers = rail_numbers(layout)
    data = []
    for path in paths:
        ways = [way_number(way, numbers) for way in path.ways]
        data.append({"ways": ways, "start": path.start_m, "length": path.length_m})
    return data

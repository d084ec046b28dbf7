"""Paths for a board to mark, numbered as a scene numbers its ways."""

from collections.abc import Iterable
from typing import Any

from station_abm.track.layout import Layout
from station_abm.track.path import Path


def paths_data(layout: Layout, paths: Iterable[Path]) -> list[dict[str, Any]]:
    rails = {rail: i for i, rail in enumerate(layout.rails.values())}
    return [
        {
            "ways": [2 * rails[w.rail] + (not w.forward) for w in p.ways],
            "start": p.start_m,
            "length": p.length_m,
        }
        for p in paths
    ]

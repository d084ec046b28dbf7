"""A layout divided into named sections, as track circuits divide a real one.

A turnout's section, such as `turnout 5`, reaches along each leg to the clearance post, so that two movements
that would foul each other need the same section. What is left of a rail is a section such as `track 7`.
"""

from collections import defaultdict
from typing import NamedTuple

from station_abm.track.layout import Layout
from station_abm.track.path import EPS_M, Rail


class Extent(NamedTuple):
    """Where a section lies along a rail or a route."""

    section: str
    from_m: float
    to_m: float


def turnout_section(turnout: str) -> str:
    """The name of a turnout's section."""
    return f"turnout {turnout}"


def track_section(track: str) -> str:
    """The name of the section that a track has between its posts."""
    return f"track {track}"


def divide(layout: Layout) -> dict[Rail, list[Extent]]:
    """The sections on each rail, measured from its end A. In a tight throat, those of turnouts overlap."""
    extents = defaultdict(list)
    for zone in layout.zones:
        rail, from_m, to_m = zone.span
        extents[rail].append(Extent(turnout_section(zone.joint.name), from_m, to_m))
    for name, clear in layout.clear_parts.items():
        if clear.length_m > EPS_M:
            extents[clear.rail].append(Extent(track_section(name), clear.from_m, clear.to_m))
    return extents

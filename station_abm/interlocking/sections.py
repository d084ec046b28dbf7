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
    clear_from_m = dict.fromkeys(layout.rails.values(), 0.0)
    clear_to_m = {rail: rail.length_m for rail in layout.rails.values()}
    for zone in layout.zones:
        rail, from_m, to_m = zone.span
        extents[rail].append(Extent(turnout_section(zone.joint.name), from_m, to_m))
        if zone.way.forward:
            clear_from_m[rail] = max(clear_from_m[rail], to_m)
        else:
            clear_to_m[rail] = min(clear_to_m[rail], from_m)
    for rail, from_m in clear_from_m.items():
        if clear_to_m[rail] - from_m > EPS_M:
            extents[rail].append(Extent(track_section(rail.name), from_m, clear_to_m[rail]))
    return extents

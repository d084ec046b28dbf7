"""Lengthens tracks that leave the map, so that a whole train can stand on a clipped entrance."""

import math
from collections.abc import Mapping
from dataclasses import replace

import networkx as nx

from station_abm.track.layout import Hump, Joint, Layout, Turn
from station_abm.track.path import Rail, Slope, SpeedLimit, Way
from station_abm.track.polylines import heading


def way_off_the_map(layout: Layout, track: str) -> Way | None:
    """The way along a track that ends at the edge of the map, if one does."""
    rail = layout.rails[track]
    for way in Way(rail, True), Way(rail, False):
        if not layout.onward[way] and not layout.ends_at_buffer(way):
            return way
    return None


def extended(layout: Layout, extra_m: Mapping[Way, float]) -> Layout:
    """A copy of a layout in which some ways run straight on beyond the map."""
    rails = {rail: replace(rail, chains={}) for rail in layout.rails.values()}
    for way, length_m in extra_m.items():
        _lengthen(rails[way.rail], way.forward, length_m)

    def own(way: Way) -> Way:
        return Way(rails[way.rail], way.forward)

    joints: dict[str, Joint] = {}
    for name, joint in layout.joints.items():
        joints[name] = replace(joint, ports={port: own(way) for port, way in joint.ports.items()})
    graph = nx.DiGraph()
    for way in map(own, layout.graph):
        graph.add_node(way, rail=way.rail.name, length_m=way.rail.length_m)
    for way, onward, turn in layout.graph.edges(data="turn"):
        graph.add_edge(own(way), own(onward), turn=Turn(joints[turn.joint.name], turn.position))
    tracks = {}
    for name, track in layout.tracks.items():
        rail = rails[track.rail]
        tracks[name] = replace(track, rail=rail, to_m=track.to_m + rail.length_m - track.rail.length_m)
    return replace(
        layout,
        graph=graph,
        rails={rail.name: rail for rail in rails.values()},
        joints=joints,
        zones=[zone._replace(joint=joints[zone.joint.name], way=own(zone.way)) for zone in layout.zones],
        tracks=tracks,
        buffers=tuple(map(own, layout.buffers)),
        humps=tuple(
            Hump(name, own(way), at_m + extra_m.get(way.back, 0)) for name, way, at_m in layout.humps
        ),
    )


def _lengthen(rail: Rail, at_end_b: bool, length_m: float) -> None:
    inwards = list(reversed(rail.points)) if at_end_b else list(rail.points)
    drawn_m = length_m * rail.drawn_m[-1] / rail.length_m
    direction = heading(inwards)
    x, y = inwards[0]
    end = x - drawn_m * math.cos(direction), y - drawn_m * math.sin(direction)
    if rail.profile:  # the gradient at the edge of the map goes on
        slopes = list(rail.profile)
        outer = -1 if at_end_b else 0
        slopes[outer] = Slope(slopes[outer].length_m + length_m, slopes[outer].gradient_permille)
        rail.profile = tuple(slopes)
    if at_end_b:
        rail.points = [*rail.points, end]
    else:
        rail.points = [end, *rail.points]
        rail.branch_limits = [
            SpeedLimit(from_m + length_m, to_m + length_m, kmh) for from_m, to_m, kmh in rail.branch_limits
        ]
        rail.retarders = tuple(retarder.moved(length_m) for retarder in rail.retarders)
    rail.length_m += length_m
    del rail.drawn_m

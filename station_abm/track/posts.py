"""Clearance posts: how far from each joint a vehicle still fouls the neighbouring track."""

import math
from collections.abc import Iterator
from functools import lru_cache

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from station_abm.track.layout import KINDS, Joint, Zone
from station_abm.track.path import EPS_M, Path, Rail, Way

_REACH_M = 250  # no drawn turnout has its post farther away
_TURNOUT_REACH_M = 120  # within which the legs of any turnout have parted
_SAMPLE_M = 2
_BATCH = 32  # samples measured at once; most posts are within the first of them
_MAX_BRANCHES = 8

Polyline = NDArray[np.complex128]  # each point is x + iy


def given_zones(graph: nx.DiGraph, joint: Joint, post_m: float) -> list[Zone]:
    """Everything within `post_m` of the joint, through any turnouts that lie before the post."""
    zones = []
    for port in _fouling_ports(joint):
        depths_m: dict[Way, float] = {}
        ahead = [(joint.ports[port], post_m)]
        while ahead:
            way, depth_m = ahead.pop()
            if depth_m > depths_m.get(way, 0) + EPS_M:
                depths_m[way] = depth_m
                ahead += [(onward, depth_m - way.rail.length_m) for onward in graph.succ[way]]
        for way, depth_m in depths_m.items():
            zones.append(Zone(joint, port, way, min(depth_m, way.rail.length_m)))
    return zones


def measured_zones(graph: nx.DiGraph, joint: Joint, clearance_m: float) -> tuple[list[Zone], bool]:
    """Posts where the drawn tracks are `clearance_m` apart, and whether all of them get that far apart."""
    branches = {}
    lines = {}
    for port in _fouling_ports(joint):
        branches[port] = list(_branches(graph, joint.ports[port]))
        lines[port] = [_sampled(path) for path in branches[port]]
    depths_m: dict[tuple[str, Way], float] = {}
    all_clear = True
    for port, paths in branches.items():
        rivals = [line for rival in KINDS[joint.kind].rivals(port) for line in lines[rival]]
        for path, line in zip(paths, lines[port], strict=True):
            gaps_m = _gaps_m(line, rivals, clearance_m)
            ends_early = path.length_m < _REACH_M
            if gaps_m.max() < clearance_m and not ends_early:
                all_clear = False
            post_m = path.length_m * _share_to_post(gaps_m, clearance_m, ends_early)
            for way, entry_m in zip(path.ways, path.entries_m, strict=False):
                depth_m = min(post_m - entry_m, way.rail.length_m)
                depths_m[port, way] = max(depth_m, depths_m.get((port, way), 0))
    zones = [Zone(joint, port, way, depth_m) for (port, way), depth_m in depths_m.items() if depth_m > EPS_M]
    return zones, all_clear


def leg_gaps_m(graph: nx.DiGraph, joint: Joint) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Even distances from a joint along its first two legs, and how far apart the legs are drawn there."""
    legs = KINDS[joint.kind].sides[1][:2]
    paths = [next(_branches(graph, joint.ports[port], most=1)) for port in legs]
    length_m = min(_TURNOUT_REACH_M, *(path.length_m for path in paths))
    along_m = np.linspace(0, length_m, math.ceil(length_m / _SAMPLE_M) + 1)
    one, other = (_points_at(path, along_m) for path in paths)
    return along_m, np.abs(one - other)


def _fouling_ports(joint: Joint) -> list[str]:
    return [port for port in joint.ports if KINDS[joint.kind].rivals(port)]


def _branches(graph: nx.DiGraph, first_way: Way, most: int = _MAX_BRANCHES) -> Iterator[Path]:
    """The ways onward, each followed to `_REACH_M`. Near turnouts are followed both ways before far ones."""
    paths = [Path((first_way,), 0, first_way.rail.length_m)]
    spare_branches = most - 1
    while paths:
        path = paths.pop(0)
        onward = [way for way in graph.succ[path.ways[-1]] if way not in path.ways]
        if path.length_m >= _REACH_M or not onward:
            yield path.part(0, min(path.length_m, _REACH_M))
        else:
            onward = onward[: 1 + spare_branches]
            spare_branches -= len(onward) - 1
            paths += [path.through(way) for way in onward]


@lru_cache(maxsize=256)
def _arrays(rail: Rail) -> tuple[NDArray[np.float64], Polyline]:
    """How far along the rail each of its points lies, and the points."""
    along_m = np.array(rail.drawn_m) * (rail.length_m / (rail.drawn_m[-1] or 1))
    return along_m, np.array(rail.points) @ np.array((1, 1j))


def _sampled(path: Path) -> Polyline:
    """Points along a path at even steps of about `_SAMPLE_M`."""
    return _points_at(path, np.linspace(0, path.length_m, math.ceil(path.length_m / _SAMPLE_M) + 1))


def _points_at(path: Path, samples_m: NDArray[np.float64]) -> Polyline:
    along_m = []
    points = []
    for way, entry_m in zip(path.ways, path.entries_m, strict=False):
        on_rail_m, rail_points = _arrays(way.rail)
        if not way.forward:
            on_rail_m = way.rail.length_m - on_rail_m[::-1]
            rail_points = rail_points[::-1]
        along_m.append(entry_m + on_rail_m)
        points.append(rail_points)
    return np.interp(samples_m, np.concatenate(along_m), np.concatenate(points)).astype(complex)


def _gaps_m(line: Polyline, rivals: list[Polyline], enough_m: float) -> NDArray[np.float64]:
    """From each point of `line` to the nearest point on a rival. Those beyond the post are left at 0."""
    starts = np.concatenate([rival[:-1] for rival in rivals])  # of the rivals' segments
    stops = np.concatenate([rival[1:] for rival in rivals])
    steps = stops - starts + 1e-12
    from_joint_m = np.abs(starts - line[0])
    gaps_m = np.zeros(len(line))
    for first in range(0, len(line), _BATCH):
        batch = slice(first, first + _BATCH)
        points = line[batch, None]
        reach_m = np.abs(points - line[0]).max() + 2 * enough_m + 2 * _SAMPLE_M
        near = from_joint_m <= reach_m
        scaled = (points - starts[near]) / steps[near]  # each segment scaled to run from 0 to 1
        offsets = (scaled - scaled.real.clip(0, 1)) * steps[near]
        gaps_m[batch] = np.abs(offsets).min(axis=1)
        if gaps_m.max() >= enough_m:
            break
    return gaps_m


def _share_to_post(gaps_m: NDArray[np.float64], clearance_m: float, ends_early: bool) -> float:
    """The share of a path that lies before its post, from the gaps at even steps along it."""
    if gaps_m.max() < clearance_m:
        if ends_early:
            return 1
        clearance_m = 0.95 * gaps_m.max()  # parallel tracks that lie too close: where they stop parting
    first_clear = int(np.argmax(gaps_m >= clearance_m))
    if first_clear == 0:
        return 0
    last_step_m = gaps_m[first_clear] - gaps_m[first_clear - 1]
    steps_back = (gaps_m[first_clear] - clearance_m) / last_step_m
    return float(first_clear - steps_back) / (len(gaps_m) - 1)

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
_SAMPLE_M = 2
_BATCH = 32  # samples measured at once; most posts are within the first of them
_MAX_BRANCHES = 8

Polyline = NDArray[np.complex128]


def given_zones(graph: nx.DiGraph, joint: Joint, post_m: float) -> list[Zone]:
    """Everything within `post_m` of the joint, through any turnouts that lie before the post."""
    zones = []
    for port in _fouling_ports(joint):
        depths: dict[Way, float] = {}
        ahead = [(joint.ports[port], post_m)]
        while ahead:
            way, depth_m = ahead.pop()
            if depth_m > depths.get(way, 0) + EPS_M:
                depths[way] = depth_m
                ahead += [(onward, depth_m - way.rail.length_m) for onward in graph.succ[way]]
        zones += [Zone(joint, port, way, min(depth_m, way.rail.length_m)) for way, depth_m in depths.items()]
    return zones


def measured_zones(graph: nx.DiGraph, joint: Joint, clearance_m: float) -> tuple[list[Zone], bool]:
    """Posts where the drawn tracks are `clearance_m` apart, and whether all of them get that far apart."""
    branches = {port: list(_branches(graph, joint.ports[port])) for port in _fouling_ports(joint)}
    lines = {port: [_sampled(path) for path in paths] for port, paths in branches.items()}
    depths: dict[tuple[str, Way], float] = {}
    all_clear = True
    for port, paths in branches.items():
        rivals = [line for rival in KINDS[joint.kind].rivals(port) for line in lines[rival]]
        for path, line in zip(paths, lines[port], strict=True):
            gaps_m = _gaps_m(line, rivals, clearance_m)
            all_clear &= bool(gaps_m.max() >= clearance_m) or path.length_m < _REACH_M
            post_m = path.length_m * _share_to_post(gaps_m, clearance_m, path.length_m < _REACH_M)
            for way, entry_m in zip(path.ways, path.entries_m, strict=False):
                depth_m = min(post_m - entry_m, way.rail.length_m)
                depths[port, way] = max(depth_m, depths.get((port, way), 0))
    zones = [Zone(joint, port, way, depth_m) for (port, way), depth_m in depths.items() if depth_m > EPS_M]
    return zones, all_clear


def _fouling_ports(joint: Joint) -> list[str]:
    return [port for port in joint.ports if KINDS[joint.kind].rivals(port)]


def _branches(graph: nx.DiGraph, way: Way) -> Iterator[Path]:
    """The ways onward, each followed to `_REACH_M`. Near turnouts are followed both ways before far ones."""
    paths, count = [Path((way,), 0, way.rail.length_m)], 1
    while paths:
        path = paths.pop(0)
        onward = [way for way in graph.succ[path.ways[-1]] if way not in path.ways]
        if path.length_m >= _REACH_M or not onward:
            yield path.part(0, min(path.length_m, _REACH_M))
        else:
            onward = onward[: 1 + max(0, _MAX_BRANCHES - count)]
            count += len(onward) - 1
            paths += [path.through(way) for way in onward]


@lru_cache(maxsize=256)
def _arrays(rail: Rail) -> tuple[NDArray[np.float64], Polyline]:
    return np.array(rail.drawn_m), np.array(rail.points) @ np.array((1, 1j))


def _sampled(path: Path) -> Polyline:
    along_m, points = [], []
    for way, entry_m in zip(path.ways, path.entries_m, strict=False):
        own_m, own = _arrays(way.rail)
        along_m.append(entry_m + (own_m if way.forward else way.rail.length_m - own_m[::-1]))
        points.append(own if way.forward else own[::-1])
    at_m = np.linspace(0, path.length_m, math.ceil(path.length_m / _SAMPLE_M) + 1)
    return np.interp(at_m, np.concatenate(along_m), np.concatenate(points)).astype(complex)


def _gaps_m(line: Polyline, rivals: list[Polyline], enough_m: float) -> NDArray[np.float64]:
    """From each point of `line` to the nearest point on a rival. Those beyond the post are left at 0."""
    starts = np.concatenate([rival[:-1] for rival in rivals])
    steps = np.concatenate([rival[1:] for rival in rivals]) - starts + 1e-12
    gaps_m, away_m = np.zeros(len(line)), np.abs(starts - line[0])
    for first in range(0, len(line), _BATCH):
        points = line[first : first + _BATCH, None]
        near = away_m <= np.abs(points - line[0]).max() + 2 * enough_m + 2 * _SAMPLE_M
        local = (points - starts[near]) / steps[near]  # each segment scaled to run from 0 to 1
        gaps_m[first : first + _BATCH] = np.abs((local - local.real.clip(0, 1)) * steps[near]).min(axis=1)
        if gaps_m.max() >= enough_m:
            break
    return gaps_m


def _share_to_post(gaps_m: NDArray[np.float64], clearance_m: float, ends_early: bool) -> float:
    if gaps_m.max() < clearance_m:
        if ends_early:
            return 1
        clearance_m = 0.95 * gaps_m.max()  # parallel tracks that lie too close: where they stop parting
    first = int(np.argmax(gaps_m >= clearance_m))
    if first == 0:
        return 0
    short_by = (gaps_m[first] - clearance_m) / (gaps_m[first] - gaps_m[first - 1])
    return float(first - short_by) / (len(gaps_m) - 1)

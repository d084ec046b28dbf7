"""Clearance posts: how far from each joint a vehicle still fouls the neighbouring track."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from station_abm.track.layout import KINDS, Joint, Zone
from station_abm.track.path import EPS_M, Path, Way

_REACH_M = 250  # no drawn turnout has its post farther away
_TURNOUT_REACH_M = 120  # within which the legs of any turnout have parted
_SAMPLE_M = 2
_BATCH = 32  # samples measured at once; most posts are within the first of them
_MAX_BRANCHES = 8
_JOINTS_KEPT = 4096  # whose posts are remembered; the railways of a large city have fewer

Polyline = NDArray[np.complex128]  # each point is x + iy


class _DrawnWay(NamedTuple):
    """All that measuring needs of a way. Its arrays are kept as bytes, so that equal drawings are equal."""

    along_m: bytes  # how far along it each of its points lies
    points: bytes  # of a `Polyline`
    length_m: float


class _DrawnBranch(NamedTuple):
    """One way onward from a port of a joint."""

    port: str
    ways: tuple[_DrawnWay, ...]
    length_m: float


class _Segments(NamedTuple):
    """The straight pieces of some lines that start at one joint."""

    starts: Polyline
    steps: Polyline
    from_joint_m: NDArray[np.float64]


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
    branches = [
        (port, path) for port in _fouling_ports(joint) for path in _branches(graph, joint.ports[port])
    ]
    drawn = tuple(_DrawnBranch(port, _drawn_ways(path), path.length_m) for port, path in branches)
    posts_m, all_clear = _measured_posts_m(joint.kind, drawn, clearance_m)
    depths_m: dict[tuple[str, Way], float] = {}
    for (port, path), post_m in zip(branches, posts_m, strict=True):
        for way, entry_m in zip(path.ways, path.entries_m, strict=False):
            if entry_m < post_m:
                depth_m = min(post_m - entry_m, way.rail.length_m)
                depths_m[port, way] = max(depth_m, depths_m.get((port, way), 0))
    zones = [Zone(joint, port, way, depth_m) for (port, way), depth_m in depths_m.items() if depth_m > EPS_M]
    return zones, all_clear


@lru_cache(maxsize=_JOINTS_KEPT)
def _measured_posts_m(
    kind: str, branches: tuple[_DrawnBranch, ...], clearance_m: float
) -> tuple[list[float], bool]:
    """How far along each branch its post stands. An import and an edit each ask twice, mostly the same."""
    lines = [_points_at(branch.ways, _samples_m(branch.length_m)) for branch in branches]
    rivals_of = {}
    for port in {branch.port for branch in branches}:
        ports = KINDS[kind].rivals(port)
        rivals_of[port] = _segments(
            [line for line, branch in zip(lines, branches, strict=True) if branch.port in ports]
        )
    posts_m = []
    all_clear = True
    for branch, line in zip(branches, lines, strict=True):
        gaps_m = _gaps_m(line, rivals_of[branch.port], clearance_m)
        ends_early = branch.length_m < _REACH_M
        if gaps_m.max() < clearance_m and not ends_early:
            all_clear = False
        posts_m.append(branch.length_m * _share_to_post(gaps_m, clearance_m, ends_early))
    return posts_m, all_clear


def leg_gaps_m(graph: nx.DiGraph, joint: Joint) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Even distances from a joint along its first two legs, and how far apart the legs are drawn there."""
    legs = KINDS[joint.kind].sides[1][:2]
    paths = [next(_branches(graph, joint.ports[port], most=1)) for port in legs]
    length_m = min(_TURNOUT_REACH_M, *(path.length_m for path in paths))
    along_m = _samples_m(length_m)
    one, other = (_points_at(_drawn_ways(path), along_m) for path in paths)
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


def _drawn_ways(path: Path) -> tuple[_DrawnWay, ...]:
    return tuple(map(_drawn_way, path.ways))


@lru_cache(maxsize=1024)
def _drawn_way(way: Way) -> _DrawnWay:
    rail = way.rail
    along_m = np.array(rail.drawn_m) * (rail.length_m / (rail.drawn_m[-1] or 1))
    points = np.array(rail.points) @ np.array((1, 1j))
    if not way.forward:
        along_m = rail.length_m - along_m[::-1]
        points = points[::-1]
    return _DrawnWay(along_m.tobytes(), points.tobytes(), rail.length_m)


def _samples_m(length_m: float) -> NDArray[np.float64]:
    """Distances from 0 to a length, at even steps of about `_SAMPLE_M`."""
    steps = max(math.ceil(length_m / _SAMPLE_M), 1)
    return np.arange(steps + 1, dtype=np.float64) * (length_m / steps)


def _points_at(ways: tuple[_DrawnWay, ...], samples_m: NDArray[np.float64]) -> Polyline:
    along_m = []
    entry_m = 0.0
    for way in ways:
        along_m.append(entry_m + np.frombuffer(way.along_m))
        entry_m += way.length_m
    points = np.frombuffer(b"".join(way.points for way in ways), complex)
    return np.interp(samples_m, np.concatenate(along_m), points).astype(complex)


def _segments(lines: list[Polyline]) -> _Segments:
    starts = np.concatenate([line[:-1] for line in lines])
    stops = np.concatenate([line[1:] for line in lines])
    steps = np.asarray(stops - starts + 1e-12, complex)
    return _Segments(starts, steps, np.abs(starts - starts[0]))


def _gaps_m(line: Polyline, rivals: _Segments, enough_m: float) -> NDArray[np.float64]:
    """From each point of `line` to the nearest point on a rival. Those beyond the post are left at 0."""
    gaps_m = np.zeros(len(line))
    for first in range(0, len(line), _BATCH):
        batch = slice(first, first + _BATCH)
        points = line[batch, None]
        reach_m = np.abs(points - line[0]).max() + 2 * enough_m + 2 * _SAMPLE_M
        near = rivals.from_joint_m <= reach_m
        steps = rivals.steps[near]
        scaled = (points - rivals.starts[near]) * (1 / steps)  # each segment scaled to run from 0 to 1
        beyond = scaled.real - scaled.real.clip(0, 1)
        squares = (beyond**2 + scaled.imag**2) * np.abs(steps) ** 2
        gaps_m[batch] = np.sqrt(squares.min(axis=1))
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

"""Clearance posts: how far from each joint a vehicle still fouls the neighbouring track."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from station_abm.track.layout import KINDS, Joint, Zone
from station_abm.track.path import EPS_M, Way

_REACH_M = 250  # no drawn turnout has its post farther away
_TURNOUT_REACH_M = 120  # within which the legs of any turnout have parted
_SAMPLE_M = 2
_BATCH = 32  # samples measured at once; most posts are within the first of them
_MAX_BRANCHES = 8
_JOINTS_KEPT = 4096  # whose posts are remembered; the railways of a large city have fewer

Polyline = NDArray[np.complex128]  # each point is x + iy


class _WayOnward(NamedTuple):
    """One way onward from a port of a joint."""

    ways: tuple[Way, ...]
    length_m: float  # as far as it is followed


class _DrawnWay(NamedTuple):
    """All that measuring needs of a way. Its arrays are kept as bytes, so that equal drawings are equal."""

    along_m: bytes  # how far along it each of its points lies
    points: bytes  # of a `Polyline`
    length_m: float


class _DrawnBranch(NamedTuple):
    """A branch without its rails, so that equal drawings are equal."""

    port: str
    ways: tuple[_DrawnWay, ...]
    length_m: float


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
        (port, branch) for port in _fouling_ports(joint) for branch in _branches(graph, joint.ports[port])
    ]
    drawn = tuple(_DrawnBranch(port, _drawn_ways(branch), branch.length_m) for port, branch in branches)
    posts_m, all_clear = _measured_posts_m(joint.kind, drawn, clearance_m)
    depths_m: dict[tuple[str, Way], float] = {}
    for (port, branch), post_m in zip(branches, posts_m, strict=True):
        entry_m = 0.0
        for way in branch.ways:
            if entry_m < post_m:
                depth_m = min(post_m - entry_m, way.rail.length_m)
                depths_m[port, way] = max(depth_m, depths_m.get((port, way), 0))
            entry_m += way.rail.length_m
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
        rival_lines = [line for line, branch in zip(lines, branches, strict=True) if branch.port in ports]
        rivals_of[port] = _Rivals(rival_lines, clearance_m)

    posts_m = []
    all_clear = True
    for branch, line in zip(branches, lines, strict=True):
        gaps_m = rivals_of[branch.port].gaps_m(line)
        widest_m = max(gaps_m)
        if widest_m >= clearance_m:
            share = _samples_to(gaps_m, clearance_m) / (len(line) - 1)
        elif branch.length_m < _REACH_M:  # the rails end before their post
            share = 1
        else:  # parallel tracks that lie too close have it where they stop parting
            share = _samples_to(gaps_m, 0.95 * widest_m) / (len(line) - 1)
            all_clear = False
        posts_m.append(branch.length_m * share)
    return posts_m, all_clear


def leg_gaps_m(graph: nx.DiGraph, joint: Joint) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Even distances from a joint along its first two legs, and how far apart the legs are drawn there."""
    legs = KINDS[joint.kind].sides[1][:2]
    branches = [next(_branches(graph, joint.ports[port], most=1)) for port in legs]
    length_m = min(_TURNOUT_REACH_M, *(branch.length_m for branch in branches))
    along_m = _samples_m(length_m)
    one, other = (_points_at(_drawn_ways(branch), along_m) for branch in branches)
    return along_m, np.abs(one - other)


def _fouling_ports(joint: Joint) -> list[str]:
    return [port for port in joint.ports if KINDS[joint.kind].rivals(port)]


def _branches(graph: nx.DiGraph, first_way: Way, most: int = _MAX_BRANCHES) -> Iterator[_WayOnward]:
    """The ways onward, each followed to `_REACH_M`. Near turnouts are followed both ways before far ones."""
    growing = [_WayOnward((first_way,), first_way.rail.length_m)]
    spare_branches = most - 1
    while growing:
        ways, length_m = growing.pop(0)
        if length_m >= _REACH_M:
            yield _WayOnward(ways, _REACH_M)
            continue
        onward = [way for way in graph.successors(ways[-1]) if way not in ways]
        if not onward:
            yield _WayOnward(ways, length_m)
            continue
        onward = onward[: 1 + spare_branches]
        spare_branches -= len(onward) - 1
        growing += [_WayOnward((*ways, way), length_m + way.rail.length_m) for way in onward]


def _drawn_ways(branch: _WayOnward) -> tuple[_DrawnWay, ...]:
    return tuple(map(_drawn_way, branch.ways))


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
    return np.interp(samples_m, np.concatenate(along_m), points)


class _Rivals:
    """The lines that a vehicle on one leg of a joint may foul, cut into their straight segments."""

    def __init__(self, lines: list[Polyline], clearance_m: float) -> None:
        self._clearance_m = clearance_m
        self._starts = np.concatenate([line[:-1] for line in lines])
        self._steps = np.concatenate([line[1:] for line in lines]) - self._starts + 1e-12
        self._from_joint_m = np.abs(self._starts - self._starts[0])
        self._cleared: dict[
            bytes, list[float]
        ] = {}  # the gaps of each line so far, by its points to the post

    def gaps_m(self, line: Polyline) -> list[float]:
        """From each point of a line to the nearest rival, as far as the first point that is clear."""
        for to_post, known_m in self._cleared.items():
            if line.tobytes().startswith(to_post):  # most branches part only beyond their post
                return known_m

        gaps_m = []
        for first in range(0, len(line), _BATCH):
            for gap_m in self._nearest_m(line[first : first + _BATCH], joint_point=line[0]):
                gaps_m.append(gap_m)
                if gap_m >= self._clearance_m:
                    self._cleared[line[: len(gaps_m)].tobytes()] = gaps_m
                    return gaps_m
        return gaps_m

    def _nearest_m(self, points: Polyline, joint_point: complex) -> list[float]:
        reach_m = np.abs(points - joint_point).max() + 2 * self._clearance_m + 2 * _SAMPLE_M
        near = self._from_joint_m <= reach_m
        steps = self._steps[near]
        scaled = (points[:, None] - self._starts[near]) * (1 / steps)  # each segment runs from 0 to 1
        beyond = scaled.real - scaled.real.clip(0, 1)
        squares = (beyond**2 + scaled.imag**2) * np.abs(steps) ** 2
        return np.sqrt(squares.min(axis=1)).tolist()


def _samples_to(gaps_m: list[float], wanted_m: float) -> float:
    """How many steps from one sample to the next it takes until the gap is as wide as is wanted."""
    first_clear = next(index for index, gap_m in enumerate(gaps_m) if gap_m >= wanted_m)
    if first_clear == 0:
        return 0
    last_step_m = gaps_m[first_clear] - gaps_m[first_clear - 1]
    return first_clear - (gaps_m[first_clear] - wanted_m) / last_step_m

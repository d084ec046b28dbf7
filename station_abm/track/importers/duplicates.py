"""Finds the lines of a drawing that are drawn twice, though not through the same points."""

import math
from collections.abc import Sequence
from itertools import islice

from station_abm.track.importers.mesh import Mesh, Node, index_by_edge, places_of
from station_abm.track.polylines import Point, distances, point_along

_SAMPLE_M = 5
_MOST_SAMPLES = 200  # on one run
_LONG = 8  # times the snapping distance
_PARTING_M = 30  # within which the legs of a flat turnout may still lie on each other


def duplicate_runs(mesh: Mesh, runs: Sequence[list[Node]], snap_m: float) -> list[list[Node]]:
    """The runs that lie wholly on others which stay. The leg of a turnout starts so, but then leaves."""
    run_of = index_by_edge(runs)
    lines = [places_of(run) for run in runs]

    def runs_under(points: Sequence[Point]) -> list[set[int]]:
        under: list[set[int]] = [set() for _ in points]
        for index, edge in mesh.near(points, snap_m / 2):
            under[index].add(run_of[frozenset(edge)])
        return under

    def first_to_go(run: int) -> tuple[bool, int]:
        """Of two copies, the one with a name stays, and else the earlier one."""
        start, second, *_ = runs[run]
        return bool(mesh.stroke((start, second)).line.name), -run

    # One search for all the middles picks the few runs that are worth sampling from end to end.
    under_middles = runs_under([halfway(line) for line in lines])
    suspects = [run for run, under in enumerate(under_middles) if under - {run}]
    samples = {run: _samples(lines[run], _SAMPLE_M) + lines[run] for run in suspects}
    under_all_samples = iter(runs_under([point for points in samples.values() for point in points]))
    under_samples = {run: list(islice(under_all_samples, len(points))) for run, points in samples.items()}

    dropped: set[int] = set()
    for run in sorted(suspects, key=first_to_go):
        others = under_middles[run] - dropped - {run}
        has_twin = any(_ends(runs[other]) == _ends(runs[run]) for other in others)
        length_m = distances(lines[run])[-1]
        is_long = length_m > _LONG * snap_m
        if length_m < _PARTING_M and _leads_away(mesh, runs[run], [runs[other] for other in others]):
            is_long = False
        if (has_twin or is_long) and all(under - dropped - {run} for under in under_samples[run]):
            dropped.add(run)
    return [runs[run] for run in sorted(dropped)]


def halfway(line: Sequence[Point]) -> Point:
    """The point halfway along a line."""
    (point,) = _samples(line, math.inf)
    return point


def _leads_away(mesh: Mesh, run: list[Node], under: list[list[Node]]) -> bool:
    """Whether a run is the leg of a turnout that leads to another, which the lines under it don't meet."""
    if any(mesh.net.degree[end] < 3 for end in _ends(run)):
        return False
    return any(len(_ends(run) & _ends(other)) == 1 for other in under)


def _ends(run: list[Node]) -> set[Node]:
    return {run[0], run[-1]}


def _samples(line: Sequence[Point], step_m: float) -> list[Point]:
    """The middles of the equal parts of a line, which are at most `step_m` long unless they are too many."""
    along_m = distances(line)
    length_m = along_m[-1]
    count = min(int(length_m / step_m) + 1, _MOST_SAMPLES)
    return [point_along(line, along_m, (part + 0.5) * length_m / count) for part in range(count)]

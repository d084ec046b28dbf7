"""Gives the rails and nodes of a cleaned drawing the marks and the texts that stand near them."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from station_abm.track.guesses import Guess
from station_abm.track.importers.drawing import Drawing, Label
from station_abm.track.importers.mesh import Mesh, Node, foot, place_of
from station_abm.track.importers.survey import Mark, Survey, chains
from station_abm.track.names import SHORTEST_TRACK_M
from station_abm.track.path import Point, distances

_REACH_M = 12  # from a text to what it names
_THROAT_M = 20  # a text this near a turnout is more likely its number
_LONGEST_NAME = 30
_MEASURE = re.compile(r"=|^1[/:]\d+([.,]\d+)?$|\d\s*(m|м|km|км|‰|%|°)(?!\w)|\d\+\d", re.IGNORECASE)


def attach(survey: Survey, mesh: Mesh, drawing: Drawing, snap_m: float) -> None:
    net = mesh.net
    survey.points = {node: place_of(node) for node in net if net[node]}
    marked = [point for point, _ in drawing.marks]
    for i, node in _nearest_nodes(mesh, marked, 4 * snap_m, snap_m / 2).items():
        mark = drawing.marks[i][1]
        if (
            mark.kind == "joint"
            or net.degree[node] != 2
            or math.dist(marked[i], place_of(node)) <= snap_m / 2
        ):
            survey.marks[node] = mark
    runs = list(chains(net, lambda node: net.degree[node] != 2 or node in survey.marks))
    labels = [
        each for each in drawing.labels if len(each.text) <= _LONGEST_NAME and not _MEASURE.search(each.text)
    ]
    names = _track_names(mesh, runs, labels)
    for i, run in enumerate(runs):
        named = {"name": names[i][0].text} if i in names else {}
        survey.lines += [
            net.edges[edge]["stroke"].line._replace(nodes=edge, **named) for edge in pairwise(run)
        ]
    survey.guesses += [Guess(kind="name", point=point, name=label.text) for label, point in names.values()]
    used = {label for label, _ in names.values()}
    rest = [label for label in labels if label not in used]
    for i, node in _nearest_nodes(mesh, [label.point for label in rest], _REACH_M, 0).items():
        mark = survey.marks.get(node, Mark())
        if net.degree[node] > 2 and not mark.name:
            survey.marks[node] = mark._replace(name=rest[i].text)


def _nearest_nodes(mesh: Mesh, points: Sequence[Point], reach_m: float, exact_m: float) -> dict[int, Node]:
    """By the point's index. An end or a junction is preferred, unless a plain node is within `exact_m`."""
    found: dict[int, tuple[bool, float, Node]] = {}
    for i, edge in mesh.near(points, reach_m):
        for node in edge:
            if (away_m := math.dist(points[i], place_of(node))) <= reach_m:
                option = mesh.net.degree[node] == 2 and away_m > exact_m, away_m, node
                found[i] = min(found.get(i, option), option)
    return {i: node for i, (_, _, node) in found.items()}


def _track_names(mesh: Mesh, runs: list[list[Node]], labels: list[Label]) -> dict[int, tuple[Label, Point]]:
    """Each text goes to its nearest run, and each run takes the best of its texts."""
    run_of = {frozenset(edge): i for i, run in enumerate(runs) for edge in pairwise(run)}
    labels = [label for label in labels if not label.of_turnout]
    nearest: dict[int, tuple[float, int, Point]] = {}
    for i, edge in mesh.near([label.point for label in labels], _REACH_M):
        point = foot(edge, labels[i].point)
        option = math.dist(point, labels[i].point), run_of[frozenset(edge)], point
        nearest[i] = min(nearest.get(i, option), option)
    options = []
    for i, (away_m, run, point) in nearest.items():
        nodes = runs[run]
        forks = [place_of(end) for end in (nodes[0], nodes[-1]) if mesh.net.degree[end] > 2]
        has_name = any(mesh.net.edges[edge]["stroke"].line.name for edge in pairwise(nodes))
        in_throat = any(math.dist(fork, point) < _THROAT_M for fork in forks)
        if not has_name and not in_throat and distances([*map(place_of, nodes)])[-1] > SHORTEST_TRACK_M:
            options.append((away_m, run, labels[i], point))
    return {run: (label, point) for _, run, label, point in sorted(options, reverse=True)}

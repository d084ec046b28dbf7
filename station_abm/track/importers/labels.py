"""Gives the rails and nodes of a cleaned drawing the marks and the texts that stand near them."""

import math
import re
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

from station_abm.track.guesses import Guess
from station_abm.track.importers.drawing import Drawing, Label, Stroke
from station_abm.track.importers.mesh import (
    Edge,
    Mesh,
    Node,
    apart_m,
    foot,
    index_by_edge,
    place_of,
    places_of,
)
from station_abm.track.importers.survey import Mark, Survey, SurveyLine, chains
from station_abm.track.names import SHORTEST_TRACK_M
from station_abm.track.polylines import Point, distances, nearest_on

_REACH_M = 12  # from a text to what it names
_THROAT_M = 20  # a text this near a turnout is more likely its number
_LONGEST_NAME = 30
_MEASURE = re.compile(r"=|^1[/:]\d+([.,]\d+)?$|\d\s*(m|м|km|км|‰|%|°)(?!\w)|\d\+\d", re.IGNORECASE)


class _Naming(NamedTuple):
    """A text that may name a run of nodes. The nearest sorts first."""

    away_m: float
    run: int
    label: Label
    point: Point  # on the run, beside the text


def attach(survey: Survey, mesh: Mesh, drawing: Drawing, snap_m: float) -> None:
    """Fill a survey with the mesh's points and lines, and with the marks and names that the drawing gives."""
    net = mesh.net
    survey.points = {node: place_of(node) for node in net if net[node]}
    survey.heights_m = _heights_m(mesh)
    survey.devices = drawing.devices
    _attach_marks(survey, mesh, drawing, snap_m)
    runs = list(chains(net, lambda node: net.degree[node] != 2 or node in survey.marks))
    labels = [label for label in drawing.labels if _is_name(label.text)]
    namings = _track_names(mesh, runs, labels)
    for index, run in enumerate(runs):
        for edge in pairwise(run):
            line = _line_of(mesh.stroke(edge), mesh.along_stroke(edge))
            if index in namings:
                line = line._replace(name=namings[index].label.text)
            survey.lines.append(line)
    for naming in namings.values():
        survey.guesses.append(Guess(kind="name", point=naming.point, name=naming.label.text))
    used = {naming.label for naming in namings.values()}
    _name_turnouts(survey, mesh, [label for label in labels if label not in used])


def _line_of(stroke: Stroke, edge: Edge) -> SurveyLine:
    """What a stroke says of one of its edges."""
    line = stroke.line._replace(nodes=edge)
    if not line.relief:
        return line
    scale = line.relief.length_m / distances(stroke.points)[-1]
    (_, from_m), (_, to_m) = (nearest_on(stroke.points, point) for point in places_of(edge))
    return line._replace(relief=line.relief.part(scale * from_m, scale * max(from_m, to_m)))


def _heights_m(mesh: Mesh) -> dict[Hashable, float]:
    """The height of each node that lies on a stroke with heights."""
    heights_m: dict[Hashable, float] = {}
    by_stroke: dict[int, dict[Point, float]] = {}  # the heights of each one's own points
    for start, stop, stroke in mesh.net.edges(data="stroke"):
        if not stroke.heights_m:
            continue
        if id(stroke) not in by_stroke:
            by_stroke[id(stroke)] = dict(zip(stroke.points, stroke.heights_m, strict=True))
        own_m = by_stroke[id(stroke)]
        for node in start, stop:
            if place_of(node) in own_m:
                heights_m[node] = own_m[place_of(node)]
            elif node not in heights_m:
                heights_m[node] = stroke.height_m(place_of(node))
    return heights_m


def _is_name(text: str) -> bool:
    return len(text) <= _LONGEST_NAME and not _MEASURE.search(text)


def _attach_marks(survey: Survey, mesh: Mesh, drawing: Drawing, snap_m: float) -> None:
    points = [point for point, _ in drawing.marks]
    exact_m = snap_m / 2
    for index, node in _nearest_nodes(mesh, points, 4 * snap_m, exact_m).items():
        point, mark = drawing.marks[index]
        if mark.kind == "joint" or mesh.net.degree[node] != 2 or apart_m(point, node) <= exact_m:
            survey.marks[node] = mark


def _name_turnouts(survey: Survey, mesh: Mesh, labels: list[Label]) -> None:
    points = [label.point for label in labels]
    for index, node in _nearest_nodes(mesh, points, _REACH_M, exact_m=0).items():
        mark = survey.marks.get(node, Mark())
        if mesh.net.degree[node] > 2 and not mark.name:
            survey.marks[node] = mark._replace(name=labels[index].text)


def _nearest_nodes(mesh: Mesh, points: Sequence[Point], reach_m: float, exact_m: float) -> dict[int, Node]:
    """By the point's index. An end or a junction is preferred, unless a plain node is within `exact_m`."""
    best: dict[int, tuple[bool, float, Node]] = {}
    for index, edge in mesh.near(points, reach_m):
        for node in edge:
            away_m = apart_m(points[index], node)
            if away_m <= reach_m:
                is_second_choice = mesh.net.degree[node] == 2 and away_m > exact_m
                candidate = is_second_choice, away_m, node
                best[index] = min(best.get(index, candidate), candidate)
    return {index: node for index, (_, _, node) in best.items()}


def _track_names(mesh: Mesh, runs: list[list[Node]], labels: list[Label]) -> dict[int, _Naming]:
    """Each text goes to its nearest run, and each run takes the nearest of its texts."""
    run_of = index_by_edge(runs)
    labels = [label for label in labels if not label.of_turnout]
    nearest: dict[int, _Naming] = {}
    for index, edge in mesh.near([label.point for label in labels], _REACH_M):
        label = labels[index]
        point = foot(edge, label.point)
        naming = _Naming(math.dist(point, label.point), run_of[frozenset(edge)], label, point)
        nearest[index] = min(nearest.get(index, naming), naming)
    namings = [naming for naming in nearest.values() if _takes_name(mesh, runs[naming.run], naming.point)]
    return {naming.run: naming for naming in sorted(namings, reverse=True)}  # nearer ones replace the others


def _takes_name(mesh: Mesh, run: list[Node], point: Point) -> bool:
    """Whether a run is a track without a name, and the point is clear of its throats."""
    if any(mesh.stroke(edge).line.name for edge in pairwise(run)):
        return False
    for end in run[0], run[-1]:
        if mesh.net.degree[end] > 2 and apart_m(end, point) < _THROAT_M:
            return False
    return distances(places_of(run))[-1] > SHORTEST_TRACK_M

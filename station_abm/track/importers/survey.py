"""Turns surveyed lines into the general form: turnouts are found by degree, and their toes by angle."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import Any, NamedTuple

import networkx as nx

from station_abm.files.schema import PlaceNamer, validate
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import Guess
from station_abm.track.layout import KINDS
from station_abm.track.meeting import classify
from station_abm.track.names import NameRegister, measured_m, tracks_and_links
from station_abm.track.path import Point, angle, distances, heading


class SurveyLine(NamedTuple):
    nodes: Sequence[Hashable] = ()
    name: str = ""
    speed_kmh: float | None = None
    gradient_permille: float = 0
    main: bool = False
    role: str | None = None
    lead: bool = False
    link: bool | None = None  # whether no wagon is left on it; without this, its length tells


class Mark(NamedTuple):
    """What the source says about a node."""

    name: str = ""
    kind: str | None = None  # of a crossing, or `joint`
    buffer: bool = False
    by_hand: bool = False
    post_m: float | None = None
    slip_deg: float | None = None  # the heading of a single slip's rail a1, anticlockwise from east


@dataclass
class Survey:
    points: dict[Hashable, Point] = field(default_factory=dict)  # in metres
    lines: list[SurveyLine] = field(default_factory=list)
    marks: dict[Hashable, Mark] = field(default_factory=dict)
    given: dict[str, Any] = field(default_factory=dict)  # keys of the general form
    notes: list[str] = field(default_factory=list)  # about the whole file
    guesses: list[Guess] = field(default_factory=list)


class _LooseEnd(NamedTuple):
    rail: dict[str, Any]
    end: str

    @property
    def points(self) -> list[Point]:
        return self.rail["points"][:: 1 if self.end == "A" else -1]


def wire(survey: Survey, common: dict[str, Any], place: PlaceNamer) -> tuple[GeneralForm, list[Guess]]:
    """The layout, and every guess that went into it."""
    net = nx.Graph()
    for line in survey.lines:
        net.add_edges_from(((a, b) for a, b in pairwise(line.nodes) if a != b), line=line)
    rails, ends = [], defaultdict(list)
    for nodes in chains(net, lambda node: _is_stop(node, net, survey)):
        nodes = nodes if survey.points[nodes[0]] <= survey.points[nodes[-1]] else nodes[::-1]  # west first
        rails.append(rail := _rail(nodes, net, survey))
        ends[nodes[0]].append(_LooseEnd(rail, "A"))
        ends[nodes[-1]].append(_LooseEnd(rail, "B"))
    joints = _Joints(survey)
    for node, meeting in ends.items():
        joints.add(survey.marks.get(node, Mark()), meeting)
    given = survey.given | common | {"turnouts": joints.forms}
    form = validate(GeneralForm, given | tracks_and_links(rails, measured_m(given, rails, place)), place)
    return form, [*survey.guesses, *joints.guesses]


def chains(net: nx.Graph, is_stop: Callable[[Any], bool]) -> Iterator[list[Any]]:
    """The runs of nodes between those at which a rail ends."""
    stops = {node for node in net if is_stop(node)}
    walked: set[frozenset[Hashable]] = set()
    for start in sorted(net, key=lambda node: node not in stops):  # the rest start the rings
        for second in net[start]:
            nodes = [start, second]
            if frozenset(nodes) in walked:
                continue
            while nodes[-1] not in stops and nodes[-1] != start:
                nodes.append(next(node for node in net[nodes[-1]] if node != nodes[-2]))
            walked.update(map(frozenset, pairwise(nodes)))
            yield nodes


def _is_stop(node: Hashable, net: nx.Graph, survey: Survey) -> bool:
    mark = survey.marks.get(node, Mark())
    if net.degree[node] != 2 or mark.buffer or mark.kind == "joint":
        return True
    one, other = (heading([survey.points[node], survey.points[neighbour]]) for neighbour in net[node])
    names = {data["line"].name for data in net[node].values()} - {""}
    on_top = any(survey.points[neighbour] == survey.points[node] for neighbour in net[node])
    return len(names) > 1 or (angle(one, other) < math.pi / 2 and not on_top)


def _rail(nodes: list[Hashable], net: nx.Graph, survey: Survey) -> dict[str, Any]:
    points = [survey.points[node] for node in nodes]
    lines = [net.edges[pair]["line"] for pair in pairwise(nodes)]
    names: Counter[str] = Counter()
    for line, (from_m, to_m) in zip(lines, pairwise(distances(points)), strict=True):
        names[line.name] += round(to_m - from_m) if line.name else -1
    known = {
        "name": names.most_common(1)[0][0],
        "speed_kmh": min((line.speed_kmh for line in lines if line.speed_kmh), default=None),
        "gradient_permille": max((line.gradient_permille for line in lines), key=abs),
        "main": any(line.main for line in lines),
        "role": next((line.role for line in lines if line.role), None),
        "lead": any(line.lead for line in lines),
    }
    said = {line.link for line in lines}
    link = said.pop() if len(said) == 1 else None
    return {key: value for key, value in known.items() if value} | {"points": points, "link": link}


class _Joints:
    def __init__(self, survey: Survey) -> None:
        self.forms: list[dict[str, Any]] = []
        self.guesses: list[Guess] = []
        self._names = NameRegister(mark.name for mark in survey.marks.values())
        self._unnamed = count(1)

    def add(self, mark: Mark, ends: list[_LooseEnd]) -> None:
        point = ends[0].points[0]
        for rail, end in ends:
            rail[end] = "buffer" if mark.buffer else "open"
        if len(ends) == 2 and mark.buffer:
            self.guesses.append(Guess(kind="stop", point=point))
        if len(ends) == 1 or (len(ends) == 2 and mark.buffer):
            return
        name = self._names.claim(mark.name) if mark.name else self._names.fresh(f"n{next(self._unnamed)}")
        kind, order = classify([end.points for end in ends], mark.kind, mark.slip_deg)
        is_doubtful = {
            "hairpin": not mark.kind,
            "single-slip": mark.slip_deg is None,
            "diamond": not mark.kind,
        }
        doubts = [kind] * is_doubtful.get(kind, False) + ["loose"] * (len(order) < len(ends))
        self.guesses += [
            Guess.model_validate({"kind": doubt, "point": point, "name": name}) for doubt in doubts
        ]
        for port, i in zip(KINDS[kind].ports, order, strict=True):
            ends[i].rail[ends[i].end] = f"{name}.{port}"
        known = {
            "kind": kind != "turnout" and kind,
            "control": mark.by_hand and "hand",
            "post_m": mark.post_m,
        }
        self.forms.append({"name": name} | {key: value for key, value in known.items() if value})

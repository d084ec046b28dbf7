"""Turns surveyed lines into the general form: turnouts are found by degree, and their toes by angle."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, pairwise
from types import MappingProxyType
from typing import Any, NamedTuple

import networkx as nx

from station_abm.files.schema import PlaceNamer, validate
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import Guess
from station_abm.track.layout import KINDS
from station_abm.track.meeting import classify
from station_abm.track.names import NameRegister, RailKeys, measured_m, tracks_and_links
from station_abm.track.path import Point, angle, distances, heading


class SurveyLine(NamedTuple):
    """A run of nodes, and what the source says about the track along it."""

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
    branch_limit: Mapping[str, Any] = MappingProxyType({})  # the turnout's keys that give it, such as `frog`


@dataclass
class Survey:
    """Lines that connect wherever they share a node."""

    points: dict[Hashable, Point] = field(default_factory=dict)  # in metres
    lines: list[SurveyLine] = field(default_factory=list)
    marks: dict[Hashable, Mark] = field(default_factory=dict)
    form_keys: dict[str, Any] = field(default_factory=dict)  # of the general form
    notes: list[str] = field(default_factory=list)  # about the whole file
    guesses: list[Guess] = field(default_factory=list)


class _LooseEnd(NamedTuple):
    rail: RailKeys
    end: str

    @property
    def points(self) -> list[Point]:
        """The rail's points, starting at this end."""
        if self.end == "A":
            return self.rail["points"]
        return self.rail["points"][::-1]


def wire(survey: Survey, form_keys: dict[str, Any], place: PlaceNamer) -> tuple[GeneralForm, list[Guess]]:
    """The general form of a survey, with `form_keys` added, and every guess that went into it."""
    net = nx.Graph()
    for line in survey.lines:
        edges = [(start, stop) for start, stop in pairwise(line.nodes) if start != stop]
        net.add_edges_from(edges, line=line)
    rails = []
    ends_at = defaultdict(list)
    for nodes in chains(net, lambda node: _is_stop(node, net, survey)):
        if survey.points[nodes[0]] > survey.points[nodes[-1]]:  # end A is the western one
            nodes.reverse()
        rail = _rail(nodes, net, survey)
        rails.append(rail)
        ends_at[nodes[0]].append(_LooseEnd(rail, "A"))
        ends_at[nodes[-1]].append(_LooseEnd(rail, "B"))
    joints = _Joints(survey)
    for node, ends in ends_at.items():
        joints.add(survey.marks.get(node, Mark()), ends)
    form_keys = survey.form_keys | form_keys | {"turnouts": joints.forms}
    listed = tracks_and_links(rails, measured_m(form_keys, rails, place))
    return validate(GeneralForm, form_keys | listed, place), survey.guesses + joints.guesses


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
                onward = next(node for node in net[nodes[-1]] if node != nodes[-2])
                nodes.append(onward)
            walked.update(map(frozenset, pairwise(nodes)))
            yield nodes


def _is_stop(node: Hashable, net: nx.Graph, survey: Survey) -> bool:
    """Rails end at forks, ends, buffer stops and joints, and where the name changes or a line turns back."""
    mark = survey.marks.get(node, Mark())
    if net.degree[node] != 2 or mark.buffer or mark.kind == "joint":
        return True
    names = {edge["line"].name for edge in net[node].values()} - {""}
    if len(names) > 1:
        return True
    point = survey.points[node]
    one, other = (survey.points[neighbour] for neighbour in net[node])
    if point in (one, other):  # so there is no heading
        return False
    return angle(heading([point, one]), heading([point, other])) < math.pi / 2


def _rail(nodes: list[Hashable], net: nx.Graph, survey: Survey) -> RailKeys:
    points = [survey.points[node] for node in nodes]
    lines = [net.edges[edge]["line"] for edge in pairwise(nodes)]
    properties = {
        "name": _longest_name(lines, points),
        "speed_kmh": min((line.speed_kmh for line in lines if line.speed_kmh), default=None),
        "gradient_permille": max((line.gradient_permille for line in lines), key=abs),
        "main": any(line.main for line in lines),
        "role": next((line.role for line in lines if line.role), None),
        "lead": any(line.lead for line in lines),
    }
    rail = {key: value for key, value in properties.items() if value}
    rail["points"] = points
    if len({line.link for line in lines}) == 1:  # where its lines disagree, its length tells
        rail["link"] = lines[0].link
    return rail


def _longest_name(lines: list[SurveyLine], points: list[Point]) -> str:
    """The name that covers most metres of a rail. Any name wins over none."""
    named_m: Counter[str] = Counter()
    for line, (from_m, to_m) in zip(lines, pairwise(distances(points)), strict=True):
        if line.name:
            named_m[line.name] += round(to_m - from_m)
    return max(named_m, key=named_m.__getitem__, default="")


class _Joints:
    """Makes the turnouts of the general form, and writes into each rail what its ends meet."""

    def __init__(self, survey: Survey) -> None:
        self.forms: list[dict[str, Any]] = []
        self.guesses: list[Guess] = []
        self._names = NameRegister(mark.name for mark in survey.marks.values())
        self._unnamed_numbers = count(1)

    def add(self, mark: Mark, ends: list[_LooseEnd]) -> None:
        point = ends[0].points[0]
        free = "buffer" if mark.buffer else "open"
        for rail, end in ends:
            rail[end] = free  # unless a port takes it
        if len(ends) == 1:
            return
        if len(ends) == 2 and mark.buffer:
            self.guesses.append(Guess(kind="stop", point=point))
            return
        name = self._name(mark)
        meeting = classify([end.points for end in ends], mark.kind, mark.slip_deg)
        if _is_guessed(meeting.kind, mark):
            self.guesses.append(Guess.model_validate({"kind": meeting.kind, "point": point, "name": name}))
        if len(meeting.rails) < len(ends):
            self.guesses.append(Guess(kind="loose", point=point, name=name))
        for port, index in zip(KINDS[meeting.kind].ports, meeting.rails, strict=True):
            rail, end = ends[index]
            rail[end] = f"{name}.{port}"
        self.forms.append(_turnout_keys(name, meeting.kind, mark))

    def _name(self, mark: Mark) -> str:
        if mark.name:
            return self._names.claim(mark.name)
        return self._names.fresh(f"n{next(self._unnamed_numbers)}")


def _is_guessed(kind: str, mark: Mark) -> bool:
    """Whether a joint of this kind needs more than angles, and its mark doesn't give that."""
    if kind == "single-slip":
        return mark.slip_deg is None
    return kind in ("hairpin", "diamond") and not mark.kind


def _turnout_keys(name: str, kind: str, mark: Mark) -> dict[str, Any]:
    keys: dict[str, Any] = {"name": name}
    if kind != "turnout":
        keys["kind"] = kind
    if mark.by_hand:
        keys["control"] = "hand"
    if mark.post_m:
        keys["post_m"] = mark.post_m
    keys.update(mark.branch_limit)
    return keys

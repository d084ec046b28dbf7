"""Turns surveyed lines into the general form: turnouts are found by degree, and their toes by angle."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, pairwise
from statistics import fmean
from types import MappingProxyType
from typing import Any, NamedTuple

import networkx as nx

from station_abm.files.schema import PlaceNamer, validate
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import Guess
from station_abm.track.importers.devices import Device, with_devices
from station_abm.track.importers.heights import SurveyedRail, slopes_from_heights
from station_abm.track.importers.steps_back import STEP_BACK_M
from station_abm.track.importers.unread import UnreadParts
from station_abm.track.layout import KINDS
from station_abm.track.meeting import Meeting, classify, with_branch_on
from station_abm.track.names import NameRegister, RailKeys, measured_m, tracks_and_links
from station_abm.track.polylines import Point, distances, point_along, rounded
from station_abm.track.relief import Relief

_ARM_M = 1  # of a rail, which tell it from the others at its joint


class SurveyLine(NamedTuple):
    """A run of nodes, and what the source says about the track along it."""

    nodes: Sequence[Hashable] = ()
    name: str = ""
    speed_kmh: float | None = None
    gradient_permille: float = 0  # falling in the order of its nodes
    main: bool = False
    role: str | None = None
    park: str = ""
    lead: bool = False
    link: bool | None = None  # whether no wagon is left on it; without this, its length tells
    scale: float = 1  # its true metres in each that is drawn
    relief: Relief | None = None  # of our own export, in the order of its nodes


class Mark(NamedTuple):
    """What the source says about a node."""

    name: str = ""
    kind: str | None = None  # of a crossing, or `joint`
    buffer: bool = False
    by_hand: bool = False
    post_m: float | None = None
    slip_deg: float | None = None  # the heading of a single slip's rail a1, anticlockwise from east
    dimensions: Mapping[str, Any] = MappingProxyType({})  # keys of a turnout, such as `frog`
    side: str | None = None  # of a turnout's branch, seen from its toe


@dataclass
class Survey:
    """Lines that connect wherever they share a node."""

    points: dict[Hashable, Point] = field(default_factory=dict)  # in metres
    lines: list[SurveyLine] = field(default_factory=list)
    marks: dict[Hashable, Mark] = field(default_factory=dict)
    heights_m: dict[Hashable, float] = field(default_factory=dict)
    devices: list[Device] = field(default_factory=list)
    form_keys: dict[str, Any] = field(default_factory=dict)  # of the general form
    notes: list[str] = field(default_factory=list)  # about the whole file
    unread: UnreadParts = field(default_factory=UnreadParts)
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
        for start, stop in pairwise(line.nodes):
            if start != stop:
                net.add_edge(start, stop, line=line, start=start)
    rails = []
    surveyed = []
    ends_at = defaultdict(list)
    for nodes in chains(net, lambda node: _is_stop(node, net, survey)):
        if survey.points[nodes[0]] > survey.points[nodes[-1]]:  # end A is the western one
            nodes.reverse()
        rail = _rail(nodes, net, survey)
        rails.append(rail)
        surveyed.append(SurveyedRail(nodes, rail["points"]))
        ends_at[nodes[0]].append(_LooseEnd(rail, "A"))
        ends_at[nodes[-1]].append(_LooseEnd(rail, "B"))
    for rail, relief in zip(rails, _reliefs(surveyed, net, survey), strict=True):
        rail |= relief.form_keys()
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
    edges = net.adj[node]
    if len(edges) != 2 or mark.buffer or mark.kind == "joint":
        return True
    names = {edge["line"].name for edge in edges.values()} - {""}
    if len(names) > 1:
        return True
    point = survey.points[node]
    one, other = (survey.points[neighbour] for neighbour in edges)
    if min(math.dist(point, one), math.dist(point, other)) < STEP_BACK_M:  # too short to have a heading
        return False
    to_one = complex(*one) - complex(*point)
    to_other = complex(*other) - complex(*point)
    return (to_one / to_other).real > 0


def _rail(nodes: list[Hashable], net: nx.Graph, survey: Survey) -> RailKeys:
    points = [survey.points[node] for node in nodes]
    lines = [net.edges[pair]["line"] for pair in pairwise(nodes)]
    lengths_m = [math.dist(start, stop) for start, stop in pairwise(points)]
    return rail_keys(lines, lengths_m) | {"points": points}


def _reliefs(rails: Sequence[SurveyedRail], net: nx.Graph, survey: Survey) -> list[Relief]:
    """A gradient that the source states for a rail wins over its heights."""
    reliefs = []
    all_slopes = slopes_from_heights(rails, survey.heights_m, survey.notes, survey.unread)
    for rail, slopes in zip(rails, all_slopes, strict=True):
        relief = _stated_relief(rail, net, survey)
        if slopes and not any(slope.gradient_permille for slope in relief.slopes):
            relief = replace(relief, slopes=slopes)
        reliefs.append(relief)
    if not survey.devices:
        return reliefs
    return with_devices(reliefs, [rail.points for rail in rails], survey.devices, survey.notes, survey.unread)


def _stated_relief(rail: SurveyedRail, net: nx.Graph, survey: Survey) -> Relief:
    """What the lines of a rail say of it, each of the stretch from one of its nodes to the next."""
    parts = []
    for start, stop in pairwise(rail.nodes):
        edge = net[start][stop]
        line = edge["line"]
        length_m = line.scale * math.dist(survey.points[start], survey.points[stop])
        part = line.relief or Relief.even(length_m, line.gradient_permille)
        is_level = not line.relief and not line.gradient_permille
        parts.append(part if is_level or edge["start"] == start else part.flipped())
    return Relief.in_a_row(parts)


def rail_keys(lines: Sequence[SurveyLine], lengths_m: Sequence[float]) -> RailKeys:
    """What some lines of these drawn lengths say about the one rail that they make."""
    properties = {
        "name": _longest_name(lines, lengths_m),
        "speed_kmh": min((line.speed_kmh for line in lines if line.speed_kmh), default=None),
        "main": any(line.main for line in lines),
        "role": next((line.role for line in lines if line.role), None),
        "park": next((line.park for line in lines if line.park), None),
        "lead": any(line.lead for line in lines),
    }
    rail: RailKeys = {key: value for key, value in properties.items() if value}
    if len({line.link for line in lines}) == 1:  # where its lines disagree, its length tells
        rail["link"] = lines[0].link
    scales = [line.scale for line in lines]
    if set(scales) != {1}:
        rail["scale"] = fmean(scales, lengths_m)
    return rail


def _longest_name(lines: Sequence[SurveyLine], lengths_m: Sequence[float]) -> str:
    """The name that covers most metres of a rail. Any name wins over none."""
    named_m: Counter[str] = Counter()
    for line, length_m in zip(lines, lengths_m, strict=True):
        if line.name:
            named_m[line.name] += round(length_m)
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
        lines = [end.points for end in ends]
        meeting = classify(lines, mark.kind, mark.slip_deg)
        is_loose = len(meeting.rails) < len(ends)
        if meeting.kind == "turnout" and mark.side:
            meeting = with_branch_on(mark.side, meeting, lines)
        if meeting.kind == "turnout" and mark.kind in ("diamond", "single-slip"):
            meeting = self._crossing_with_three_arms(name, mark.kind, meeting, lines)
        elif _is_guessed(meeting.kind, mark):
            self.guesses.append(Guess.model_validate({"kind": meeting.kind, "point": point, "name": name}))
        if is_loose:
            self.guesses.append(Guess(kind="loose", point=point, name=name))
        for port, index in zip(KINDS[meeting.kind].ports, meeting.rails, strict=True):
            rail, end = ends[index]
            rail[end] = f"{name}.{port}"
        self.forms.append(turnout_keys(name, meeting.kind, mark))

    def _crossing_with_three_arms(
        self, name: str, kind: str, meeting: Meeting, lines: list[list[Point]]
    ) -> Meeting:
        """One arm is disused or off the map. The arm opposite it leads nowhere, unless a slip serves it."""
        toe, straight, branch = meeting.rails
        point = lines[branch][0]
        onward = rounded(point_along(lines[branch], distances(lines[branch]), _ARM_M))
        guess_kind = "arm" if kind == "diamond" else "slip-arm"
        guess = {"kind": guess_kind, "point": point, "name": name, "line": (point, onward)}
        self.guesses.append(Guess.model_validate(guess))
        if kind == "diamond":
            return Meeting("joint", [toe, straight])
        return meeting

    def _name(self, mark: Mark) -> str:
        if mark.name:
            return self._names.claim(mark.name)
        return self._names.fresh(f"n{next(self._unnamed_numbers)}")


def _is_guessed(kind: str, mark: Mark) -> bool:
    """Whether a joint of this kind needs more than angles, and its mark doesn't give that."""
    if kind == "single-slip":
        return mark.slip_deg is None
    return kind in ("hairpin", "diamond") and not mark.kind


def turnout_keys(name: str, kind: str, mark: Mark) -> dict[str, Any]:
    """A joint as the general form lists it."""
    keys: dict[str, Any] = {"name": name}
    if kind != "turnout":
        keys["kind"] = kind
    if mark.by_hand:
        keys["control"] = "hand"
    if mark.post_m:
        keys["post_m"] = mark.post_m
    keys.update(mark.dimensions)
    return keys

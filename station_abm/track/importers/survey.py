"""Turns surveyed lines into the general form: turnouts are found by degree, and their toes by angle."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import combinations, count, pairwise
from typing import Any, NamedTuple

import networkx as nx

from station_abm.files.schema import Place, validate
from station_abm.texts import Text
from station_abm.track.build import build, post_depths, useful_part
from station_abm.track.form import GeneralForm
from station_abm.track.layout import KINDS
from station_abm.track.path import Point, angle, distances, heading

_SHORTEST_TRACK_M = 14  # a rail that can't hold one wagon is a link


class Line(NamedTuple):
    nodes: list[Hashable]
    name: str = ""
    speed_kmh: float | None = None
    gradient_permille: float = 0
    main: bool = False


class Mark(NamedTuple):
    """What the source says about a node."""

    name: str = ""
    crossing: str | None = None  # its kind
    buffer: bool = False
    by_hand: bool = False


@dataclass
class Survey:
    points: dict[Hashable, Point] = field(default_factory=dict)  # in metres
    lines: list[Line] = field(default_factory=list)
    marks: dict[Hashable, Mark] = field(default_factory=dict)
    guesses: list[str] = field(default_factory=list)
    credit: str = ""


class _End(NamedTuple):
    rail: dict[str, Any]
    end: str

    def heading(self, over_m: float = 5) -> float:
        return heading(self.rail["points"][:: 1 if self.end == "A" else -1], over_m)


def wire(survey: Survey, common: GeneralForm, place: Place) -> tuple[GeneralForm, list[str]]:
    """The layout, and every guess that went into it."""
    net = nx.Graph()
    for line in survey.lines:
        net.add_edges_from(((a, b) for a, b in pairwise(line.nodes) if a != b), line=line)
    rails, ends = [], defaultdict(list)
    for nodes in _chains(net, survey):
        rails.append(rail := _rail(nodes, net, survey))
        ends[nodes[0]].append(_End(rail, "A"))
        ends[nodes[-1]].append(_End(rail, "B"))
    joints = _Joints(survey)
    for node, meeting in ends.items():
        joints.add(survey.marks.get(node, Mark()), meeting)

    given = common.model_dump(exclude_unset=True) | {"turnouts": joints.forms}
    given |= {"credit": survey.credit} if survey.credit else {}
    bare = [rail | {"name": str(i)} for i, rail in enumerate(rails)]
    layout = build(validate(GeneralForm, given | {"links": bare}, place), place)
    depths_m = post_depths(layout.zones)
    useful_m = [useful_part(rail, depths_m).length_m for rail in layout.rails.values()]
    form = validate(GeneralForm, given | _tracks_and_links(rails, useful_m), place)
    return form, [*survey.guesses, *joints.guesses()]


def _chains(net: nx.Graph, survey: Survey) -> Iterator[list[Hashable]]:
    """The runs of nodes between those at which a rail ends."""
    stops = {node for node in net if _is_stop(node, net, survey)}
    walked: set[frozenset[Hashable]] = set()
    for start in sorted(net, key=lambda node: node not in stops):  # the rest start the rings
        for second in net[start]:
            nodes = [start, second]
            if frozenset(nodes) in walked:
                continue
            while nodes[-1] not in stops and nodes[-1] != start:
                nodes.append(next(node for node in net[nodes[-1]] if node != nodes[-2]))
            walked.update(map(frozenset, pairwise(nodes)))
            west_first = survey.points[nodes[0]] <= survey.points[nodes[-1]]
            yield nodes if west_first else nodes[::-1]


def _is_stop(node: Hashable, net: nx.Graph, survey: Survey) -> bool:
    if net.degree[node] != 2 or survey.marks.get(node, Mark()).buffer:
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
    }
    return {key: value for key, value in known.items() if value} | {"points": points}


def _tracks_and_links(rails: list[dict[str, Any]], useful_m: list[float]) -> dict[str, list[dict[str, Any]]]:
    """Of the rails that share a name, the longest keeps it, and the next is `3/2`. `u1` had none."""
    tracks: list[dict[str, Any]] = []
    links: list[dict[str, Any]] = []
    unnamed = count(1)
    names = _Names({rail.get("name", "") for rail in rails})
    for length_m, rail in sorted(zip(useful_m, rails, strict=True), key=lambda pair: -pair[0]):
        if length_m < _SHORTEST_TRACK_M:
            links.append(rail | {"name": names.fresh(f"link {len(links) + 1}")})
        else:
            name = names.claim(rail["name"]) if "name" in rail else names.fresh(f"u{next(unnamed)}")
            tracks.append(rail | {"name": name})
    return {"tracks": sorted(tracks, key=lambda track: _natural(track["name"])), "links": links}


def _natural(name: str) -> tuple[bool, str]:
    """2 before 10, and tracks without a name of their own last."""
    return name.startswith("u"), re.sub(r"[0-9]+", lambda digits: digits[0].zfill(9), name)


class _Names:
    """Hands out unique names. One that the source uses is kept for whoever claims it first."""

    def __init__(self, reserved: set[str]) -> None:
        self._taken, self._unclaimed = set(reserved), set(reserved)
        self._copies: Counter[str] = Counter()

    def claim(self, name: str) -> str:
        if name not in self._unclaimed:
            return self.fresh(name)
        self._unclaimed.remove(name)
        return name

    def fresh(self, stem: str) -> str:
        name = stem
        while name in self._taken:
            self._copies[stem] += 1
            name = f"{stem}/{self._copies[stem] + 1}"
        self._taken.add(name)
        return name


class _Joints:
    def __init__(self, survey: Survey) -> None:
        self.forms: list[dict[str, Any]] = []
        self._names = _Names({mark.name for mark in survey.marks.values()})
        self._unnamed = count(1)
        self._guessed: dict[str, list[str]] = defaultdict(list)

    def add(self, mark: Mark, ends: list[_End]) -> None:
        for rail, end in ends:
            rail[end] = "buffer" if mark.buffer else "open"
        if len(ends) == 1 or (len(ends) == 2 and mark.buffer):
            return
        name = self._names.claim(mark.name) if mark.name else self._names.fresh(f"n{next(self._unnamed)}")
        kind, ordered = _classify(ends, mark.crossing)
        if kind in ("hairpin", "single-slip") or (kind == "diamond" and not mark.crossing):
            self._guessed[kind].append(name)
        if len(ordered) < len(ends):
            self._guessed["loose"].append(name)
        for port, (rail, end) in zip(KINDS[kind].ports, ordered, strict=True):
            rail[end] = f"{name}.{port}"
        extras = {"kind": kind} if kind != "turnout" else {}
        self.forms.append({"name": name} | extras | ({"control": "hand"} if mark.by_hand else {}))

    def guesses(self) -> Iterator[Text]:
        if names := self._guessed["diamond"]:
            yield Text("four rails meet untagged at {names}. Taken as diamonds, with no slip.", names=names)
        if names := self._guessed["single-slip"]:
            yield Text("the side of the single slip at {names} is guessed from its angles.", names=names)
        if names := self._guessed["hairpin"]:
            yield Text("rails meet in a hairpin at {names}. There is no way through.", names=names)
        if names := self._guessed["loose"]:
            yield Text("the rails at {names} fit no turnout. Some are left unconnected.", names=names)


def _classify(ends: list[_End], crossing: str | None) -> tuple[str, list[_End]]:
    """The kind of joint, and its ends in the order of that kind's ports."""

    def bend(one: _End, other: _End, over_m: float = 30) -> float:
        return math.pi - angle(one.heading(over_m), other.heading(over_m))

    def passable(one: _End, other: _End) -> bool:
        return bend(one, other, over_m=5) < math.pi / 2 - 1e-6

    ends = ends[:8]
    first, second = min(combinations(ends, 2), key=lambda pair: (not passable(*pair), bend(*pair)))
    if not passable(first, second):
        return "hairpin", [first, second]
    rest = [end for end in ends if end is not first and end is not second]
    for a2, b2 in combinations(rest, 2):
        if passable(a2, b2):
            a2, b2 = (a2, b2) if bend(a2, second) <= bend(b2, second) else (b2, a2)
            kind = crossing if crossing and passable(first, b2) and passable(a2, second) else "diamond"
            slip_at_first = bend(first, b2) <= bend(a2, second)
            return kind, [first, a2, second, b2] if slip_at_first else [a2, first, b2, second]
    forks = [
        [toe, straight, *sorted((leg for leg in rest if passable(toe, leg)), key=lambda leg: bend(toe, leg))]
        for toe, straight in ((first, second), (second, first))
    ]
    fork = max(forks, key=len)[:4]
    return {2: "joint", 3: "turnout", 4: "three-way"}[len(fork)], fork

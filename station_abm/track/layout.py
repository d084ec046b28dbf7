"""A loaded layout: rails, the joints between them, and the tracks on which wagons can stand."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from station_abm.track.path import Path, Point, Rail, Span, Way


class JointKind(NamedTuple):
    """What a kind of joint connects. Ports on one side foul each other."""

    sides: tuple[tuple[str, ...], tuple[str, ...]]
    positions: dict[str, tuple[str, str]]  # the first is the normal one

    @property
    def ports(self) -> tuple[str, ...]:
        return self.sides[0] + self.sides[1]

    def rivals(self, port: str) -> list[str]:
        return [other for side in self.sides if port in side for other in side if other != port]


def _fork(*legs: str) -> JointKind:
    return JointKind((("toe",), legs), {leg: ("toe", leg) for leg in legs})


def _crossing(*paths: str) -> JointKind:
    return JointKind((("a1", "a2"), ("b1", "b2")), {path: (path[:2], path[3:]) for path in paths})


KINDS = {
    "turnout": _fork("straight", "branch"),
    "three-way": _fork("straight", "branch", "branch2"),
    "diamond": _crossing("a1-b1", "a2-b2"),
    "single-slip": _crossing("a1-b1", "a2-b2", "a1-b2"),
    "double-slip": _crossing("a1-b1", "a2-b2", "a1-b2", "a2-b1"),
    "joint": JointKind((("a",), ("b",)), {"a-b": ("a", "b")}),
    "hairpin": JointKind(((), ("straight", "branch")), {}),  # a turnout whose toe is off the map
}


@dataclass(eq=False)
class Joint:
    """Where rails meet: the points of a turnout, or the centre of a crossing."""

    name: str
    kind: str
    ports: dict[str, Way]  # the way out of each
    by_hand: bool = False
    blades_m: float = 0  # how far beyond the joint its blades lie

    @property
    def movable(self) -> bool:
        return self.kind not in ("diamond", "joint", "hairpin")

    @property
    def normal(self) -> str:
        return next(iter(KINDS[self.kind].positions), "")

    @property
    def point(self) -> Point:
        way = next(iter(self.ports.values()))
        return way.rail.points[0 if way.forward else -1]


class Turn(NamedTuple):
    joint: Joint
    position: str


class Zone(NamedTuple):
    """The first `depth_m` of a way, lying between a joint's port and its clearance post."""

    joint: Joint
    port: str
    way: Way
    depth_m: float

    @property
    def span(self) -> Span:
        return self.way.span(0, self.depth_m)


@dataclass(frozen=True)
class Track:
    """The useful part of a rail."""

    rail: Rail
    from_m: float
    to_m: float
    role: str | None = None  # receiving, sorting, departure, front or running

    @property
    def name(self) -> str:
        return self.rail.name

    @property
    def length_m(self) -> float:
        return self.to_m - self.from_m

    def entered(self, end: str) -> Path:
        """From the post at `end` to the other post, or to the buffer stop."""
        way = Way(self.rail, end == "A")
        return Path((way,), *way.along(self.from_m, self.to_m))


@dataclass(eq=False, repr=False)
class Layout:
    """`graph` has a node for each way along each rail, and an edge for each turn that a joint allows."""

    name: str
    graph: nx.DiGraph
    rails: dict[str, Rail]
    joints: dict[str, Joint]
    zones: list[Zone]
    tracks: dict[str, Track]
    leads: tuple[str, ...] = ()
    buffers: tuple[Way, ...] = ()  # the ways that end at a buffer stop; other ends are the edge of the map
    to_scale: bool = True
    credit: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def track_length_m(self) -> float:
        return sum(rail.length_m for rail in self.rails.values())

    def count(self, *kinds: str) -> int:
        return sum(joint.kind in kinds for joint in self.joints.values())

    def turn(self, way: Way, onward: Way) -> Turn:
        return self.graph.edges[way, onward]["turn"]

    def turns(self, path: Path) -> list[Turn]:
        return [self.turn(*pair) for pair in pairwise(path.ways)]

    def entries(self, track: Track) -> list[str]:
        """The ends by which a track can be entered."""
        ways = Way(track.rail, True), Way(track.rail, False)
        return [way.entry for way in ways if self.graph.pred[way]]

    def fouled_by(self, span: Span) -> Iterator[tuple[Joint, Span]]:
        """The neighbouring track that a vehicle on `span` closes, and the joint at which it does."""
        for own, rivals in self._zones_by_rail.get(span.rail, ()):
            if own.overlaps(span):
                yield from rivals

    @cached_property
    def _zones_by_rail(self) -> dict[Rail, list[tuple[Span, list[tuple[Joint, Span]]]]]:
        by_port, by_rail = defaultdict(list), defaultdict(list)
        for zone in self.zones:
            by_port[zone.joint, zone.port].append((zone.joint, zone.span))
        for zone in self.zones:
            ports = KINDS[zone.joint.kind].rivals(zone.port)
            by_rail[zone.way.rail].append((zone.span, [z for p in ports for z in by_port[zone.joint, p]]))
        return dict(by_rail)

"""A loaded layout: rails, the joints between them, and the tracks on which wagons can stand."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from station_abm.track.path import EPS_M, Chain, Path, Rail, Span, Way
from station_abm.track.polylines import Point

_LONG_M = 100


class JointKind(NamedTuple):
    """What a kind of joint connects. Ports on one side foul each other."""

    sides: tuple[tuple[str, ...], tuple[str, ...]]
    positions: dict[str, tuple[str, str]]  # the first is the normal one

    @property
    def ports(self) -> tuple[str, ...]:
        """The ports of both sides."""
        return self.sides[0] + self.sides[1]

    def rivals(self, port: str) -> list[str]:
        """The ports whose tracks a vehicle near this one fouls."""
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
        """Whether it has blades to throw."""
        return self.kind not in ("diamond", "joint", "hairpin")

    @property
    def normal(self) -> str:
        """The position in which it starts."""
        return next(iter(KINDS[self.kind].positions), "")

    @property
    def point(self) -> Point:
        """Where the drawing has it."""
        way = next(iter(self.ports.values()))
        return way.rail.points[0 if way.forward else -1]


class Turn(NamedTuple):
    """A way through a joint."""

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
        """The part of the rail that it covers."""
        return self.way.span(0, self.depth_m)


class _Fouling(NamedTuple):
    """What a vehicle within `span` closes."""

    span: Span
    closes: list[tuple[Joint, Span]]


@dataclass(frozen=True)
class Track:
    """The useful part of a rail."""

    rail: Rail
    from_m: float
    to_m: float
    role: str | None = None  # receiving, sorting, departure, front or running
    signal_a: str | None = None  # the kind of signal at end A, if the layout names one
    signal_b: str | None = None
    signal_a_m: float | None = None  # how far before its post that stands, if the layout says
    signal_b_m: float | None = None

    @property
    def name(self) -> str:
        """The name of its rail."""
        return self.rail.name

    @property
    def length_m(self) -> float:
        """Its useful length."""
        return self.to_m - self.from_m

    @cached_property
    def span(self) -> Span:
        """The part of the rail between its posts."""
        return Span(self.rail, self.from_m, self.to_m)

    def entered(self, end: str) -> Path:
        """The path from the post at `end` to the other post, or to the buffer stop."""
        return self._paths[end]

    @cached_property
    def _paths(self) -> dict[str, Path]:
        ways = Way(self.rail, True), Way(self.rail, False)
        return {way.entry: Path((way,), *way.along(self.from_m, self.to_m)) for way in ways}


class Hump(NamedTuple):
    """A crest from which cuts roll along `way`. `crest_m` is measured from that way's entry."""

    name: str
    way: Way
    crest_m: float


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
    humps: tuple[Hump, ...] = ()
    _settings: dict[Chain, dict[str, str]] = field(default_factory=dict, init=False)

    @property
    def track_length_m(self) -> float:
        """The length of all its rails."""
        return sum(rail.length_m for rail in self.rails.values())

    @cached_property
    def onward(self) -> dict[Way, dict[Way, Turn]]:
        """The graph's edges as plain dicts, for the searches: the turn from each way to each next one."""
        successors = self.graph.adjacency()
        return {way: _turns_of(edges) for way, edges in successors}

    @cached_property
    def before(self) -> dict[Way, list[Way]]:
        """The ways from which each way can be entered."""
        return {way: list(self.graph.pred[way]) for way in self.graph}

    @cached_property
    def _buffer_set(self) -> frozenset[Way]:
        return frozenset(self.buffers)

    def ends_at_buffer(self, way: Way) -> bool:
        """Whether a way ends at a buffer stop."""
        return way in self._buffer_set

    @cached_property
    def normal_positions(self) -> dict[str, str]:
        """How each turnout lies at the start."""
        return {name: joint.normal for name, joint in self.joints.items() if joint.movable}

    @cached_property
    def clear_parts(self) -> dict[str, Track]:
        """The part of each rail that is clear of all turnouts. Its length may be less than 0."""
        from_m = dict.fromkeys(self.rails.values(), 0.0)
        to_m = {rail: rail.length_m for rail in from_m}
        for zone in self.zones:
            rail = zone.span.rail
            if zone.way.forward:
                from_m[rail] = max(from_m[rail], zone.span.to_m)
            else:
                to_m[rail] = min(to_m[rail], zone.span.from_m)
        return {rail.name: Track(rail, from_m[rail], to_m[rail]) for rail in from_m}

    @cached_property
    def long_stretches(self) -> dict[str, Track]:
        """The tracks and links, off the main line, that have a long stretch clear of all turnouts."""
        return {
            name: stretch
            for name, stretch in (self.clear_parts | self.tracks).items()
            if stretch.length_m >= _LONG_M and not stretch.rail.main
        }

    @cached_property
    def zones_of(self) -> dict[Joint, list[Zone]]:
        """The track between each joint and its clearance posts."""
        zones: dict[Joint, list[Zone]] = {joint: [] for joint in self.joints.values()}
        for zone in self.zones:
            zones[zone.joint].append(zone)
        return zones

    def count(self, *kinds: str) -> int:
        """How many joints of these kinds it has."""
        return sum(joint.kind in kinds for joint in self.joints.values())

    def turn(self, way: Way, onward: Way) -> Turn:
        """The turn from a way to the next."""
        return self.onward[way][onward]

    def turns(self, path: Path) -> list[Turn]:
        """The turns that a path takes, in their order."""
        return [self.turn(*pair) for pair in pairwise(path.ways)]

    def positions_for(self, ways: Chain) -> dict[str, str]:
        """How each turnout along a chain must lie."""
        positions = self._settings.get(ways)
        if positions is None:
            turns = (self.turn(*pair) for pair in pairwise(ways))
            positions = {turn.joint.name: turn.position for turn in turns if turn.joint.movable}
            self._settings[ways] = positions
        return positions

    def entries(self, track: Track) -> list[str]:
        """The ends by which a track can be entered."""
        return self._entries[track.rail]

    @cached_property
    def _entries(self) -> dict[Rail, list[str]]:
        entries = {}
        for rail in self.rails.values():
            ways = Way(rail, True), Way(rail, False)
            entries[rail] = [way.entry for way in ways if self.onward[way.back]]
        return entries

    def fouled_by(self, span: Span) -> list[tuple[Joint, Span]]:
        """The neighbouring track that a vehicle on `span` closes, and the joint at which it does."""
        fouled = []
        for zone, closes in self._foulings.get(span.rail, ()):
            if span.from_m < zone.to_m - EPS_M and zone.from_m < span.to_m - EPS_M and zone.overlaps(span):
                fouled += closes
        return fouled

    @cached_property
    def _foulings(self) -> dict[Rail, list[_Fouling]]:
        by_port = defaultdict(list)
        for zone in self.zones:
            by_port[zone.joint, zone.port].append((zone.joint, zone.span))
        by_rail = defaultdict(list)
        for zone in self.zones:
            rivals = KINDS[zone.joint.kind].rivals(zone.port)
            closes = [closed for port in rivals for closed in by_port[zone.joint, port]]
            by_rail[zone.way.rail].append(_Fouling(zone.span, closes))
        return dict(by_rail)


def _turns_of(edges: dict[Way, dict[str, Turn]]) -> dict[Way, Turn]:
    return {onward: edge["turn"] for onward, edge in edges.items()}

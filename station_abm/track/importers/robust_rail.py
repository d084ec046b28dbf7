"""A Robust-Rail location: track parts that name their neighbours on an A side and a B side."""

from typing import Any, NamedTuple

from station_abm.errors import Problems
from station_abm.files.source import File
from station_abm.texts import Text, joined
from station_abm.track.importers.network import LEAST_M, Attachment, Network, Plug, check_size
from station_abm.track.importers.parsing import as_name, reading
from station_abm.track.layout import KINDS

# The format's turnouts have no length, and its tracks have their useful length.
_POINT_LIKE = {"a0": 0, "b0": LEAST_M, "d0": 0, "l_dp": LEAST_M}
_TYPES = "railroad", "switch", "englishswitch", "halfenglishswitch", "intersection", "bumper", "building"
_CROSSINGS = {"englishswitch": "double-slip", "halfenglishswitch": "single-slip", "intersection": "diamond"}
# How many neighbours a part may have on its two sides, the smaller number first.
_SHAPES = {
    "railroad": [(1, 1), (0, 1), (0, 0)],
    "switch": [(1, 2), (1, 3)],
    "bumper": [(0, 1), (0, 0), (1, 1)],
    "englishswitch": [(2, 2)],
    "halfenglishswitch": [(2, 2)],
    "intersection": [(2, 2)],
}


class _Part:
    """A track part. Protocol buffers leave out whatever is 0, the first type included."""

    def __init__(self, keys: Any) -> None:
        self.type = _type_name(keys.get("type") or 0)
        self.id = as_name(keys.get("id", 0))
        self.name = as_name(keys.get("name")) or self.id or "?"
        self.a_side = [as_name(neighbour) for neighbour in keys.get("aSide") or []]
        self.b_side = [as_name(neighbour) for neighbour in keys.get("bSide") or []]
        self.neighbours = self.a_side + self.b_side
        self.length_m = float(keys.get("length") or 0)
        self.bans = [key for key in ("parkingAllowed", "sawMovementAllowed") if keys.get(key) is False]

    @property
    def is_sound(self) -> bool:
        shape = tuple(sorted((len(self.a_side), len(self.b_side))))
        return shape in _SHAPES.get(self.type, []) and 0 <= self.length_m < 1e6


def _type_name(typed: Any) -> str:
    if isinstance(typed, int):
        return _TYPES[typed]
    return typed.strip().lower().replace("_", "")


class _OpenPort(NamedTuple):
    """A port of a turnout that no rail meets yet, and the id of the part that lies beyond it."""

    neighbour: str
    port: str


def read_location(file: File, location: Any) -> Network:
    """The tracks and turnouts of a Robust-Rail file, whose value is `location`."""
    with reading(file):
        parts = [part for part in map(_Part, location["trackParts"]) if part.type != "building"]
    check_size(file, len(parts))
    _check(file, parts)
    network = _LocationReader(parts).read()
    for part in parts:
        if part.length_m and part.type != "railroad":
            network.unread.add(f"{part.type}: length")
        elif part.length_m:
            for ban in part.bans:
                network.unread.add_value(ban, "false")
    network.notes.append(
        Text("the format gives turnouts no length, so runs through a throat come out short.")
    )
    return network


def _check(file: File, parts: list[_Part]) -> None:
    problems = Problems()
    if not any(part.type == "railroad" and part.length_m > 0 for part in parts):
        problems.add(file.name, Text("the layout has no track. Add one."))
    by_id = {part.id: part for part in parts}
    for part in parts:
        place = joined(file.name, part.name, by=", ")
        if by_id[part.id] is not part:
            problems.add(place, Text("“{name}” is repeated. Keep one.", name=part.id))
        if not part.is_sound:
            cause = Text("its type, its length and its neighbours don't fit together. Mend the part.")
            problems.add(place, cause)
            continue
        for neighbour in part.neighbours:
            if not _name_each_other(part, by_id.get(neighbour)):
                cause = Text("its neighbour {name} is missing or doesn't name it. Mend both.", name=neighbour)
                problems.add(place, cause)
    problems.check()


def _name_each_other(part: _Part, other: _Part | None) -> bool:
    if other is None or other.id == part.id:
        return False
    return other.neighbours.count(part.id) == part.neighbours.count(other.id)


class _LocationReader:
    """Turns parts that have been checked into a network."""

    def __init__(self, parts: list[_Part]) -> None:
        self.parts = {part.id: part for part in parts}
        self.network = Network(form_keys={"turnout": _POINT_LIKE}, lengths_are_useful=True)
        self.open_ports: dict[str, list[_OpenPort]] = {}  # by the id of their turnout

    def read(self) -> Network:
        for part in self.parts.values():
            if part.type not in ("railroad", "bumper"):
                self._add_turnout(part)
        for part in self.parts.values():
            if part.type == "railroad":
                a = self._attach(part, part.a_side)
                b = self._attach(part, part.b_side)
                self.network.add_rail(a, b, part.length_m, name=part.name, link=not part.length_m)
        for turnout, open_ports in self.open_ports.items():
            while open_ports:  # turnouts that touch
                neighbour, port = open_ports.pop()
                self.network.add_rail(port, self._attach(self.parts[turnout], [neighbour]), 0)
        self.network.join()
        return self.network

    def _attach(self, part: _Part, side: list[str]) -> Attachment:
        """What a part meets on one side. If that is a turnout's port, it is no longer open."""
        if not side:
            return "open"
        other = self.parts[side[0]]
        if other.type == "railroad":
            return Plug(frozenset((part.id, other.id)))
        if other.type == "bumper":
            # The format also ends a line with one, named for its signal.
            return "open" if other.name.lower().startswith("sein") else "buffer"
        open_port = next(port for port in self.open_ports[other.id] if port.neighbour == part.id)
        self.open_ports[other.id].remove(open_port)
        return open_port.port

    def _add_turnout(self, part: _Part) -> None:
        if part.type == "switch":
            toe, legs = sorted((part.a_side, part.b_side), key=len)
            kind = "turnout" if len(legs) == 2 else "three-way"
            neighbours = toe + self._straight_first(legs)
        else:
            kind = _CROSSINGS[part.type]
            neighbours = self._round_crossing(part, kind)
        name = self.network.add_turnout(part.name, kind)
        self.open_ports[part.id] = [
            _OpenPort(neighbour, f"{name}.{port}")
            for neighbour, port in zip(neighbours, KINDS[kind].ports, strict=True)
        ]

    def _round_crossing(self, crossing: _Part, kind: str) -> list[str]:
        """The neighbours at a1, a2, b1 and b2."""
        if kind == "double-slip":
            return self._straight_first(crossing.a_side) + self._straight_first(crossing.b_side)
        if kind == "single-slip":
            return crossing.neighbours
        if self._only_doubles(crossing):
            note = Text("crossing {name} is taken as the middle of a scissors crossover.", name=crossing.name)
            self.network.notes.append(note)
            return crossing.neighbours
        # The first on one side leads to the last on the other.
        return crossing.a_side + crossing.b_side[::-1]

    def _straight_first(self, legs: list[str]) -> list[str]:
        """The format has no straight leg. A track is best drawn as one, and the arm of a scissors worst."""

        def unfitness(leg: str) -> tuple[bool, bool]:
            part = self.parts[leg]
            is_arm = any(self.parts[neighbour].type == "intersection" for neighbour in part.neighbours)
            return not part.length_m, is_arm

        return sorted(legs, key=unfitness)

    def _only_doubles(self, crossing: _Part) -> bool:
        """Whether both paths, as listed, would join turnouts that a plain rail joins already."""
        joined_already = [set(part.neighbours) for part in self.parts.values() if part.type == "railroad"]
        for a, b in zip(crossing.a_side, reversed(crossing.b_side), strict=True):
            far_ends = set(self.parts[a].neighbours + self.parts[b].neighbours) - {crossing.id}
            if far_ends not in joined_already:
                return False
        return True

"""A Robust-Rail location: track parts that name their neighbours on an A side and a B side."""

from typing import Any

from station_abm.errors import Problems
from station_abm.files.source import File
from station_abm.texts import Text, joined
from station_abm.track.importers.network import LEAST_M, Network, Plug, RailEnd, check_size
from station_abm.track.importers.parsing import as_name, reading

# The format's turnouts have no length, and its tracks have their useful length.
_POINT_LIKE = {"a0": 0, "b0": LEAST_M, "d0": 0, "l_dp": LEAST_M}
_TYPES = "railroad", "switch", "englishswitch", "halfenglishswitch", "intersection", "bumper", "building"
_CROSSINGS = {"englishswitch": "double-slip", "halfenglishswitch": "single-slip", "intersection": "diamond"}
_SHAPES = {
    "railroad": [(1, 1), (0, 1), (0, 0)],
    "switch": [(1, 2), (1, 3)],
    "bumper": [(0, 1), (0, 0), (1, 1)],
}


class _Part:
    def __init__(self, given: Any) -> None:
        """Protocol buffers leave out whatever is 0, the first type included."""
        kind = given.get("type") or 0
        self.id = as_name(given.get("id", 0))
        self.name = as_name(given.get("name")) or self.id or "?"
        self.type = _TYPES[kind] if isinstance(kind, int) else kind.strip().lower().replace("_", "")
        self.a, self.b = ([as_name(key) for key in given.get(side) or []] for side in ("aSide", "bSide"))
        self.length_m = float(given.get("length") or 0)


def read_location(file: File, location: Any) -> Network:
    with reading(file):
        listed = [part for part in map(_Part, location["trackParts"]) if part.type != "building"]
    check_size(file, len(listed))
    parts = {part.id: part for part in listed}
    _check(file, listed, parts)
    network = Network(given={"turnout": _POINT_LIKE}, lengths_are_useful=True)
    ports = {
        part.id: _ports(part, parts, network) for part in listed if part.type not in ("railroad", "bumper")
    }

    def end(own: _Part, side: list[str]) -> RailEnd:
        other = parts[side[0]] if side else None
        if (
            other is None or other.type == "bumper"
        ):  # the format also ends a line with one, named for its signal
            return "open" if other is None or other.name.lower().startswith("sein") else "buffer"
        if other.id in ports:
            return ports[other.id].pop(
                next(i for i, pair in enumerate(ports[other.id]) if pair[0] == own.id)
            )[1]
        return Plug(frozenset((own.id, other.id)))

    for part in listed:
        if part.type == "railroad":
            network.add_rail(
                end(part, part.a), end(part, part.b), part.length_m, name=part.name, link=not part.length_m
            )
    for key, unused in ports.items():
        while unused:  # turnouts that touch
            other, port = unused.pop()
            network.add_rail(port, end(parts[key], [other]), 0)
    network.join()
    network.notes.append(
        Text("the format gives turnouts no length, so runs through a throat come out short.")
    )
    return network


def _check(file: File, listed: list[_Part], parts: dict[str, _Part]) -> None:
    problems = Problems()
    if not any(part.type == "railroad" and part.length_m > 0 for part in listed):
        problems.add(file.name, Text("the layout has no track. Add one."))
    for part in listed:
        place, beside = joined(file.name, part.name, by=", "), part.a + part.b
        shapes = [(2, 2)] if part.type in _CROSSINGS else _SHAPES.get(part.type, [])
        if parts[part.id] is not part:
            problems.add(place, Text("“{name}” is repeated. Keep one.", name=part.id))
        if tuple(sorted((len(part.a), len(part.b)))) not in shapes or not 0 <= part.length_m < 1e6:
            problems.add(
                place, Text("its type, its length and its neighbours don't fit together. Mend the part.")
            )
            continue
        for key in beside:
            if (
                key not in parts
                or key == part.id
                or (parts[key].a + parts[key].b).count(part.id) != beside.count(key)
            ):
                problems.add(
                    place, Text("its neighbour {name} is missing or doesn't name it. Mend both.", name=key)
                )
    problems.check()


def _ports(part: _Part, parts: dict[str, _Part], network: Network) -> list[tuple[str, str]]:
    """Each neighbour, and the port that it meets."""

    def in_order(side: list[str]) -> list[str]:
        """The format has no straight leg. A track is best drawn as one, and the arm of a scissors worst."""
        arms = {
            key
            for key in side
            if any(parts[far].type == "intersection" for far in parts[key].a + parts[key].b)
        }
        return sorted(side, key=lambda key: (not parts[key].length_m, key in arms))

    if part.type == "switch":
        toe, legs = map(in_order, sorted((part.a, part.b), key=len))
        kind, beside = "turnout" if len(legs) == 2 else "three-way", toe + legs
        names = ["toe", "straight", "branch", "branch2"]
    else:
        kind, beside, names = _CROSSINGS[part.type], part.a + part.b, ["a1", "a2", "b1", "b2"]
        if kind == "double-slip":
            beside = in_order(part.a) + in_order(part.b)
        elif kind == "diamond" and _only_doubles(part, parts):
            network.notes.append(
                Text("crossing {name} is taken as the middle of a scissors crossover.", name=part.name)
            )
        elif kind == "diamond":  # the first on one side leads to the last on the other
            beside = part.a + part.b[::-1]
    name = network.add_turnout(part.name, kind)
    return [(key, f"{name}.{port}") for key, port in zip(beside, names, strict=False)]


def _only_doubles(crossing: _Part, parts: dict[str, _Part]) -> bool:
    """Whether both paths, as listed, would join turnouts that a plain rail joins already."""

    def beyond(key: str) -> set[str]:
        return {*parts[key].a, *parts[key].b} - {crossing.id}

    direct = [{*part.a, *part.b} for part in parts.values() if part.type == "railroad"]
    return all(beyond(a) | beyond(b) in direct for a, b in zip(crossing.a, crossing.b[::-1], strict=True))

"""Joining and parting rails, and so overruling what an importer guessed."""

import math
from typing import Literal

from station_abm.errors import InputError
from station_abm.files.values import Name, Names
from station_abm.texts import Text
from station_abm.track.editing.scheme import Scheme, SchemeRail
from station_abm.track.editing.settings import rename_rail
from station_abm.track.guesses import Guess
from station_abm.track.layout import KINDS
from station_abm.track.meeting import classify
from station_abm.track.path import Point, angle, distances, heading, nearest_on, rounded

Crossing = Literal["diamond", "single-slip", "other-single-slip", "double-slip", "bridge"]

_SAME_PLACE_M = 0.02
_REACH_M = 10  # of an end that is joined to the nearest rail
_TOE_M = 30  # that a hairpin is given


def remove(scheme: Scheme, names: Names) -> None:
    """Turnouts that are left with nothing to switch go too."""
    scheme.hold_rows()
    rails = [scheme.rail(name) for name in names]
    scheme.rails = [rail for rail in scheme.rails if rail not in rails]
    for turnout in dict.fromkeys(rail.keys[end].rpartition(".")[0] for rail in rails for end in "AB"):
        if turnout:
            reduce(scheme, turnout, "buffer")


def set_crossing(scheme: Scheme, name: Name, kind: Crossing) -> None:
    turnout, ends = scheme.turnout(name), scheme.ends(name)
    if "a1" not in ends:
        raise InputError(Text("{name} is not a crossing of four rails.", name=name))
    if kind == "bridge":
        for path in "12":
            ends = scheme.ends(name)  # the first merger may have replaced a rail
            joint = scheme.add_turnout(ends["a" + path][0].points[0], kind="joint")
            for side in "ab":
                rail, end = ends[side + path]
                rail.keys[end] = f"{joint}.{side}"
            _merge(scheme, joint)
        del scheme.turnouts[name]
        return
    turnout["kind"] = kind.removeprefix("other-")
    if kind == "other-single-slip":
        for port, (rail, end) in ends.items():
            rail.keys[end] = f"{name}.{port[0]}{3 - int(port[1])}"


def join_end(scheme: Scheme, name: Name, end: Literal["A", "B"]) -> None:
    """To the nearest other rail."""
    _join_end(scheme, scheme.rail(name), end)


def overrule(scheme: Scheme, guess: Guess, choice: str) -> Guess:
    """Returns the guess, which may have moved."""
    point = guess.point
    match guess.kind, choice:
        case "duplicate", "kept":
            line = list(guess.line)
            keys = {"A": "open", "B": "open"}
            scheme.rails.append(
                SchemeRail(scheme.numbered("u"), keys, line, distances(line)[-1], True, False, True)
            )
        case "duplicate", _:
            remove(scheme, [rail.name for rail in scheme.rails if rail.points == list(guess.line)][-1:])
        case "name", _:
            rail = _rails_at(scheme, point, 0.5)[0][0]
            rename_rail(
                scheme,
                rail.name,
                scheme.fresh_name(guess.name) if choice == "named" else scheme.numbered("u"),
            )
        case "gap", "joined" if not guess.line:
            rail, end = _ends_at(scheme, point)[0]
            start = _join_end(scheme, rail, end)
            return guess.model_copy(update={"point": start[0], "line": start})
        case "hairpin", _:
            _give_toe(scheme, point, choice == "turnout")
        case _, "joined":
            _connect(scheme, point)
        case _, "apart":
            _part(scheme, guess)
        case _:
            set_crossing(scheme, _connect(scheme, point, "diamond"), choice)  # type: ignore[arg-type]
    return guess


def reduce(scheme: Scheme, name: str, free: str) -> None:
    """Makes a joint what its remaining rails allow. Those that lead nowhere end as `free`."""
    turnout, ends = scheme.turnouts[name], scheme.ends(name)
    kind = KINDS[turnout.get("kind", "turnout")]
    if len(ends) == len(kind.ports):
        return
    paths = [path for path in kind.positions.values() if {*path} <= ends.keys()]
    ports = {}
    if len(paths) == 1:
        ports = dict(zip(paths[0], "ab", strict=True))
        scheme.turnouts[name] = {key: turnout[key] for key in ("name", "y_m") if key in turnout} | {
            "kind": "joint"
        }
    elif paths:
        (toe,) = {*paths[0]} & {*paths[1]}
        legs = [port for path in paths for port in path if port != toe]
        ports = {toe: "toe", legs[0]: "straight", legs[1]: "branch"}
        del turnout["kind"]
    else:
        del scheme.turnouts[name]
    for port, (rail, end) in ends.items():
        rail.keys[end], rail.is_changed = f"{name}.{ports[port]}" if port in ports else free, True
    if len(paths) == 1:
        _merge(scheme, name)


def split(
    scheme: Scheme, rail: SchemeRail, at_m: float, before: str, after: str
) -> tuple[SchemeRail, SchemeRail]:
    parts = rail.part(0, at_m, B=before), rail.part(at_m, rail.length_m, A=after)
    scheme.replace(rail, list(parts))
    return parts


def _merge(scheme: Scheme, joint: str) -> None:
    """Two rails become one, unless each is a track with a name of its own."""
    ends = scheme.ends(joint).values()
    (other, other_end), (kept, end) = sorted(
        ends, key=lambda e: (_is_own(e[0]), e[0].is_track, e[0].length_m)
    )
    if other is kept or _is_own(other):
        return
    if other_end == end:
        other.flip()
    first, second = (kept, other) if end == "B" else (other, kept)
    kept.points = first.points + second.points[1:]
    kept.keys[end], kept.length_m, kept.is_changed = other.keys[end], kept.length_m + other.length_m, True
    if speeds := [rail.keys["speed_kmh"] for rail in (kept, other) if rail.keys.get("speed_kmh")]:
        kept.keys["speed_kmh"] = min(speeds)
    scheme.rails.remove(other)
    del scheme.turnouts[joint]


def _is_own(rail: SchemeRail) -> bool:
    """Whether a person named it, unlike `3/2` and `u7`."""
    is_made_up = rail.name.rpartition("/")[2].isdecimal() and "/" in rail.name
    return rail.is_track and not is_made_up and not (rail.name[:1] == "u" and rail.name[1:].isdecimal())


def _rails_at(scheme: Scheme, point: Point, reach_m: float) -> list[tuple[SchemeRail, float]]:
    """Each with the place along it, the nearest first."""
    near = (rail for rail in scheme.rails if math.dist(rail.points[0], point) <= rail.length_m + reach_m)
    found = sorted(((nearest_on(rail.points, point), rail) for rail in near), key=lambda pair: pair[0])
    if not found or found[0][0][0] > reach_m or not scheme.is_drawn:
        raise _changed_since()
    return [(rail, at_m) for (away_m, at_m), rail in found if away_m <= reach_m]


def _ends_at(scheme: Scheme, point: Point) -> list[tuple[SchemeRail, str]]:
    """Rails that pass through the point are cut there first."""
    for rail, at_m in _rails_at(scheme, point, _SAME_PLACE_M):
        if 2 * _SAME_PLACE_M < at_m < rail.length_m - 2 * _SAME_PLACE_M:
            split(scheme, rail, at_m, "open", "open")
    ends = ((rail, end) for rail in scheme.rails for end in "AB")
    return [(rail, end) for rail, end in ends if math.dist(rail.starting(end)[0], point) < 3 * _SAME_PLACE_M]


def _connect(scheme: Scheme, point: Point, crossing: str | None = None) -> str:
    """All the rails at a point meet in one joint, which keeps the name of any that was there."""
    ends = _ends_at(scheme, point)
    if len(ends) < (4 if crossing else 2):
        raise _changed_since()
    names = [name for rail, end in ends if (name := rail.keys[end].rpartition(".")[0])]
    for other in {*names} - {*names[:1]}:
        del scheme.turnouts[other]
    name = names[0] if names else scheme.add_turnout(point)
    kind, order = classify([rail.starting(end) for rail, end in ends])
    scheme.turnouts[name]["kind"] = kind
    ports = dict(zip(order, KINDS[kind].ports, strict=True))
    for i, (rail, end) in enumerate(ends):
        rail.keys[end], rail.is_changed = f"{name}.{ports[i]}" if i in ports else "open", True
    if kind == "joint":
        _merge(scheme, name)
    return name


def _part(scheme: Scheme, guess: Guess) -> None:
    ends = _ends_at(scheme, guess.point)
    towards = heading(guess.line) if guess.line else 0
    rail, end = min(ends, key=lambda pair: angle(heading(pair[0].starting(pair[1]), 1), towards))
    name, free = rail.keys[end].rpartition(".")[0], "buffer" if guess.kind == "stop" else "open"
    for own, own_end in [(rail, end)] if name else ends:
        own.keys[own_end], own.is_changed = free, True
    if name:
        reduce(scheme, name, free)


def _join_end(scheme: Scheme, rail: SchemeRail, end: str) -> tuple[Point, Point]:
    """Returns how the rail now sets out from there."""
    line = rail.starting(end)
    others = [(nearest_on(other.points, line[0]), other) for other in scheme.rails if other is not rail]
    (away_m, at_m), other = min(others, key=lambda pair: pair[0], default=((math.inf, 0), rail))
    if not scheme.is_drawn or end not in rail.free_ends or away_m > _REACH_M:
        raise InputError(
            Text("only a free end with a drawn rail within {metres} m can be joined.", metres=_REACH_M)
        )
    at_m = 0 if at_m < 1 else other.length_m if at_m > other.length_m - 1 else at_m
    line = [rounded(other.point(at_m)), *line[1:]]
    rail.redraw(line if end == "A" else line[::-1])
    _connect(scheme, line[0])
    return line[0], line[1]


def _give_toe(scheme: Scheme, point: Point, has_toe: bool) -> None:
    ends = _ends_at(scheme, point)
    if has_toe:
        away = heading(ends[0][0].starting(ends[0][1])) + math.pi
        far = rounded((point[0] + _TOE_M * math.cos(away), point[1] + _TOE_M * math.sin(away)))
        keys = {"A": "open", "B": "open"}
        scheme.rails.append(SchemeRail(scheme.numbered("link "), keys, [point, far], _TOE_M, is_track=False))
    else:
        toes = [rail for rail, end in ends if rail.keys[end].endswith(".toe") and rail.free_ends]
        scheme.rails = [rail for rail in scheme.rails if rail not in toes]
    _connect(scheme, point)


def _changed_since() -> InputError:
    return InputError(Text("the rails there have changed since the import. Undo that first."))

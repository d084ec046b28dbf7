"""Edits that join and part rails, and keep each joint what its rails allow."""

import math
import re
from typing import Literal, NamedTuple

from station_abm.errors import InputError
from station_abm.files.values import Name, Names
from station_abm.texts import Text
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import End, SchemeEnd, SchemeRail
from station_abm.track.layout import KINDS
from station_abm.track.meeting import classify
from station_abm.track.polylines import Point, nearest_on, rounded
from station_abm.track.relief import Relief

Crossing = Literal["diamond", "single-slip", "other-single-slip", "double-slip", "bridge"]

_SAME_PLACE_M = 0.02
_REACH_M = 10  # of an end that is joined to the nearest rail
_OTHER_PATH = {"a1": "a2", "a2": "a1", "b1": "b2", "b2": "b1"}
_MADE_UP_NAME = re.compile(r".*/\d+|u\d+")  # such as 3/2 and u7


class NearRail(NamedTuple):
    """Where a rail comes nearest to a point."""

    rail: SchemeRail
    away_m: float  # from the point
    at_m: float  # from the rail's end A


def remove(scheme: Scheme, names: Names) -> None:
    """Take rails away. Turnouts that are left with nothing to switch go too."""
    scheme.hold_rows()
    removed = [scheme.rail(name) for name in names]
    scheme.rails = [rail for rail in scheme.rails if rail not in removed]
    turnouts = [end.turnout for rail in removed for end in rail.ends if end.turnout]
    for turnout in dict.fromkeys(turnouts):
        reduce(scheme, turnout, "buffer")


def set_crossing(scheme: Scheme, name: Name, kind: Crossing) -> None:
    """Make a crossing of four rails a diamond, a slip or a bridge."""
    turnout = scheme.turnout(name)
    ends = scheme.ends(name)
    if "a1" not in ends:
        raise InputError(Text("{name} is not a crossing of four rails.", name=name))
    if kind == "bridge":
        _make_bridge(scheme, name)
    elif kind == "other-single-slip":
        turnout["kind"] = "single-slip"
        for port, end in ends.items():
            end.meet(f"{name}.{_OTHER_PATH[port]}")
    else:
        turnout["kind"] = kind


def _make_bridge(scheme: Scheme, crossing: str) -> None:
    for a_port, b_port in ("a1", "b1"), ("a2", "b2"):
        ends = scheme.ends(crossing)  # the first merger may have replaced a rail
        joint = scheme.add_turnout(ends[a_port].rail.points[0], kind="joint")
        ends[a_port].meet(f"{joint}.a")
        ends[b_port].meet(f"{joint}.b")
        _merge(scheme, joint)
    del scheme.turnouts[crossing]


def join_end(scheme: Scheme, name: Name, end: End) -> None:
    """Join a free end to the nearest other rail."""
    join_to_nearest(scheme, SchemeEnd(scheme.rail(name), end))


def join_to_nearest(scheme: Scheme, end: SchemeEnd) -> tuple[Point, Point]:
    """Move a free end onto the nearest other rail. Returns the first two points of the rail from there."""
    others = [rail for rail in scheme.rails if rail is not end.rail]
    near = _nearest_first(others, end.point)
    if not scheme.is_drawn or end.turnout or not near or near[0].away_m > _REACH_M:
        cause = Text("only a free end with a drawn rail within {metres} m can be joined.", metres=_REACH_M)
        raise InputError(cause)
    other, _, at_m = near[0]
    if at_m < 1:  # that near an end of the other rail, it meets the end
        at_m = 0
    elif at_m > other.length_m - 1:
        at_m = other.length_m
    meeting_point = rounded(other.point(at_m))
    line = end.line
    line[0] = meeting_point
    end.redraw(line)
    connect(scheme, meeting_point)
    return meeting_point, line[1]


def reduce(scheme: Scheme, name: str, free: str) -> None:
    """Make a joint what its remaining rails allow. Those that lead nowhere end as `free`."""
    turnout = scheme.turnouts[name]
    ends = scheme.ends(name)
    kind = KINDS[turnout.get("kind", "turnout")]
    if len(ends) == len(kind.ports):
        return
    paths = [path for path in kind.positions.values() if set(path) <= ends.keys()]
    new_ports = {}  # by the old ones
    if not paths:
        del scheme.turnouts[name]
    elif len(paths) == 1:
        one, other = paths[0]
        new_ports = {one: "a", other: "b"}
        kept_keys = {key: turnout[key] for key in ("name", "y_m") if key in turnout}
        scheme.turnouts[name] = kept_keys | {"kind": "joint"}
    else:
        (toe,) = set(paths[0]) & set(paths[1])
        (straight,) = set(paths[0]) - {toe}
        (branch,) = set(paths[1]) - {toe}
        new_ports = {toe: "toe", straight: "straight", branch: "branch"}
        del turnout["kind"]
    for port, end in ends.items():
        end.meet(f"{name}.{new_ports[port]}" if port in new_ports else free)
        end.rail.is_changed = True
    if len(paths) == 1:
        _merge(scheme, name)


def split(
    scheme: Scheme, rail: SchemeRail, at_m: float, before: str, after: str
) -> tuple[SchemeRail, SchemeRail]:
    """Cut a rail in two, and return the parts. At the cut, one meets `before` and the other `after`."""
    first = rail.part(0, at_m, B=before)
    second = rail.part(at_m, rail.length_m, A=after)
    scheme.replace(rail, [first, second])
    return first, second


def _merge(scheme: Scheme, joint: str) -> None:
    """The two rails of a plain joint become one, unless each is a track with a name of its own."""
    (lost, lost_end), (kept, kept_end) = sorted(scheme.ends(joint).values(), key=_claim_to_stay)
    if lost is kept or _is_named_track(lost) or (lost.relief.crest and kept.relief.crest):
        return
    if lost_end == kept_end:
        lost.flip()
    if kept_end == "B":
        kept.points = kept.points + lost.points[1:]
        kept.last_relief = Relief.in_a_row([kept.relief, lost.relief])
    else:
        kept.points = lost.points + kept.points[1:]
        kept.last_relief = Relief.in_a_row([lost.relief, kept.relief])
    kept.keys[kept_end] = lost.keys[kept_end]
    kept.length_m += lost.length_m
    if kept.scale != lost.scale:
        kept.keys["scale"] = kept.length_m / kept.drawn_m
    kept.is_changed = True
    speeds_kmh = [rail.keys["speed_kmh"] for rail in (kept, lost) if rail.keys.get("speed_kmh")]
    if speeds_kmh:
        kept.keys["speed_kmh"] = min(speeds_kmh)
    scheme.rails.remove(lost)
    del scheme.turnouts[joint]


def _claim_to_stay(end: SchemeEnd) -> tuple[bool, bool, float]:
    return _is_named_track(end.rail), end.rail.is_track, end.rail.length_m


def _is_named_track(rail: SchemeRail) -> bool:
    """Whether it is a track that a person has named."""
    return rail.is_track and not _MADE_UP_NAME.fullmatch(rail.name)


def rails_at(scheme: Scheme, point: Point, reach_m: float) -> list[NearRail]:
    """The drawn rails within reach of a point, the nearest first. Raises `InputError` if there is none."""
    possible = [rail for rail in scheme.rails if math.dist(rail.points[0], point) <= rail.drawn_m + reach_m]
    within_reach = [near for near in _nearest_first(possible, point) if near.away_m <= reach_m]
    if not within_reach or not scheme.is_drawn:
        raise _changed_since()
    return within_reach


def _nearest_first(rails: list[SchemeRail], point: Point) -> list[NearRail]:
    near_rails = []
    for rail in rails:
        away_m, at_m = nearest_on(rail.points, point)
        near_rails.append(NearRail(rail, away_m, at_m * rail.scale))
    return sorted(near_rails, key=lambda near: (near.away_m, near.at_m))


def ends_at(scheme: Scheme, point: Point) -> list[SchemeEnd]:
    """The ends of rails at a point. Rails that pass through it are cut there first."""
    for rail, _, at_m in rails_at(scheme, point, _SAME_PLACE_M):
        if 2 * _SAME_PLACE_M < at_m < rail.length_m - 2 * _SAME_PLACE_M:
            split(scheme, rail, at_m, "open", "open")
    return [end for end in scheme.all_ends() if math.dist(end.point, point) < 3 * _SAME_PLACE_M]


def connect(scheme: Scheme, point: Point, least_rails: int = 2) -> str:
    """Let all the rails at a point meet in one joint. Returns its name: that of any that was there."""
    ends = ends_at(scheme, point)
    if len(ends) < least_rails:
        raise _changed_since()
    old_names = [end.turnout for end in ends if end.turnout]
    name = old_names[0] if old_names else scheme.add_turnout(point)
    for other in set(old_names) - {name}:
        del scheme.turnouts[other]
    meeting = classify([end.line for end in ends])
    scheme.turnouts[name]["kind"] = meeting.kind
    for end in ends:
        end.meet("open")  # unless the joint has a port for it
        end.rail.is_changed = True
    for port, index in zip(KINDS[meeting.kind].ports, meeting.rails, strict=True):
        ends[index].meet(f"{name}.{port}")
    if meeting.kind == "joint":
        _merge(scheme, name)
    return name


def _changed_since() -> InputError:
    return InputError(Text("the rails there have changed since the import. Undo that first."))

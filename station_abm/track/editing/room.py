"""Whether new rail keeps clear of the rest."""

from collections.abc import Sequence

from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import SchemeRail
from station_abm.track.polylines import Point, distances, part_of

APART_M = 3  # nearer than this, vehicles on two tracks would touch
_TURNOUT_M = 15


def has_room(scheme: Scheme, line: Sequence[Point], own: Sequence[SchemeRail]) -> bool:
    """Whether a new track along `line` keeps clear of all rails but `own`, which it joins."""
    if not scheme.is_drawn:
        line = line[1:]  # only the row that it would take counts
    return not in_the_way(scheme, line, own, APART_M)


def check_room(
    scheme: Scheme, line: Sequence[Point], own: Sequence[SchemeRail], apart_m: float = APART_M
) -> None:
    """Refuse new rail along `line` that runs into any rail but `own`, which it joins."""
    names = in_the_way(scheme, line, own, apart_m)
    if names:
        cause = Text(
            "there is no room: the new rail would run into {names}. Try another side or place.", names=names
        )
        raise InputError(cause)


def make_room(scheme: Scheme, line: Sequence[Point], beside: SchemeRail, above: bool) -> float:
    """The row for a new track in a layout without coordinates. If it is taken, all beyond it moves out."""
    step_m = scheme.before.spacing_m if above else -scheme.before.spacing_m
    _, start_y = line[0]
    beside_y = beside.keys.get("y_m", start_y)
    new_y = beside_y + step_m
    row = [(x, new_y) for x, _ in line[1:]]
    if in_the_way(scheme, row, [beside], APART_M):
        for keys in list(scheme.turnouts.values()) + [rail.keys for rail in scheme.rails]:
            rows_out = (keys.get("y_m", beside_y) - beside_y) / step_m
            if rows_out > 0.2:
                keys["y_m"] = round(keys["y_m"] + step_m, 3)
    return round(new_y, 3)


def in_the_way(scheme: Scheme, line: Sequence[Point], own: Sequence[SchemeRail], apart_m: float) -> list[str]:
    """The rails that new rail would run into. In its own turnouts it may come near them, but not cross."""
    from shapely import LineString

    whole = LineString(line)
    length_m = distances(line)[-1]
    margin_m = min(_TURNOUT_M, length_m / 3)
    middle = LineString(part_of(line, margin_m, length_m - margin_m))
    others = ((rail.name, LineString(rail.points)) for rail in scheme.rails if rail not in own)
    return [name for name, other in others if other.intersects(whole) or other.dwithin(middle, apart_m)]

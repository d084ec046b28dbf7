"""Whether new rail keeps clear of the rest."""

from collections.abc import Sequence

from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.track.editing.scheme import Scheme, SchemeRail
from station_abm.track.path import Point, distances, part_of

APART_M = 3  # nearer than this, vehicles on two tracks would touch
_TURNOUT_M = 15


def has_room(scheme: Scheme, line: Sequence[Point], own: Sequence[SchemeRail]) -> bool:
    return not _in_the_way(scheme, line if scheme.is_drawn else line[1:], own, APART_M)


def check_room(
    scheme: Scheme, line: Sequence[Point], own: Sequence[SchemeRail], apart_m: float = APART_M
) -> None:
    if names := _in_the_way(scheme, line, own, apart_m):
        raise InputError(
            Text(
                "there is no room: the new rail would run into {names}. Try another side or place.",
                names=names,
            )
        )


def make_room(scheme: Scheme, line: Sequence[Point], beside: SchemeRail, above: bool) -> float:
    """The row for a new track in a layout without coordinates. If it is taken, all beyond it moves out."""
    step_m = scheme.before.spacing_m * (1 if above else -1)
    own_y = beside.keys.get("y_m", line[0][1])
    row = [(x, own_y + step_m) for x, _ in line[1:]]
    if _in_the_way(scheme, row, [beside], APART_M):
        for keys in (*scheme.turnouts.values(), *(rail.keys for rail in scheme.rails)):
            if (keys.get("y_m", own_y) - own_y) / step_m > 0.2:
                keys["y_m"] = round(keys["y_m"] + step_m, 3)
    return round(own_y + step_m, 3)


def _in_the_way(
    scheme: Scheme, line: Sequence[Point], own: Sequence[SchemeRail], apart_m: float
) -> list[str]:
    """Within its own turnouts the line may come near other rails, but not cross them."""
    from shapely import LineString

    whole, length_m = LineString(line), distances(line)[-1]
    margin_m = min(_TURNOUT_M, length_m / 3)
    middle = LineString(part_of(line, margin_m, length_m - margin_m))
    others = ((rail.name, LineString(rail.points)) for rail in scheme.rails if rail not in own)
    return [name for name, other in others if other.intersects(whole) or other.dwithin(middle, apart_m)]

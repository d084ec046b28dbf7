"""The edit that joins two rails by a crossover."""

import math

from station_abm.errors import InputError
from station_abm.files.values import Distance, Name
from station_abm.texts import Text
from station_abm.track.editing.room import APART_M, check_room
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import End, SchemeRail, as_point
from station_abm.track.editing.turnouts import check_place, frog_number, put_turnout
from station_abm.track.form import Side
from station_abm.track.polylines import Point, nearest_on, rounded

_WIDEST_M = 60  # that a crossover spans


def insert_crossover(scheme: Scheme, name: Name, at_m: Distance, towards: End, other: Name) -> None:
    """Lay a crossover that leaves a rail `at_m` from end A, and runs `towards` an end of it to `other`."""
    rail = scheme.rail(name)
    neighbour = scheme.rail(other)
    check_place(scheme, rail, at_m)
    start = rail.point(at_m)
    ahead = rail.direction(at_m)
    if towards == "A":
        ahead = -ahead
    gap_m = _checked_gap_m(neighbour, start)
    run_m = gap_m * frog_number(scheme)
    # A drawn rail leaves at the points. Any other first runs straight to the centre of each turnout.
    blades_m = 0 if scheme.is_drawn else 2 * scheme.before.turnout.a0
    neighbour_at_m = _place_beside_m(neighbour, as_point(complex(*start) + ahead * (run_m + blades_m)))
    check_place(scheme, neighbour, neighbour_at_m)
    first = rounded(start)
    last = rounded(neighbour.point(neighbour_at_m))
    _checked_gap_m(rail, last)
    if not scheme.before.schematic:
        check_room(scheme, [first, last], [rail, neighbour], apart_m=0.01)

    scheme.hold_rows()
    hand = _hand(ahead, complex(*last) - complex(*start))
    back = _end_behind(neighbour, neighbour_at_m, ahead)
    ports = {
        "A": put_turnout(scheme, rail, at_m, towards, hand).branch,
        "B": put_turnout(scheme, neighbour, neighbour_at_m, back, hand).branch,
    }
    length_m = blades_m + math.hypot(run_m, gap_m)
    if scheme.is_drawn:
        length_m = math.dist(first, last)
    link_name = scheme.numbered("link ")
    link = SchemeRail(
        link_name, ports, [first, last], length_m, is_track=False, is_named=False, is_changed=True
    )
    if first > last:  # end A is the left one
        link.flip()
    scheme.rails.append(link)


def _checked_gap_m(rail: SchemeRail, point: Point) -> float:
    """How far a point is from a rail. Raises `InputError` if no crossover spans that."""
    gap_m, _ = nearest_on(rail.points, point)
    if not APART_M < gap_m < _WIDEST_M:
        cause = Text("a crossover needs another rail that runs beside this one. Choose a neighbour.")
        raise InputError(cause)
    return gap_m


def _place_beside_m(rail: SchemeRail, point: Point) -> float:
    """How far from its end A a rail comes nearest to a point."""
    _, drawn_at_m = nearest_on(rail.points, point)
    return drawn_at_m * rail.length_m / rail.drawn_m


def _hand(ahead: complex, branch: complex) -> Side:
    if (branch / ahead).imag > 0:
        return "left"
    return "right"


def _end_behind(rail: SchemeRail, at_m: float, ahead: complex) -> End:
    """The end of a rail that lies behind one who looks `ahead` from a place on it."""
    if (rail.direction(at_m) / ahead).real > 0:
        return "A"
    return "B"

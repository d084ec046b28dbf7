"""Changes the rails at a place where an importer guessed, to what the user chooses instead."""

import math
from typing import cast

from station_abm.track.editing import junctions
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import SchemeRail
from station_abm.track.editing.settings import rename_rail
from station_abm.track.guesses import Guess
from station_abm.track.polylines import Point, angle, distances, heading, rounded

_TOE_M = 30  # that a hairpin is given


def overrule(scheme: Scheme, guess: Guess, choice: str) -> Guess:
    """Carry out another of the guess's `CHOICES`. Returns the guess, which may have moved."""
    match guess.kind, choice:
        case "duplicate", "kept":
            _lay_duplicate(scheme, list(guess.line))
        case "duplicate", _:
            copies = [rail.name for rail in scheme.rails if rail.points == list(guess.line)]
            junctions.remove(scheme, copies[-1:])
        case "name", "named":
            _rename(scheme, guess.point, scheme.fresh_name(guess.name))
        case "name", _:
            _rename(scheme, guess.point, scheme.numbered("u"))
        case "gap", "joined" if not guess.line:
            end = junctions.ends_at(scheme, guess.point)[0]
            point, onward = junctions.join_to_nearest(scheme, end)
            return guess.model_copy(update={"point": point, "line": (point, onward)})
        case "hairpin", "turnout":
            _give_toe(scheme, guess.point)
        case "hairpin", _:
            _take_toe(scheme, guess.point)
        case _, "joined":
            junctions.connect(scheme, guess.point)
        case _, "apart":
            _part(scheme, guess)
        case _:
            crossing = junctions.connect(scheme, guess.point, least_rails=4)
            junctions.set_crossing(scheme, crossing, cast(junctions.Crossing, choice))
    return guess


def _lay_duplicate(scheme: Scheme, line: list[Point]) -> None:
    name = scheme.numbered("u")
    ends = {"A": "open", "B": "open"}
    length_m = distances(line)[-1]
    scheme.rails.append(
        SchemeRail(name, ends, line, length_m, is_track=True, is_named=False, is_changed=True)
    )


def _rename(scheme: Scheme, point: Point, name: str) -> None:
    nearest = junctions.rails_at(scheme, point, reach_m=0.5)[0]
    rename_rail(scheme, nearest.rail.name, name)


def _part(scheme: Scheme, guess: Guess) -> None:
    """Free the end that sets out along the guess's line. If it meets no turnout, free all the ends there."""
    ends = junctions.ends_at(scheme, guess.point)
    wanted_heading = heading(guess.line) if guess.line else 0
    moved = min(ends, key=lambda end: angle(heading(end.line, over_m=1), wanted_heading))
    free = "buffer" if guess.kind == "stop" else "open"
    turnout = moved.turnout
    if turnout:
        ends = [moved]
    for end in ends:
        end.meet(free)
        end.rail.is_changed = True
    if turnout:
        junctions.reduce(scheme, turnout, free)


def _give_toe(scheme: Scheme, point: Point) -> None:
    """Make a hairpin a turnout, with a short rail that leads away from its legs."""
    leg = junctions.ends_at(scheme, point)[0]
    away = heading(leg.line) + math.pi
    x, y = point
    far_point = rounded((x + _TOE_M * math.cos(away), y + _TOE_M * math.sin(away)))
    ends = {"A": "open", "B": "open"}
    scheme.rails.append(
        SchemeRail(scheme.numbered("link "), ends, [point, far_point], _TOE_M, is_track=False)
    )
    junctions.connect(scheme, point)


def _take_toe(scheme: Scheme, point: Point) -> None:
    ends = junctions.ends_at(scheme, point)
    toes = [end.rail for end in ends if end.port == "toe" and end.rail.free_ends]
    scheme.rails = [rail for rail in scheme.rails if rail not in toes]
    junctions.connect(scheme, point)

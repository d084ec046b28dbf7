"""Turnout dimensions that can't be built. They are warnings: times still follow the lengths as given."""

import math
from collections.abc import Iterator

from station_abm.texts import Text
from station_abm.track.form import Dimensions
from station_abm.track.frogs import CLEARANCE_M, FROGS

LEAST_FROG = 4  # turnouts are built from 1/4.5 to 1/22
GREATEST_FROG = 24
LEAST_INSERT_M = 4.5  # our assumption: the usual least between turnouts on yard tracks
_NARROWEST_GAUGE_M = 1.435
_WIDEST_GAUGE_M = 1.52
_TAIL_M = 3.0  # at most, from the crossing's nose to its end
_CURVED = 1.35  # a track that bends back behind the crossing has its post up to this much farther


def ladder_spacing_m(turnout: Dimensions) -> float:
    """How far apart a ladder's tracks lie. Without a frog number, the post implies the angle."""
    if turnout.frog:
        return turnout.step_m * math.sin(FROGS[turnout.frog].angle)
    sine = CLEARANCE_M / turnout.l_dp
    return turnout.step_m * sine


def post_range_m(turnout: Dimensions) -> tuple[float, float]:
    """The least and the greatest distance from the centre at which the post can stand."""
    if turnout.frog:
        return FROGS[turnout.frog].l_dp, _CURVED * FROGS[turnout.frog].l_dp
    # Without a frog number, b0 tells the angle: the nose of a 1/N crossing is N gauges from the centre.
    least_frog = max((turnout.b0 - _TAIL_M) / _WIDEST_GAUGE_M, 0)
    greatest_frog = turnout.b0 / _NARROWEST_GAUGE_M
    return CLEARANCE_M * least_frog, CLEARANCE_M * _CURVED * greatest_frog


def spacing_faults(turnout: Dimensions, in_a_row: bool = True, ladder: bool = False) -> Iterator[str]:
    """Warnings that turnouts stand too close. `in_a_row` says that some turnout stands behind another."""
    if ladder and ladder_spacing_m(turnout) < CLEARANCE_M:
        yield Text(
            "a ladder of these turnouts puts its tracks {spacing:.2f} m apart, "
            "closer than the {clearance} m that vehicles need. Lengthen d0.",
            spacing=ladder_spacing_m(turnout),
            clearance=CLEARANCE_M,
        )
    if in_a_row and turnout.d0 < LEAST_INSERT_M:
        yield Text(
            "an insert of {insert} m between turnouts is too short. Make d0 at least {least} m.",
            insert=float(turnout.d0),
            least=LEAST_INSERT_M,
        )


def post_faults(turnout: Dimensions) -> Iterator[str]:
    """A warning if the clearance post doesn't stand where the turnout's angle puts it."""
    least_m, most_m = post_range_m(turnout)
    if not least_m - 0.5 <= turnout.l_dp <= most_m + 0.5:
        yield Text(
            "a post {post} m from the centre doesn't match the turnout's angle. "
            "With b0 = {b0} m, l_dp is {least:.0f} to {most:.0f} m.",
            post=float(turnout.l_dp),
            b0=float(turnout.b0),
            least=float(least_m),
            most=most_m,
        )


def is_any_turnout(turnout: Dimensions) -> bool:
    """Whether some turnout that is built has its post there. The loader warns of one that none has."""
    frog_number = turnout.l_dp / CLEARANCE_M
    return turnout.l_dp > turnout.b0 and LEAST_FROG <= frog_number <= GREATEST_FROG

"""Turnout dimensions that can't be built. They are warnings: times still follow the lengths as given."""

import math
from collections.abc import Iterator

from station_abm.texts import Text
from station_abm.track.form import CLEARANCE_M
from station_abm.track.frogs import FROGS, Turnouts

LEAST_INSERT_M = 4.5  # our assumption: the usual least between turnouts on yard tracks
_GAUGE_M = 1.435, 1.52
_TAIL_M = 3.0  # at most, from the crossing's nose to its end
_CURVED = 1.35  # a track that bends back behind the crossing has its post up to this much farther


def ladder_spacing_m(size: Turnouts) -> float:
    """Without a frog number, the angle is the one that the post implies."""
    return size.step_m * (math.sin(FROGS[size.frog].angle) if size.frog else CLEARANCE_M / size.l_dp)


def post_range_m(size: Turnouts) -> tuple[float, float]:
    """Where the post can stand. Without a frog number, b0 tells the angle: the nose is N gauges on."""
    if size.frog:
        return FROGS[size.frog].l_dp, _CURVED * FROGS[size.frog].l_dp
    least, most = (size.b0 - _TAIL_M) / max(_GAUGE_M), size.b0 / min(_GAUGE_M)
    return CLEARANCE_M * max(least, 0), CLEARANCE_M * _CURVED * most


def spacing_faults(size: Turnouts, in_a_row: bool = True, ladder: bool = False) -> Iterator[str]:
    """`in_a_row`: some turnout stands behind another."""
    if ladder and ladder_spacing_m(size) < CLEARANCE_M:
        yield Text(
            "a ladder of these turnouts puts its tracks {spacing:.2f} m apart, "
            "closer than the {clearance} m that vehicles need. Lengthen d0.",
            spacing=ladder_spacing_m(size),
            clearance=CLEARANCE_M,
        )
    if in_a_row and size.d0 < LEAST_INSERT_M:
        yield Text(
            "an insert of {insert} m between turnouts is too short. Make d0 at least {least} m.",
            insert=float(size.d0),
            least=LEAST_INSERT_M,
        )


def post_faults(size: Turnouts) -> Iterator[str]:
    least_m, most_m = post_range_m(size)
    if not least_m - 0.5 <= size.l_dp <= most_m + 0.5:
        yield Text(
            "a post {post} m from the centre doesn't match the turnout's angle. "
            "With b0 = {b0} m, l_dp is {least:.0f} to {most:.0f} m.",
            post=float(size.l_dp),
            b0=float(size.b0),
            least=float(least_m),
            most=most_m,
        )


def is_any_turnout(size: Turnouts) -> bool:
    """Whether some turnout that is built has its post there. The loader warns of one that none has."""
    return size.l_dp > size.b0 and 4 <= size.l_dp / CLEARANCE_M <= 24

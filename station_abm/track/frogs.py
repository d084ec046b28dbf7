"""Turnouts by frog number, for 1520 mm gauge."""

import math
from typing import Any, NamedTuple

from station_abm.errors import not_a_choice
from station_abm.texts import Text

CLEARANCE_M = 4.1  # between the axes of two tracks at their clearance post
SET_BY_FROG = ("a0", "b0", "l_dp", "branch_kmh")  # the keys of a turnout that its frog number stands for

_PUBLISHED = Text("type R65, from the design table of ordinary turnouts (studfiles.ru/preview/1743787)")
_DIVIDED = Text(
    "symmetrical, type R50, 20.54 m long (helpiks.org/2-114222.html). "
    "That it divides into a0 and b0 as the 1/9 does is our estimate"
)


class Frog(NamedTuple):
    """The usual turnout whose crossing is 1 in `number`."""

    number: int
    a0: float
    b0: float
    branch_kmh: float  # our assumption
    source: str  # of a0 and b0
    is_symmetrical: bool = False  # both its legs curve

    @property
    def angle(self) -> float:
        """The angle between its legs, in radians."""
        return math.atan(1 / self.number)

    @property
    def l_dp(self) -> float:
        """How far from the centre the two axes are far enough apart.

        >>> FROGS["1/9"].l_dp
        37.0
        """
        return round(CLEARANCE_M / 2 / math.tan(self.angle / 2), 1)

    @property
    def sizes(self) -> dict[str, float]:
        """Its lengths, under their keys in a layout's file."""
        return {"a0": self.a0, "b0": self.b0, "l_dp": self.l_dp}


FROGS = {
    "1/6": Frog(6, a0=10.08, b0=10.46, branch_kmh=25.0, source=_DIVIDED, is_symmetrical=True),
    "1/9": Frog(9, a0=15.227, b0=15.812, branch_kmh=40.0, source=_PUBLISHED),
    "1/11": Frog(11, a0=14.063, b0=19.304, branch_kmh=40.0, source=_PUBLISHED),
}


def frog_name(typed: Any) -> str:
    """The key in `FROGS` of a frog number as it was typed. Raises `ValueError` for one that we don't have.

    >>> frog_name("1:9"), frog_name(11)
    ('1/9', '1/11')
    """
    name = str(typed).replace(" ", "").replace(":", "/")
    if "/" not in name:
        name = f"1/{name}"
    if name not in FROGS:
        raise ValueError(not_a_choice(str(typed)[:60], FROGS))
    return name

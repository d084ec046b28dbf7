"""Turnouts by frog number, for 1520 mm gauge."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import model_validator

from station_abm.errors import not_a_choice
from station_abm.files.schema import Null
from station_abm.texts import Text
from station_abm.track.form import CLEARANCE_M, Dimensions

_PUBLISHED = Text("type R65, from the design table of ordinary turnouts (studfiles.ru/preview/1743787)")
_DIVIDED = Text(
    "symmetrical, type R50, 20.54 m long (helpiks.org/2-114222.html). "
    "That it divides into a0 and b0 as the 1/9 does is our estimate"
)


class Frog(NamedTuple):
    number: int
    a0: float
    b0: float
    source: str

    @property
    def angle(self) -> float:
        return math.atan(1 / self.number)

    @property
    def l_dp(self) -> float:
        """From the centre to where the two axes are far enough apart.

        >>> FROGS["1/9"].l_dp
        37.0
        """
        return round(CLEARANCE_M / 2 / math.tan(self.angle / 2), 1)

    @property
    def sizes(self) -> dict[str, float]:
        return {"a0": self.a0, "b0": self.b0, "l_dp": self.l_dp}


FROGS = {
    "1/6": Frog(6, 10.08, 10.46, _DIVIDED),
    "1/9": Frog(9, 15.227, 15.812, _PUBLISHED),
    "1/11": Frog(11, 14.063, 19.304, _PUBLISHED),
}


def frog_name(typed: Any) -> str:
    """Raises `ValueError` for one that we don't have.

    >>> frog_name("1:9"), frog_name(11)
    ('1/9', '1/11')
    """
    name = str(typed).replace(" ", "").replace(":", "/")
    name = name if "/" in name else f"1/{name}"
    if name not in FROGS:
        raise ValueError(not_a_choice(str(typed)[:60], FROGS))
    return name


class Turnouts(Dimensions):
    """`frog` fills in the dimensions that aren't given."""

    frog: str | None = None

    def dimensions(self) -> Dimensions:
        return Dimensions(**self.model_dump(exclude={"frog"}, exclude_unset=True))

    @model_validator(mode="before")
    @classmethod
    def _by_frog(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or isinstance(given.get("frog"), Null | None):
            return given
        name = frog_name(given["frog"])
        return {**FROGS[name].sizes, **given, "frog": name}

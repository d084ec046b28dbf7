"""What resists a rolling wagon, how cuts are kicked and humped, and the roll of a point in closed form.

Resistance is in N/kN, which is the same number as ‰. An energy height is v² / (2 g'), in metres.
"""

import math
from collections.abc import Iterable
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from station_abm.files.schema import Settings
from station_abm.files.values import Names, Number, Whole
from station_abm.norms.half_run import number
from station_abm.texts import Text

AXLES = 4  # of a wagon
FIRST_AREA_M2 = 11.6  # Cx S of the wagon that meets the air
NEXT_AREA_M2 = 4.0  # and of each that follows it
TURNOUT_LOSS = 0.56  # mm of energy height for each (m/s)²
DEGREE_LOSS = 0.23  # the same, for each degree of curve
HARD_KMH = 5.0  # wagons may couple at no more than this
GAP_M = 3.0  # a shorter space between two cuts is not counted as a gap
SHOE = "shoe"  # in place of a retarder's name

# A turnout's track circuit, around its points. It must be clear for this long to throw the turnout.
CIRCUIT_BEFORE_M = 6.0
CIRCUIT_AFTER_M = 5.4
THROWING_S = 1.0


class MassClass(NamedTuple):
    """The basic resistance of wagons up to a gross mass. It is gamma-distributed."""

    up_to_t: float
    mean: float
    deviation: float


# The design rules ЦД-858, table 4.1. The last deviation is our assumption.
MASS_CLASSES = (
    MassClass(28, 1.75, 0.67),
    MassClass(44, 1.54, 0.59),
    MassClass(60, 1.40, 0.50),
    MassClass(72, 1.25, 0.38),
    MassClass(math.inf, 1.23, 0.35),
)

_RollingSpeed = Annotated[Number, Field(ge=1, le=25)]


class Rolling(Settings):
    """The keys of a scenario's `timing.rolling`. The defaults are our assumptions, of the usual size."""

    humping_kmh: Annotated[Number, Field(ge=1, le=12)] = 5
    approach_kmh: _RollingSpeed = 12  # pushing up to the crest
    slowest_kick_kmh: _RollingSpeed = 8
    fastest_kick_kmh: _RollingSpeed = 15
    kicks_in_series: Annotated[Whole, Field(ge=1, le=10)] = 3  # for which a consist draws back
    aim_kmh: Annotated[Number, Field(ge=0.5, le=HARD_KMH)] = 3.5  # at which a cut is meant to couple
    shoe_kmh: Annotated[Number, Field(ge=HARD_KMH, le=30)] = 16  # the most at which a shoe stays on the rail
    shoe_error: Annotated[Number, Field(ge=0, le=0.5)] = 0.08  # of its braking, as a share
    headwind_ms: Annotated[Number, Field(ge=-20, le=20)] = 0
    temperature_c: Annotated[Number, Field(ge=-60, le=60)] = 10
    unweighed_t: Annotated[Number, Field(ge=10, le=200)] = 60  # of a wagon whose mass isn't given
    people_on: Names = Field(default_factory=list)  # tracks on which people work

    @model_validator(mode="after")
    def _kicks_in_order(self) -> Self:
        if self.slowest_kick_kmh > self.fastest_kick_kmh:
            raise ValueError(Text("`slowest_kick_kmh` is above `fastest_kick_kmh`. Lower it."))
        return self

    def air_factor(self, area_m2: float, mass_t: float) -> float:
        """The air's resistance for each (m/s)² of speed against it."""
        return 17.8 * area_m2 / ((273 + self.temperature_c) * mass_t)


def mass_class(mass_t: float) -> MassClass:
    """The class of a wagon of this gross mass."""
    return next(each for each in MASS_CLASSES if mass_t <= each.up_to_t)


def gravity_ms2(mass_t: float, axles: float) -> float:
    """g', which is less than g because the wheels must be set turning too."""
    return 9.81 / (1 + 0.42 * axles / mass_t)


class Rolled(NamedTuple):
    """Where a roll ends. A speed of 0 means that it has stopped."""

    speed_kmh: float
    time_s: float
    distance_m: float


def roll(
    profile: Iterable[tuple[float, float]],
    start_kmh: float,
    mass_t: float,
    resistance: float,
    axles: int = AXLES,
) -> Rolled:
    """Roll a point with one resistance to the end of a profile, or until it stops.

    The profile is pairs of a length in metres and a gradient in ‰, which is positive downhill.

    >>> round(roll([(1000, 0)], start_kmh=10, mass_t=85, resistance=1.23).distance_m)
    326
    """
    speed_ms = number("start_kmh", start_kmh, least=0) / 3.6
    gravity = gravity_ms2(number("mass_t", mass_t, least=0.001), number("axles", axles, least=0))
    resistance = number("resistance", resistance, least=0)
    slopes = [
        (number("length_m", length_m, least=0), number("gradient_permille", gradient_permille, least=-1000))
        for length_m, gradient_permille in profile
    ]
    time_s = distance_m = 0.0
    for length_m, gradient_permille in slopes:
        if not length_m:
            continue
        rate_ms2 = gravity * (gradient_permille - resistance) / 1000
        square = speed_ms**2 + 2 * rate_ms2 * length_m
        if square <= 0:
            stopping_s = -speed_ms / rate_ms2 if speed_ms else 0
            return Rolled(0.0, time_s + stopping_s, distance_m + speed_ms * stopping_s / 2)
        end_ms = math.sqrt(square)
        time_s += 2 * length_m / (speed_ms + end_ms)
        distance_m += length_m
        speed_ms = end_ms
    return Rolled(3.6 * speed_ms, time_s, distance_m)

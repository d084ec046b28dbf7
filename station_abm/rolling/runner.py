"""A cut as the physics sees it."""

from collections.abc import Sequence
from typing import NamedTuple

from scipy.special import gammaincinv

from station_abm.core.chance import share
from station_abm.norms.rolling import AXLES, FIRST_AREA_M2, NEXT_AREA_M2, Rolling, mass_class
from station_abm.trace.record import Vehicle


class CutRunner(NamedTuple):
    """How well a cut rolls."""

    length_m: float
    mass_t: float
    resistance: float  # the basic one, in N/kN
    axles: int = AXLES
    area_m2: float = FIRST_AREA_M2

    def joined(self, other: "CutRunner") -> "CutRunner":
        """The two as one, after one has caught the other."""
        mass_t = self.mass_t + other.mass_t
        resistance = (self.resistance * self.mass_t + other.resistance * other.mass_t) / mass_t
        length_m = self.length_m + other.length_m
        return CutRunner(length_m, mass_t, resistance, self.axles + other.axles, self.area_m2 + other.area_m2)


# The design runners, between which all real wagons are taken to lie.
VERY_BAD = CutRunner(length_m=14, mass_t=22, resistance=4.5)
VERY_GOOD = CutRunner(length_m=14, mass_t=85, resistance=0.5)


def runner_of(wagons: Sequence[Vehicle], rolling: Rolling, seed: int | None) -> CutRunner:
    """A cut of these wagons. Each has its own resistance for a seed; without one, the mean for its mass."""
    length_m = mass_t = drag = 0.0
    for wagon in wagons:
        wagon_t = wagon.mass_t or rolling.unweighed_t
        length_m += wagon.length_m
        mass_t += wagon_t
        drag += wagon_t * _resistance(wagon.name, wagon_t, seed)
    area_m2 = FIRST_AREA_M2 + NEXT_AREA_M2 * (len(wagons) - 1)
    return CutRunner(length_m, mass_t, drag / mass_t, AXLES * len(wagons), area_m2)


def _resistance(wagon: str, mass_t: float, seed: int | None) -> float:
    _, mean, deviation = mass_class(mass_t)
    if seed is None:
        return mean
    shape = (mean / deviation) ** 2
    drawn = mean / shape * float(gammaincinv(shape, share(seed, "resistance", wagon)))
    return round(drawn, 3)  # so that the last digits of a library don't make another run

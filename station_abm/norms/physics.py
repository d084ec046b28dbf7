"""The half-run of Shmulevich and Starikov (2015). Each function takes numbers or arrays."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from station_abm.files.schema import Settings
from station_abm.files.values import Number


class Traction(Settings):
    """The seconds that a locomotive needs to gain 1 km/h and lose it again, and what each wagon adds."""

    locomotive_s_per_kmh: Annotated[Number, Field(ge=0.01, le=100)] = 0.76
    wagon_s_per_kmh: Annotated[Number, Field(ge=0, le=100)] = 0.13

    def inertia(self, wagons: Any) -> Any:
        """The norm's k: the seconds for each km/h of a consist with this many wagons."""
        return self.locomotive_s_per_kmh + self.wagon_s_per_kmh * wagons

    def rate_ms2(self, wagons: int) -> float:
        """How quickly such a consist gains speed, and loses it."""
        return float(2 / (3.6 * self.inertia(wagons)))


USUAL_TRACTION = Traction()
_ALMOST_ZERO = 1e-300  # keeps the speed of a run of no length from being 0, since a time is divided by it


def official_s(length_m: Any, inertia: Any, speed_kmh: Any) -> Any:
    """The time by the official formula, which takes every run to reach its limit."""
    return inertia * speed_kmh / 2 + 3.6 * length_m / speed_kmh


def reached_kmh(length_m: Any, inertia: Any, speed_kmh: Any) -> Any:
    """The limit, or the lower speed at which a consist must start braking to stop in time."""
    peak_kmh = np.sqrt(7.2 * length_m / inertia + _ALMOST_ZERO)
    return np.minimum(peak_kmh, speed_kmh)


def kinematic_s(length_m: Any, inertia: Any, speed_kmh: Any) -> Any:
    """The time by the same formula at the speed that the run does reach."""
    return official_s(length_m, inertia, reached_kmh(length_m, inertia, speed_kmh))

"""The half-run of Shmulevich and Starikov (2015). Each function takes numbers or arrays."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from station_abm.files.schema import Settings
from station_abm.files.values import Number


class Traction(Settings):
    """Seconds that a consist needs to gain and lose again 1 km/h."""

    locomotive_s_per_kmh: Annotated[Number, Field(ge=0.01, le=100)] = 0.76
    wagon_s_per_kmh: Annotated[Number, Field(ge=0, le=100)] = 0.13

    def inertia(self, wagons: Any) -> Any:
        return self.locomotive_s_per_kmh + self.wagon_s_per_kmh * wagons


USUAL_TRACTION = Traction()


def official_s(length_m: Any, inertia: Any, speed_kmh: Any) -> Any:
    return inertia * speed_kmh / 2 + 3.6 * length_m / speed_kmh


def reached_kmh(length_m: Any, inertia: Any, speed_kmh: Any) -> Any:
    """The limit, or the lower speed at which a consist must start braking to stop in time."""
    return np.minimum(np.sqrt(7.2 * length_m / inertia + 1e-300), speed_kmh)


def kinematic_s(length_m: Any, inertia: Any, speed_kmh: Any) -> Any:
    return official_s(length_m, inertia, reached_kmh(length_m, inertia, speed_kmh))

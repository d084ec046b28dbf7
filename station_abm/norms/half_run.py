"""The time of a half-run, after Shmulevich and Starikov (2015)."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from station_abm.errors import InputError, suggestion
from station_abm.files.schema import Settings
from station_abm.files.values import Number
from station_abm.texts import Text, joined


class Traction(Settings):
    """Seconds that a consist needs to gain and lose again 1 km/h."""

    locomotive_s_per_kmh: Annotated[Number, Field(ge=0.01, le=100)] = 0.76
    wagon_s_per_kmh: Annotated[Number, Field(ge=0, le=100)] = 0.13

    def inertia(self, wagons: Any) -> Any:
        return self.locomotive_s_per_kmh + self.wagon_s_per_kmh * wagons


USUAL_TRACTION = Traction()


def official_s(length_m: Any, wagons: Any, speed_kmh: Any, traction: Traction) -> Any:
    return traction.inertia(wagons) * speed_kmh / 2 + 3.6 * length_m / speed_kmh


def kinematic_s(length_m: Any, wagons: Any, speed_kmh: Any, traction: Traction) -> Any:
    """The official formula at the speed that a short run really reaches."""
    peak_kmh = np.sqrt(7.2 * length_m / traction.inertia(wagons))
    return official_s(length_m, wagons, np.clip(peak_kmh, 1e-300, speed_kmh), traction)


MODELS: dict[str, Callable[[Any, Any, Any, Traction], Any]] = {
    "kinematic": kinematic_s,
    "official": official_s,
}


def half_run_s(
    length_m: ArrayLike,
    wagons: ArrayLike,
    speed_kmh: ArrayLike,
    model: str = "kinematic",
    *,
    traction: Traction = USUAL_TRACTION,
) -> Any:
    """Seconds from standstill to standstill, for numbers or arrays.

    >>> round(half_run_s(250, 20, 25), 1)
    77.8
    """
    if model not in MODELS:
        raise InputError(
            joined(Text("“{value}” is not a choice here.", value=model), suggestion(model, MODELS))
        )
    given = (
        _checked("length_m", length_m, least=0),
        _checked("wagons", wagons, least=0),
        _checked("speed_kmh", speed_kmh, least=0.1),
    )
    seconds = MODELS[model](*given, traction)
    return seconds if np.ndim(seconds) else float(seconds)


def _checked(name: str, given: ArrayLike, least: float) -> Any:
    try:
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if values.size and not least <= values.min() <= values.max() < np.inf:
        raise InputError(Text("{name} must be a finite number of at least {least}.", name=name, least=least))
    return values

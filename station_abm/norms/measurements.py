"""What tables of measured half-runs have in common."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from station_abm.files.schema import Settings
from station_abm.files.values import Length, Number, Speed, Whole

MAX_ROWS = 50_000
FACTORS = ("length_m", "wagons", "speed_kmh")
SYNONYMS = {
    "length_m": ("length", "distance", "distance, m", "длина", "длина, м", "довжина", "довжина, м"),
    "wagons": ("cars", "вагоны", "вагонов", "число вагонов", "вагони", "вагонів", "кількість вагонів"),
    "speed_kmh": ("speed", "скорость", "скорость, км/ч", "швидкість", "швидкість, км/год"),
    "minutes": ("time_min", "минуты", "время, мин", "хвилини", "час, хв"),
}

Floats = NDArray[np.float64]
MeasuredTime = Annotated[Number, Field(ge=0.001, le=1_000_000)]


class Conditions(Settings):
    """What the time of a half-run depends on. The speed is the limit."""

    length_m: Length
    wagons: Annotated[Whole, Field(ge=0, le=1000)]
    speed_kmh: Speed

    @property
    def factors(self) -> tuple[float, float, float]:
        """The three values in the order of `FACTORS`, in which a model takes them."""
        return self.length_m, self.wagons, self.speed_kmh

"""What tables of measured half-runs have in common."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from station_abm.files.columns import MINUTES, Column
from station_abm.files.schema import Settings
from station_abm.files.times import lasting
from station_abm.files.usual_columns import LENGTH, SPEED, WAGONS, phrases
from station_abm.files.values import Length, Number, Speed, Whole
from station_abm.texts import Text

MAX_ROWS = 50_000
FACTORS = ("length_m", "wagons", "speed_kmh")
CONDITION_COLUMNS = (
    LENGTH.also(
        "distance|half-run length|run length|length of half-run|расстояние|відстань|длина полурейса|"
        "довжина напіврейсу|довжина напіврейса|довжина піврейсу"
    ),
    WAGONS.also("число вагонов m|количество вагонов m|кількість вагонів m"),
    SPEED.also(
        "speed limit|max speed|скорость движения|допустимая скорость|допускаемая скорость|"
        "максимальная скорость|швидкість руху|допустима швидкість|максимальна швидкість"
    ),
)
DURATION_HEADINGS = (
    "time|duration|half-run time|measured time|время|продолжительность|длительность|время полурейса|"
    "продолжительность полурейса|час|тривалість|час напіврейсу|тривалість напіврейсу"
)
TIME_IN_MINUTES = Column("minutes", Text("Minutes"), "минуты|хвилини", holds_times=True).also(
    phrases(DURATION_HEADINGS, MINUTES)
)

Floats = NDArray[np.float64]
_MeasuredTime = Annotated[Number, Field(ge=0.001, le=1_000_000)]
# A stopwatch's 1:50 is a minute and 50 seconds.
MeasuredSeconds = Annotated[_MeasuredTime, lasting(unit_s=1, first_of_two_s=60)]
MeasuredMinutes = Annotated[_MeasuredTime, lasting(unit_s=60, first_of_two_s=60)]


class Conditions(Settings):
    """What the time of a half-run depends on. The speed is the limit."""

    length_m: Length
    wagons: Annotated[Whole, Field(ge=0, le=1000)]
    speed_kmh: Speed

    @property
    def factors(self) -> tuple[float, float, float]:
        """The three values in the order of `FACTORS`, in which a model takes them."""
        return self.length_m, self.wagons, self.speed_kmh

"""The types of the values in a station's scenario and tables."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from station_abm.files.schema import Settings
from station_abm.files.times import Period
from station_abm.files.values import Name, Number, Whole
from station_abm.texts import Text

MAX_DAYS = 366
MAX_ITEMS = 200  # in each list of a scenario
MAX_TRAIN_WAGONS = 300

Minutes = Annotated[Number, Field(ge=0, le=10_000)]
Wagons = Annotated[Whole, Field(ge=1, le=MAX_TRAIN_WAGONS)]
Day = Annotated[Whole, Field(ge=1, le=MAX_DAYS)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
TrainLength = Annotated[Number, Field(ge=10, le=5000)]
Tonnage = Annotated[Number, Field(ge=1, le=100_000)]


def one_or_more(given: Any) -> Any:
    """A list, or one item that stands for a list of one."""
    if isinstance(given, list | tuple):
        return given
    return [given]


def one_of(settings: Settings, *keys: str) -> None:
    """Raise the error for a file that gives more or fewer than one of some keys."""
    if sum(getattr(settings, key) is not None for key in keys) != 1:
        raise ValueError(Text("give exactly one of: {keys}.", keys=keys))


def _equal_shares(given: Any) -> Any:
    if isinstance(given, dict):
        return given
    return dict.fromkeys(map(str, one_or_more(given)), 1)


def _as_shares(weights: dict[str, float]) -> dict[str, float]:
    total = sum(weights.values())
    if total <= 0:
        raise ValueError(Text("no destination has a share. Give one more than 0."))
    return {name: weight / total for name, weight in weights.items() if weight}


Mix = Annotated[
    dict[Name, Annotated[Number, Field(ge=0, le=1e6)]],
    BeforeValidator(_equal_shares),
    AfterValidator(_as_shares),
]
Periods = Annotated[list[Period], BeforeValidator(one_or_more), Field(max_length=12)]


class Duration(Settings):
    """A bare number is minutes. With `cv`, the deviation as a share of the mean, it is gamma-distributed."""

    minutes: Minutes = 0
    per_wagon_min: Minutes = 0
    cv: Annotated[Number, Field(ge=0, le=3)] = 0

    @property
    def is_random(self) -> bool:
        """Whether it differs from one time to the next."""
        return self.cv > 1e-3

    def mean_s(self, wagons: int) -> float:
        """How long it takes on average."""
        return 60 * (self.minutes + self.per_wagon_min * wagons)

    def draw_s(self, wagons: int, chance: np.random.Generator) -> float:
        """How long it takes this time."""
        if not self.is_random:
            return self.mean_s(wagons)
        return self.mean_s(wagons) * float(chance.gamma(self.cv**-2, self.cv**2))

    @model_validator(mode="after")
    def _has_a_mean(self) -> Self:
        if self.cv and self.model_fields_set.isdisjoint(["minutes", "per_wagon_min"]):
            raise ValueError(Text("cv alone would make this take no time. Give minutes too."))
        return self


def _bare_minutes(given: Any) -> Any:
    if isinstance(given, str | int | float):
        return {"minutes": given}
    return given


Lasting = Annotated[Duration, BeforeValidator(_bare_minutes)]

"""What waiting and trains cost."""

from typing import Annotated

from pydantic import Field

from station_abm.files.schema import Settings
from station_abm.files.values import Name, Number

YEAR_DAYS = 365

UnitCost = Annotated[Number, Field(ge=0, le=1e9)]


class Costs(Settings):
    """The prices of waiting and of trains.

    The cargo's figures are those of the Odesa study. It prices no train: that figure is an assumption.
    """

    currency: Name = "USD"
    load_t: UnitCost = 60
    value_per_t: UnitCost = 185
    interest_pct: Annotated[Number, Field(ge=0, le=1000)] = 18  # a year
    per_wagon_hour: UnitCost = 0  # the wagon's own hire
    per_train: UnitCost = 100

    @property
    def wagon_hour(self) -> float:
        """What an hour of a wagon's wait costs: the interest on its cargo, and its hire."""
        cargo = self.load_t * self.value_per_t
        return cargo * self.interest_pct / 100 / (24 * YEAR_DAYS) + self.per_wagon_hour

"""A scenario's `timing`: speed limits, the half-run model, and the work between half-runs."""

import math
from typing import Annotated, Any

from pydantic import Field, field_validator

from station_abm.errors import suggestion
from station_abm.files.schema import Settings
from station_abm.files.values import AnyCase, Distance, Number, Speed
from station_abm.norms.half_run import MODELS, Traction
from station_abm.texts import Text, joined

Amount = Annotated[Number, Field(ge=0, le=1000)]


class Operations(Settings):
    """The papers time movement alone. These defaults are our assumptions, of the usual size."""

    closing_up_m: Distance = 10
    closing_up_kmh: Speed = 3
    couple_min: Amount = 0.1
    uncouple_min: Amount = 0.08
    reverse_min: Amount = 0.15
    hand_turnout_min: Amount = 0.05
    panel_route_min: Amount = 0.1
    shoe_min: Amount = 0.06
    shoes_per_wagon: Amount = 0.02
    shoes_per_wagon_permille: Amount = 0.03
    walk_min_per_m: Amount = 0.01
    brake_test_min: Amount = 3
    brake_test_min_per_wagon: Amount = 0.14

    def shoes(self, wagons: int, gradient_permille: float) -> int:
        """Brake shoes under standing wagons: (1 + 1.5 i) for each 200 axles, and at least one."""
        each = self.shoes_per_wagon + self.shoes_per_wagon_permille * abs(gradient_permille)
        return max(1, math.ceil(round(wagons * each, 9))) if wagons else 0


NO_OPERATIONS = Operations.model_validate(
    {name: 0 for name in Operations.model_fields if name != "closing_up_kmh"}
)


class Limits(Settings):
    light_kmh: Speed = 60
    pulling_kmh: Speed = 40
    pulling_braked_kmh: Speed = 60
    pushing_kmh: Speed = 25


class Timing(Settings):
    model: Annotated[str, AnyCase] = "kinematic"
    speed_kmh: Speed | None = None
    limits: Limits = Limits()
    traction: Traction = Traction()
    operations: Operations = Operations()
    brakes: bool = False

    @field_validator("model")
    @classmethod
    def _known_model(cls, name: str) -> str:
        if name not in MODELS:
            cause = Text("“{value}” is not a choice here.", value=name)
            raise ValueError(joined(cause, suggestion(name, MODELS)))
        return name

    @field_validator("operations", mode="before")
    @classmethod
    def _named_table(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        tables = {"standard": Operations(), "none": NO_OPERATIONS}
        if given.lower() not in tables:
            cause = Text("“{value}” is not a choice here.", value=given)
            raise ValueError(joined(cause, suggestion(given, tables)))
        return tables[given.lower()]

    def limit_kmh(self, wagons: int, pushing: bool) -> float:
        """The limit for a consist, before any lower one of the track."""
        if self.speed_kmh is not None:
            return self.speed_kmh
        if not wagons:
            return self.limits.light_kmh
        if pushing:
            return self.limits.pushing_kmh
        return self.limits.pulling_braked_kmh if self.brakes else self.limits.pulling_kmh

    def half_run_s(self, length_m: float, wagons: int, speed_kmh: float) -> float:
        return float(MODELS[self.model](length_m, wagons, speed_kmh, self.traction))

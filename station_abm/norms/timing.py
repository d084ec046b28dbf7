"""A scenario's `timing`: speed limits, the half-run model, and the work between half-runs."""

import math
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from station_abm.errors import InputError, not_a_choice
from station_abm.files.document import read_document
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.values import AnyCase, Distance, FileName, Format, Number, Speed
from station_abm.norms.half_run import MODELS, model_named
from station_abm.norms.jobs import PUSHING_BACK
from station_abm.norms.models import HalfRunModel
from station_abm.norms.physics import Traction
from station_abm.norms.rolling import Rolling

Factor = Literal["length_m", "wagons", "speed_kmh"]
Amount = Annotated[Number, Field(ge=0, le=1000)]


class Operations(Settings):
    """The work between half-runs.

    The papers time movement alone. These defaults are our assumptions, of the usual size.
    """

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
        """How many brake shoes hold standing wagons: (1 + 1.5 i) for each 200 axles, and at least one."""
        if not wagons:
            return 0
        per_wagon = self.shoes_per_wagon + self.shoes_per_wagon_permille * abs(gradient_permille)
        needed = round(wagons * per_wagon, 9)  # so that 2.0000000000000004 is not rounded up to 3
        return max(1, math.ceil(needed))


NO_OPERATIONS = Operations.model_validate(
    {name: 0 for name in Operations.model_fields if name != "closing_up_kmh"}
)


class Limits(Settings):
    """The speed limits of a consist, by what it moves and how."""

    light_kmh: Speed = 60
    pulling_kmh: Speed = 40
    pulling_braked_kmh: Speed = 60
    pushing_kmh: Speed = 25
    careful_kmh: Speed = 15  # with people or dangerous goods


class Traditional(Settings):
    """A and B of `A g + B m`. These are usual for pushing back on a level lead."""

    a_min: Amount = PUSHING_BACK.a_min
    b_min: Amount = PUSHING_BACK.b_min

    def minutes(self, wagons: float, cuts: float) -> float:
        """The traditional norm for sorting a train of so many wagons and cuts."""
        return self.a_min * cuts + self.b_min * wagons


class HalfRunNorm(Settings):
    """A model with its own coefficients and range: what a calibration saves."""

    model: Annotated[FileName, AnyCase] = "kinematic"
    traction: Traction = Traction()
    coefficients: dict[str, Number] = Field(default_factory=dict)
    holds_for: dict[Factor, tuple[Number, Number]] = Field(default_factory=dict)

    @cached_property
    def norm(self) -> HalfRunModel:
        """The model that these keys describe."""
        valid_range = {str(factor): ends for factor, ends in self.holds_for.items()}
        return model_named(self.model, self.traction, self.coefficients, valid_range)

    @property
    def file(self) -> str | None:
        """The saved calibration that `model` names. One calibration can't name another."""
        return None

    @model_validator(mode="after")
    def _is_a_model(self) -> Self:
        if self.file:  # which is checked when it is read
            return self
        try:
            _ = self.norm
        except InputError as error:
            raise ValueError(error.message) from None
        return self


class _SavedCalibration(HalfRunNorm):
    format: Format = "1"


class Timing(HalfRunNorm):
    """The keys of a scenario's `timing`."""

    model: FileName = "kinematic"
    speed_kmh: Speed | None = None
    limits: Limits = Limits()
    operations: Operations = Operations()
    brakes: bool = False
    traditional: Traditional = Traditional()
    rolling: Rolling = Rolling()

    @field_validator("model")
    @classmethod
    def _in_any_case(cls, name: str) -> str:
        if name.lower() in MODELS:
            return name.lower()
        return name  # a file's name keeps its case

    @field_validator("operations", mode="before")
    @classmethod
    def _named_table(cls, typed: Any) -> Any:
        if not isinstance(typed, str):
            return typed
        tables = {"standard": Operations(), "none": NO_OPERATIONS}
        if typed.lower() not in tables:
            raise ValueError(not_a_choice(typed, tables))
        return tables[typed.lower()]

    def limit_kmh(self, wagons: int, pushing: bool, careful: bool = False) -> float:
        """The limit for a consist, before any lower one of the track."""
        if careful:
            return min(self.limit_kmh(wagons, pushing), self.limits.careful_kmh)
        if self.speed_kmh is not None:
            return self.speed_kmh
        if not wagons:
            return self.limits.light_kmh
        if pushing:
            return self.limits.pushing_kmh
        if self.brakes:
            return self.limits.pulling_braked_kmh
        return self.limits.pulling_kmh

    @property
    def highest_kmh(self) -> float:
        """The highest limit that any consist has."""
        light_kmh = self.limit_kmh(0, pushing=False)
        return max(light_kmh, self.limit_kmh(1, pushing=False), self.limit_kmh(1, pushing=True))

    @property
    def file(self) -> str | None:
        """The saved calibration that `model` names, if it names one."""
        if "." in self.model:
            return self.model
        return None

    def with_file(self, file: File) -> "Timing":
        """This timing, with the model and the coefficients of a saved calibration."""
        saved = read_document(file).validate(_SavedCalibration)
        keys = {name: getattr(self, name) for name in self.model_fields_set}
        keys |= saved.model_dump(exclude={"format"}, exclude_unset=True)
        keys["model"] = saved.model
        traction = {
            name: value for name, value in saved.coefficients.items() if name in Traction.model_fields
        }
        if traction:
            keys["traction"] = traction
        return Timing.model_validate(keys)

    def model_for(self, length_m: float, wagons: int, speed_kmh: float) -> HalfRunModel:
        """The scenario's model where it holds, and `kinematic` elsewhere."""
        seconds = self.norm.seconds(length_m, wagons, speed_kmh)
        if self.norm.holds(length_m, wagons, speed_kmh, seconds):
            return self.norm
        return self._kinematic

    def half_run_s(self, length_m: float, wagons: int, speed_kmh: float) -> float:
        """The time of a half-run under one speed limit."""
        seconds = self.norm.seconds(length_m, wagons, speed_kmh)
        if not self.norm.holds(length_m, wagons, speed_kmh, seconds):
            seconds = self._kinematic.seconds(length_m, wagons, speed_kmh)
        return float(seconds)

    @cached_property
    def _kinematic(self) -> HalfRunModel:
        return model_named("kinematic", self.traction, {})

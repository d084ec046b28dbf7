"""Fits a model's coefficients to stopwatch readings."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from pydantic import model_validator

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.columns import SECONDS, Column, columns_of
from station_abm.files.document import dump_document
from station_abm.files.source import Disk, File, TableReading
from station_abm.files.table import read_table
from station_abm.files.writing import write_files
from station_abm.norms.half_run import LEAST_TRACTION
from station_abm.norms.measurements import (
    CONDITION_COLUMNS,
    DURATION_HEADINGS,
    FACTORS,
    MAX_ROWS,
    TIME_IN_MINUTES,
    Conditions,
    Floats,
    MeasuredMinutes,
    MeasuredSeconds,
)
from station_abm.norms.models import BY_NAME, HalfRunModel, Physical, ValidRange
from station_abm.texts import Text

FITTED = tuple(name for name, model in BY_NAME.items() if type(model) in (HalfRunModel, Physical))
_SPARE_ROWS = 3  # beyond one for each coefficient; with fewer, an interval says nothing
_OUTLIER = 3.5  # standard errors


class _Reading(Conditions):
    time_s: MeasuredSeconds | None = None
    minutes: MeasuredMinutes | None = None

    @model_validator(mode="after")
    def _one_time(self) -> Self:
        if (self.time_s is None) == (self.minutes is None):
            raise ValueError(Text("the row needs one time. Give it under time_s or under time_min."))
        return self

    @property
    def measured_s(self) -> float:
        return self.time_s or 60 * (self.minutes or 0)


_SECONDS = Column("time_s", Text("Time, s"), DURATION_HEADINGS, SECONDS, holds_times=True).also(
    "seconds|секунды|секунди"
)
STOPWATCH_COLUMNS = columns_of(_Reading, *CONDITION_COLUMNS, _SECONDS.or_else("minutes"), TIME_IN_MINUTES)


class _Readings(NamedTuple):
    places: list[str]
    conditions: Floats  # a row each of lengths, wagons and speeds
    measured_s: Floats


@dataclass(frozen=True, eq=False)
class Calibration:
    """A model with fitted coefficients, and the readings that it was fitted to."""

    model: HalfRunModel
    intervals: dict[str, tuple[float, float]]  # 95 %
    conditions: Floats  # a row each of lengths, wagons and speeds
    measured_s: Floats
    warnings: list[str]

    @property
    def coefficients(self) -> dict[str, float]:
        """The fitted coefficients, by name."""
        return dict(self.model.coefficients)

    @property
    def residuals_s(self) -> Floats:
        """By how much each reading exceeds the fitted model's time."""
        return self.measured_s - self.model.seconds(*self.conditions)

    @property
    def error_s(self) -> float:
        """The root mean square of the residuals."""
        return _root_mean_square(self.residuals_s)

    @property
    def published_error_s(self) -> float:
        """The root mean square of the residuals that the published coefficients leave."""
        published = BY_NAME[self.model.name]
        return _root_mean_square(self.measured_s - published.seconds(*self.conditions))

    def as_yaml(self) -> bytes:
        """The file that `save` writes. A regression holds only where it was measured, and it says where."""
        timing = {"format": 1, "model": self.model.name, "coefficients": self.coefficients}
        if self.model.bounds:
            timing["holds_for"] = {name: list(bounds) for name, bounds in self.model.bounds.items()}
        return dump_document(timing)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that a scenario can name as its `timing.model`."""
        write_files({Path(path): self.as_yaml()})


def calibrate(
    path: str | os.PathLike[str], model: str = "kinematic", *, encoding: str | None = None
) -> Calibration:
    """Fit a model by least squares to a table of `length_m`, `wagons`, `speed_kmh` (the limit), `time_s`."""
    return read_calibration(Disk().read(path).read_as(TableReading(encoding)), model)


def read_calibration(file: File, name: str) -> Calibration:
    """Fit the model of that name to the readings in a file."""
    if name not in FITTED:
        raise InputError(at("model", not_a_choice(name, FITTED)))
    published = BY_NAME[name]
    problems = Problems()
    readings = _readings(file, published, problems)
    fit = _LeastSquares(published, readings)
    if not fit.is_determined():
        cause = Text(
            "the readings can't tell the coefficients of {model} apart. Add half-runs with other lengths, "
            "wagons and speeds, or choose a simpler model.",
            model=name,
        )
        raise file.error(cause)
    bounds = None if isinstance(published, Physical) else _measured_range(readings)
    model = published.adjusted(fit.coefficients(), bounds)
    far_off = Text("this reading is far from the fitted model. Check it.")
    warnings = problems.warnings + [at(readings.places[row], far_off) for row in fit.outliers()]
    return Calibration(model, fit.intervals(), readings.conditions, readings.measured_s, warnings)


class _LeastSquares:
    """Fits the coefficients as shares of the published values, which differ by orders of magnitude."""

    def __init__(self, published: HalfRunModel, readings: _Readings) -> None:
        from scipy import optimize

        self._names = list(published.coefficients)
        self._published_values = np.array(list(published.coefficients.values()))

        def misses_s(shares: Floats) -> Floats:
            values = (shares * self._published_values).tolist()
            model = published.adjusted(dict(zip(self._names, values, strict=True)))
            return model.seconds(*readings.conditions) - readings.measured_s

        least_values = np.array([LEAST_TRACTION.get(name, -np.inf) for name in self._names])
        least_shares = least_values / abs(self._published_values)
        self._solution = optimize.least_squares(
            misses_s, np.ones(len(self._names)), jac="3-point", bounds=(least_shares, np.inf)
        )
        self._misses_s = self._solution.fun
        self._freedom = len(readings.measured_s) - len(self._names)

    def is_determined(self) -> bool:
        """Whether the readings tell each coefficient from the others."""
        if not self._solution.success:
            return False
        jacobian = self._solution.jac
        sizes = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-12)
        return bool(np.linalg.matrix_rank(jacobian / sizes, tol=1e-6) == len(self._names))

    def coefficients(self) -> dict[str, float]:
        """The fitted values, to six digits."""
        values = self._solution.x * self._published_values
        return {name: float(f"{value:.6g}") for name, value in zip(self._names, values, strict=True)}

    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95 % interval of each coefficient."""
        from scipy import special

        student = special.stdtrit(self._freedom, 0.975)
        shares_per_second = np.linalg.norm(np.linalg.pinv(self._solution.jac), axis=1)
        half_widths = student * self._standard_error_s() * shares_per_second * abs(self._published_values)
        intervals = {}
        for (name, value), half_width in zip(self.coefficients().items(), half_widths.tolist(), strict=True):
            intervals[name] = (value - half_width, value + half_width)
        return intervals

    def outliers(self) -> list[int]:
        """The indices of the readings that are far from the fitted model."""
        limit_s = _OUTLIER * self._standard_error_s() + 0.01
        return np.flatnonzero(np.abs(self._misses_s) > limit_s).tolist()

    def _standard_error_s(self) -> float:
        return np.sqrt(self._misses_s @ self._misses_s / self._freedom)


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _measured_range(readings: _Readings) -> ValidRange:
    factors = zip(FACTORS, readings.conditions, strict=True)
    return {name: (float(values.min()), float(values.max())) for name, values in factors}


def _readings(file: File, model: HalfRunModel, problems: Problems) -> _Readings:
    rows = list(read_table(file, _Reading, STOPWATCH_COLUMNS, MAX_ROWS, problems))
    problems.check()
    needed = len(model.coefficients) + _SPARE_ROWS
    if len(rows) < needed:
        cause = Text(
            "too few observations: {model} needs at least {needed} rows, and there are {n}. Add more.",
            model=model.name,
            needed=needed,
            n=len(rows),
        )
        raise file.error(cause)
    conditions = np.array([row.values.factors for row in rows], dtype=float).T
    measured_s = np.array([row.values.measured_s for row in rows])
    lengths_m, _, speeds_kmh = conditions
    at_full_speed_s = 3.6 * lengths_m / speeds_kmh
    if np.median(measured_s / at_full_speed_s) < 0.2:
        cause = Text(
            "the times are far too short for seconds. If they are minutes, name the column time_min."
        )
        raise file.error(cause)
    return _Readings([row.place for row in rows], conditions, measured_s)

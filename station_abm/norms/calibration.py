"""Fits a model's coefficients to stopwatch readings."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, model_validator

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.document import dump_document
from station_abm.files.source import Disk, File
from station_abm.files.table import read_table
from station_abm.files.writing import write_files
from station_abm.norms.half_run import LEAST_TRACTION
from station_abm.norms.measurements import FACTORS, MAX_ROWS, SYNONYMS, Conditions, MeasuredTime
from station_abm.norms.models import BY_NAME, HalfRunModel, Physical
from station_abm.texts import Text

FITTED = tuple(name for name, model in BY_NAME.items() if type(model) in (HalfRunModel, Physical))
_SPARE_ROWS = 3  # beyond one for each coefficient; with fewer, an interval says nothing
_OUTLIER = 3.5  # standard errors
_SYNONYMS = SYNONYMS | {
    "time_s": ("time", "seconds", "время", "время, с", "секунды", "час", "час, с", "секунди")
}

Floats = NDArray[np.float64]


def _stopwatch(typed: Any) -> Any:
    reading = re.fullmatch(r"(\d{1,3}):([0-5]\d(?:[.,]\d+)?)", str(typed))
    return 60 * int(reading[1]) + float(reading[2].replace(",", ".")) if reading else typed


class _Reading(Conditions):
    time_s: Annotated[MeasuredTime, BeforeValidator(_stopwatch)] | None = None
    minutes: MeasuredTime | None = None

    @model_validator(mode="after")
    def _one_time(self) -> Self:
        if (self.time_s is None) == (self.minutes is None):
            raise ValueError(Text("the row needs one time. Give it under time_s or under time_min."))
        return self


@dataclass(frozen=True, eq=False)
class Calibration:
    model: HalfRunModel
    intervals: dict[str, tuple[float, float]]  # 95 %
    conditions: Floats  # a row each of lengths, wagons and speeds
    measured_s: Floats
    warnings: list[str]

    @property
    def coefficients(self) -> dict[str, float]:
        return dict(self.model.coefficients)

    @property
    def residuals_s(self) -> Floats:
        return self.measured_s - self.model.seconds(*self.conditions)

    @property
    def error_s(self) -> float:
        """The root mean square of the residuals."""
        return float(np.sqrt(np.mean(self.residuals_s**2)))

    @property
    def published_error_s(self) -> float:
        """The same with the published coefficients."""
        return float(
            np.sqrt(np.mean((self.measured_s - BY_NAME[self.model.name].seconds(*self.conditions)) ** 2))
        )

    def as_yaml(self) -> bytes:
        """A regression holds only where it was measured."""
        timing = {"format": 1, "model": self.model.name, "coefficients": self.coefficients}
        ranges = {name: list(bounds) for name, bounds in self.model.bounds.items()}
        return dump_document(timing | ({"holds_for": ranges} if ranges else {}))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that a scenario can name as its `timing.model`."""
        write_files({Path(path): self.as_yaml()})


def calibrate(path: str | os.PathLike[str], model: str = "kinematic") -> Calibration:
    """Least squares on a table with `length_m`, `wagons`, `speed_kmh` (the limit) and `time_s`."""
    return read_calibration(Disk().read(path), model)


def read_calibration(file: File, name: str) -> Calibration:
    from scipy import optimize, special

    if name not in FITTED:
        raise InputError(at("model", not_a_choice(name, FITTED)))
    published = BY_NAME[name]
    names = list(published.coefficients)
    problems = Problems()
    places, conditions, measured_s = _readings(file, published, problems)

    def with_(values: Floats) -> HalfRunModel:
        return published.adjusted(dict(zip(names, values.tolist(), strict=True)))

    start = np.array(list(published.coefficients.values()))
    fit = optimize.least_squares(
        lambda shares: with_(shares * start).seconds(*conditions) - measured_s,
        np.ones(len(names)),  # as shares of the published values, which differ by orders of magnitude
        jac="3-point",
        bounds=([LEAST_TRACTION.get(n, -np.inf) / abs(s) for n, s in zip(names, start, strict=True)], np.inf),
    )
    sizes = np.linalg.norm(fit.jac, axis=0)
    if not fit.success or np.linalg.matrix_rank(fit.jac / np.maximum(sizes, 1e-12), tol=1e-6) < len(names):
        cause = Text(
            "the readings can't tell the coefficients of {model} apart. Add half-runs with other lengths, "
            "wagons and speeds, or choose a simpler model.",
            model=name,
        )
        raise file.error(cause)
    freedom = len(measured_s) - len(names)
    error_s = np.sqrt(fit.fun @ fit.fun / freedom)
    widths = (
        special.stdtrit(freedom, 0.975)
        * error_s
        * np.linalg.norm(np.linalg.pinv(fit.jac), axis=1)
        * abs(start)
    )
    values = np.array([float(f"{value:.6g}") for value in fit.x * start])
    measured = {n: (float(row.min()), float(row.max())) for n, row in zip(FACTORS, conditions, strict=True)}
    model = with_(values).adjusted({}, None if isinstance(published, Physical) else measured)
    odd = Text("this reading is far from the fitted model. Check it.")
    return Calibration(
        model,
        {n: (float(v - w), float(v + w)) for n, v, w in zip(names, values, widths, strict=True)},
        conditions,
        measured_s,
        problems.warnings
        + [at(places[i], odd) for i in np.flatnonzero(np.abs(fit.fun) > _OUTLIER * error_s + 0.01)],
    )


def _readings(file: File, model: HalfRunModel, problems: Problems) -> tuple[list[str], Floats, Floats]:
    rows = list(read_table(file, _Reading, _SYNONYMS, MAX_ROWS, problems))
    problems.check()
    if len(rows) < (needed := len(model.coefficients) + _SPARE_ROWS):
        cause = Text(
            "too few observations: {model} needs at least {needed} rows, and there are {n}. Add more.",
            model=model.name,
            needed=needed,
            n=len(rows),
        )
        raise file.error(cause)
    conditions = np.array([row.factors for _, row in rows], dtype=float).T
    measured_s = np.array([row.time_s or 60 * (row.minutes or 0) for _, row in rows])
    if np.median(measured_s * conditions[2] / (3.6 * conditions[0])) < 0.2:
        raise file.error(
            Text("the times are far too short for seconds. If they are minutes, name the column time_min.")
        )
    return [place for place, _ in rows], conditions, measured_s

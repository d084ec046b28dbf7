"""The 2³ factorial experiment of Lashenyh et al. (2016), on a user's own measurements."""

import os
from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from station_abm.errors import InputError, Problems
from station_abm.files.source import Disk, File, TableReading
from station_abm.norms.experiment_table import read_trials
from station_abm.norms.measurements import Floats
from station_abm.norms.ridges import Ridge, ridge
from station_abm.texts import Text

# The factors that each term multiplies: 0 is the length, 1 the wagons and 2 the speed.
TERMS = {"b0": (), "b1": (0,), "b2": (1,), "b3": (2,), "b12": (0, 1), "b13": (0, 2), "b23": (1, 2)}
NATURAL = ("constant", "length", "wagons", "speed", "length_wagons", "length_speed", "wagons_speed")
# The coded runs in the usual order, in which the length changes fastest.
CORNERS = np.array([(length, wagons, speed) for speed, wagons, length in product((-1, 1), repeat=3)])


@dataclass(frozen=True, eq=False)
class Experiment:
    """An experiment's regression and tests. Times are in minutes, and the levels are coded as -1 and +1."""

    levels: dict[str, tuple[float, float]]
    minutes: Floats  # a row for each of `CORNERS`, and a column for each repeat
    significance: float
    coefficients: dict[str, float]  # coded, before any is dropped
    variance: float  # of the repeats
    cochran: float
    cochran_critical: float
    student: dict[str, float]
    student_critical: float
    half_width: float  # of each coefficient's interval
    kept: dict[str, float]  # the coefficients that pass Student's test
    fisher: float
    fisher_critical: float
    warnings: list[str]

    @property
    def reproducible(self) -> bool:
        """Whether the runs' variances are alike, by Cochran's test."""
        return self.cochran <= self.cochran_critical

    @property
    def adequate(self) -> bool:
        """Whether the kept terms describe the measurements, by Fisher's test."""
        return self.fisher <= self.fisher_critical

    @property
    def natural(self) -> dict[str, float]:
        """The kept terms, decoded: the coefficients of 1, l, m, V, l m, l V and m V."""
        columns = _columns(self.decoded(CORNERS))
        scales = np.abs(columns).max(axis=0)
        scaled, *_ = np.linalg.lstsq(columns / scales, self.response(CORNERS), rcond=None)
        values = scaled.round(10) / scales + 0.0  # adding 0 turns -0.0 into 0.0
        return dict(zip(NATURAL, values.tolist(), strict=True))

    def response(self, coded: Any) -> Floats:
        """The fitted minutes at points whose last axis holds the three coded factors."""
        return _response(self.kept, coded)

    def decoded(self, coded: Any) -> Floats:
        """Coded points in metres, wagons and km/h."""
        low, high = np.array(list(self.levels.values())).T
        return (low + high) / 2 + np.asarray(coded) * (high - low) / 2

    def ridges(self, radius: float) -> tuple[Ridge, Ridge]:
        """The least and the greatest response at a coded distance from the centre."""
        b = defaultdict(float, self.kept)
        slopes = np.array([b["b1"], b["b2"], b["b3"]])
        twists = np.array([[0, b["b12"], b["b13"]], [b["b12"], 0, b["b23"]], [b["b13"], b["b23"], 0]]) / 2
        least = ridge(-slopes, -twists, radius)
        greatest = ridge(slopes, twists, radius)
        return Ridge(least, float(self.response(least))), Ridge(greatest, float(self.response(greatest)))


def factorial(
    path: str | os.PathLike[str], *, significance: float = 0.05, encoding: str | None = None
) -> Experiment:
    """Analyse a table with `length_m`, `wagons`, `speed_kmh` and the repeats `minutes_1`, `minutes_2` …"""
    return read_experiment(Disk().read(path).read_as(TableReading(encoding)), significance)


def read_experiment(file: File, significance: float = 0.05) -> Experiment:
    """Analyse the experiment in a file: fit its terms, drop those that don't count, and test the rest."""
    from scipy import special

    if not 0 < significance < 0.5:
        raise InputError(Text("the significance must lie between 0 and 0.5. The usual one is 0.05."))
    problems = Problems()
    levels, minutes = read_trials(file, problems)
    runs, repeats = minutes.shape
    means = minutes.mean(axis=1)
    variances = minutes.var(axis=1, ddof=1)
    if variances.max() < 1e-18:
        raise file.error(Text("all the repeats are equal, so nothing can be tested. Enter each measurement."))
    variance = float(variances.mean())
    freedom = runs * (repeats - 1)

    effects = _columns(CORNERS).T @ means / runs
    coefficients = dict(zip(TERMS, effects.tolist(), strict=True))
    standard_error = (variance / (runs * repeats)) ** 0.5
    student_critical = float(special.stdtrit(freedom, 1 - significance / 2))
    half_width = student_critical * standard_error
    kept = {name: value for name, value in coefficients.items() if abs(value) > half_width}

    misses = means - _response(kept, CORNERS)
    misfit_freedom = runs - len(kept)
    misfit_variance = repeats * float((misses**2).sum()) / misfit_freedom
    return Experiment(
        levels=levels,
        minutes=minutes,
        significance=significance,
        coefficients=coefficients,
        variance=variance,
        cochran=float(variances.max() / variances.sum()),
        cochran_critical=_cochran_critical(runs, repeats, significance),
        student={name: abs(value) / standard_error for name, value in coefficients.items()},
        student_critical=student_critical,
        half_width=half_width,
        kept=kept,
        fisher=misfit_variance / variance,
        fisher_critical=float(special.fdtri(misfit_freedom, freedom, 1 - significance)),
        warnings=problems.warnings,
    )


def _cochran_critical(runs: int, repeats: int, significance: float) -> float:
    """It follows from Fisher's ratio of one run's variance to that of all the others."""
    from scipy import special

    ratio = special.fdtri(repeats - 1, (runs - 1) * (repeats - 1), 1 - significance / runs)
    return float(1 / (1 + (runs - 1) / ratio))


def _columns(points: Any) -> Floats:
    """What each of `TERMS` multiplies, at points whose last axis holds the three factors."""
    factors = np.asarray(points, dtype=float)
    products = [factors[..., list(term)].prod(axis=-1) for term in TERMS.values()]
    return np.stack(products, axis=-1)


def _response(kept: dict[str, float], coded: Any) -> Floats:
    return _columns(coded) @ [kept.get(name, 0.0) for name in TERMS]

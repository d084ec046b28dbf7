"""The 2³ factorial experiment of Lashenyh et al. (2016), on a user's own measurements."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import create_model

from station_abm.errors import InputError, Problems
from station_abm.files.source import Disk, File
from station_abm.files.table import Row, read_table
from station_abm.norms.measurements import FACTORS, MAX_ROWS, SYNONYMS, Conditions, MeasuredTime
from station_abm.norms.ridges import Ridge, ridge
from station_abm.texts import Text

TERMS = {"b0": (), "b1": (0,), "b2": (1,), "b3": (2,), "b12": (0, 1), "b13": (0, 2), "b23": (1, 2)}
NATURAL = ("constant", "length", "wagons", "speed", "length_wagons", "length_speed", "wagons_speed")
CORNERS = np.array([corner[::-1] for corner in product((-1, 1), repeat=3)])

_REPEATS = ["minutes", *(f"minutes_{n}" for n in range(1, 21))]
_FIELDS: dict[str, Any] = dict.fromkeys(_REPEATS, (MeasuredTime | None, None))
_ExperimentRow = create_model("_Trial", __base__=Conditions, **_FIELDS)
_SYNONYMS = SYNONYMS | {
    f"minutes_{n}": (f"y{n}", *(f"{word} {n}" for word in SYNONYMS["minutes"])) for n in range(1, 21)
}

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Experiment:
    """Times are in minutes. Factors are coded so that their two levels are -1 and +1."""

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
        return self.cochran <= self.cochran_critical

    @property
    def adequate(self) -> bool:
        return self.fisher <= self.fisher_critical

    @property
    def natural(self) -> dict[str, float]:
        """The kept terms, decoded: the coefficients of 1, l, m, V, l m, l V and m V."""
        corners = self.decoded(CORNERS)
        scales = np.abs(_columns(corners)).max(axis=0)
        solved = np.linalg.lstsq(_columns(corners) / scales, self.response(CORNERS), rcond=None)[0]
        return dict(zip(NATURAL, (solved.round(10) / scales + 0.0).tolist(), strict=True))

    def response(self, coded: Any) -> Floats:
        """The fitted minutes at points whose last axis holds the three coded factors."""
        return _response(self.kept, coded)

    def decoded(self, coded: Any) -> Floats:
        low, high = np.array(list(self.levels.values())).T
        return (low + high) / 2 + np.asarray(coded) * (high - low) / 2

    def ridges(self, radius: float) -> tuple[Ridge, Ridge]:
        """The least and the greatest response at a coded distance from the centre."""
        b = defaultdict(float, self.kept)
        slopes = np.array([b["b1"], b["b2"], b["b3"]])
        twists = np.array([[0, b["b12"], b["b13"]], [b["b12"], 0, b["b23"]], [b["b13"], b["b23"], 0]]) / 2
        least, greatest = (ridge(sign * slopes, sign * twists, radius) for sign in (-1, 1))
        return Ridge(least, float(self.response(least))), Ridge(greatest, float(self.response(greatest)))


def factorial(path: str | os.PathLike[str], *, significance: float = 0.05) -> Experiment:
    """Analyse a table with `length_m`, `wagons`, `speed_kmh` and the repeats `minutes_1`, `minutes_2` …"""
    return read_experiment(Disk().read(path), significance)


def read_experiment(file: File, significance: float = 0.05) -> Experiment:
    from scipy import special

    if not 0 < significance < 0.5:
        raise InputError(Text("the significance must lie between 0 and 0.5. The usual one is 0.05."))
    problems = Problems()
    levels, minutes = _measurements(file, problems)
    (runs, repeats), means, variances = minutes.shape, minutes.mean(axis=1), minutes.var(axis=1, ddof=1)
    if variances.max() < 1e-18:
        raise file.error(Text("all the repeats are equal, so nothing can be tested. Enter each measurement."))
    variance, freedom = float(variances.mean()), runs * (repeats - 1)
    coefficients = dict(zip(TERMS, (_columns(CORNERS).T @ means / runs).tolist(), strict=True))
    error = (variance / (runs * repeats)) ** 0.5
    student_critical = float(special.stdtrit(freedom, 1 - significance / 2))
    kept = {name: b for name, b in coefficients.items() if abs(b) > student_critical * error}
    misfit = repeats * float(((means - _response(kept, CORNERS)) ** 2).sum()) / (runs - len(kept))
    one_of_many = special.fdtri(repeats - 1, (runs - 1) * (repeats - 1), 1 - significance / runs)
    return Experiment(
        levels=levels,
        minutes=minutes,
        significance=significance,
        coefficients=coefficients,
        variance=variance,
        cochran=float(variances.max() / variances.sum()),
        cochran_critical=float(1 / (1 + (runs - 1) / one_of_many)),
        student={name: abs(b) / error for name, b in coefficients.items()},
        student_critical=student_critical,
        half_width=student_critical * error,
        kept=kept,
        fisher=misfit / variance,
        fisher_critical=float(special.fdtri(runs - len(kept), freedom, 1 - significance)),
        warnings=problems.warnings,
    )


def _columns(points: Any) -> Floats:
    return np.stack(
        [np.asarray(points, dtype=float)[..., list(term)].prod(axis=-1) for term in TERMS.values()], -1
    )


def _response(kept: dict[str, float], coded: Any) -> Floats:
    return _columns(coded) @ [kept.get(name, 0.0) for name in TERMS]


def _measurements(file: File, problems: Problems) -> tuple[dict[str, tuple[float, float]], Floats]:
    """Repeats may stand side by side in a row, or in rows of their own."""
    rows = list(read_table(file, _ExperimentRow, _SYNONYMS, MAX_ROWS, problems))
    problems.check()
    levels = {name: _levels(file, name, rows, problems) for name in FACTORS}
    problems.check()
    measured: dict[tuple[float, ...], list[float]] = defaultdict(list)
    places = {}
    for place, row in rows:
        places[row.factors] = place
        measured[row.factors] += [time for name in _REPEATS if (time := getattr(row, name)) is not None]
    corners = [corner[::-1] for corner in product(*reversed(levels.values()))]
    for place, cause in _gaps(file, corners, measured, places):
        problems.add(place, cause)
    problems.check()
    return levels, np.array([measured[corner] for corner in corners])


def _levels(file: File, name: str, rows: Sequence[Row[Any]], problems: Problems) -> tuple[float, float]:
    usual = sorted(value for value, _ in Counter(getattr(row, name) for _, row in rows).most_common(2))
    if len(usual) < 2:
        problems.add(
            file.name, Text("the experiment is incomplete: {name} needs two levels. Add the rows.", name=name)
        )
        return 0, 0
    for place, row in rows:
        if getattr(row, name) not in usual:
            cause = Text(
                "{name} has a third level here. Use {low:g} or {high:g}.",
                name=name,
                low=usual[0],
                high=usual[1],
            )
            problems.add(place, cause)
    return usual[0], usual[1]


def _gaps(
    file: File, corners: Sequence[tuple[float, ...]], measured: dict[Any, list[float]], places: dict[Any, str]
) -> Iterator[tuple[str, str]]:
    repeats = max(2, Counter(sorted(map(len, measured.values()), reverse=True)).most_common(1)[0][0])
    for corner in corners:
        if corner not in measured:
            cause = Text(
                "the experiment is incomplete: no row has {length:g} m, {wagons} wagons "
                "and {speed:g} km/h. Add it.",
                **dict(zip(("length", "wagons", "speed"), corner, strict=True)),
            )
            yield file.name, cause
        elif len(measured[corner]) != repeats:
            cause = Text(
                "every run needs {repeats} repeats, and this has {n}. "
                "Give them in minutes_1, minutes_2 and so on.",
                repeats=repeats,
                n=len(measured[corner]),
            )
            yield places[corner], cause

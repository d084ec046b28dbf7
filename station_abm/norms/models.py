"""The half-run models. In the formulas, `l` is the length in m, `m` the wagons and `v` the speed in km/h."""
# ruff: noqa: E741

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from station_abm.norms import bands
from station_abm.norms.physics import USUAL_TRACTION, Traction, kinematic_s, official_s, reached_kmh

ValidRange = Mapping[str, tuple[float, float]]  # by length_m, wagons and speed_kmh


@dataclass(frozen=True)
class HalfRunModel:
    """A regression, in minutes. The other models override what differs. Factors are numbers or arrays."""

    name: str
    formula: Callable[..., Any]  # of l, m, v and the coefficients in their order
    pattern: str  # the same formula for people, with the coefficients as {0}, {1} …
    coefficients: Mapping[str, float]
    bounds: ValidRange = field(default_factory=dict)

    def seconds(self, length_m: Any, wagons: Any, speed_kmh: Any) -> Any:
        """The time of a half-run, whether or not the model holds for it."""
        return 60 * self.formula(length_m, wagons, speed_kmh, *self.coefficients.values())

    def holds(self, length_m: Any, wagons: Any, speed_kmh: Any, seconds: Any) -> Any:
        """Whether a half-run is within the model's range, and slower than the run at a constant speed."""
        holds = seconds * speed_kmh > (3.6 + 1e-6) * length_m
        for name, values in ("length_m", length_m), ("wagons", wagons), ("speed_kmh", speed_kmh):
            if name in self.bounds:
                least, most = self.bounds[name]
                holds = holds & (values >= least - 1e-6) & (values <= most + 1e-6)
        return holds

    def written(self, length_m: Any = "l", wagons: Any = "m", speed_kmh: Any = "V") -> str:
        """The formula in minutes, with letters or with a half-run's figures."""
        return _filled_in(self.pattern, self.coefficients.values(), length_m, wagons, speed_kmh)

    def adjusted(self, coefficients: Mapping[str, float], bounds: ValidRange | None = None) -> "HalfRunModel":
        """This model with those of `coefficients` that it has, and with another range if one is given."""
        own = {name: coefficients.get(name, usual) for name, usual in self.coefficients.items()}
        return replace(self, coefficients=own, bounds=bounds or self.bounds)


class Physical(HalfRunModel):
    """Its formula gives seconds from the consist's inertia, and holds for any half-run."""

    def seconds(self, length_m: Any, wagons: Any, speed_kmh: Any) -> Any:
        """The time of a half-run by a formula of `physics`."""
        return self.formula(length_m, self._inertia(wagons), speed_kmh)

    def holds(self, length_m: Any, wagons: Any, speed_kmh: Any, seconds: Any) -> Any:
        """Always true, since the model has no range."""
        return True

    def written(self, length_m: Any = "l", wagons: Any = "m", speed_kmh: Any = "V") -> str:
        """The formula in minutes. That of `kinematic` has the speed that is reached in place of the limit."""
        if self.formula is not kinematic_s:
            return super().written(length_m, wagons, speed_kmh)
        if isinstance(length_m, str):
            locomotive, wagon = self.coefficients.values()
            formula = super().written(length_m, wagons, "U")
            return f"{formula}, U = min(V, √(7.2·l/({locomotive:g} + {wagon:g}·m)))"
        return super().written(length_m, wagons, reached_kmh(length_m, self._inertia(wagons), speed_kmh))

    def _inertia(self, wagons: Any) -> Any:
        locomotive, wagon = self.coefficients.values()
        return locomotive + wagon * wagons


class Banded(HalfRunModel):
    """A band table, in which a half-run's time is looked up."""

    def seconds(self, length_m: Any, wagons: Any, speed_kmh: Any) -> Any:
        """The time in the table's cell for a half-run."""
        return self.formula(length_m, wagons, speed_kmh, Traction(**self.coefficients))

    def holds(self, length_m: Any, wagons: Any, speed_kmh: Any, seconds: Any) -> Any:
        """Whether the table has a cell for a half-run, and it is slower than the run at a constant speed."""
        return super().holds(length_m, wagons, speed_kmh, seconds) & (length_m <= bands.longest_m(speed_kmh))


class BySpeed(HalfRunModel):
    """A pair of lines for each of four speeds. Between them, the nearest pair is used and doesn't hold."""

    SPEEDS_KMH = np.array([15, 25, 40, 60])
    SHORTEST_M = np.array([50, 150, 250, 800])
    LONGEST_M = np.array([3000, 3000, 10_000, 10_000])
    # At each speed, the minutes: a constant, for each metre, and for each wagon.
    LIGHT = (0.103, 0.00367, 0), (0.254, 0.00233, 0), (0.367, 0.00147, 0), (1.06, 0.001, 0)
    LOADED = (0.137, 0.0039, 0.0217), (0.19, 0.00238, 0.0217), (0.42, 0.00148, 0.0347), (0.88, 0.001, 0.0452)
    COLUMNS = np.array(LIGHT + LOADED).T

    def seconds(self, length_m: Any, wagons: Any, speed_kmh: Any) -> Any:
        """The time of a half-run by the line of the nearest speed."""
        return 60 * self.formula(length_m, wagons, speed_kmh, *self._line(wagons, speed_kmh))

    def holds(self, length_m: Any, wagons: Any, speed_kmh: Any, seconds: Any) -> Any:
        """Whether a half-run has one of the four speeds and is within the range of its line."""
        nearest = self._nearest_speed(speed_kmh)
        has_speed = self.SPEEDS_KMH[nearest] == speed_kmh
        has_length = (self.SHORTEST_M[nearest] <= length_m) & (length_m <= self.LONGEST_M[nearest])
        return super().holds(length_m, wagons, speed_kmh, seconds) & has_speed & has_length

    def written(self, length_m: Any = "l", wagons: Any = "m", speed_kmh: Any = "V") -> str:
        """The formula in minutes. It has coefficients only once a half-run's figures choose the line."""
        if isinstance(length_m, str):
            return "a(V) + b(V)·l + c(V)·m"
        return _filled_in(self.pattern, self._line(wagons, speed_kmh), length_m, wagons, speed_kmh)

    def _nearest_speed(self, speed_kmh: Any) -> Any:
        """Its index in `SPEEDS_KMH`."""
        halfway_kmh = (self.SPEEDS_KMH[1:] + self.SPEEDS_KMH[:-1]) / 2
        return np.digitize(speed_kmh, halfway_kmh)

    def _line(self, wagons: Any, speed_kmh: Any) -> list[Any]:
        """The three coefficients for a half-run."""
        first_line = np.where(wagons > 0, len(self.LIGHT), 0)  # the loaded lines follow the light ones
        line = first_line + self._nearest_speed(speed_kmh)
        return [column[line] for column in self.COLUMNS]


def _filled_in(
    pattern: str, coefficients: Iterable[float], length_m: Any, wagons: Any, speed_kmh: Any
) -> str:
    figures = [np.format_float_positional(value, 5, fractional=False, trim="-") for value in coefficients]
    formula = pattern.format(*figures, l=_shown(length_m), m=_shown(wagons), v=_shown(speed_kmh))
    return formula.replace("+ -", "− ")


def _shown(factor: str | float) -> str:
    if isinstance(factor, str):
        return factor
    return f"{factor:.6g}"


def _physical(name: str, formula: Callable[..., Any]) -> HalfRunModel:
    return Physical(name, formula, "(({0} + {1}·{m})·{v}/2 + 3.6·{l}/{v})/60", USUAL_TRACTION.model_dump())


def _banded(table: str) -> HalfRunModel:
    return Banded(
        f"{table}-table",
        partial(bands.looked_up_s, table),
        "[{l}; {m}; {v}]",
        USUAL_TRACTION.model_dump(),
        {"wagons": (0, 80)},
    )


def _linear(name: str, wagon_min: float, exponent: float) -> HalfRunModel:
    return HalfRunModel(
        name,
        lambda l, m, v, a, b, c, p: a + b * l + c * l**p * m,
        "{0} + {1}·{l} + {2}·{l}^{3}·{m}",
        {"constant": 0.595, "length": 0.0015, "wagons": wagon_min, "exponent": exponent},
    )


def _front(name: str, constant: float, length: float, length_wagons: float, wagons: float) -> HalfRunModel:
    return HalfRunModel(
        name,
        lambda l, m, v, a, b, c, d: a + l * (b + c * m) + d * m,
        "{0} + {l}·({1} + {2}·{m}) + {3}·{m}",
        {"constant": constant, "length": length, "length_wagons": length_wagons, "wagons": wagons},
    )


_ALL = (
    _physical("kinematic", kinematic_s),
    _physical("official", official_s),
    _linear("linear-brakes-on", 0.0015, 0.475),
    _linear("linear-brakes-off", 0.0017, 0.541),
    HalfRunModel(
        "three-term",
        lambda l, m, v, a, b: (a + b * m) * v / 2 + 0.06 * l / v,
        "({0} + {1}·{m})·{v}/2 + 0.06·{l}/{v}",
        {"locomotive": 0.0407, "wagons": 0.0017},
    ),
    HalfRunModel(
        "factorial",
        lambda l, m, v, a, b, c, d, e, f: l * (a + b * m + c * v) + d * m + e * v + f,
        "{l}·({0} + {1}·{m} + {2}·{v}) + {3}·{m} + {4}·{v} + {5}",
        {
            "length": 0.00553,
            "length_wagons": 0.0000034,
            "length_speed": -0.000103,
            "wagons": 0.0275,
            "speed": 0.052,
            "constant": -1.06,
        },
        {"length_m": (10, 10_000), "wagons": (1, 81), "speed_kmh": (15, 40)},
    ),
    BySpeed(
        "by-speed",
        lambda l, m, v, a, b, c: a + b * l + c * m,
        "{0} + {1}·{l} + {2}·{m}",
        {},
        {"wagons": (0, 80)},
    ),
    _front("front", 0.18, 0.0024, 0.000057, 0.0092),
    _front("front-gauge", 0.055, 0.00947, 0.000065, 0.136),
    _banded("official"),
    _banded("corrected"),
)
BY_NAME = {model.name: model for model in _ALL}

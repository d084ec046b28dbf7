"""The half-run models. In the formulas, `l` is the length in m, `m` the wagons and `v` the speed in km/h."""
# ruff: noqa: E741

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from station_abm.norms import bands
from station_abm.norms.physics import USUAL_TRACTION, Traction, kinematic_s, official_s, reached_kmh

ValidRange = Mapping[str, tuple[float, float]]  # by length_m, wagons and speed_kmh


@dataclass(frozen=True)
class HalfRunModel:
    """A regression, in minutes. The other models override what differs."""

    name: str
    formula: Callable[..., Any]  # of l, m, v and the coefficients in their order
    pattern: str  # the same formula for people, with the coefficients as {0}, {1} …
    coefficients: Mapping[str, float]
    bounds: ValidRange = field(default_factory=dict)

    def seconds(self, l: Any, m: Any, v: Any) -> Any:
        return 60 * self.formula(l, m, v, *self.coefficients.values())

    def holds(self, l: Any, m: Any, v: Any, seconds: Any) -> Any:
        """Within the model's range, and slower than the run at a constant speed."""
        holds = seconds * v > (3.6 + 1e-6) * l
        for name, values in ("length_m", l), ("wagons", m), ("speed_kmh", v):
            if name in self.bounds:
                holds = (
                    holds & (values >= self.bounds[name][0] - 1e-6) & (values <= self.bounds[name][1] + 1e-6)
                )
        return holds

    def written(self, l: Any = "l", m: Any = "m", v: Any = "V") -> str:
        """The formula in minutes, with letters or with a half-run's figures."""
        values = {
            name: x if isinstance(x, str) else f"{x:.6g}" for name, x in {"l": l, "m": m, "v": v}.items()
        }
        figures = (
            np.format_float_positional(c, 5, fractional=False, trim="-") for c in self.coefficients.values()
        )
        return self.pattern.format(*figures, **values).replace("+ -", "− ")

    def adjusted(self, coefficients: Mapping[str, float], bounds: ValidRange | None = None) -> "HalfRunModel":
        """With those of `coefficients` that it has."""
        own = {name: coefficients.get(name, usual) for name, usual in self.coefficients.items()}
        return replace(self, coefficients=own, bounds=bounds or self.bounds)


class Physical(HalfRunModel):
    """Its formula gives seconds from the consist's inertia, and holds for any half-run."""

    def seconds(self, l: Any, m: Any, v: Any) -> Any:
        return self.formula(l, self._inertia(m), v)

    def holds(self, l: Any, m: Any, v: Any, seconds: Any) -> Any:
        return True

    def written(self, l: Any = "l", m: Any = "m", v: Any = "V") -> str:
        if self.formula is not kinematic_s:
            return super().written(l, m, v)
        if isinstance(l, str):
            return super().written(l, m, "U") + ", U = min(V, √(7.2·l/({:g} + {:g}·m)))".format(
                *self.coefficients.values()
            )
        return super().written(l, m, reached_kmh(l, self._inertia(m), v))

    def _inertia(self, m: Any) -> Any:
        locomotive, wagon = self.coefficients.values()
        return locomotive + wagon * m


class Banded(HalfRunModel):
    def seconds(self, l: Any, m: Any, v: Any) -> Any:
        return self.formula(l, m, v, Traction(**self.coefficients))

    def holds(self, l: Any, m: Any, v: Any, seconds: Any) -> Any:
        return super().holds(l, m, v, seconds) & (l <= bands.longest_m(v))


class BySpeed(HalfRunModel):
    """A pair of lines for each of four speeds. Between them, the nearest pair is used and doesn't hold."""

    SPEEDS = np.array([15, 25, 40, 60])
    LENGTHS_M = np.array([[50, 150, 250, 800], [3000, 3000, 10_000, 10_000]])
    LIGHT = (0.103, 0.00367, 0), (0.254, 0.00233, 0), (0.367, 0.00147, 0), (1.06, 0.001, 0)
    LOADED = (0.137, 0.0039, 0.0217), (0.19, 0.00238, 0.0217), (0.42, 0.00148, 0.0347), (0.88, 0.001, 0.0452)
    LINES = np.array([*LIGHT, *LOADED]).T

    def seconds(self, l: Any, m: Any, v: Any) -> Any:
        return 60 * self.formula(l, m, v, *self._line(m, v))

    def holds(self, l: Any, m: Any, v: Any, seconds: Any) -> Any:
        row = self._row(v)
        in_range = (self.SPEEDS[row] == v) & (self.LENGTHS_M[0][row] <= l) & (l <= self.LENGTHS_M[1][row])
        return super().holds(l, m, v, seconds) & in_range

    def written(self, l: Any = "l", m: Any = "m", v: Any = "V") -> str:
        if isinstance(l, str):
            return "a(V) + b(V)·l + c(V)·m"
        return HalfRunModel.written(
            replace(self, coefficients=dict(zip("abc", self._line(m, v), strict=True))), l, m, v
        )

    def _row(self, v: Any) -> Any:
        return np.digitize(v, (self.SPEEDS[1:] + self.SPEEDS[:-1]) / 2)

    def _line(self, m: Any, v: Any) -> list[Any]:
        line = self._row(v) + len(self.SPEEDS) * (m > 0)
        return [column[line] for column in self.LINES]


def _physical(name: str, formula: Callable[..., Any]) -> HalfRunModel:
    return Physical(name, formula, "(({0} + {1}·{m})·{v}/2 + 3.6·{l}/{v})/60", USUAL_TRACTION.model_dump())


def _banded(table: str) -> HalfRunModel:
    formula, pattern = partial(bands.looked_up_s, table), "[{l}; {m}; {v}]"
    return Banded(f"{table}-table", formula, pattern, USUAL_TRACTION.model_dump(), {"wagons": (0, 80)})


def _linear(name: str, wagon_min: float, exponent: float) -> HalfRunModel:
    return HalfRunModel(
        name,
        lambda l, m, v, a, b, c, p: a + b * l + c * l**p * m,
        "{0} + {1}·{l} + {2}·{l}^{3}·{m}",
        {"constant": 0.595, "length": 0.0015, "wagons": wagon_min, "exponent": exponent},
    )


def _front(name: str, *coefficients: float) -> HalfRunModel:
    return HalfRunModel(
        name,
        lambda l, m, v, a, b, c, d: a + l * (b + c * m) + d * m,
        "{0} + {l}·({1} + {2}·{m}) + {3}·{m}",
        dict(zip(("constant", "length", "length_wagons", "wagons"), coefficients, strict=True)),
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

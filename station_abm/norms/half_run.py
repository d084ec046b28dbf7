"""The time of a half-run by any model, and the band tables, with their arguments checked."""

import math
import warnings
from collections.abc import Iterable, Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from station_abm.errors import InputError, at, not_a_choice
from station_abm.norms import bands
from station_abm.norms.models import BY_NAME, HalfRunModel, ValidRange
from station_abm.norms.physics import USUAL_TRACTION, Traction
from station_abm.texts import Text

if TYPE_CHECKING:
    import pandas as pd

MODELS = tuple(BY_NAME)
LEAST = {"length_m": 0, "wagons": 0, "speed_kmh": 0.1}
_BLOCK = 16_384  # half-runs that stay in the cache while they are checked and timed
LEAST_TRACTION = {"locomotive_s_per_kmh": 0.01, "wagon_s_per_kmh": 0}


class OutOfRangeWarning(UserWarning):
    """A model was used outside its range, or gave less time than the run at a constant speed."""


def half_run_s(
    length_m: ArrayLike,
    wagons: ArrayLike,
    speed_kmh: ArrayLike,
    model: str = "kinematic",
    *,
    traction: Traction = USUAL_TRACTION,
    coefficients: Mapping[str, float] | None = None,
) -> Any:
    """Seconds from standstill to standstill, for numbers or arrays.

    Where the model doesn't hold, its own figure still comes back, with an `OutOfRangeWarning`.

    >>> round(half_run_s(250, 20, 25), 1)
    77.8
    """
    chosen = model_named(model, traction, coefficients or {})
    given = [_floats(values) for values in (length_m, wagons, speed_kmh)]
    try:
        shape = np.broadcast_shapes(*(values.shape for values in given))
    except ValueError:
        cause = Text("the arrays differ in length. Give arrays of one length, or numbers.")
        raise InputError(cause) from None
    flat = [np.broadcast_to(values, shape).ravel() if values.ndim else values for values in given]
    seconds, missed = np.empty(math.prod(shape)), 0
    for start in range(0, seconds.size, _BLOCK):
        block = [values[start : start + _BLOCK] if values.ndim else values for values in flat]
        if not all(map(_sound, block, LEAST.values())):
            for name, values in zip(LEAST, given, strict=True):
                checked(name, values, LEAST[name])
        seconds[start : start + _BLOCK] = chosen.seconds(*block)
        holds = chosen.holds(block[0], block[1], block[2], seconds[start : start + _BLOCK])
        missed += int(np.size(holds) - np.count_nonzero(holds))
    if missed:
        warnings.warn(does_not_hold(model, missed, seconds.size), OutOfRangeWarning, stacklevel=2)
    return seconds.reshape(shape) if shape else float(seconds[0])


def table(
    speed_kmh: float, kind: str = "corrected", *, traction: Traction = USUAL_TRACTION
) -> "pd.DataFrame":
    """The `official` or the `corrected` band table for any speed, with a row for each cell."""
    import pandas as pd

    _check_choice("kind", kind, bands.TABLES)
    minutes = bands.cells_min(kind, number("speed_kmh", speed_kmh, LEAST["speed_kmh"]), traction)
    lengths, wagons = (
        zip(bands.lower_ends(b), b, strict=True) for b in (bands.length_bands(speed_kmh), bands.WAGON_BANDS)
    )
    cells = zip(product(lengths, wagons), minutes.flat, strict=True)
    columns = [
        "table",
        "speed_kmh",
        "length_from_m",
        "length_to_m",
        "wagons_from",
        "wagons_to",
        "minutes",
        "remark",
    ]
    return pd.DataFrame(
        [(kind, speed_kmh, *length, *count, cell, "") for (length, count), cell in cells], columns=columns
    )


def model_named(
    name: str, traction: Traction, coefficients: Mapping[str, float], bounds: ValidRange | None = None
) -> HalfRunModel:
    _check_choice("model", name, MODELS)
    for key, value in coefficients.items():
        _check_choice("coefficients", key, BY_NAME[name].coefficients)
        checked(key, value, LEAST_TRACTION.get(key, -1e6))
    return BY_NAME[name].adjusted(traction.model_dump() | dict(coefficients), bounds)


def does_not_hold(model: str, missed: int, total: int) -> Text:
    return Text(
        "The model {model} does not hold for {missed} of {total} half-runs: they are outside its range, "
        "or it gives less time than the run at a constant speed.",
        model=model,
        missed=missed,
        total=total,
    )


def checked(name: str, given: Any, least: float) -> Any:
    """As an array of floats. A fault in an array is named by its index."""
    values = _floats(given)
    if not _sound(values, least):
        first = np.flatnonzero(~((values >= least) & np.isfinite(values)))[0]
        name += f"[{first}]" if values.ndim else ""
        raise InputError(Text("{name} must be a finite number of at least {least}.", name=name, least=least))
    return values


def number(name: str, given: Any, least: float) -> float:
    """Where an array won't do."""
    return float(checked(name, math.nan if np.ndim(given) else given, least))


def _sound(values: Any, least: float) -> bool:
    return not values.size or bool(least <= values.min() and values.max() < np.inf)


def _floats(given: Any) -> Any:
    try:
        return np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return np.vectorize(_float_or_nan, otypes=[float])(np.asarray(given, dtype=object))


def _float_or_nan(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def _check_choice(what: str, typed: str, choices: Iterable[str]) -> None:
    if typed not in choices:
        raise InputError(at(what, not_a_choice(str(typed), choices)))

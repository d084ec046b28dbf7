"""The time of a half-run by any model, and the band tables, with their arguments checked."""

import math
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from station_abm.errors import InputError, at, not_a_choice
from station_abm.norms import bands
from station_abm.norms.measurements import Floats
from station_abm.norms.model_labels import MODEL_LABELS
from station_abm.norms.models import BY_NAME, HalfRunModel, ValidRange
from station_abm.norms.physics import USUAL_TRACTION, Traction
from station_abm.texts import Text

if TYPE_CHECKING:
    import pandas as pd

MODELS = tuple(BY_NAME)
LEAST = {"length_m": 0, "wagons": 0, "speed_kmh": 0.1}
LEAST_TRACTION = {"locomotive_s_per_kmh": 0.01, "wagon_s_per_kmh": 0}
_BLOCK = 16_384  # half-runs that stay in the cache while they are checked and timed
_TABLE_COLUMNS = (
    "table",
    "speed_kmh",
    "length_from_m",
    "length_to_m",
    "wagons_from",
    "wagons_to",
    "minutes",
    "remark",
)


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
    factors = [_floats(length_m), _floats(wagons), _floats(speed_kmh)]
    try:
        shape = np.broadcast_shapes(*(values.shape for values in factors))
    except ValueError:
        cause = Text("the arrays differ in length. Give arrays of one length, or numbers.")
        raise InputError(cause) from None
    seconds, missed = _timed_in_blocks(chosen, factors, shape)
    if missed:
        warnings.warn(does_not_hold(model, missed, seconds.size), OutOfRangeWarning, stacklevel=2)
    if not shape:
        return float(seconds[0])
    return seconds.reshape(shape)


def _timed_in_blocks(model: HalfRunModel, factors: list[Any], shape: tuple[int, ...]) -> tuple[Floats, int]:
    """The seconds of each half-run in one flat array, and for how many of them the model doesn't hold."""
    flat_factors = [_flattened(values, shape) for values in factors]
    seconds = np.empty(math.prod(shape))
    missed = 0
    for start in range(0, seconds.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        length_m, wagons, speed_kmh = (_part(values, block) for values in flat_factors)
        if not all(map(_is_sound, (length_m, wagons, speed_kmh), LEAST.values())):
            # The message gives the index in the caller's own array, not in the block.
            for name, values in zip(LEAST, factors, strict=True):
                checked(name, values, LEAST[name])
        seconds[block] = model.seconds(length_m, wagons, speed_kmh)
        holds = model.holds(length_m, wagons, speed_kmh, seconds[block])
        missed += int(np.size(holds) - np.count_nonzero(holds))
    return seconds, missed


def _flattened(values: Any, shape: tuple[int, ...]) -> Any:
    """An array with a value for each half-run. A single number stays one, which is quicker."""
    if values.ndim == 0:
        return values
    return np.broadcast_to(values, shape).ravel()


def _part(values: Any, block: slice) -> Any:
    if values.ndim == 0:
        return values
    return values[block]


def table(
    speed_kmh: float, kind: str = "corrected", *, traction: Traction = USUAL_TRACTION
) -> "pd.DataFrame":
    """The `official` or the `corrected` band table for any speed, with a row for each cell."""
    import pandas as pd

    _check_choice("kind", kind, bands.TABLES)
    minutes = bands.cells_min(kind, number("speed_kmh", speed_kmh, LEAST["speed_kmh"]), traction)
    cells = []
    for row, (from_m, to_m) in enumerate(_band_ends(bands.length_bands(speed_kmh))):
        for column, (wagons_from, wagons_to) in enumerate(_band_ends(bands.WAGON_BANDS)):
            cells.append((kind, speed_kmh, from_m, to_m, wagons_from, wagons_to, minutes[row, column], ""))
    return pd.DataFrame(cells, columns=list(_TABLE_COLUMNS))


def _band_ends(upper_ends: Any) -> Iterable[tuple[int, int]]:
    return zip(bands.lower_ends(upper_ends), upper_ends, strict=True)


def model_named(
    name: str, traction: Traction, coefficients: Mapping[str, float], bounds: ValidRange | None = None
) -> HalfRunModel:
    """One of `MODELS`, with the user's traction, coefficients and range in place of the published ones."""
    _check_choice("model", name, MODELS)
    for key, value in coefficients.items():
        _check_choice("coefficients", key, BY_NAME[name].coefficients)
        checked(key, value, LEAST_TRACTION.get(key, -1e6))
    return BY_NAME[name].adjusted(traction.model_dump() | dict(coefficients), bounds)


def does_not_hold(model: str, missed: int, total: int) -> Text:
    """The warning that a model was used for half-runs that it can't time."""
    return Text(
        "The model {model} does not hold for {missed} of {total} half-runs: they are outside its range, "
        "or it gives less time than the run at a constant speed.",
        model=MODEL_LABELS[model],
        missed=missed,
        total=total,
    )


def checked(name: str, argument: Any, least: float) -> Any:
    """An argument as an array of finite floats of at least `least`. A fault is named by its index."""
    values = _floats(argument)
    if _is_sound(values, least):
        return values
    if values.ndim:
        are_sound = (values >= least) & np.isfinite(values)
        first_fault = np.flatnonzero(~are_sound)[0]
        name = f"{name}[{first_fault}]"
    raise InputError(Text("{name} must be a finite number of at least {least}.", name=name, least=least))


def number(name: str, argument: Any, least: float) -> float:
    """An argument as one finite float of at least `least`. An array is refused."""
    if np.ndim(argument):
        argument = math.nan
    return float(checked(name, argument, least))


def _is_sound(values: Any, least: float) -> bool:
    return not values.size or bool(least <= values.min() and values.max() < np.inf)


def _floats(argument: Any) -> Any:
    """An array of floats, with NaN for whatever is no number."""
    try:
        return np.asarray(argument, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return np.vectorize(_float_or_nan, otypes=[float])(np.asarray(argument, dtype=object))


def _float_or_nan(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def _check_choice(what: str, typed: str, choices: Iterable[str]) -> None:
    if typed not in choices:
        raise InputError(at(what, not_a_choice(str(typed), choices)))

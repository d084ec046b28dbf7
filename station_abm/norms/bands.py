"""The band tables: a cell is the mean of a formula over the corners of its length band and wagon band."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from station_abm.norms.measurements import Floats
from station_abm.norms.physics import Traction, kinematic_s, official_s

TABLES: dict[str, Callable[[Any, Any, Any], Any]] = {"official": official_s, "corrected": kinematic_s}

# The upper end of each band. The printed tables are for 15, 25 and 40 km/h.
WAGON_BANDS = np.array([0, 5, 10, *range(20, 81, 10)])
_LENGTHS_AT_15_M = np.array([*range(50, 401, 50), *range(500, 1001, 100), *range(1200, 3001, 200)])
_LENGTHS_AT_25_M = _LENGTHS_AT_15_M[2:]
_LENGTHS_AT_40_M = np.array([250, *range(400, 2001, 200), *range(2500, 10_001, 500)])
# Each printed table is the nearest one from this speed on.
_TABLE_25_FROM_KMH = 20
_TABLE_40_FROM_KMH = 32.5


def length_bands(speed_kmh: float) -> NDArray[np.int_]:
    """The upper ends of the length bands, in the printed table whose speed is nearest."""
    if speed_kmh < _TABLE_25_FROM_KMH:
        return _LENGTHS_AT_15_M
    if speed_kmh < _TABLE_40_FROM_KMH:
        return _LENGTHS_AT_25_M
    return _LENGTHS_AT_40_M


def longest_m(speed_kmh: Any) -> Any:
    """Where the last length band ends, for a speed or an array of them."""
    return np.where(speed_kmh < _TABLE_40_FROM_KMH, _LENGTHS_AT_25_M[-1], _LENGTHS_AT_40_M[-1])


def lower_ends(upper_ends: NDArray[np.int_]) -> NDArray[np.int_]:
    """Where each band starts: one above the band before it. The first starts at 1, unless it ends at 0."""
    first = min(upper_ends[0], 1)
    return np.concatenate([[first], upper_ends[:-1] + 1])


def cells_min(table: str, speed_kmh: float, traction: Traction) -> Floats:
    """The minutes of a table, with a row for each length band and a column for each wagon band."""
    lengths = length_bands(speed_kmh)
    corners = [
        TABLES[table](length_m[:, None], traction.inertia(wagons), speed_kmh)
        for length_m in (lower_ends(lengths), lengths)
        for wagons in (lower_ends(WAGON_BANDS), WAGON_BANDS)
    ]
    return np.mean(corners, axis=0) / 60


def looked_up_s(table: str, length_m: Any, wagons: Any, speed_kmh: Any, traction: Traction) -> Any:
    """The cell as it would be printed. Beyond the last band, it is the formula itself."""
    length_m, wagons, speed_kmh = np.broadcast_arrays(length_m, wagons, speed_kmh)
    seconds = np.array(TABLES[table](length_m, traction.inertia(wagons), speed_kmh))
    inside = (length_m <= longest_m(speed_kmh)) & (wagons <= WAGON_BANDS[-1])
    for speed in np.unique(speed_kmh):
        chosen = inside & (speed_kmh == speed)
        rows = np.searchsorted(length_bands(speed), length_m[chosen] - 1e-6)
        columns = np.searchsorted(WAGON_BANDS, wagons[chosen])
        seconds[chosen] = 60 * cells_min(table, speed, traction).round(2)[rows, columns]
    return seconds

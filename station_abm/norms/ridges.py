"""Ridge analysis: where on a sphere a quadratic surface is highest."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Ridge(NamedTuple):
    coded: Floats
    minutes: float

    @property
    def inside(self) -> bool:
        """Whether the point lies within the range of the experiment."""
        return bool(np.abs(self.coded).max() <= 1 + 1e-9)


def ridge(slopes: Floats, twists: Floats, radius: float) -> Floats:
    """The x of length `radius` with the greatest `slopes @ x + x @ twists @ x`.

    It solves `(λ - twists) x = slopes / 2`, for the λ above every eigenvalue that gives that length.
    """
    values, axes = np.linalg.eigh(twists)
    along, below_top = axes.T @ slopes / 2, values[-1] - values
    low, high = 0.0, float(np.linalg.norm(along)) / max(radius, 1e-12) + 1
    for _ in range(200):  # the length falls as λ grows
        middle = (low + high) / 2
        low, high = (middle, high) if np.linalg.norm(along / (below_top + middle)) > radius else (low, middle)
    x = along / (below_top + high)
    # Where no slope points along the top axis, no λ gets far enough, and the rest of the way is along it.
    x[-1] = np.copysign(np.sqrt(max(radius**2 - x[:-1] @ x[:-1], 0)), x[-1])
    return axes @ x

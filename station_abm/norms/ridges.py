"""Ridge analysis: where on a sphere a quadratic surface is highest."""

from typing import NamedTuple

import numpy as np

from station_abm.norms.measurements import Floats


class Ridge(NamedTuple):
    """The point on a sphere with the least or the greatest response, and that response."""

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
    eigenvalues, axes = np.linalg.eigh(twists)  # the greatest comes last
    half_slopes = axes.T @ slopes / 2  # along each axis
    below_top = eigenvalues[-1] - eigenvalues

    def point_at(above_top: float) -> Floats:
        """The solution along the axes, for a λ this far above the greatest eigenvalue."""
        return half_slopes / (below_top + above_top)

    low = 0.0
    high = float(np.linalg.norm(half_slopes)) / max(radius, 1e-12) + 1
    for _ in range(200):  # the length falls as λ grows
        middle = (low + high) / 2
        if np.linalg.norm(point_at(middle)) > radius:
            low = middle
        else:
            high = middle
    point = point_at(high)
    # Where no slope points along the top axis, no λ gets far enough, and the rest of the way is along it.
    other_axes = point[:-1]
    rest_of_way = np.sqrt(max(radius**2 - float(other_axes @ other_axes), 0))
    point[-1] = np.copysign(rest_of_way, point[-1])
    return axes @ point

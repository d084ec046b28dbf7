"""The size of paper and the scales that a printed track diagram gets. Sizes on paper are in millimetres."""

import math
from dataclasses import dataclass

from station_abm.report.layouts.upright import upright
from station_abm.track.form import GeneralForm
from station_abm.track.layout import Layout
from station_abm.track.polylines import Point

MARGIN_MM = 14
_HEAD_MM = 24
FOOT_MM = 20
_SHEETS_MM = (297, 210), (420, 297), (594, 420), (841, 594), (1189, 841)  # A4 to A0
# A scale of 1:n is given as n.
_FINEST_SCALE = 200
_COARSEST_SCALE = 5000  # a larger sheet is taken before the scale goes beyond this
_SCALE_ACROSS = 500  # across the tracks, where there is room


@dataclass(frozen=True)
class Paper:
    """A sheet, and how a layout lies on it. A place is the complex number x + yj."""

    width_mm: int
    height_mm: int
    scale_along: int
    scale_across: int
    turn: complex  # the factor that lays the tracks level
    centre_m: complex  # of the turned layout
    strip_mm: int = 0  # kept free under the plan, for a profile

    def place(self, point: Point) -> complex:
        """Where a point of the layout is on the sheet, whose y runs downwards."""
        offset_m = complex(*point) * self.turn - self.centre_m
        middle = complex(self.width_mm, self.height_mm + _HEAD_MM - FOOT_MM - self.strip_mm) / 2
        return middle + 1000 * complex(offset_m.real / self.scale_along, -offset_m.imag / self.scale_across)


def paper_for(form: GeneralForm, layout: Layout, strip_mm: int = 0) -> Paper:
    """The smallest sheet on which the layout can be read, or else the largest."""
    turn = upright(form, layout)
    places = [complex(*point) * turn for rail in layout.rails.values() for point in rail.points]
    xs_m = [place.real for place in places]
    ys_m = [place.imag for place in places]
    for width_mm, height_mm in _SHEETS_MM:
        least_along = 1000 * (max(xs_m) - min(xs_m)) / (width_mm - 2 * MARGIN_MM)
        least_across = (
            1000 * (max(ys_m) - min(ys_m)) / (height_mm - _HEAD_MM - FOOT_MM - MARGIN_MM - strip_mm)
        )
        scale_along = round_up(max(least_along, least_across, _FINEST_SCALE))
        if scale_along <= _COARSEST_SCALE and least_across < 2 * _SCALE_ACROSS:
            break
    stretched = round_up(max(least_across, _SCALE_ACROSS, scale_along / 10))
    centre_m = complex(min(xs_m) + max(xs_m), min(ys_m) + max(ys_m)) / 2
    return Paper(width_mm, height_mm, scale_along, min(scale_along, stretched), turn, centre_m, strip_mm)


def round_up(value: float) -> int:
    """The next scale that rulers have."""
    power = 10 ** math.floor(math.log10(value))
    scales = [digit * power for digit in (1, 2, 2.5, 4, 5, 10)]
    return round(next(scale for scale in scales if scale >= value))

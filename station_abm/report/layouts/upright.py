"""Turns a drawn station so that its tracks lie level."""

import cmath
from itertools import pairwise

from station_abm.track.form import GeneralForm
from station_abm.track.layout import Layout

_ALIGNED = 0.45  # of 1, when all rails are parallel; below it the layout is a network, and north stays up


def upright(form: GeneralForm, layout: Layout) -> complex:
    """The factor that does so. Squaring a step makes its two directions one."""
    if not any(rail.points for rail in (*form.tracks, *form.links)):
        return 1
    steps = [
        complex(*b) - complex(*a)
        for rail in layout.rails.values()
        for a, b in pairwise(rail.points)
        if a != b
    ]
    mean = sum(step * step / abs(step) for step in steps)
    if abs(mean) <= _ALIGNED * layout.track_length_m:
        return 1
    for within in 0.6, 0.2, 0.05, 0.01:  # home in on the parks, which curves and throats would tilt
        mean = (
            sum(step * step / abs(step) for step in steps if abs(cmath.phase(step * step / mean)) < within)
            or mean
        )
    return cmath.rect(1, -cmath.phase(mean) / 2)

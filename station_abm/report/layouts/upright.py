"""Turns a drawn station so that its tracks lie level."""

import cmath
from itertools import pairwise

from station_abm.track.form import GeneralForm
from station_abm.track.layout import Layout

_ALIGNED = 0.45  # of 1, when all rails are parallel; below it the layout is a network, and north stays up


def upright(form: GeneralForm, layout: Layout) -> complex:
    """The factor that turns each point, taken as x + yj, so that the tracks lie level."""
    return levelling(layout) if form.is_drawn else 1


def levelling(layout: Layout) -> complex:
    """The same factor, for a layout that may or may not have been drawn."""
    steps = _steps(layout)
    # Squaring a step doubles its angle, which makes its two directions one.
    mean = sum(step * step / abs(step) for step in steps)
    if abs(mean) <= _ALIGNED * layout.track_length_m:
        return 1
    for within in 0.6, 0.2, 0.05, 0.01:  # home in on the parks, which curves and throats would tilt
        near = [step for step in steps if abs(cmath.phase(step * step / mean)) < within]
        if near:
            mean = sum(step * step / abs(step) for step in near)
    return cmath.rect(1, -cmath.phase(mean) / 2)


def _steps(layout: Layout) -> list[complex]:
    """From each point of each rail to its next."""
    steps = []
    for rail in layout.rails.values():
        for start, end in pairwise(rail.points):
            if start != end:
                steps.append(complex(*end) - complex(*start))
    return steps

"""The warnings about a layout that has been built."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from station_abm.errors import at
from station_abm.files.schema import PlaceNamer
from station_abm.texts import Plural, Text
from station_abm.track.form import Dimensions, GeneralForm
from station_abm.track.geometry import GREATEST_FROG, LEAST_FROG
from station_abm.track.layout import Layout
from station_abm.track.posts import leg_gaps_m

_SLACK_M = 0.1  # by which a post may miss the clearance unremarked


def layout_doubts(
    form: GeneralForm, layout: Layout, too_close: Sequence[str], place: PlaceNamer
) -> Iterator[str]:
    """What may not be as the user meant it. `too_close` names the turnouts whose tracks never part enough."""
    if too_close:
        yield at(place(), _never_apart(too_close, form.clearance_m))
    lost = [track.name for track in form.tracks if track.name not in layout.tracks]
    if lost:
        yield at(place(), Text("no wagon can stand clear of the posts on: {names}.", names=lost))
    has_own_lengths = bool(form.links) and all(link.length_m for link in form.links)
    if form.schematic and has_own_lengths and "d0" in form.turnout.model_fields_set and form.turnout.d0:
        yield at(place("turnout"), Text("d0 moves nothing here, since every link has a length of its own."))
    if form.schematic:
        return
    if not layout.to_scale:
        cause = Text(
            "the lengths can't be drawn to scale. Times use them as given; the picture is stretched."
        )
        yield at(place(), cause)
    if form.is_drawn:
        fixed = sorted(form.turnout.model_fields_set & {"a0", "b0", "d0"})
        if fixed:
            cause = Text(
                "the rails are given by coordinates, so these move none of them: {keys}.", keys=fixed
            )
            yield at(place("turnout"), cause)
        return
    yield from _odd_dimensions(form.turnout, form.clearance_m, place("turnout"))
    for index, turnout in enumerate(form.turnouts):
        if turnout.model_fields_set & {"b0", "l_dp"}:
            yield from _odd_dimensions(form.sized(turnout), form.clearance_m, place("turnouts", index))


def posts_too_near(
    form: GeneralForm, layout: Layout, posts_m: Mapping[str, float], place: PlaceNamer
) -> Iterator[str]:
    """A warning if `l_dp` has put the posts of drawn turnouts where their legs are still too close."""
    least_gaps_m = {}
    for name, post_m in posts_m.items():
        along_m, gaps_m = leg_gaps_m(layout.graph, layout.joints[name])
        gap_m = float(np.interp(post_m, along_m, gaps_m, right=np.inf))
        if gap_m < form.clearance_m - _SLACK_M:
            least_gaps_m[name] = gap_m
    if least_gaps_m:
        cause = Text(
            "l_dp puts the posts of {names} where the drawn tracks are as little as {gap} m apart, and "
            "vehicles need {clearance} m. Such a throat needs sharper turnouts than are drawn.",
            names=list(least_gaps_m),
            gap=min(least_gaps_m.values()),
            clearance=form.clearance_m,
        )
        yield at(place(), cause)


def _never_apart(turnouts: Sequence[str], clearance_m: float) -> Text:
    return Plural(
        "the tracks behind turnout {names} never get {clearance} m apart, so their posts stand where "
        "they stop parting. If the station allows less, lower clearance_m.",
        "the tracks behind turnouts {names} never get {clearance} m apart, so their posts stand where "
        "they stop parting. If the station allows less, lower clearance_m.",
        n=len(turnouts),
        names=turnouts,
        clearance=clearance_m,
    )


def _odd_dimensions(turnout: Dimensions, clearance_m: float, place: str) -> Iterator[str]:
    frog_number = turnout.l_dp / clearance_m
    if turnout.l_dp <= turnout.b0:
        cause = Text(
            "l_dp is no longer than b0, so the clearance post stands inside the turnout. Check both."
        )
        yield at(place, cause)
    elif not LEAST_FROG <= frog_number <= GREATEST_FROG:
        cause = Text("l_dp would fit a 1/{frog} turnout, which is not built. Check it.", frog=frog_number)
        yield at(place, cause)

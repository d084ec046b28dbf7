"""The warnings about a layout that has been built."""

from collections.abc import Iterator, Sequence

from station_abm.errors import at
from station_abm.files.schema import PlaceNamer
from station_abm.texts import Plural, Text
from station_abm.track.form import Dimensions, GeneralForm
from station_abm.track.geometry import GREATEST_FROG, LEAST_FROG
from station_abm.track.layout import Layout


def layout_doubts(
    form: GeneralForm, layout: Layout, too_close: Sequence[str], place: PlaceNamer
) -> Iterator[str]:
    """What may not be as the user meant it. `too_close` names the turnouts whose tracks never part enough."""
    if too_close:
        yield at(place(), _never_apart(too_close, form.clearance_m))
    lost = [track.name for track in form.tracks if track.name not in layout.tracks]
    if lost:
        yield at(place(), Text("no wagon can stand clear of the posts on: {names}.", names=lost))
    if form.schematic:
        return
    if not layout.to_scale:
        cause = Text(
            "the lengths can't be drawn to scale. Times use them as given; the picture is stretched."
        )
        yield at(place(), cause)
    if form.is_drawn:
        return
    yield from _odd_dimensions(form.turnout, form.clearance_m, place("turnout"))
    for index, turnout in enumerate(form.turnouts):
        if turnout.model_fields_set & {"b0", "l_dp"}:
            yield from _odd_dimensions(form.sized(turnout), form.clearance_m, place("turnouts", index))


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

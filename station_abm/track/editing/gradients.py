"""The edit that gives a rail its profile."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from station_abm.errors import InputError
from station_abm.files.schema import Settings
from station_abm.files.values import Distance, Name
from station_abm.texts import Text
from station_abm.track.editing.scheme import Scheme
from station_abm.track.form import MAX_SLOPES, Gradient
from station_abm.track.profiles import off_the_rail
from station_abm.track.relief import GradientSpan, Relief


class GradientChange(Settings):
    """A gradient that holds from a place towards end B, as far as the next change."""

    from_m: Distance
    gradient_permille: Gradient


def set_gradients(
    scheme: Scheme, name: Name, changes: Annotated[list[GradientChange], Field(max_length=MAX_SLOPES - 1)]
) -> None:
    """Give a rail these gradients, in any order. Before the first it is level."""
    rail = scheme.rail(name)
    in_order = sorted(changes, key=lambda change: change.from_m)
    places_m = [change.from_m for change in in_order]
    if len(set(places_m)) < len(places_m):
        raise InputError(Text("two gradients begin at one place. Change the one that is there."))
    if places_m and places_m[-1] >= rail.length_m:
        raise InputError(off_the_rail(0, rail.length_m))
    ends_m = [*places_m[1:], rail.length_m]
    spans = [
        GradientSpan(change.from_m, end_m, change.gradient_permille)
        for change, end_m in zip(in_order, ends_m, strict=False)
    ]
    rail.last_relief = replace(rail.relief, slopes=Relief.over(spans, 0, rail.length_m).slopes)

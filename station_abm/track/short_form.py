"""The short form of a layout file: a lead, a fan or a ladder, and dead-end tracks. It may have a hump."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from station_abm.errors import Problems, at
from station_abm.files.schema import PlaceNamer, Settings
from station_abm.files.values import AnyCase, Format, Length, Name, Speed
from station_abm.texts import Text
from station_abm.track import geometry
from station_abm.track.form import MAX_SLOPES, Dimensions, Gradient, SlopeForm
from station_abm.track.hump_form import TRACKS_IN_BUNDLE, HumpForm

MAX_TRACKS = 200
_UNDER_A_HUMP = {"throat": "fan", "turnout": {"frog": "1/6", "d0": 5.3}}  # short, so that cuts part in time


class ShortTrack(Settings):
    """The lead, or one of the tracks. Its `length_m` is the useful length."""

    name: Name
    length_m: Length
    speed_kmh: Speed | None = None
    gradient_permille: Gradient = 0
    profile: list[SlopeForm] = Field(default_factory=list, max_length=MAX_SLOPES)


class ShortForm(Settings):
    """The keys of a layout that names its throat instead of listing the turnouts."""

    format: Format = "1"
    name: Name = ""
    turnout: Dimensions = Dimensions()
    lead: ShortTrack
    throat: Annotated[Literal["fan", "ladder"], AnyCase]
    tracks: list[ShortTrack] = Field(min_length=2, max_length=MAX_TRACKS)
    hump: HumpForm | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _usual_under_a_hump(cls, typed: Any, validate: Callable[[Any], Self]) -> Self:
        """A `hump` with nothing after it is the usual one, while `null` is none."""
        if not isinstance(typed, dict):
            return validate(typed)
        if typed.get("hump") == "":
            typed = typed | {"hump": {}}
        if isinstance(typed.get("hump"), dict):
            typed = _UNDER_A_HUMP | typed
        return validate(typed)

    @property
    def bundles(self) -> int:
        """Into how many bundles a hump's tracks fall. Four tracks or more make at least two."""
        if self.hump and self.hump.bundles:
            return self.hump.bundles
        fewest = min(len(self.tracks) // 2, 2)
        return max(math.ceil(len(self.tracks) / TRACKS_IN_BUNDLE), fewest)

    def spacing_faults(self) -> list[str]:
        """Warnings that its turnouts or its tracks stand too close."""
        in_a_row = len(self.tracks) > 2
        is_ladder = in_a_row and self.throat == "ladder"
        return list(geometry.spacing_faults(self.turnout, in_a_row, is_ladder))


def check(short: ShortForm, place: PlaceNamer) -> None:
    """Raise `InputError` if the layout's parts don't fit together."""
    problems = Problems()
    names = {short.lead.name}
    for index, track in enumerate(short.tracks):
        if track.name in names:
            cause = Text("“{name}” is repeated. Keep one.", name=track.name)
            problems.add(place("tracks", index, "name"), cause)
        names.add(track.name)
    if short.hump:
        _check_hump(short, short.hump, place, problems)
    problems.check()


def doubts(short: ShortForm, place: PlaceNamer) -> list[str]:
    """Warnings about dimensions that can't be built."""
    causes = short.spacing_faults()
    if geometry.is_any_turnout(short.turnout):
        causes += geometry.post_faults(short.turnout)
    return [at(place("turnout"), cause) for cause in causes]


def place_in(short: ShortForm, place: PlaceNamer) -> PlaceNamer:
    """Where the keys of the general form stand in the short one, whose lead is not among its tracks."""

    def short_place(*keys: str | int) -> str:
        if keys[:2] == ("tracks", len(short.tracks)):
            return place("lead", *keys[2:])
        return place(*keys)

    return short_place


def _check_hump(short: ShortForm, hump: HumpForm, place: PlaceNamer, problems: Problems) -> None:
    if short.lead.profile:
        cause = Text("`hump` gives the lead its profile. Take this one out, or use the general form.")
        problems.add(place("lead", "profile"), cause)
    needed_m = sum(stretch.length_m or 0 for stretch in hump.crest_stretches)
    if short.lead.length_m <= needed_m:
        cause = Text(
            "the lead is measured from the first points, and the hump takes {needed:g} m of it. Lengthen it.",
            needed=needed_m,
        )
        problems.add(place("lead", "length_m"), cause)
    if short.bundles > len(short.tracks) // 2:
        cause = Text("a bundle has two tracks or more. Give at most {most}.", most=len(short.tracks) // 2)
        problems.add(place("hump", "bundles"), cause)
    if short.bundles == 1 and "second_retarder" in hump.model_fields_set and hump.second_retarder.height_m:
        cause = Text("a hump with one bundle has no second retarder. Take it out, or give more bundles.")
        problems.add(place("hump", "second_retarder"), cause)
    head_m = hump.third_retarder.at_m + hump.third_retarder.length_m
    for index, track in enumerate(short.tracks):
        if track.length_m <= head_m:
            cause = Text("the third retarder ends {head:g} m past the post. Lengthen the track.", head=head_m)
            problems.add(place("tracks", index, "length_m"), cause)

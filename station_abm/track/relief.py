"""All that a rolling cut meets on one rail, as a value that edits and imports can cut, turn and join."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from station_abm.files.schema import PlaceNamer, validate
from station_abm.track.form import MAX_SLOPES, LinkForm
from station_abm.track.layout import Hump, Track
from station_abm.track.path import Rail, Retarder, Slope, reversed_slopes, slopes_between
from station_abm.track.profiles import lay_profiles, mean_permille
from station_abm.track.wiring import WiredRail

RELIEF_KEYS = "gradient_permille", "profile", "crest", "retarders", "curve_deg", "measured_from"

_SLIVER_M = 0.1  # a shorter stretch or retarder is what rounding has left


class Crest(NamedTuple):
    """The top of a hump, `at_m` from its rail's end A."""

    at_m: float
    towards: str  # the end to which cuts roll
    name: str = ""  # unless it goes by its rail's


class GradientSpan(NamedTuple):
    """A gradient, and the distances between which it holds."""

    from_m: float
    to_m: float
    gradient_permille: float


@dataclass(frozen=True)
class Relief:
    """A rail's slopes, retarders and crest, from its end A to its end B. A retarder may have no name."""

    slopes: tuple[Slope, ...]
    retarders: tuple[Retarder, ...] = ()
    crest: Crest | None = None
    curve_deg: float | None = None  # unless it follows from the drawing or the turnouts

    @classmethod
    def even(cls, length_m: float, gradient_permille: float = 0) -> "Relief":
        """A rail of one gradient."""
        return cls((Slope(length_m, gradient_permille),))

    @classmethod
    def of(cls, rail: Rail, form: LinkForm, humps: Iterable[Hump]) -> "Relief":
        """That of a rail which was built from this form."""
        in_order = sorted(form.retarders, key=lambda retarder: retarder.at_m)
        pairs = zip(rail.retarders, in_order, strict=True)
        retarders = tuple(retarder._replace(name=given.name or "") for retarder, given in pairs)
        crest = None
        if form.crest:
            hump = next(hump for hump in humps if hump.way.rail is rail)
            at_m, _ = hump.way.along(hump.crest_m, hump.crest_m)
            crest = Crest(at_m, form.crest.towards, form.crest.name or "")
        slopes = rail.profile or (Slope(rail.length_m, rail.gradient_permille),)
        return cls(slopes, retarders, crest, form.curve_deg)

    @classmethod
    def typed(cls, keys: Mapping[str, Any], name: str, length_m: float, place: PlaceNamer) -> "Relief":
        """That which these keys give to a rail, from its end A. Raises `InputError` if they don't fit it."""
        form = validate(LinkForm, keys, place)
        rail = Rail(name, length_m, gradient_permille=form.gradient_permille)
        humps = lay_profiles({name: WiredRail(name, form, ())}, {name: Track(rail, 0, length_m)}, place)
        return cls.of(rail, form, humps)

    @classmethod
    def over(cls, spans: Sequence[GradientSpan], from_m: float, to_m: float) -> "Relief":
        """The slopes between two distances. Where spans overlap the steepest holds, and between them none."""
        places_m = {place_m for span in spans for place_m in (span.from_m, span.to_m)}
        edges_m = [from_m, *sorted(place_m for place_m in places_m if from_m < place_m < to_m), to_m]
        gradients = [0.0] * (len(edges_m) - 1)
        for span in spans:
            first = bisect_left(edges_m, span.from_m)
            for index in range(first, min(bisect_left(edges_m, span.to_m), len(gradients))):
                gradients[index] = max(gradients[index], span.gradient_permille, key=abs)
        lengths_m = (stop_m - start_m for start_m, stop_m in pairwise(edges_m))
        return cls(tuple(map(Slope, lengths_m, gradients)))

    @classmethod
    def in_a_row(cls, parts: Sequence["Relief"]) -> "Relief":
        """The one rail that these make, end B of each to end A of the next. It keeps the first crest."""
        slopes: list[Slope] = []
        retarders: list[Retarder] = []
        crest = None
        start_m = 0.0
        for part in parts:
            slopes += part.slopes
            for retarder in part.retarders:
                retarders.append(retarder.moved(start_m))
            if part.crest and not crest:
                crest = part.crest._replace(at_m=part.crest.at_m + start_m)
            start_m += part.length_m
        curves_deg = [part.curve_deg for part in parts if part.curve_deg is not None]
        return cls(tuple(slopes), tuple(retarders), crest, sum(curves_deg) if curves_deg else None)

    @property
    def length_m(self) -> float:
        """The length of its rail."""
        return sum(slope.length_m for slope in self.slopes)

    def part(self, from_m: float, to_m: float) -> "Relief":
        """The stretch between two distances. A retarder goes with the part that has its middle."""
        retarders = []
        for retarder in self.retarders:
            if from_m <= (retarder.from_m + retarder.to_m) / 2 < to_m:
                retarders.append(retarder.moved(-from_m))
        crest = None
        is_to_the_end = to_m > self.length_m - _SLIVER_M
        if self.crest and from_m <= self.crest.at_m and (self.crest.at_m < to_m or is_to_the_end):
            crest = self.crest._replace(at_m=self.crest.at_m - from_m)
        curve_deg = self.curve_deg and self.curve_deg * (to_m - from_m) / self.length_m
        slopes = slopes_between(self.slopes, from_m, to_m) or (Slope(to_m - from_m, 0),)
        return Relief(slopes, tuple(retarders), crest, curve_deg)

    def flipped(self) -> "Relief":
        """The same with its ends swapped."""
        length_m = self.length_m
        retarders = tuple(
            retarder._replace(from_m=length_m - retarder.to_m, to_m=length_m - retarder.from_m)
            for retarder in reversed(self.retarders)
        )
        crest = None
        if self.crest:
            towards = "A" if self.crest.towards == "B" else "B"
            crest = Crest(length_m - self.crest.at_m, towards, self.crest.name)
        return Relief(reversed_slopes(self.slopes), retarders, crest, self.curve_deg)

    def fitted(self, length_m: float) -> "Relief":
        """The same on a rail of another length. The longest stretch gives way, and the ends stay as they are.

        So a longer lead keeps its crest where it was, and a longer track its retarder.
        """
        by_m = length_m - self.length_m
        slopes = merged(self.slopes)
        longest = _longest(slopes)
        if slopes[longest].length_m + by_m < _SLIVER_M:
            return self.part(0, length_m)
        middle_m = sum(slope.length_m for slope in slopes[:longest]) + slopes[longest].length_m / 2
        slopes[longest] = Slope(slopes[longest].length_m + by_m, slopes[longest].gradient_permille)
        retarders = (each.moved(by_m) if each.from_m > middle_m else each for each in self.retarders)
        crest = self.crest
        if crest and crest.at_m > middle_m:
            crest = crest._replace(at_m=crest.at_m + by_m)
        return replace(self, slopes=tuple(slopes), retarders=tuple(retarders), crest=crest)

    def form_keys(self, may_have_posts: bool = False) -> dict[str, Any]:
        """Its keys in the general form. A track with a `length_m` must be told to measure from its end."""
        keys: dict[str, Any] = {}
        slopes = _thinned(merged(self.slopes))
        if len(slopes) > 1:
            keys["profile"] = [_slope_keys(slope) for slope in slopes]
            del keys["profile"][_longest(slopes)]["length_m"]  # so that it follows the rail's length
        if self.crest:
            at_m = min(max(self.crest.at_m, 0), self.length_m)
            keys["crest"] = _named(self.crest.name, at_m=round(at_m, 3), towards=self.crest.towards)
        if self.retarders:
            keys["retarders"] = [self._retarder_keys(retarder) for retarder in self.retarders]
        if keys and may_have_posts:
            keys["measured_from"] = "end"
        if len(slopes) == 1 and slopes[0].gradient_permille:
            keys["gradient_permille"] = slopes[0].gradient_permille
        if self.curve_deg is not None:
            keys["curve_deg"] = round(self.curve_deg, 2)
        return keys

    def _retarder_keys(self, retarder: Retarder) -> dict[str, Any]:
        """One that an edit has left hanging over an end is moved back onto the rail."""
        length_m = max(min(retarder.to_m - retarder.from_m, self.length_m), _SLIVER_M)
        at_m = max(min(retarder.from_m, self.length_m - length_m), 0)
        return _named(
            retarder.name,
            at_m=round(at_m, 3),
            length_m=round(length_m, 3),
            height_m=retarder.height_m,
            error_kmh=retarder.error_kmh,
        )


def _named(name: str, **keys: Any) -> dict[str, Any]:
    return {"name": name} | keys if name else keys


def _slope_keys(slope: Slope) -> dict[str, float]:
    return {"length_m": round(slope.length_m, 3), "gradient_permille": slope.gradient_permille}


def _thinned(slopes: list[Slope]) -> list[Slope]:
    """Where there are more than a rail may have, neighbours become one slope that falls as far."""
    in_one = math.ceil(len(slopes) / MAX_SLOPES)
    if in_one == 1:
        return slopes
    groups = [slopes[first : first + in_one] for first in range(0, len(slopes), in_one)]
    return [Slope(sum(slope.length_m for slope in group), mean_permille(group)) for group in groups]


def _longest(slopes: Sequence[Slope]) -> int:
    return max(range(len(slopes)), key=lambda index: slopes[index].length_m)


def merged(slopes: Iterable[Slope]) -> list[Slope]:
    """Neighbours of one gradient become one slope, and a sliver goes to its neighbour."""
    joined: list[Slope] = []
    for slope in slopes:
        if not joined:
            joined.append(slope)
            continue
        last = joined[-1]
        if last.length_m < _SLIVER_M:
            joined[-1] = Slope(last.length_m + slope.length_m, slope.gradient_permille)
        elif slope.length_m < _SLIVER_M or slope.gradient_permille == last.gradient_permille:
            joined[-1] = Slope(last.length_m + slope.length_m, last.gradient_permille)
        else:
            joined.append(slope)
    return joined

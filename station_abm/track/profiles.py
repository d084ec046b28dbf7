"""Lays a rail's profile, crest and retarders along it.

A place on a rail is measured along whatever gives the rail its length. So on a track with a `length_m`,
which is its useful length, it is measured from the post at end A. On any other rail it is from end A itself.
`measured_from` says otherwise.
"""

from collections.abc import Sequence
from itertools import accumulate

from station_abm.errors import Problems
from station_abm.files.schema import PlaceNamer
from station_abm.texts import Text
from station_abm.track.form import CrestForm, RetarderForm, SlopeForm
from station_abm.track.layout import Hump, Track
from station_abm.track.path import EPS_M, Path, Rail, Retarder, Slope, Way, slopes_between
from station_abm.track.wiring import WiredRail

_MISS_M = 0.5  # lengths are typed rounded, so a profile may miss its rail's length by this much
_TOUCH_M = 0.01  # and retarders that touch may overlap by this much


def lay_profiles(
    wired_rails: dict[str, WiredRail], useful_parts: dict[str, Track], place: PlaceNamer
) -> tuple[Hump, ...]:
    """Give each rail its profile and its retarders. Returns the humps, or raises `InputError`."""
    problems = Problems()
    humps: dict[str, Hump] = {}
    retarder_names: set[str] = set()
    for name, wired in wired_rails.items():
        form = wired.form
        if not (form.profile or form.crest or form.retarders):
            continue
        layer = _ProfileLayer(wired, useful_parts[name], place, problems)
        if form.profile:
            layer.lay_slopes(form.profile)
        layer.lay_retarders(form.retarders, retarder_names)
        if form.crest:
            layer.add_hump(form.crest, humps)
    problems.check()
    return tuple(humps.values())


def slopes_along(path: Path) -> tuple[Slope, ...]:
    """The gradients that are met along a path."""
    slopes = (slope for way in path.ways for slope in way.slopes)
    return slopes_between(slopes, path.start_m, path.end_m)


def retarders_along(path: Path) -> list[Retarder]:
    """The retarders on a path's rails, in their order, with their places measured from its start."""
    retarders = []
    for way, entry_m in zip(path.ways, path.entries_m, strict=False):
        for retarder in way.rail.retarders:
            from_m, to_m = way.along(retarder.from_m, retarder.to_m)
            retarders.append(retarder._replace(from_m=entry_m + from_m, to_m=entry_m + to_m))
    return sorted(retarders, key=lambda retarder: retarder.from_m)


def fall_m(slopes: Sequence[Slope]) -> float:
    """How much lower the end of these slopes lies than their start."""
    return sum(slope.length_m * slope.gradient_permille for slope in slopes) / 1000


def mean_permille(slopes: Sequence[Slope]) -> float:
    """The one gradient that falls as far as these slopes do."""
    return round(1000 * fall_m(slopes) / sum(slope.length_m for slope in slopes), 6)


def summit_m(slopes: Sequence[Slope]) -> float:
    """How far along these slopes the highest place lies. Of a level top, it is the far end."""
    ends_m = accumulate((slope.length_m for slope in slopes), initial=0.0)
    heights_m = accumulate((-fall_m([slope]) for slope in slopes), initial=0.0)
    rounded_m = (round(height_m, 6) for height_m in heights_m)
    _, at_m = max(zip(rounded_m, ends_m, strict=True))
    return at_m


def off_the_rail(least_m: float, most_m: float) -> Text:
    """The cause of refusing a place that is not between these two."""
    return Text(
        "this place is off the rail. Give one from {least:.1f} to {most:.1f} m.", least=least_m, most=most_m
    )


class _ProfileLayer:
    """Turns the places that one rail's keys give into distances from its end A."""

    def __init__(self, wired: WiredRail, useful: Track, place: PlaceNamer, problems: Problems) -> None:
        self._wired = wired
        self._useful = useful
        self._rail: Rail = useful.rail
        self._place = place
        self._problems = problems
        self._is_from_post = wired.is_track and bool(wired.form.length_m)
        if wired.form.measured_from:
            self._is_from_post = wired.form.measured_from == "post"
        if self._is_from_post and not wired.is_track:
            self._refuse(Text("only a track is measured from a post. Take this out."), "measured_from")
        self._zero_m = useful.from_m if self._is_from_post else 0.0
        self._length_m = useful.length_m if self._is_from_post else self._rail.length_m

    def lay_slopes(self, stretches: list[SlopeForm]) -> None:
        """The first and the last gradient go on from the posts to the turnouts."""
        if self._wired.form.gradient_permille:
            self._refuse(Text("a rail has one gradient or a profile. Keep one of them."), "gradient_permille")
        lengths_m = self._stretch_lengths_m(stretches)
        if not lengths_m:
            return
        rail = self._rail
        lengths_m[0] += self._zero_m
        lengths_m[-1] += rail.length_m - self._zero_m - self._length_m
        gradients = (stretch.gradient_permille for stretch in stretches)
        rail.profile = tuple(map(Slope, lengths_m, gradients))
        under_wagons = slopes_between(rail.profile, self._useful.from_m, self._useful.to_m)
        rail.gradient_permille = mean_permille(under_wagons or rail.profile)

    def lay_retarders(self, forms: list[RetarderForm], names: set[str]) -> None:
        """`names` are those of the layout's retarders so far, and gains these."""
        retarders: list[Retarder] = []
        in_order = sorted(range(len(forms)), key=lambda index: forms[index].at_m)
        for number, index in enumerate(in_order, 1):
            form = forms[index]
            name = form.name or f"{self._rail.name}/{number}"
            from_m = self._zero_m + form.at_m
            to_m = from_m + form.length_m
            if name in names:
                self._refuse(Text("“{name}” is repeated. Keep one.", name=name), "retarders", index)
            elif from_m < -_MISS_M or to_m > self._rail.length_m + _MISS_M:
                self._refuse(self._off_the_rail(form.length_m), "retarders", index, "at_m")
            elif retarders and from_m < retarders[-1].to_m - _TOUCH_M:
                cause = Text("this retarder overlaps {name}. Move one of them.", name=retarders[-1].name)
                self._refuse(cause, "retarders", index, "at_m")
            names.add(name)
            from_m = max(from_m, retarders[-1].to_m if retarders else 0.0)
            to_m = min(to_m, self._rail.length_m)
            retarders.append(Retarder(name, from_m, to_m, form.height_m, form.error_kmh))
        self._rail.retarders = tuple(retarders)

    def add_hump(self, crest: CrestForm, humps: dict[str, Hump]) -> None:
        """Without a place, the crest is the rail's highest."""
        way = Way(self._rail, forward=crest.towards == "B")
        name = crest.name or self._rail.name
        if name in humps:
            self._refuse(Text("“{name}” is repeated. Keep one.", name=name), "crest")
        if crest.at_m is None:
            humps[name] = Hump(name, way, summit_m(way.slopes))
            return
        from_a_m = self._zero_m + crest.at_m
        if not -_MISS_M <= from_a_m <= self._rail.length_m + _MISS_M:
            self._refuse(self._off_the_rail(0), "crest", "at_m")
        from_a_m = min(max(from_a_m, 0.0), self._rail.length_m)
        crest_m, _ = way.along(from_a_m, from_a_m)
        humps[name] = Hump(name, way, crest_m)

    def _stretch_lengths_m(self, stretches: list[SlopeForm]) -> list[float]:
        """Lengths that add up to the rail's exactly. There are none if the profile is refused."""
        lengths_m = [stretch.length_m or 0.0 for stretch in stretches]
        given_m = sum(lengths_m)
        rest_m = self._length_m - given_m
        open_count = lengths_m.count(0)
        if open_count > 1:
            cause = Text("only one stretch may leave out `length_m`, and take the rest. Fill in the others.")
            self._refuse(cause, "profile")
            return []
        taker_m = 0 if open_count else max(lengths_m)
        fits = open_count or abs(rest_m) <= _MISS_M
        if not fits or taker_m + rest_m <= EPS_M:
            self._refuse(self._does_not_add_up(given_m), "profile")
            return []
        lengths_m[lengths_m.index(taker_m)] += rest_m
        return lengths_m

    def _does_not_add_up(self, given_m: float) -> Text:
        if self._is_from_post:
            return Text(
                "the stretches add up to {given:.1f} m, but a track's profile covers its useful length, "
                "{length:.1f} m. Mend them, or add `measured_from: end` if they run from the turnouts. "
                "One may leave out `length_m`, and takes the rest.",
                given=given_m,
                length=self._length_m,
            )
        return Text(
            "the stretches add up to {given:.1f} m, but the rail is {length:.1f} m long from end to end. "
            "Mend them. One may leave out `length_m`, and takes the rest.",
            given=given_m,
            length=self._length_m,
        )

    def _off_the_rail(self, length_m: float) -> Text:
        return off_the_rail(0.0 - self._zero_m, self._rail.length_m - self._zero_m - length_m)

    def _refuse(self, cause: str, *keys: str | int) -> None:
        self._problems.add(self._place(*self._wired.keys, *keys), cause)

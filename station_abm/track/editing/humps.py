"""The edit that lays a usual hump's profile and retarders on rails that are there."""

from dataclasses import replace
from statistics import median

from station_abm.errors import InputError
from station_abm.files.values import Distance, Name
from station_abm.texts import Text
from station_abm.track.descents import LONGEST_THROAT_M, RollingRoute, rolling_routes
from station_abm.track.editing.scheme import Scheme
from station_abm.track.form import End, RetarderForm
from station_abm.track.hump_form import MARGIN_M, FirstPosition, HumpForm
from station_abm.track.path import Retarder, Way, slopes_between
from station_abm.track.profiles import off_the_rail
from station_abm.track.relief import Crest, GradientSpan, Relief

_USUAL_HUMP = HumpForm()
_BUNDLES_SHARE = 0.6  # of the way from the crest to the posts, at which the second position ends
_SHORTEST_RETARDER_M = 8
_TURNOUT_M = 20  # from its points, within which no retarder fits
_UNSTATED_HEIGHT_M = RetarderForm(at_m=0).height_m


def lay_hump(
    scheme: Scheme,
    name: Name,
    at_m: Distance | None = None,
    towards: End | None = None,
    figures: HumpForm = _USUAL_HUMP,
) -> None:
    """Put a crest `at_m` from a rail's end A, with a usual profile down to the tracks beyond one of its ends.

    Without them, the rail's own crest serves; or else one that stands just before the most tracks.
    """
    own = scheme.rail(name).relief.crest
    rail = scheme.layout.rails[name]
    ends: str = towards or "BA"
    is_place_given = at_m is not None
    if own and at_m is None:
        ends = towards or own.towards
        at_m = own.at_m
    if at_m is not None and at_m > rail.length_m:
        raise InputError(off_the_rail(0, rail.length_m))
    ways = [Way(rail, end == "B") for end in ends]
    hump = max((_LaidHump(scheme, way, at_m, figures) for way in ways), key=lambda hump: len(hump.routes))
    if len(hump.routes) < 2:
        cause = Text(
            "no sorting tracks fan out within {metres} m of that place on {name}. "
            "Choose the rail just before their first turnout.",
            metres=LONGEST_THROAT_M,
            name=name,
        )
        raise InputError(cause)
    if not is_place_given:
        hump.keep_from_first_turnout()
    hump.lay(figures.name or (own.name if own else ""))


class _LaidHump:
    """Distances are from the crest, in the direction of humping."""

    def __init__(self, scheme: Scheme, way: Way, from_a_m: float | None, figures: HumpForm) -> None:
        self._layout = scheme.layout
        self._rails = {rail.name: rail for rail in scheme.rails}
        self._way = way
        self._figures = figures
        self._first_end_m = figures.descent_m + figures.first_retarder.length_m + 2 * MARGIN_M
        if from_a_m is None:
            self._crest_m = max(way.rail.length_m - self._first_end_m, 0)
        else:
            self._crest_m, _ = way.along(from_a_m, from_a_m)
        self.routes = rolling_routes(scheme.layout, way, self._crest_m)

    def keep_from_first_turnout(self) -> None:
        """Move the crest back, as far as its rail allows, until the descent lies before that turnout."""
        path = self.routes[0].path
        shared = [way for way in path.ways if all(way in route.path.ways for route in self.routes)]
        to_turnout_m = path.entry_m(path.ways.index(shared[-1]) + 1)
        if to_turnout_m < self._figures.descent_m:
            self._crest_m = max(self._crest_m + to_turnout_m - self._figures.descent_m, 0)
            self.routes = rolling_routes(self._layout, self._way, self._crest_m)

    def lay(self, name: str) -> None:
        self._lay_rise(self._way, -self._crest_m)
        second_end_m = _BUNDLES_SHARE * median(route.post_m for route in self.routes)
        for route in self.routes:
            spans = self._gradients(route, second_end_m)
            for way, entry_m in zip(route.path.ways, route.path.entries_m, strict=False):
                self._regrade(way, entry_m, spans)
            self._lay_retarders(route, second_end_m)
        self._set(self._way, replace(self._relief(self._way), crest=Crest(self._crest_m, "B", name)))

    def _relief(self, way: Way) -> Relief:
        """As it is met along a way."""
        relief = self._rails[way.rail.name].relief
        return relief if way.forward else relief.flipped()

    def _set(self, way: Way, relief: Relief) -> None:
        self._rails[way.rail.name].last_relief = relief if way.forward else relief.flipped()

    def _lay_rise(self, way: Way, entry_m: float) -> None:
        figures = self._figures
        ahead = {way: entry_m}
        done = set()
        while ahead:
            way, entry_m = ahead.popitem()
            done.add(way.rail)
            self._regrade(way, entry_m, [GradientSpan(-figures.rise_m, 0, 0 - figures.rise_permille)])
            for before in self._layout.before[way]:
                if entry_m > -figures.rise_m and before.rail not in done:
                    ahead[before] = entry_m - before.rail.length_m

    def _gradients(self, route: RollingRoute, second_end_m: float) -> list[GradientSpan]:
        figures = self._figures
        third = figures.third_retarder
        track_entry_m = route.path.entries_m[-2]
        third_end_m = route.post_m + third.at_m + third.length_m
        for retarder in self._relief(route.path.ways[-1]).retarders[:1]:  # the track's own
            third_end_m = min(third_end_m, track_entry_m + retarder.to_m)
        ends = [
            (figures.descent_m, figures.descent_permille),
            (self._first_end_m, figures.first_retarder.gradient_permille),
            (second_end_m - figures.second_retarder.length_m - 2 * MARGIN_M, figures.bundle_permille),
            (second_end_m, figures.second_retarder.gradient_permille),
            (track_entry_m, figures.turnout_permille),
            (third_end_m, third.gradient_permille),
            (route.path.entries_m[-1], figures.track_permille),
        ]
        spans = []
        from_m = 0.0
        for to_m, gradient_permille in ends:
            if to_m > from_m:  # a short throat has no room for some
                spans.append(GradientSpan(from_m, to_m, gradient_permille))
                from_m = to_m
        return spans

    def _regrade(self, way: Way, entry_m: float, spans: list[GradientSpan]) -> None:
        """Where the spans don't reach, a rail keeps its own gradients."""
        relief = self._relief(way)
        from_m = max(spans[0].from_m - entry_m, 0)
        to_m = min(spans[-1].to_m - entry_m, relief.length_m)
        if from_m >= to_m:
            return
        slopes = (
            *slopes_between(relief.slopes, 0, from_m),
            *Relief.over(spans, entry_m + from_m, entry_m + to_m).slopes,
            *slopes_between(relief.slopes, to_m, relief.length_m),
        )
        self._set(way, replace(relief, slopes=slopes))

    def _lay_retarders(self, route: RollingRoute, second_end_m: float) -> None:
        """Retarders that are there serve as positions, and only the missing ones are added."""
        figures = self._figures
        *throat, (track_way, track_entry_m) = zip(route.path.ways, route.path.entries_m, strict=False)
        between_m = self._first_end_m + _TURNOUT_M  # a retarder that begins before this is a first position
        places_m = []
        for way, entry_m in throat:
            self._strengthen(way, figures.second_retarder)
            places_m += [entry_m + retarder.from_m for retarder in self._relief(way).retarders]
        has_two = len(places_m) > 1
        if not has_two and not any(0 < place_m < between_m for place_m in places_m):
            self._add(figures.first_retarder, figures.descent_m + MARGIN_M, throat)
        if not has_two and not any(place_m >= between_m for place_m in places_m):
            second = figures.second_retarder
            self._add(second, second_end_m - MARGIN_M - second.length_m, throat)
        if not self._relief(track_way).retarders:
            third = figures.third_retarder
            self._add(third, route.post_m + third.at_m, [(track_way, track_entry_m)])

    def _strengthen(self, way: Way, position: FirstPosition) -> None:
        """A map marks a whole position with one point, and gives no figure for it."""
        relief = self._relief(way)
        retarders = []
        for retarder in relief.retarders:
            is_unstated = not retarder.name and retarder.height_m == _UNSTATED_HEIGHT_M
            if is_unstated and position.height_m:
                retarder = retarder._replace(height_m=position.height_m, error_kmh=position.error_kmh)
            retarders.append(retarder)
        self._set(way, replace(relief, retarders=tuple(retarders)))

    def _add(self, position: FirstPosition, wanted_m: float, ways: list[tuple[Way, float]]) -> None:
        """Add a retarder on the plain track that is nearest to where it is wanted, if there is any."""
        choices = []
        for way, entry_m in ways:
            least_m, most_m = self._plain_m(way)
            least_m = max(least_m, self._figures.descent_m / 2 - entry_m)
            length_m = min(position.length_m, most_m - least_m)
            if length_m >= min(_SHORTEST_RETARDER_M, position.length_m) and not self._relief(way).retarders:
                from_m = min(max(wanted_m - entry_m, least_m), most_m - length_m)
                retarder = Retarder("", from_m, from_m + length_m, position.height_m, position.error_kmh)
                choices.append((abs(entry_m + from_m - wanted_m), way, retarder))
        if choices and position.height_m:
            _, way, retarder = min(choices, key=lambda choice: choice[0])
            self._set(way, replace(self._relief(way), retarders=(retarder,)))

    def _plain_m(self, way: Way) -> tuple[float, float]:
        """Between which distances a way is clear of the turnouts whose legs it is."""
        onward = self._layout.onward
        starts_at_leg = any(len(onward[before]) > 1 for before in self._layout.before[way])
        ends_at_leg = any(len(onward[after.back]) > 1 for after in onward[way])
        return _TURNOUT_M * starts_at_leg, way.rail.length_m - _TURNOUT_M * ends_at_leg

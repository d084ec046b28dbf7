"""What a hump is checked for, and the rolls of its design runners."""

from typing import Annotated

from pydantic import Field

from station_abm.errors import InputError, not_a_choice
from station_abm.files.schema import Settings
from station_abm.files.values import Distance, Name, Number, Whole
from station_abm.norms.rolling import Rolling
from station_abm.rolling.bowl import Bowl
from station_abm.rolling.braking import NotBefore, no_error, pass_retarders
from station_abm.rolling.coasting import Coaster, RollState
from station_abm.rolling.course import Course
from station_abm.rolling.cut import RollingCut
from station_abm.rolling.runner import VERY_BAD, VERY_GOOD, CutRunner
from station_abm.texts import Text
from station_abm.trace.motion import Piece
from station_abm.track.descents import LONGEST_THROAT_M, rolling_routes
from station_abm.track.layout import Hump, Layout

SLOWEST_HUMPING_KMH = 1.0
FASTEST_HUMPING_KMH = 12.0
WAGON_M = VERY_BAD.length_m

_Mass = Annotated[Number, Field(ge=10, le=200)]
_Resistance = Annotated[Number, Field(ge=0, le=20)]


class HumpQuestion(Settings):
    """The conditions for which a hump is checked. All the usual ones are assumed."""

    hump: Name | None = None  # unless named, the first that has a gradient
    track: Name | None = None  # whose curves are drawn: the hardest to reach, unless named
    humping_kmh: Annotated[Number, Field(ge=SLOWEST_HUMPING_KMH, le=FASTEST_HUMPING_KMH)] = (
        Rolling().humping_kmh
    )
    headwind_ms: Annotated[Number, Field(ge=-20, le=20)] = 4  # in winter
    temperature_c: Annotated[Number, Field(ge=-60, le=60)] = -15
    design_point_m: Distance = 50  # past a track's last retarder, or else its post
    bad_mass_t: _Mass = VERY_BAD.mass_t
    bad_resistance: _Resistance = VERY_BAD.resistance
    good_mass_t: _Mass = VERY_GOOD.mass_t
    good_resistance: _Resistance = VERY_GOOD.resistance
    trial_cuts: Annotated[Whole, Field(ge=10, le=5000)] = 400
    seed: Annotated[Whole, Field(ge=0, le=10**9)] = 1


class DesignRunners:
    """Rolls the very bad and the very good runner. A roll starts with the wagon's head at the crest."""

    def __init__(self, layout: Layout, question: HumpQuestion) -> None:
        self.question = question
        self.hump = _chosen_hump(layout, question.hump)
        self.bowl = Bowl(layout, self.hump)
        routes = rolling_routes(layout, self.hump.way, self.hump.crest_m)
        self.routes = {route.track.name: route for route in routes if route.track.length_m > 2 * WAGON_M}
        if not self.routes:
            cause = Text(
                "no sorting track lies within {metres} m of the crest. See which way its cuts roll.",
                metres=LONGEST_THROAT_M,
            )
            raise InputError(cause)
        if question.track and question.track not in self.routes:
            raise InputError(not_a_choice(question.track, self.routes))
        self.bad = CutRunner(WAGON_M, question.bad_mass_t, question.bad_resistance)
        self.good = CutRunner(WAGON_M, question.good_mass_t, question.good_resistance)
        self.still_air = Rolling(humping_kmh=question.humping_kmh)
        winter_keys = question.model_dump(include={"headwind_ms", "temperature_c"})
        self.winter = self.still_air.model_copy(update=winter_keys)

    def course(self, track: str) -> Course:
        """One wagon's way to the far end of a track."""
        return self.bowl.course(track, WAGON_M)

    def design_point_m(self, track: str) -> float:
        """How far from the crest a track's design point is. The bad runner's head must get there."""
        course = self.course(track)
        post_m = course.clear_m - WAGON_M
        last_m = max([post_m, *(zone.to_m - WAGON_M for zone in course.retarders)])
        return min(max(last_m + self.question.design_point_m, course.clear_m), course.end_m)

    def released(self, runner: CutRunner, track: str, weather: Rolling, start_s: float = 0) -> RollingCut:
        """A wagon that has been pushed until it runs ahead, or at most until all of it is over the crest."""
        coaster = Coaster(runner, self.course(track), weather)
        speed_ms = weather.humping_kmh / 3.6
        free_m = coaster.breaks_free_m(speed_ms)
        pushed_m = WAGON_M if free_m is None else min(free_m, WAGON_M)
        free = RollState(pushed_m / speed_ms, pushed_m, speed_ms)
        return RollingCut(coaster, start_s, [Piece(0, 0, speed_ms, 0)], free, free)

    def unbraked(self, runner: CutRunner, track: str, weather: Rolling) -> RollingCut:
        """The roll of a wagon to the design point, with every retarder open."""
        cut = self.released(runner, track, weather)
        cut.coast_to(self.design_point_m(track))
        return cut

    def braked(
        self, runner: CutRunner, track: str, weather: Rolling, start_s: float = 0, *gates: NotBefore
    ) -> RollingCut:
        """The roll of a wagon that the retarders aim at wagons standing at the design point."""
        cut = self.released(runner, track, weather, start_s)
        pass_retarders(cut, self.design_point_m(track), sorted(gates), no_error)
        cut.coast_to(self.design_point_m(track))
        return cut


def _chosen_hump(layout: Layout, name: str | None) -> Hump:
    humps = {hump.name: hump for hump in layout.humps}
    if not humps:
        cause = Text(
            "the layout has no crest. Give a rail one, or lay a usual hump with `layout hump` or the editor."
        )
        raise InputError(cause)
    if name and name not in humps:
        raise InputError(not_a_choice(name, humps))
    if name:
        return humps[name]
    sloping = (hump for hump in layout.humps if any(slope.gradient_permille for slope in hump.way.slopes))
    return next(sloping, layout.humps[0])

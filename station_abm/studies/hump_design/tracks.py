"""What the design runners show of the way to each sorting track."""

from typing import NamedTuple

from station_abm.norms.rolling import HARD_KMH
from station_abm.rolling.coasting import Coaster, RollState
from station_abm.rolling.cut import RollingCut
from station_abm.rolling.faults import HOLDS_PERMILLE
from station_abm.studies.hump_design.runners import WAGON_M, DesignRunners

_CREEPING_MS = 0.5  # the least at which a retarder lets a wagon go


class Rise(NamedTuple):
    """Where a wagon that has stopped would roll back."""

    rail: str
    permille: float


class TrackCheck(NamedTuple):
    """Heights are those of the crest above the track's design point."""

    track: str
    design_point_m: float  # from the crest
    height_m: float
    needed_height_m: float  # with which the bad runner just gets there in winter
    short_m: float  # by which it stops before it
    bad_kmh: float  # at which it gets there
    runs_ahead: bool  # of the train that pushes it, once it is over the crest
    retarders: list[str]
    power_m: float  # all that they can take
    good_kmh: float  # of the good runner at the design point, braked and in still air
    missing_power_m: float  # what more they would have to take from it
    is_slowed: bool  # enough, as it leaves the last of them; if it is too fast all the same, it gains after
    far_end_kmh: float  # of the good runner, if it was let go as slowly as can be
    rise: Rise | None


def check_track(runners: DesignRunners, track: str) -> TrackCheck:
    """Roll the bad runner in winter and the good one in still air."""
    point_m = runners.design_point_m(track)
    course = runners.course(track)
    bad = runners.unbraked(runners.bad, track, runners.winter)
    good = runners.braked(runners.good, track, runners.still_air)
    height_m = runners.routes[track].fall_m(point_m)
    most_kmh = HARD_KMH if course.track.rail.retarders else runners.still_air.shoe_kmh
    excess_m = good.coaster.height_m(good.end.speed_ms**2 - (most_kmh / 3.6) ** 2)
    return TrackCheck(
        track=track,
        design_point_m=point_m,
        height_m=height_m,
        needed_height_m=height_m - _spare_height_m(bad, point_m),
        short_m=0 if bad.end.speed_ms else point_m - bad.end.at_m,
        bad_kmh=3.6 * bad.end.speed_ms,
        runs_ahead=bad.passes_s(2 * WAGON_M) < 2 * WAGON_M / bad.free.speed_ms and bad.end.at_m > 2 * WAGON_M,
        retarders=[zone.retarder.name for zone in course.retarders],
        power_m=sum(zone.retarder.height_m for zone in course.retarders),
        good_kmh=3.6 * good.end.speed_ms,
        missing_power_m=max(excess_m, 0),
        is_slowed=_leaving_kmh(good) <= most_kmh,
        far_end_kmh=_far_end_kmh(good.coaster, point_m),
        rise=_steepest_rise(bad),
    )


def _spare_height_m(bad: RollingCut, point_m: float) -> float:
    """How much lower the descent might be: the energy that the runner has to spare at its foot."""
    steep_ms2 = max(piece.acceleration_ms2 for piece in bad.pieces) / 2
    steep = [piece for piece in bad.pieces if piece.acceleration_ms2 >= steep_ms2]
    foot = steep[-1]
    needed = bad.coaster.square_needed(0, foot.start_m, point_m, least=0)
    return bad.coaster.height_m(foot.speed_ms**2 - needed)


def _leaving_kmh(cut: RollingCut) -> float:
    """Its speed as it leaves its last retarder, or else at its end."""
    left_m = max((zone.to_m for zone in cut.coaster.course.retarders), default=cut.end.at_m)
    return 3.6 * cut.speed_at_ms(left_m)


def _far_end_kmh(coaster: Coaster, from_m: float) -> float:
    _, end = coaster.coast(RollState(0, from_m, _CREEPING_MS), coaster.course.end_m)
    return 3.6 * end.speed_ms


def _steepest_rise(bad: RollingCut) -> Rise | None:
    """A cut may stop anywhere on its track, and before that wherever the bad runner has stopped."""
    course = bad.coaster.course
    first_m = min(bad.end.at_m, course.clear_m)
    places_m = [first_m, course.end_m, *(at_m for at_m in course.starts_m if at_m > first_m)]
    at_m = min(places_m, key=course.gradient_permille)
    rise_permille = -course.gradient_permille(at_m)
    if rise_permille <= HOLDS_PERMILLE + 1e-6:
        return None
    return Rise(course.path.part(at_m, at_m + WAGON_M).middle_rail().name, rise_permille)

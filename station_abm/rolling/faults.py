"""Why a cut can't be let roll, in words that say what to change."""

from typing import Literal

from station_abm.norms.rolling import SHOE
from station_abm.rolling.cut import RollingCut
from station_abm.texts import Text, joined
from station_abm.track.path import EPS_M

Reason = Literal["forbidden", "no_way", "no_room", "stalls", "rolls_back", "runs_away"]

HOLDS_PERMILLE = 2.5  # a wagon that has stopped stays, up to this gradient


class RollFault(Exception):
    """`cut` counts the cuts of a series from 0."""

    def __init__(self, reason: Reason, cause: str, cut: int = 0) -> None:
        super().__init__(cause)
        self.reason = reason
        self.cause = cause
        self.cut = cut


def no_room(track: str, length_m: float, free_m: float) -> RollFault:
    """The fault of a cut that is longer than the free part of its track."""
    cause = Text(
        "the cut is {length} m long, and track {track} has {free} m free behind its post. "
        "Push its wagons up first, or choose another track.",
        length=length_m,
        track=track,
        free=max(0, free_m),
    )
    return RollFault("no_room", cause)


def too_flat(track: str) -> RollFault:
    """The fault of a cut that doesn't run ahead of the consist that pushes it."""
    cause = Text(
        "the cut for track {track} would not run away from the consist, since the descent is too flat "
        "or too short for it. Make the descent steeper, or set this cut.",
        track=track,
    )
    return RollFault("stalls", cause)


def check_roll(cut: RollingCut, aim_m: float) -> None:
    """Raise the fault of a cut that would roll back, stop foul, or be too fast at `aim_m`."""
    course = cut.coaster.course
    if not cut.end.speed_ms:
        rise_permille = -round(course.gradient_permille(cut.end.at_m), 6)
        if rise_permille > max(HOLDS_PERMILLE, cut.coaster.runner.resistance) and cut.end.at_m < aim_m:
            raise _rolls_back(cut, rise_permille)
        if cut.end.at_m < course.clear_m - EPS_M:
            raise _stalls(cut)
    arrival_kmh = 3.6 * cut.speed_at_ms(aim_m)
    if arrival_kmh > cut.coaster.rolling.shoe_kmh:
        raise runs_away(cut, arrival_kmh)


def _rolls_back(cut: RollingCut, rise_permille: float) -> RollFault:
    course = cut.coaster.course
    place = course.path.part(cut.end.at_m, cut.end.at_m + course.length_m)
    cause = Text(
        "the cut for track {track} would stop on {rail}, which rises at {gradient} ‰ there, and roll back. "
        "Set this cut, or correct the profile: a gradient is positive where it falls from A to B.",
        track=course.track.name,
        rail=place.middle_rail().name,
        gradient=round(rise_permille, 1),
    )
    return RollFault("rolls_back", cause)


def _stalls(cut: RollingCut) -> RollFault:
    course = cut.coaster.course
    cause = Text(
        "the cut would stop {short} m before it is clear of the post of track {track}, and foul the way. "
        "Set this cut, or give it more speed or more fall.",
        short=course.clear_m - cut.end.at_m,
        track=course.track.name,
    )
    return RollFault("stalls", cause)


def runs_away(cut: RollingCut, arrival_kmh: float, index: int = 0) -> RollFault:
    """The fault of a cut that arrives faster than a shoe can hold it."""
    cause = Text(
        "the cut would run away on track {track}: it would arrive at {speed} km/h, "
        "and a shoe holds no more than {most} km/h.",
        track=cut.coaster.course.track.name,
        speed=round(arrival_kmh, 1),
        most=cut.coaster.rolling.shoe_kmh,
    )
    retarders = [braking.name for braking in cut.brakings if braking.name != SHOE]
    way_out = Text("Set this cut, or give the track less fall or a retarder.")
    if retarders:
        way_out = too_weak(retarders)
    return RollFault("runs_away", joined(cause, way_out), index)


def too_weak(retarders: list[str]) -> Text:
    """What to do about the retarders on a cut's way, when they can't hold it."""
    return Text(
        "Its retarders are too weak for it: {names}. Raise their height_m, or lower the crest.",
        names=retarders,
    )

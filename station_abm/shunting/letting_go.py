"""What kicking and humping share: which cuts may roll, what they find on their track, and their record."""

from collections.abc import Sequence
from statistics import NormalDist

from station_abm.core.chance import share
from station_abm.rolling.braking import Errors
from station_abm.rolling.cut import RollingCut
from station_abm.rolling.siding import RollTrack
from station_abm.shunting import refusals
from station_abm.shunting.move import CannotRoll, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Group, Yard, length_of, names_of
from station_abm.texts import Plural, Text
from station_abm.trace.record import Roll, Vehicle
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path, Way

_GUARD_M = 25  # shoes lie so far before standing wagons that may not be struck
_NORMAL = NormalDist()


def cuts_of(site: Site, yard: Yard, step: Step) -> list[tuple[Vehicle, ...]]:
    """The wagons of a step's cut and of the further ones, each from the locomotive's side.

    Raises the refusal of the first that may not roll.
    """
    wagons = yard.consists[step.locomotive].wagons
    cuts = []
    for each in step.series:
        if each.wagons > len(wagons):
            cause = Plural(
                "the consist has {n} wagon, and the step lets {asked} go. Give fewer, or pull more first.",
                "the consist has {n} wagons, and the step lets {asked} go. Give fewer, or pull more first.",
                n=len(wagons),
                asked=each.wagons,
            )
            raise Refusal(each, cause, yard.consists[step.locomotive].body)
        cuts.append(wagons[-each.wagons :])
        wagons = wagons[: -each.wagons]
        _check_allowed(site, yard, each, cuts[-1])
    return cuts


def _check_allowed(site: Site, yard: Yard, step: Step, cut: Sequence[Vehicle]) -> None:
    useful = site.layout.tracks[step.track].entered("A")
    if step.track in site.leads:
        raise Refusal(step, refusals.is_a_lead(step.track), useful)
    over_m = step.at_m + length_of(cut) - useful.length_m
    if step.at_m and over_m > EPS_M:
        raise refusals.track_too_short(step, useful, over_m, names_of(cut))
    for wagon in cut:
        if not wagon.may_roll:
            cause = Text(
                "wagon {wagon} is marked as one that may be neither kicked nor humped. Use set for it.",
                wagon=wagon.name,
            )
            raise CannotRoll(step, "forbidden", cause, None, (wagon.name,))
    if has_people(site, yard, step.track):
        cause = Text(
            "people work on track {track}, or are in a wagon there, so no cut may roll into it. Use set.",
            track=step.track,
        )
        raise CannotRoll(step, "forbidden", cause, useful)


def has_people(site: Site, yard: Yard, track: str) -> bool:
    """Whether a track is a cargo front, is named as one on which people work, or has a wagon with people."""
    if track in site.timing.rolling.people_on or site.layout.tracks[track].role == "front":
        return True
    return any("people" in wagon.marks for group in yard.groups.get(track, ()) for wagon in group.wagons)


def check_way_is_clear(step: Step, to_post: Path, obstacles: Obstacles) -> None:
    """Refuse a cut that would meet or graze something before it is on its track."""
    hit = obstacles.first(to_post)
    if hit:
        raise refusals.in_the_way(step, to_post, hit)


def siding_on(site: Site, yard: Yard, way: Way) -> RollTrack:
    """What cuts that roll in along a way find there."""
    useful = site.layout.tracks[way.rail.name].entered(way.entry)
    groups = yard.standing(way.rail.name, way.entry)
    if not groups:
        return RollTrack(useful.length_m, is_empty=True)
    free_m = groups[0].place.start_m - useful.start_m
    if not groups[0].wagons[0].may_roll:
        return RollTrack(free_m - _GUARD_M, is_empty=True)
    return RollTrack(free_m, is_empty=False)


def errors_for(site: Site, cut: Sequence[Vehicle]) -> Errors:
    """How far each retarder, or a shoe, misses its aim with this cut."""
    return lambda brake: round(_NORMAL.inv_cdf(share(site.seed, "braking", brake, cut[-1].name)), 3)


def record_of(step: Step, wagons: Sequence[Vehicle], cut: RollingCut, start_s: float) -> Roll:
    """The roll of a cut that starts so long after its task."""
    course = cut.coaster.course
    return Roll(
        step.number,
        step.locomotive,
        step.action,
        start_s,
        start_s + cut.end.at_s,
        course.path.part(0, cut.end.at_m + course.length_m),
        names_of(wagons),
        cut.end.at_m,
        3.6 * max([piece.speed_ms for piece in cut.pieces]),
        tuple(cut.pieces),
        track=course.track.name,
        bound_for=step.track,
        pushed_s=cut.free.at_s,
        resistance=cut.coaster.runner.resistance,
        brakings=tuple(cut.brakings),
        joined_s=tuple(cut.joined_s),
        coupling_kmh=cut.coupling_kmh,
        gap_m=cut.gap_m,
    )


def arrivals(rolls: Sequence[Roll], cuts: Sequence[tuple[Vehicle, ...]]) -> list[Group]:
    """Where some cuts come to stand."""
    return [Group(roll.place, wagons) for roll, wagons in zip(rolls, cuts, strict=True)]

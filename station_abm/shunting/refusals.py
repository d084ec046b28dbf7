"""Finds out why a step can't be done, and words the cause and the way out."""

from bisect import bisect_right
from itertools import accumulate

from station_abm.shunting.move import NoWay, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Yard, names_of
from station_abm.texts import Plural, Text, joined
from station_abm.track.obstacles import Hit, Obstacles
from station_abm.track.path import EPS_M, Path, Way
from station_abm.track.routes import Pace

_DOT_M = 0.001


def check_step(site: Site, yard: Yard, step: Step) -> None:
    """Raise the refusal that shows before anything moves, if there is one."""
    track = site.track(step.track)
    if step.end and step.end not in site.layout.entries(track):
        cause = Text(
            "track {track} can't be entered by end {end}. Leave that cell empty.",
            track=step.track,
            end=step.end,
        )
        raise Refusal(step, cause, track.entered("A"))
    if step.action == "pull":
        _check_pull(yard, step, track.entered("A"))
    elif step.action == "set":
        _check_set(site, yard.consists[step.locomotive], step, track.entered("A"))


def _check_pull(yard: Yard, step: Step, useful: Path) -> None:
    standing = sum(len(group.wagons) for group in yard.groups.get(step.track, ()))
    if step.wagons > standing:
        cause = Plural(
            "track {track} has {n} wagon, and the step pulls {pulled}. "
            "Pull fewer, or check the steps before.",
            "track {track} has {n} wagons, and the step pulls {pulled}. "
            "Pull fewer, or check the steps before.",
            track=step.track,
            n=standing,
            pulled=step.wagons,
        )
        raise Refusal(step, cause, useful)


def _check_set(site: Site, consist: Consist, step: Step, useful: Path) -> None:
    cause: Text
    if step.wagons > len(consist.wagons):
        cause = Plural(
            "the consist has {n} wagon, and the step sets {asked}. Set fewer, or pull more first.",
            "the consist has {n} wagons, and the step sets {asked}. Set fewer, or pull more first.",
            n=len(consist.wagons),
            asked=step.wagons,
        )
        raise Refusal(step, cause, consist.body)
    if step.track in site.leads:
        raise Refusal(step, is_a_lead(step.track), useful)
    if step.at_m < 0:
        cause = Text(
            "wagon {wagon} would stand {past} m past the clearance post of track {track}, "
            "and close the next track. Give at_m of 0 or more.",
            wagon=consist.wagons[-step.wagons].name,
            past=-step.at_m,
            track=step.track,
        )
        raise Refusal(step, cause, useful)


def is_a_lead(track: str) -> Text:
    """Why wagons can't be left on this track."""
    return Text("{track} is a lead, and no wagon is left on a lead. Choose another track.", track=track)


def too_few_ahead(step: Step, faced: int, useful: Path) -> Refusal:
    """The refusal of a pull whose other wagons are behind the consist."""
    cause = Text(
        "the consist faces only {n} of the wagons on track {track}. Pull fewer, or name the other end.",
        n=faced,
        track=step.track,
    )
    return Refusal(step, cause, useful)


def track_too_short(step: Step, useful: Path, over_m: float, wagons: tuple[str, ...]) -> Refusal:
    """The refusal of a step that would leave wagons `over_m` beyond the useful length."""
    cause = Text(
        "track {track} holds {room} m, and the wagons would reach {length} m: {short} m short. "
        "Set fewer, or nearer the post, or on another track.",
        track=step.track,
        room=useful.length_m,
        length=useful.length_m + over_m,
        short=over_m,
    )
    return Refusal(step, cause, useful, wagons)


def no_route(
    site: Site, step: Step, consist: Consist, way: Way, pushing: bool | None, obstacles: Obstacles, pace: Pace
) -> Refusal:
    """Follow the route that a consist of no length would take in an empty yard, up to what stops this one."""
    router = site.router
    length_m = consist.body.length_m
    nothing = Obstacles(site.layout)
    dot = consist.body.part(length_m - _DOT_M, length_m)
    itinerary = router.route(dot, way, pushing, nothing, pace)
    if itinerary is None:
        return _no_way(site, step, facing=router.route(dot, way, None, nothing, pace) is not None)
    *drawing_back, last = itinerary.legs
    for leg in drawing_back:
        hit = obstacles.first(leg)
        if hit:
            return in_the_way(step, leg, hit)
        room = router.extended(leg.part(leg.length_m - _DOT_M, leg.length_m), length_m, obstacles)
        if room.length_m < length_m - EPS_M:
            return no_room(site, step, consist, room, length_m, obstacles)
    approach = last.part(0, last.entry_m(-2))
    hit = obstacles.first(approach)
    if hit:
        return in_the_way(step, approach, hit)
    return _no_way(site, step, facing=False)


def in_the_way(step: Step, path: Path, hit: Hit) -> Refusal:
    """The refusal of a step whose path meets a wagon, or passes too near one."""
    span, wagon, joint = hit.obstacle
    if joint:
        cause = Text(
            "wagon {wagon} stands past the clearance post of turnout {turnout}, and closes the way "
            "to track {track}. Set it in the clear first.",
            wagon=wagon,
            turnout=joint.name,
            track=step.track,
        )
    else:
        cause = Text(
            "wagon {wagon} is in the way on track {track}. Move it first.", wagon=wagon, track=span.rail.name
        )
        if step.action == "go" and span.rail.name == step.track:
            cause = joined(
                cause, Text("To fetch it, leave this step out: a pull includes the run to the wagons.")
            )
    return Refusal(step, cause, path.part(0, hit.at_m), (wagon,))


def no_room(
    site: Site, step: Step, consist: Consist, free: Path, needed_m: float, obstacles: Obstacles
) -> Refusal:
    """The refusal of a consist that needs `needed_m` along `free`, which ends before that."""
    length_m = consist.body.length_m
    short_m = needed_m - free.length_m
    onward = list(site.layout.onward[free.ways[-1]])
    hit = obstacles.first(free.through(*onward[:1]), free.length_m)
    if hit and (hit.obstacle.fouls or short_m >= length_m):
        return in_the_way(step, free, hit)
    room_m = max(0.0, length_m - short_m)
    ends_m = list(accumulate(vehicle.length_m for vehicle in consist.vehicles))
    wagons_that_fit = bisect_right(ends_m, room_m + EPS_M) - 1
    way_out = Text("Use a longer track.")
    if wagons_that_fit > 0:
        way_out = Plural("Pull at most {n} wagon.", "Pull at most {n} wagons.", n=wagons_that_fit)
    cause = Text(
        "the consist is {length} m long and {room}: {short} m short.",
        length=length_m,
        room=_what_ends_the_room(site, free, room_m, hit),
        short=short_m,
    )
    shown = free.part(max(0, free.length_m - room_m), free.length_m)
    return Refusal(step, joined(cause, way_out), shown, names_of(consist.vehicles[wagons_that_fit + 1 :]))


def _what_ends_the_room(site: Site, free: Path, room_m: float, hit: Hit | None) -> Text:
    last = free.ways[-1]
    track = last.rail.name
    if hit:
        return Text("there are {room} m before wagon {wagon}", room=room_m, wagon=hit.obstacle.vehicle)
    if track in site.leads and abs(site.layout.tracks[track].length_m - room_m) < 0.05:
        return Text("lead {track} holds {room} m", track=track, room=room_m)
    if track in site.leads:
        return Text("there are {room} m to the end of lead {track}", track=track, room=room_m)
    if site.layout.onward[last] or free.entry_m(-1) > free.length_m + EPS_M:
        return Text("track {track} holds {room} m", track=track, room=room_m)
    if last in site.layout.buffers:
        return Text("there are {room} m to the buffer stop of {track}", track=track, room=room_m)
    return Text("there are {room} m to where {track} leaves the map", track=track, room=room_m)


def too_heavy(step: Step, consist: Consist) -> Refusal:
    """The refusal of a consist that is over its locomotive's tonnage."""
    masses_t = list(accumulate(wagon.mass_t for wagon in consist.wagons))
    limit_t = consist.locomotive.tonnage_t
    cause = Text(
        "the wagons to move weigh {mass} t, and {locomotive} may move {limit} t. "
        "Take fewer, or leave room so as not to push standing ones.",
        mass=masses_t[-1],
        locomotive=consist.locomotive.name,
        limit=limit_t,
    )
    return Refusal(step, cause, consist.body, names_of(consist.wagons[bisect_right(masses_t, limit_t) :]))


def _no_way(site: Site, step: Step, facing: bool) -> NoWay:
    if facing and step.action == "hump":
        cause = Text(
            "the locomotive would go over the crest ahead of its wagons. Couple to their far end: "
            "in the row that pulls them, give the other `end` of their track."
        )
    elif facing:
        cause = Text(
            "the locomotive would enter track {track} ahead of its wagons. Run round them first, "
            "or work the track from its other end.",
            track=step.track,
        )
    elif site.reverse_at == "lead":
        cause = Text(
            "no route to track {track} reverses on a lead alone. "
            "Choose another track or lead, or follow a plan with reverse_at: nearest.",
            track=step.track,
        )
    else:
        cause = Text(
            "no route leads to track {track} from here. Choose another track or end.", track=step.track
        )
    return NoWay(step, cause, site.track(step.track).entered("A"))

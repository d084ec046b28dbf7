"""Finds out why a consist can't get where it is sent, and words the cause and the way out."""

from bisect import bisect_right
from itertools import accumulate

from station_abm.shunting.move import NoWay, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, names_of
from station_abm.texts import Plural, Text, joined
from station_abm.track.obstacles import Hit, Obstacles
from station_abm.track.path import EPS_M, Path, Way
from station_abm.track.routes import Pace

_DOT_M = 0.001


def no_route(
    site: Site, step: Step, consist: Consist, way: Way, pushing: bool | None, obstacles: Obstacles, pace: Pace
) -> Refusal:
    """Follow the route that a consist of no length would take in an empty yard, up to what stops this one."""
    router, body, nothing = site.router, consist.body, Obstacles(site.layout)
    dot = body.part(body.length_m - _DOT_M, body.length_m)
    route = router.route(dot, way, pushing, nothing, pace)
    if route is None:
        return _no_way(site, step, facing=router.route(dot, way, None, nothing, pace) is not None)
    for leg in route.legs[:-1]:
        if hit := obstacles.first(leg):
            return in_the_way(step, leg, hit)
        point = leg.part(leg.length_m - _DOT_M, leg.length_m)
        room = router.extended(point, body.length_m, obstacles)
        if room.length_m < body.length_m - EPS_M:
            return no_room(site, step, consist, room, body.length_m, obstacles)
    approach = route.legs[-1].part(0, route.legs[-1].entries_m[-2])
    if hit := obstacles.first(approach):
        return in_the_way(step, approach, hit)
    return _no_way(site, step, facing=False)


def in_the_way(step: Step, path: Path, hit: Hit) -> Refusal:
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
    return Refusal(step, cause, path.part(0, hit.at_m), (wagon,))


def no_room(
    site: Site, step: Step, consist: Consist, free: Path, needed_m: float, obstacles: Obstacles
) -> Refusal:
    """The consist needs `needed_m` along `free`, which ends before that."""
    length_m, short_m = consist.body.length_m, needed_m - free.length_m
    last = free.ways[-1]
    hit = obstacles.first(free.through(*list(site.layout.graph.succ[last])[:1]), free.length_m)
    if hit and (hit.obstacle.fouls or short_m >= length_m):
        return in_the_way(step, free, hit)
    room_m = max(0.0, length_m - short_m)
    lead = site.layout.tracks[last.rail.name] if last.rail.name in site.leads else None
    if hit:
        room = Text("there are {room} m before wagon {wagon}", room=room_m, wagon=hit.obstacle.vehicle)
    elif lead and abs(lead.length_m - room_m) < 0.05:
        room = Text("lead {track} holds {room} m", track=lead.name, room=room_m)
    elif lead:
        room = Text("there are {room} m to the end of lead {track}", track=lead.name, room=room_m)
    elif site.layout.graph.succ[last] or free.entries_m[-1] > free.length_m + EPS_M:
        room = Text("track {track} holds {room} m", track=last.rail.name, room=room_m)
    elif last in site.layout.buffers:
        room = Text("there are {room} m to the buffer stop of {track}", track=last.rail.name, room=room_m)
    else:
        room = Text("there are {room} m to where {track} leaves the map", track=last.rail.name, room=room_m)
    fit = bisect_right(list(accumulate(vehicle.length_m for vehicle in consist.vehicles)), room_m + EPS_M) - 1
    cause = joined(
        Text(
            "the consist is {length} m long and {room}: {short} m short.",
            length=length_m,
            room=room,
            short=short_m,
        ),
        Plural("Pull at most {n} wagon.", "Pull at most {n} wagons.", n=fit)
        if fit > 0
        else Text("Use a longer track."),
    )
    shown = free.part(max(0, free.length_m - room_m), free.length_m)
    return Refusal(step, cause, shown, names_of(consist.vehicles[fit + 1 :]))


def too_heavy(step: Step, consist: Consist) -> Refusal:
    masses_t, limit_t = (
        list(accumulate(wagon.mass_t for wagon in consist.wagons)),
        consist.locomotive.tonnage_t,
    )
    cause = Text(
        "the wagons to move weigh {mass} t, and {locomotive} may move {limit} t. "
        "Take fewer, or leave room so as not to push standing ones.",
        mass=masses_t[-1],
        locomotive=consist.locomotive.name,
        limit=limit_t,
    )
    return Refusal(step, cause, consist.body, names_of(consist.wagons[bisect_right(masses_t, limit_t) :]))


def _no_way(site: Site, step: Step, facing: bool) -> NoWay:
    if facing:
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
    return NoWay(step, cause, site.layout.tracks[step.track].entered("A"))

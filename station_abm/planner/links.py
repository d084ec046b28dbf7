"""The ways between tracks, measured once with the real router."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from station_abm.shunting.site import Site
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path, Span
from station_abm.track.routes import Pace

_PROBES_M = 100, 1  # the way that a fair consist takes, or else any way
_FAR_M = 5000


class Link(NamedTuple):
    """From the post of one track to the post of another."""

    out_m: float  # to the first reversal; -1 where the consist needn't reverse
    in_m: float  # from the last
    between_s: float  # throwing turnouts, reversing, and any further half-runs
    room_m: float  # the longest consist that can reverse on the way
    out_kmh: float  # the track's own limits
    in_kmh: float


def link(
    site: Site, body: Path, tip_m: float, goal: Path, pushing: bool | None, obstacles: Obstacles
) -> Link | None:
    """For a consist on `body`, whose far end is `tip_m` past its post. `goal` starts at the other post."""
    norms, speed_kmh = site.timing.operations, site.timing.limit_kmh(1, pushing=True)
    route = site.router.route(
        body, goal.ways[0], pushing, obstacles, Pace(speed_kmh, 10 + 60 * norms.reverse_min)
    )
    if route is None:
        return None
    *turning, last = route.legs
    in_m = last.entries_m[-2] + goal.start_m - body.length_m
    if not turning:  # from a track this is the way home, along which the far end is the last to arrive
        in_m += body.length_m - tip_m if tip_m else 0
        thrown = not tip_m and any(turn.position != turn.joint.normal for turn in site.layout.turns(last))
        return Link(
            -1, round(in_m, 6), 60 * norms.panel_route_min * thrown, math.inf, math.inf, _limit_kmh(last)
        )
    tails = (leg.part(leg.length_m - body.length_m, leg.length_m) for leg in turning)
    room_m = min(site.router.extended(tail, _FAR_M, obstacles).length_m for tail in tails)
    by_hand = site.layout.turn(*last.ways[-2:]).joint.by_hand
    between_s = (
        60
        * len(turning)
        * (norms.reverse_min + (norms.hand_turnout_min if by_hand else norms.panel_route_min))
    )
    between_s += sum(
        site.timing.half_run_s(leg.length_m, 1, min(speed_kmh, _limit_kmh(leg))) for leg in turning[1:]
    )
    out_m = round(turning[0].length_m - body.length_m - tip_m, 6)
    return Link(out_m, round(in_m, 6), between_s, room_m + EPS_M, _limit_kmh(turning[0]), _limit_kmh(last))


@lru_cache(maxsize=16)
def links_between(
    site: Site, tracks: tuple[Path, ...], home: Path, taken: tuple[Span, ...]
) -> list[list[Link | None]]:
    """From each track to every track and, last, home. No link leads over one of the tracks."""
    table = []
    for track in tracks:
        obstacles = closed(site, [*taken, *(next(other.spans()) for other in tracks if other is not track)])
        row = [None if goal is track else _from(site, track, goal, True, obstacles) for goal in tracks]
        table.append([*row, _from(site, track, home, None, obstacles)])
    return table


def _from(site: Site, track: Path, goal: Path, pushing: bool | None, obstacles: Obstacles) -> Link | None:
    bodies = (track.part(0, min(probe_m, track.length_m)) for probe_m in _PROBES_M)
    return next(
        filter(None, (link(site, body, body.length_m, goal, pushing, obstacles) for body in bodies)), None
    )


def closed(site: Site, spans: Sequence[Span]) -> Obstacles:
    return Obstacles(site.layout, ((span, "") for span in spans))


def _limit_kmh(path: Path) -> float:
    return min(way.rail.speed_kmh or math.inf for way in path.ways)

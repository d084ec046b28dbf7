"""The ways between tracks, measured once with the real router."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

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


_KNOWN: WeakKeyDictionary[Site, dict[object, Link | None]] = WeakKeyDictionary()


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


def links_between(
    site: Site, tracks: Sequence[Path], home: Path, taken: Iterable[Span]
) -> list[list[Link | None]]:
    """From each track to every track and, last, home. No link leads over one of the tracks."""
    shut = spans_key([*taken, *(next(track.spans()) for track in tracks)])
    return [
        [
            *(None if goal is track else link_from(site, track, goal, True, shut) for goal in tracks),
            link_from(site, track, home, None, shut),
        ]
        for track in tracks
    ]


def link_from(
    site: Site, track: Path, goal: Path, pushing: bool | None, shut: frozenset[Span]
) -> Link | None:
    """Out of `track` by its post, and over none of `shut`. A site remembers its links."""
    known, key = _KNOWN.setdefault(site, {}), (track, goal, pushing, shut)
    if key not in known:
        others = [span for span in shut if not span.overlaps(next(track.spans()))]
        others.sort(key=lambda span: (span.rail.name, span.from_m))
        for probe_m in _PROBES_M:
            body_m = min(probe_m, track.length_m / 2)
            obstacles = closed(site, [*others, *track.part(body_m, track.length_m).spans()])
            known[key] = link(site, track.part(0, body_m), body_m, goal, pushing, obstacles)
            if known[key]:
                break
    return known[key]


def spans_key(spans: Iterable[Span]) -> frozenset[Span]:
    """The same for the same track, from whichever end it was measured."""
    return frozenset(Span(rail, round(from_m, 7), round(to_m, 7)) for rail, from_m, to_m in spans)


def closed(site: Site, spans: Sequence[Span]) -> Obstacles:
    return Obstacles(site.layout, ((span, "") for span in spans))


def _limit_kmh(path: Path) -> float:
    return min(way.rail.speed_kmh or math.inf for way in path.ways)

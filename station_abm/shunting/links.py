"""The ways between tracks, measured once with the real router."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary, proxy

from station_abm.shunting.site import Site
from station_abm.stages import counted
from station_abm.texts import Text
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path, Span, Way
from station_abm.track.routes import Pace

_PROBES_M = 100, 1  # the way that a fair consist takes, or else any way
_FAR_M = 5000
_ROUGH_METRE_S = 0.15
_ROUGH_REVERSAL_S = 30
_DETOUR = 1.5  # times the way through another track


class Link(NamedTuple):
    """From the post of one track to the post of another."""

    out_m: float  # to the first reversal; -1 where the consist needn't reverse
    in_m: float  # from the last
    between_s: float  # throwing turnouts, reversing, and any further half-runs
    room_m: float  # the longest consist that can reverse on the way
    out_kmh: float  # the track's own limits
    in_kmh: float
    passes: frozenset[str] = frozenset()  # the tracks that it runs over or reverses on

    @property
    def rough_s(self) -> float:
        """About how long it takes, to tell a near track from a far one."""
        reversal_s = _ROUGH_REVERSAL_S if self.out_m >= 0 else 0
        return _ROUGH_METRE_S * (max(self.out_m, 0) + self.in_m) + reversal_s + self.between_s


AT_HAND = Link(-1, 0, 0, math.inf, math.inf, math.inf)  # for a way whose cost doesn't matter


class _Probe(NamedTuple):
    """A consist that stands just inside a post, and what it must keep off."""

    body: Path
    obstacles: Obstacles


class Links:
    """The links of a site that lead over none of some spans. Each is measured when it is first asked for."""

    def __init__(self, site: Site, shut: Iterable[Span]) -> None:
        self._site = site
        self._shut = sorted(shut, key=lambda span: (span.rail.name, span.from_m))
        self._links: dict[tuple[Path, Path, bool | None], Link | None] = {}
        self._probes_on: dict[Path, list[_Probe]] = {}

    def between(self, track: Path, goal: Path, pushing: bool | None) -> Link | None:
        """Out of `track` by its post and into `goal`, if there is a way."""
        key = track, goal, pushing
        if key not in self._links:
            self._links[key] = self._measure(track, goal, pushing)
        return self._links[key]

    def among(self, tracks: Sequence[Path], home: Path) -> list[list[Link | None]]:
        """From each track to every track and, last, home."""
        rows = []
        for track in counted(Text("Finding the ways between the tracks"), tracks):
            row = [None if goal is track else self.between(track, goal, True) for goal in tracks]
            rows.append([*row, self.between(track, home, None)])
        return rows

    def _measure(self, track: Path, goal: Path, pushing: bool | None) -> Link | None:
        if track not in self._probes_on:
            self._probes_on[track] = self._probes(track)
        for body, obstacles in self._probes_on[track]:
            found = link(self._site, body, body.length_m, goal, pushing, obstacles)
            if found:
                return found
        return None

    def _probes(self, track: Path) -> list[_Probe]:
        """They are kept, so that the router can use for one goal what it has tried for another."""
        own = next(track.spans())
        others = Obstacles.closing(self._site.layout, [span for span in self._shut if not span.overlaps(own)])
        probes = []
        for probe_m in _PROBES_M:
            body_m = min(probe_m, track.length_m / 2)
            behind = next(track.part(body_m, track.length_m).spans())
            probes.append(_Probe(track.part(0, body_m), others.plus([(behind, "")])))
        return probes


_KNOWN: WeakKeyDictionary[Site, dict[frozenset[Span], Links]] = WeakKeyDictionary()


def links_clear_of(site: Site, spans: Iterable[Span]) -> Links:
    """A site remembers its links, since a trainee's hints ask for the same ones again."""
    shut = frozenset(Span(rail, round(from_m, 7), round(to_m, 7)) for rail, from_m, to_m in spans)
    known = _KNOWN.setdefault(site, {})
    if shut not in known:
        known[shut] = Links(proxy(site), shut)
    return known[shut]


def links_in_series(
    site: Site, taken: Sequence[Span], tracks: Sequence[Path], home: Path
) -> list[list[Link | None]]:
    """As `Links.among`. Where the way round is long or missing, a link `passes` some of these tracks."""
    spans = {track.ways[0].rail.name: next(track.spans()) for track in tracks}
    rows = links_clear_of(site, [*taken, *spans.values()]).among(tracks, home)
    if not any(map(site.named_end, spans)):  # nothing passes through a dead end
        return rows
    unhindered = links_clear_of(site, taken)
    for track, row in zip(tracks, rows, strict=True):
        for index, goal in enumerate([*tracks, home]):
            pushing = None if goal is home else True
            around = row[index]
            row[index] = around and around._replace(passes=frozenset())  # but for its own track
            if goal is track or (around and around.between_s < _ROUGH_REVERSAL_S):
                continue
            direct = unhindered.between(track, goal, pushing)
            if direct is None or (around and around.rough_s < _DETOUR * direct.rough_s):
                continue
            passed = direct.passes.intersection(spans) - {track.ways[0].rail.name}
            shut = [span for name, span in spans.items() if name not in passed]
            through = links_clear_of(site, [*taken, *shut]).between(track, goal, pushing)
            if through:
                row[index] = through._replace(passes=passed)
    return rows


def link(
    site: Site, body: Path, tip_m: float, goal: Path, pushing: bool | None, obstacles: Obstacles
) -> Link | None:
    """For a consist on `body`, whose far end is `tip_m` past its post. `goal` starts at the other post."""
    norms = site.timing.operations
    speed_kmh = site.timing.limit_kmh(1, pushing=True)
    pace = Pace(speed_kmh, 10 + 60 * norms.reverse_min)
    itinerary = site.router.route(body, goal.ways[0], pushing, obstacles, pace)
    if itinerary is None:
        return None
    *turning, last = itinerary.legs
    in_m = last.entry_m(-2) + goal.start_m - body.length_m
    passes = _tracks_passed(site, itinerary.legs)
    if not turning:
        return _without_reversal(site, last, in_m, body.length_m, tip_m)._replace(passes=passes)
    tails = (leg.part(leg.length_m - body.length_m, leg.length_m) for leg in turning)
    room_m = min(site.router.extended(tail, _FAR_M, obstacles).length_m for tail in tails)
    by_hand = site.layout.turn(*last.ways[-2:]).joint.by_hand
    throwing_min = norms.hand_turnout_min if by_hand else norms.panel_route_min
    between_s = 60 * len(turning) * (norms.reverse_min + throwing_min)
    for leg in turning[1:]:
        between_s += site.timing.half_run_s(leg.length_m, 1, min(speed_kmh, _limit_kmh(leg)))
    out_m = round(turning[0].length_m - body.length_m - tip_m, 6)
    out_kmh = _limit_kmh(turning[0])
    return Link(out_m, round(in_m, 6), between_s, room_m + EPS_M, out_kmh, _limit_kmh(last), passes)


def _tracks_passed(site: Site, legs: Sequence[Path]) -> frozenset[str]:
    ways: list[Way] = []
    for leg in legs:
        ways += leg.ways
    return frozenset(way.rail.name for way in ways[1:-1] if way.rail.name in site.layout.tracks)


def _without_reversal(site: Site, leg: Path, in_m: float, body_m: float, tip_m: float) -> Link:
    throwing_s = 0.0
    if tip_m:  # from a track this is the way home, along which the far end is the last to arrive
        in_m += body_m - tip_m
    elif any(turn.position != turn.joint.normal for turn in site.layout.turns(leg)):
        throwing_s = 60 * site.timing.operations.panel_route_min
    return Link(-1, round(in_m, 6), throwing_s, math.inf, math.inf, _limit_kmh(leg))


def _limit_kmh(path: Path) -> float:
    limits = [limit for limit in path.ways.limits if limit.from_m < path.end_m and limit.to_m > path.start_m]
    return min((limit.speed_kmh for limit in limits), default=math.inf)

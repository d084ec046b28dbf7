"""A yard as the searches see it: numbered stacks, worked from the throat by one locomotive."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from station_abm.norms.timing import Timing
from station_abm.planner.links import AT_HAND, Links, link, links_clear_of
from station_abm.shunting.goal import Goal, homes
from station_abm.shunting.plan import Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.trace.record import Vehicle
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path

FREE = 0  # the group of the wagons that the goal doesn't name
MAX_TRACKS = 16  # unless the task itself names more


class WagonKind(NamedTuple):
    """Wagons of one kind can take each other's places."""

    group: int
    length_m: float
    mass_t: float
    careful: bool


class SketchStep(NamedTuple):
    pull: bool
    track: int
    wagons: int
    at_m: float = 0


Stack = tuple[tuple[float, int], ...]  # from the throat: each wagon's near end past the post, and its kind


class Sketch:
    """`links` has a last row for a consist that starts on none of the tracks, and a last column for home."""

    def __init__(
        self, site: Site, yard: Yard, goal: Goal, locomotive: str, home: str, known: Links | None = None
    ) -> None:
        """A station gives the links that it has `known`, which keep off all its working tracks."""
        site, goal = _from_own_side(site, goal, home)
        self.site, self.home, self.consist = site, home, yard.consists[locomotive]
        self.engine = self.consist.locomotive
        self.run_s = timer(site.timing)
        self.names = self._tracks_in_play(yard, goal)
        self.tracks = tuple(map(self._useful, self.names))
        self.holds_m = [track.length_m + EPS_M for track in self.tracks]

        self._groups = {name: i for i, name in enumerate(homes(goal), 1)}
        self._kinds: dict[WagonKind, int] = {}
        self.held = tuple(map(self._kind, self.consist.wagons))
        self.stacks = tuple(
            self._stack(yard, name, track) for name, track in zip(self.names, self.tracks, strict=True)
        )
        self.kinds = list(self._kinds)
        self.wagons = [*self.held, *(kind for stack in self.stacks for _, kind in stack)]
        counts = Counter(self.kinds[kind].group for kind in self.wagons)
        # What each track must hold, from its far end; None if it is outside the goal.
        self.wanted = [
            tuple(self._groups[d] for d in reversed(goal[name]) for _ in range(counts[self._groups[d]]))
            if name in goal
            else None
            for name in self.names
        ]
        self._link(yard, known)
        # Of a plain yard the sketch leaves nothing out: it is dead ends behind the locomotive's own lead.
        self.is_plain = (
            len(yard.consists) == 1
            and not yard.closed
            and all(at_m >= 0 for stack in self.stacks for at_m, _ in stack)
            and {*site.layout.tracks} == {*self.names, home}
            and home not in self.names
            and list(site.leads) == [home]
            and len(self.names) > 1
            and not any(map(site.named_end, site.layout.tracks))
            and site.layout.count("turnout", "joint") == len(site.layout.joints)
            and all(row[-1] and row[-1].out_m < 0 for row in self.links[:-1])
            and (self.is_home or self.at < len(self.names))
        )

    def settled(self, track: int, kinds: Sequence[int]) -> int:
        """How many of a track's wagons, counted from its far end, need never move again."""
        wanted = self.wanted[track]
        for count, kind in enumerate(reversed(kinds)):
            if self.kinds[kind].group != (
                FREE if wanted is None else wanted[count] if count < len(wanted) else None
            ):
                return count
        return len(kinds)

    def behind_m(self, track: int) -> float:
        """From a track's post back to the end of the room behind it."""
        return max((way.out_m + way.room_m for way in self.links[track][:-1] if way), default=math.inf)

    def limit_kmh(self, wagons: int, pushing: bool, careful: bool) -> float:
        return self.site.timing.limit_kmh(wagons, pushing, careful)

    def home_s(self, track: int, tip_m: float) -> float:
        """The light locomotive's run home."""
        if track < len(self.names) and self.names[track] == self.home:
            return self.run_s(tip_m, 0, self.limit_kmh(0, False, False))
        way, speed_kmh = self.links[track][-1], self.limit_kmh(0, False, False)
        if way is None:
            return math.inf if track < len(self.names) else 0
        in_m = way.in_m + self.engine.length_m
        if way.out_m < 0:
            return self.run_s(tip_m + way.in_m, 0, min(speed_kmh, way.in_kmh))
        out_s = self.run_s(tip_m + way.out_m, 0, min(speed_kmh, way.out_kmh))
        return out_s + way.between_s + self.run_s(in_m, 0, min(speed_kmh, way.in_kmh))

    def steps(self, orders: Iterable[SketchStep], source: Callable[[int], str]) -> list[Step]:
        rows = []
        for pull, track, wagons, at_m in orders:
            kept_m = self.engine.length_m if self.names[track] == self.home and not pull else 0
            rows.append(("pull" if pull else "set", self.names[track], wagons, round(at_m + kept_m, 6) + 0.0))
        rows += [("go", self.home, 0, 0.0)] if rows or not self.is_home else []
        return [
            Step(i, self.engine.name, *row, self.site.named_end(row[1]), source(i))
            for i, row in enumerate(rows, 1)
        ]

    def _tracks_in_play(self, yard: Yard, goal: Goal) -> list[str]:
        """Those that the task names, and the nearest others that lie on nobody's way."""
        site, home = self.site, homes(goal)
        busy = [t for t in yard.groups if any(wagon.destination in home for wagon in yard.wagons_on(t, "A"))]
        named = [name for name in dict.fromkeys([*busy, *goal]) if name not in site.leads]
        if yard.closed:  # the rest of the station has other work
            return named
        others = {span.rail.name for span, _ in yard.spans_of_others(self.engine.name)}
        posts_m = {
            t: site.post_m(t)
            for t in site.layout.tracks
            if t not in (*site.leads, *named, *others, self.home)
        }
        spares = [
            t for t, post_m in posts_m.items() if post_m is not None and not site.layout.tracks[t].rail.main
        ]
        chosen, crossed = list(named), {rail for name in named for rail in self._to_lead(name)}
        for name in sorted(spares, key=lambda name: posts_m[name] or 0):
            if len(chosen) < MAX_TRACKS and name not in crossed and self._to_lead(name).isdisjoint(chosen):
                chosen.append(name)
                crossed |= self._to_lead(name)
        return chosen

    def _to_lead(self, name: str) -> set[str]:
        site = self.site
        outward = site.from_throat(site.layout.tracks[name]).part(0, 1).flipped()
        way_out = site.router.extended(outward, (site.post_m(name) or 0) + 1, Obstacles(site.layout))
        return {way.rail.name for way in way_out.ways[1:]}

    def _useful(self, name: str) -> Path:
        """On its own track, the locomotive's place is kept free."""
        useful = self.site.from_throat(self.site.layout.tracks[name])
        return useful.part(self.engine.length_m, useful.length_m) if name == self.home else useful

    def _kind(self, wagon: Vehicle) -> int:
        mass_t = wagon.mass_t if self.engine.tonnage_t < math.inf else 0
        kind = WagonKind(self._groups.get(wagon.destination, FREE), wagon.length_m, mass_t, wagon.needs_care)
        return self._kinds.setdefault(kind, len(self._kinds))

    def _stack(self, yard: Yard, name: str, track: Path) -> Stack:
        stack = []
        for group in yard.standing(name, track.ways[0].entry):
            at_m = group.place.start_m - track.start_m
            for wagon in group.wagons:
                stack.append((round(at_m, 6), self._kind(wagon)))
                at_m += wagon.length_m
        return tuple(stack)

    def _link(self, yard: Yard, known: Links | None) -> None:
        site, body = self.site, self.consist.body
        home = site.from_throat(site.layout.tracks[self.home])
        elsewhere = (
            group for name, groups in yard.groups.items() if name not in self.names for group in groups
        )
        taken = [
            span
            for span, _ in (
                *yard.spans_of_others(self.engine.name),
                *(e for g in elsewhere for e in g.ends()),
            )
        ]
        links = known or links_clear_of(site, [*taken, *(next(track.spans()) for track in self.tracks)])
        self.links = links.among(self.tracks, home)
        self.is_home = not self.held and any(
            abs(b.start_m - home.start_m) < EPS_M and b.ways == home.ways for b in (body, body.flipped())
        )
        self.at, self.tip_m = len(self.names), 0.0
        for i, track in enumerate(self.tracks):
            for facing in [body] if self.held else [body, body.flipped()]:
                if facing.ways[-1] == track.ways[0]:
                    self.at, self.tip_m = i, round(facing.length_m - facing.entries_m[-2] - track.start_m, 6)
        if known:  # its first step is to the one track that has wagons to move
            self.links.append([*(AT_HAND for _ in self.tracks), None])
            return
        filled = (next(track.spans()) for track, stack in zip(self.tracks, self.stacks, strict=True) if stack)
        obstacles = Obstacles.closing(site.layout, [*taken, *filled])
        row = [link(site, body, 0, track, True if self.held else None, obstacles) for track in self.tracks]
        self.links.append([*row, None])


def _from_own_side(site: Site, goal: Goal, home: str) -> tuple[Site, Goal]:
    """A locomotive on a second lead works the tracks from that end, where the goal's order is reversed."""
    if home not in site.leads[1:]:
        return site, goal
    own = replace(site, leads=[home, *(lead for lead in site.leads if lead != home)])
    return own, {
        t: names[:: 1 if own.throat_ends[t] == site.throat_ends[t] else -1] for t, names in goal.items()
    }


def timer(timing: Timing) -> Callable[[float, int, float], float]:
    """`timing.half_run_s`, quick enough to call millions of times."""
    if timing.model != "kinematic":
        timed = cache(timing.half_run_s)
        return lambda length_m, wagons, kmh: (
            timed(round(length_m, 6), wagons, kmh) if length_m > EPS_M else 0.0
        )
    locomotive, wagon = timing.norm.coefficients.values()
    sqrt = math.sqrt

    def run_s(length_m: float, wagons: int, kmh: float) -> float:
        inertia = locomotive + wagon * wagons
        if 7.2 * length_m > inertia * kmh * kmh:
            return inertia * kmh / 2 + 3.6 * length_m / kmh
        return sqrt(7.2 * length_m * inertia) if length_m > EPS_M else 0.0

    return run_s

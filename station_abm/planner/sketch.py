"""A yard as most searches see it: numbered stacks, each worked from one end by one locomotive."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from station_abm.planner import costs
from station_abm.planner.sides import WorkingEnds, throat_side
from station_abm.shunting.goal import Goal
from station_abm.shunting.links import AT_HAND, Link, Links, link, links_in_series
from station_abm.shunting.plan import Step, run_home
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.trace.record import Vehicle
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path

FREE = 0  # the block of the wagons that the goal doesn't name


class WagonKind(NamedTuple):
    """Wagons of one kind can take each other's places."""

    block: int
    length_m: float
    mass_t: float
    careful: bool


class SketchStep(NamedTuple):
    """A pull or a set on one of the sketch's tracks."""

    pull: bool
    track: int
    wagons: int
    at_m: float = 0


class StandingWagon(NamedTuple):
    """A wagon on a track."""

    at_m: float  # its near end, past the post
    kind: int


Stack = tuple[StandingWagon, ...]  # from the working end


class Sketch:
    """`links` has a last row for a consist that starts on none of the tracks, and a last column for home."""

    def __init__(
        self,
        site: Site,
        yard: Yard,
        goal: Goal,
        locomotive: str,
        home: str,
        known: Links | None = None,
        ends: WorkingEnds | None = None,
    ) -> None:
        """A station gives the links that it has `known`, which keep off all its working tracks."""
        self.site = site
        self.home = home
        self.consist = yard.consists[locomotive]
        self.engine = self.consist.locomotive
        self.prices = costs.prices_of(site)
        self.ends = ends or throat_side(site, yard, goal, locomotive, home)
        self.names = list(self.ends)
        self.tracks = [self._useful(name) for name in self.names]
        self.holds_m = [track.length_m + EPS_M for track in self.tracks]
        self.securing = [costs.securing_on(site, track.ways[0]) for track in self.tracks]

        self.homes: dict[int, int] = {}  # the track of each block
        self._blocks: dict[str | None, int] = {}
        self._number_blocks(yard, goal)
        self._kinds: dict[WagonKind, int] = {}
        self.held = tuple(map(self._kind, self.consist.wagons))
        self.stacks = tuple(self._stack(yard, track) for track in self.tracks)
        self.rows = [kinds_in(stack) for stack in self.stacks]
        self.kinds = list(self._kinds)
        self.wagons = list(self.held)
        for row in self.rows:
            self.wagons += row
        self.wanted = self._wanted(goal)

        self.is_home = is_at_home(site, yard, locomotive, home)
        self.at, self.tip_m = self._start()
        self.links = self._links(yard, known)
        self._is_alone = len(yard.consists) == 1 and not yard.closed

    @cached_property
    def is_plain(self) -> bool:
        """Whether the sketch leaves nothing out: the yard is dead ends behind the locomotive's own lead."""
        layout = self.site.layout
        ways_home = [links[-1] for links in self.links[:-1]]
        return (
            self._is_alone
            and all(stack[0].at_m >= 0 for stack in self.stacks if stack)
            and {*layout.tracks} == {*self.names, self.home}
            and self.home not in self.names
            and list(self.site.leads) == [self.home]
            and len(self.names) > 1
            and not any(map(self.site.named_end, layout.tracks))
            and layout.count("turnout", "joint") == len(layout.joints)
            and all(way and way.out_m < 0 for way in ways_home)
            and (self.is_home or self.at < len(self.names))
        )

    @property
    def has_ordered_track(self) -> bool:
        """Whether some track must hold several blocks, in their order."""
        return len(set(self.homes.values())) < len(self.homes)

    def length_m(self, kinds: Iterable[int]) -> float:
        """The length of some wagons together."""
        return sum([self.kinds[kind].length_m for kind in kinds])

    def settled(self, track: int, kinds: Sequence[int]) -> int:
        """How many of a track's wagons, counted from its far end, need never move again."""
        wanted = self.wanted[track]
        if wanted is None:
            wanted = (FREE,) * len(kinds)
        count = 0
        for kind, block in zip(reversed(kinds), wanted, strict=False):
            if self.kinds[kind].block != block:
                break
            count += 1
        return count

    @cached_property
    def behind_m(self) -> list[float]:
        """From each track's post back to the end of the room behind it."""
        rooms_m = []
        for links in self.links[:-1]:
            rooms_m.append(max((way.out_m + way.room_m for way in links[:-1] if way), default=math.inf))
        return rooms_m

    def home_s(self, track: int, tip_m: float, half_run_s: Callable[..., float] = costs.half_run_s) -> float:
        """The light locomotive's run home."""
        prices = self.prices
        if track == len(self.names):
            return 0.0
        if self.names[track] == self.home:
            return half_run_s(prices, tip_m, 0, prices.light_kmh)
        way = self.links[track][-1]
        if way is None:
            return math.inf
        in_kmh = min(prices.light_kmh, way.in_kmh)
        if way.out_m < 0:
            return half_run_s(prices, tip_m + way.in_m, 0, in_kmh)
        out_s = half_run_s(prices, tip_m + way.out_m, 0, min(prices.light_kmh, way.out_kmh))
        return out_s + way.between_s + half_run_s(prices, way.in_m + self.engine.length_m, 0, in_kmh)

    def kept_m(self, track: int) -> float:
        """The room at a track's post that is kept for the locomotive's return."""
        name = self.names[track]
        is_kept = name == self.home and self.ends[name] == self.site.throat_ends[name]
        return self.engine.length_m if is_kept else 0

    def steps(self, orders: Iterable[SketchStep]) -> list[Step]:
        """The orders and the run home, as steps that have no numbers yet."""
        steps = [self._step(order) for order in orders]
        if steps or not self.is_home:
            steps.append(run_home(self.site, self.engine.name, self.home))
        return steps

    def _step(self, order: SketchStep) -> Step:
        track = self.names[order.track]
        end = self.ends[track] if self.site.named_end(track) else None
        if order.pull:
            return Step(0, self.engine.name, "pull", track, order.wagons, 0.0, end)
        at_m = round(order.at_m + self.kept_m(order.track), 6) + 0.0  # which makes -0.0 into 0.0
        return Step(0, self.engine.name, "set", track, order.wagons, at_m, end)

    def _useful(self, name: str) -> Path:
        """On its own track, the locomotive's place is kept free."""
        useful = self.site.layout.tracks[name].entered(self.ends[name])
        if name != self.home:
            return useful
        if self.ends[name] == self.site.throat_ends[name]:
            return useful.part(self.engine.length_m, useful.length_m)
        return useful.part(0, useful.length_m - self.engine.length_m)

    def _number_blocks(self, yard: Yard, goal: Goal) -> None:
        """From the working end of each track, leaving out the destinations that no wagon has."""
        present = {wagon.destination for wagon in self.consist.wagons}
        for name in self.names:
            present.update([wagon.destination for wagon in yard.wagons_on(name, "A")])
        for track, name in enumerate(self.names):
            destinations = [destination for destination in goal.get(name, ()) if destination in present]
            if self.ends[name] != self.site.throat_ends[name]:
                destinations.reverse()
            for destination in destinations:
                self._blocks[destination] = len(self._blocks) + 1
                self.homes[len(self._blocks)] = track

    def _wanted(self, goal: Goal) -> list[tuple[int, ...] | None]:
        """The block of each wagon that each track must hold, from its far end; None outside the goal."""
        counts = Counter([self.kinds[kind].block for kind in self.wagons])
        wanted: list[tuple[int, ...] | None] = [() if name in goal else None for name in self.names]
        for block, track in self.homes.items():
            wanted[track] = (block,) * counts[block] + (wanted[track] or ())
        return wanted

    def _kind(self, wagon: Vehicle) -> int:
        mass_t = wagon.mass_t if self.engine.tonnage_t < math.inf else 0
        kind = WagonKind(self._blocks.get(wagon.destination, FREE), wagon.length_m, mass_t, wagon.needs_care)
        return self._kinds.setdefault(kind, len(self._kinds))

    def _stack(self, yard: Yard, track: Path) -> Stack:
        (way,) = track.ways
        stack = []
        for group in yard.standing(way.rail.name, way.entry):
            at_m = group.place.start_m - track.start_m
            for wagon in group.wagons:
                stack.append(StandingWagon(round(at_m, 6), self._kind(wagon)))
                at_m += wagon.length_m
        return tuple(stack)

    def _start(self) -> tuple[int, float]:
        """The track into which the consist faces, and how far past its post the far end is."""
        body = self.consist.body
        facings = [body] if self.held else [body, body.flipped()]
        for index, track in enumerate(self.tracks):
            for facing in facings:
                if facing.ways[-1] == track.ways[0]:
                    return index, round(facing.length_m - facing.entry_m(-2) - track.start_m, 6)
        return len(self.names), 0.0

    def _links(self, yard: Yard, known: Links | None) -> list[list[Link | None]]:
        site = self.site
        home = site.from_throat(site.layout.tracks[self.home])
        if known:  # its first step is to the one track that has wagons to move
            first: list[Link | None] = [AT_HAND] * len(self.tracks)
            return [*known.among(self.tracks, home), [*first, None]]
        taken = yard.spans_off(self.names, self.engine.name)
        filled = [next(track.spans()) for track, row in zip(self.tracks, self.rows, strict=True) if row]
        obstacles = Obstacles.closing(site.layout, [*taken, *filled])
        pushing = True if self.held else None
        first = [link(site, self.consist.body, 0, track, pushing, obstacles) for track in self.tracks]
        return [*links_in_series(site, taken, self.tracks, home), [*first, None]]


def kinds_in(stack: Stack) -> tuple[int, ...]:
    """The kinds of a stack's wagons."""
    return tuple([wagon.kind for wagon in stack])


def is_at_home(site: Site, yard: Yard, locomotive: str, home: str) -> bool:
    """Whether a locomotive stands alone at the throat end of its own track."""
    consist = yard.consists[locomotive]
    useful = site.from_throat(site.layout.tracks[home])
    for body in consist.body, consist.body.flipped():
        if body.ways == useful.ways and abs(body.start_m - useful.start_m) < EPS_M:
            return not consist.wagons
    return False

"""Where the classic method sorts when it can't do so from the lead: on which side, and on which sidings."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from station_abm.shunting.classic.stacks import WorkingSide
from station_abm.shunting.goal import Goal, astray
from station_abm.shunting.links import Link, links_clear_of
from station_abm.shunting.nearby import named_tracks, spares_near
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, length_of
from station_abm.track.path import EPS_M, Path

_SPARES = 3  # for wagons that the goal doesn't name, and for putting a train in order
_MOST_LOOKED_AT = 24  # of the tracks nearby


class SortingScheme(NamedTuple):
    """A side on which to sort, and the sidings that stand in for the tracks which are not on it."""

    side: WorkingSide
    brought_to: dict[str, str]  # for each track whose wagons are fetched first
    made_up_on: dict[str, str]  # for each track of the goal whose train is taken there afterwards


def schemes(site: Site, yard: Yard, goal: Goal, is_direct: bool) -> Iterator[SortingScheme]:
    """Those at each end of the fullest track and of the longest train's track, without spares and with some.

    In a direct scheme each cut goes straight to its track, if that is on the side. In the others, no track
    of the goal is filled before the sorting is over, so that it may be run over until then.
    """
    to_clear = _tracks_to_clear(yard, goal)
    bases = [max(to_clear, key=lambda track: len(yard.wagons_on(track, "A")))]
    longest = max(goal, key=lambda track: _train_m(yard, goal, track))
    if is_direct and longest not in bases:
        bases.append(longest)
    for base in bases:
        track = site.layout.tracks[base]
        for end in site.layout.entries(track):
            finder = _SideFinder(site, yard, goal, track.entered(end), is_direct)
            if finder.find_stand_ins():
                yield finder.scheme()
                if finder.add_spares():
                    yield finder.scheme()


def _tracks_to_clear(yard: Yard, goal: Goal) -> list[str]:
    """The tracks with a wagon that must leave, or with a train that may be out of order."""
    tracks = []
    for track in yard.groups:
        wagons = yard.wagons_on(track, "A")
        if astray(goal, track, wagons) or (wagons and len(goal.get(track, ())) > 1):
            tracks.append(track)
    return tracks or list(yard.groups)


def _train_m(yard: Yard, goal: Goal, track: str) -> float:
    return length_of(wagon for wagon in yard.all_wagons() if wagon.destination in goal[track])


class _SideFinder:
    """Adds one track after another to a side. None may lie on the way to another, since all may be full."""

    def __init__(self, site: Site, yard: Yard, goal: Goal, base: Path, is_direct: bool) -> None:
        self.site = site
        self.yard = yard
        self.goal = goal
        self.base = base
        self.locomotive = next(iter(yard.consists.values())).locomotive
        self.to_clear = _tracks_to_clear(yard, goal)
        self.is_direct = is_direct
        self.named = named_tracks(site, yard, goal)
        self.ends = {base.ways[0].rail.name: base.ways[0].entry}
        self.links: dict[str, Link] = {}
        self.brought_to: dict[str, str] = {}
        self.made_up_on: dict[str, str] = {}
        self._kept_clear = set(self.named if is_direct else self.to_clear)
        longest_m = max(wagon.length_m for wagon in yard.all_wagons())
        self._least_room_m = self.locomotive.length_m + longest_m
        for track in self.named:
            if track in self._kept_clear and track not in self.ends:
                self._add(track, site.layout.entries(site.layout.tracks[track]))
        nearby = spares_near(site, yard, self.locomotive.name, base.ways[0], self.named)
        self._nearby = list(islice(nearby, _MOST_LOOKED_AT))

    def find_stand_ins(self) -> bool:
        """Give a siding to each named track that needs one. Returns whether there are enough."""
        for track in self.to_clear:
            if track not in self.ends:
                siding = self._add_siding(length_of(self.yard.wagons_on(track, "A")))
                if siding is None:
                    return False
                self.brought_to[track] = siding
        for track in self.goal:
            to_come_m = self._to_come_m(track)
            if to_come_m and not (self.is_direct and track in self.ends):
                siding = self._add_siding(to_come_m) or self._cleared_track(to_come_m)
                if siding is None:
                    return False
                self.made_up_on[track] = siding
        return True

    def add_spares(self) -> bool:
        """Add a few more sidings. Returns whether there are any."""
        added = [self._add_siding(self._least_room_m) for _ in range(_SPARES)]
        return any(added)

    def scheme(self) -> SortingScheme:
        """The scheme with the tracks that have been added so far."""
        away_m = {track: link.in_m for track, link in self.links.items()}
        room_m = min((link.room_m for link in self.links.values()), default=self.base.length_m)
        at_hand = [track for track in self.ends if track not in self.made_up_on]
        side = WorkingSide(dict(self.ends), at_hand, away_m, room_m)
        return SortingScheme(side, dict(self.brought_to), dict(self.made_up_on))

    def _to_come_m(self, track: str) -> float:
        """Its train, but for wagons that stand there already and may stay."""
        stays = track not in self.to_clear and track not in self.ends
        staying_m = length_of(self.yard.wagons_on(track, "A")) if stays else 0
        return round(_train_m(self.yard, self.goal, track) - staying_m, 6)

    def _add_siding(self, length_m: float) -> str | None:
        """The nearest empty track that is so long, and that can be added."""
        for track, end in self._nearby:
            is_empty = not self.yard.groups.get(track)
            is_long = self.site.layout.tracks[track].length_m + EPS_M >= length_m
            is_crossed = any(track in link.passes for link in self.links.values())
            if is_empty and is_long and not is_crossed and track not in self.ends and self._add(track, [end]):
                self._kept_clear.add(track)
                return track
        return None

    def _cleared_track(self, length_m: float) -> str | None:
        """For want of a siding, a train is made up on a track whose own wagons are sorted."""
        for track in self.ends:
            is_free = track not in self.goal and track not in self.made_up_on.values()
            if is_free and self.site.layout.tracks[track].length_m + EPS_M >= length_m:
                return track
        return None

    def _add(self, track: str, ends: list[str]) -> bool:
        """Add a track by the nearest of some ends into which wagons can be pushed from the base."""
        tracks = self.site.layout.tracks
        full = self._kept_clear | {track}
        spans = [next(tracks[name].entered("A").spans()) for name in full]
        links = links_clear_of(self.site, [*self.yard.spans_off(full, self.locomotive.name), *spans])
        ways = {}
        for end in ends:
            way = links.between(self.base, tracks[track].entered(end), True)
            if way and way.room_m >= self._least_room_m:
                ways[end] = way
        if not ways:
            return False
        self.ends[track] = min(ways, key=lambda end: ways[end].rough_s)
        self.links[track] = ways[self.ends[track]]
        return True

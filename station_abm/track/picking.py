"""Picks free tracks for a station's work, so that none of them cuts off another that is in use."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from station_abm.track.connections import connections, tracks_ahead_m, ways_out
from station_abm.track.descents import rolling_routes
from station_abm.track.layout import Layout
from station_abm.track.parks import SHORTEST_M
from station_abm.track.path import Way
from station_abm.track.proposals import Proposals

_LEAST_FOR_TRAINS = 2  # with one, no train could be made up while another comes in
_MOST_FOR_TRAINS = 6
_FRONT_M = 50  # a shorter track is a poor front
_SPUR_M = 120  # a longer dead end is too good for a locomotive that could share another's
_CANDIDATES = 8  # of leads, and of entrances


class TrackPicker:
    """Each track that it picks can be pushed into from a lead, and is in use from then on."""

    def __init__(
        self,
        layout: Layout,
        proposals: Proposals,
        leads: Sequence[str],
        entrance: str | None,
        in_use: Iterable[str] = (),
    ) -> None:
        self._layout = layout
        self._park_of = proposals.park_of
        self._in_use = set(in_use)
        self._below_hump = set(proposals.hump.sorting if proposals.hump else ())
        self._kept_free = {*leads, *proposals.entrances, entrance}
        for hump in layout.humps if proposals.hump else ():
            for route in rolling_routes(layout, hump.way, hump.crest_m):
                self._kept_free.update(way.rail.name for way in route.path.ways[:-1])
        self._from_leads = [way for way in map(self._way_into_the_yard, leads) if way]
        self._from_entrance = list(ways_out(layout, entrance).values()) if entrance else []

    def for_trains(self) -> list[str]:
        """A third of the lead's tracks: long ones, of the first park that trains run into."""
        tracks = self._layout.tracks
        entered = self._reached(self._from_entrance, self._in_use)
        first_met = self._reached(self._from_entrance, self._in_use | self._park_of.keys())
        free = self._free(SHORTEST_M) or self._free(0)
        wanted = min(max(len(free) // 3, _LEAST_FOR_TRAINS), _MOST_FOR_TRAINS)

        beside_sorting = self._in_line_with_largest_park(free)

        def merit(name: str) -> tuple[bool | float, ...]:
            track = tracks[name]
            is_in_first_park = name in self._park_of and name in first_met
            is_through = len(self._layout.entries(track)) == 2
            return (
                not track.role,
                is_in_first_park,
                name in self._park_of,
                is_through,
                name in beside_sorting,
                track.length_m,
            )

        candidates = sorted(
            (name for name in free if name in entered and name not in self._below_hump),
            key=merit,
            reverse=True,
        )
        picked: list[str] = []
        while len(picked) < wanted and (track := self._take(candidates)):
            picked.append(track)
            if len(picked) >= _LEAST_FOR_TRAINS:
                candidates = [name for name in candidates if self._are_alike(name, picked[0])]
        return picked

    def for_departures(self) -> list[str]:
        """Where trains come in line with a hump: long tracks of the first other park that the lead serves."""
        tracks = self._layout.tracks
        first_met = self._reached(self._from_leads, self._in_use | self._park_of.keys())
        free = [name for name in self._free(SHORTEST_M) if name in first_met and name not in self._below_hump]
        free.sort(key=lambda name: (name not in self._park_of, -tracks[name].length_m))
        candidates = [name for name in free if self._are_alike(name, free[0])]
        picked: list[str] = []
        while len(picked) < _MOST_FOR_TRAINS and (track := self._take(candidates)):
            picked.append(track)
        return picked

    def for_sorting(self) -> str | None:
        """A long track below the hump, or else of the largest park that the lead serves."""
        tracks = self._layout.tracks
        free = [name for name in self._free(0) if tracks[name].role in (None, "sorting")]
        park_sizes = Counter(self._park_of[name] for name in free if name in self._park_of)

        def merit(name: str) -> tuple[bool, bool, int, float]:
            return (
                name in self._below_hump,
                tracks[name].role == "sorting",
                park_sizes[self._park_of.get(name, "")],
                tracks[name].length_m,
            )

        return self._take(sorted(free, key=merit, reverse=True))

    def for_a_front(self) -> str | None:
        """A long dead end outside the parks."""
        tracks = self._layout.tracks

        def merit(name: str) -> tuple[bool, bool, float]:
            return tracks[name].role == "front", self._is_spur(name), tracks[name].length_m

        free = [name for name in self._free(_FRONT_M) if tracks[name].role in (None, "front")]
        return self._take(sorted(free, key=merit, reverse=True))

    def spur(self, length_m: float) -> str | None:
        """The nearest short dead end outside the parks that holds a locomotive."""
        tracks = self._layout.tracks
        away_m: dict[str, float] = {}
        for way in reversed(self._from_leads):
            away_m |= tracks_ahead_m(self._layout, way, occupied=self._in_use)
        spurs = [name for name in self._free(length_m) if self._is_spur(name) and not tracks[name].role]
        short = [name for name in spurs if tracks[name].length_m <= _SPUR_M]
        return self._take(sorted(short, key=away_m.__getitem__))

    def spur_behind(self, receiving: str, length_m: float) -> str | None:
        """The dead end that is nearest to the rear of a train in line with the hump."""
        tracks = self._layout.tracks
        ways = ways_out(self._layout, receiving).values()
        rear = [way for way in ways if self._below_hump.isdisjoint(self._reached([way], set(self._park_of)))]
        for way in rear:
            for name in tracks_ahead_m(self._layout, way, occupied=self._in_use):
                is_free = name not in self._in_use and name not in self._kept_free and not tracks[name].role
                if (
                    is_free
                    and self._is_spur(name)
                    and tracks[name].length_m >= length_m
                    and not tracks[name].rail.main
                ):
                    self._in_use.add(name)
                    return name
        return None

    def for_a_locomotive(self, length_m: float) -> str | None:
        """The shortest dead end outside the parks; or else the shortest track."""
        tracks = self._layout.tracks
        free = [name for name in self._free(length_m) if not tracks[name].role]
        return self._take(sorted(free, key=lambda name: (not self._is_spur(name), tracks[name].length_m)))

    def _in_line_with_largest_park(self, free: Sequence[str]) -> set[str]:
        """The tracks of the park in which wagons will be sorted, and those that connect with it."""
        parks = [self._park_of[name] for name in free if name in self._park_of]
        largest = max(parks, key=parks.count, default=None)
        own = [name for name in free if self._park_of.get(name) == largest]
        if not own:
            return set()
        usual = sorted(own, key=lambda name: self._layout.tracks[name].length_m)[len(own) // 2]
        return {*own, *self._reached(ways_out(self._layout, usual).values(), set())}

    def _take(self, candidates: Iterable[str]) -> str | None:
        """The first that is still within reach, and whose wagons would stand in nobody's way."""
        starts = self._from_leads, self._from_entrance
        served = self._reached(self._from_leads, self._in_use)
        needed = [self._reached(ways, self._in_use) & self._in_use for ways in starts]
        for name in candidates:
            if name in self._in_use or name not in served:
                continue
            left = [self._reached(ways, self._in_use | {name}) for ways in starts]
            if needed[0] <= left[0] and needed[1] <= left[1]:
                self._in_use.add(name)
                return name
        return None

    def _free(self, least_m: float) -> list[str]:
        served = self._reached(self._from_leads, self._in_use) - self._in_use - self._kept_free
        free = []
        for name, track in self._layout.tracks.items():
            if name in served and track.length_m >= least_m and not track.rail.main:
                free.append(name)
        return free

    def _reached(self, starts: Iterable[Way], occupied: set[str]) -> set[str]:
        reached: set[str] = set()
        for way in starts:
            reached.update(tracks_ahead_m(self._layout, way, occupied=occupied))
        return reached

    def _way_into_the_yard(self, lead: str) -> Way | None:
        """A lead that is open at both ends is worked from the one that faces more of the work."""

        def work_ahead(way: Way) -> tuple[int, int]:
            reached = self._reached([way], set())
            return len(reached & self._in_use), len(reached & self._park_of.keys())

        return max(ways_out(self._layout, lead).values(), key=work_ahead, default=None)

    def _is_spur(self, name: str) -> bool:
        return name not in self._park_of and len(self._layout.entries(self._layout.tracks[name])) == 1

    def _are_alike(self, one: str, other: str) -> bool:
        """Whether they are in one park, and both through tracks or both dead ends."""
        ends = {len(self._layout.entries(self._layout.tracks[name])) for name in (one, other)}
        return self._park_of.get(one) == self._park_of.get(other) and len(ends) == 1


class LeadsAndEntrance(NamedTuple):
    """The leads from which a station is worked, and the track by which its trains come."""

    leads: Sequence[str]
    entrance: str


class GivenTracks(NamedTuple):
    """What is known of a station before its leads and its entrance are picked."""

    leads: Sequence[str]
    entrance: str | None
    for_trains: Sequence[str]
    in_use: Sequence[str]  # all on which wagons stand


def likely_leads_and_entrance(
    layout: Layout, proposals: Proposals, given: GivenTracks
) -> LeadsAndEntrance | None:
    """The first proposed pair that reaches the given tracks, and leaves room to receive and sort trains.

    A small station shunts on its main line, so for want of another an entrance serves as the lead.
    """

    @cache
    def reached_from(track: str) -> set[str]:
        return {track}.union(*connections(layout, track).values())

    def tracks_missed(pair: LeadsAndEntrance) -> int:
        unserved = set(given.in_use).difference(*map(reached_from, pair.leads))
        return len(unserved) + len(set(given.for_trains) - reached_from(pair.entrance))

    pairs = _possible_pairs(proposals, given)
    fewest_missed = min(map(tracks_missed, pairs), default=0)
    pairs = [pair for pair in pairs if tracks_missed(pair) == fewest_missed]
    for pair in pairs:
        picker = TrackPicker(layout, proposals, pair.leads, pair.entrance)
        has_room = len(picker.for_trains()) >= _LEAST_FOR_TRAINS and picker.for_sorting()
        if has_room and picker.for_a_locomotive(0):
            return pair
    return next(iter(pairs), None)


def _possible_pairs(proposals: Proposals, given: GivenTracks) -> list[LeadsAndEntrance]:
    leads = [lead.track for lead in proposals.leads if lead.track not in given.in_use][:_CANDIDATES]
    entrances = [track for track in proposals.entrances if track not in given.in_use][:_CANDIDATES]
    choices_of_leads: list[Sequence[str]] = [[track] for track in dict.fromkeys([*leads, *entrances])]
    if given.leads:
        choices_of_leads = [given.leads]
    if given.entrance:
        return [LeadsAndEntrance(chosen, given.entrance) for chosen in choices_of_leads]
    pairs = [LeadsAndEntrance(*pair) for pair in product(choices_of_leads, entrances)]
    pairs += [LeadsAndEntrance(chosen, chosen[0]) for chosen in choices_of_leads]
    return sorted(pairs, key=lambda pair: pair.entrance in pair.leads)

"""Proposes what a map doesn't say of a station: its parks, leads, entrances and track numbers."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from shapely import LineString, MultiPoint, Point, prepare

from station_abm.track.connections import TracksAhead, tracks_ahead_m, ways_out
from station_abm.track.descents import LONGEST_THROAT_M, has_profile, rolling_routes
from station_abm.track.extending import way_off_the_map
from station_abm.track.form import NO_PARK, GeneralForm
from station_abm.track.layout import Layout
from station_abm.track.names import is_named_as_lead, natural
from station_abm.track.numbering import park_names, track_numbers
from station_abm.track.parks import SHORTEST_M, THROAT_M, find_parks, in_order_across
from station_abm.track.path import Way

_AMPLE_LEAD_M = 500  # a longer lead is no better
_LEAST_SHARE = 0.4  # of a park's tracks, that its lead serves
_LEAST_MERIT = 0.12  # a poorer lead is proposed only for want of any other
_TO_TRIMMING_LEAD_M = 2000  # from the far end of a sorting track; a departure park may lie between
_EDGE_M = 30  # an end this near the edge of the map is taken as cut off by it


class Lead(NamedTuple):
    """A track onto which a locomotive can draw wagons out of some parks."""

    track: str
    parks: list[str]


class HumpedParks(NamedTuple):
    """The tracks on either side of a hump. One with two crests side by side goes by the first."""

    crest: str
    receiving: list[str]  # in line behind it
    sorting: list[str]
    has_profile: bool  # without one, no cut rolls


@dataclass(frozen=True)
class Proposals:
    """Guesses for the user to take or correct. What the layout itself says is kept in them."""

    parks: Mapping[str, Sequence[str]]  # the tracks of each, in their order across it
    leads: Sequence[Lead]  # the likeliest first
    entrances: Sequence[str]  # the likeliest first
    numbers: Mapping[str, str]  # for each track that has no name of its own
    humps: Sequence[HumpedParks] = ()  # those with a profile first, and then the largest

    @property
    def hump(self) -> HumpedParks | None:
        """The hump over which a station here would sort its trains, if there is one."""
        return next((hump for hump in self.humps if hump.has_profile), None)

    @property
    def park_of(self) -> dict[str, str]:
        """The park of each track that is in one."""
        return _park_of(self.parks)

    def as_data(self) -> dict[str, Any]:
        """The same, ready for JSON."""
        return {
            "parks": [{"name": name, "tracks": list(tracks)} for name, tracks in self.parks.items()],
            "leads": [lead._asdict() for lead in self.leads],
            "entrances": list(self.entrances),
            "numbers": dict(self.numbers),
            "humps": [hump._asdict() for hump in self.humps],
        }


def propose(form: GeneralForm, layout: Layout) -> Proposals:
    """The proposals for a layout, which was built from this form."""
    parks = _parks(form, layout)
    entrances = _entrances(layout, parks)
    humps = _humps(layout, parks)
    leads = _leads(layout, parks, entrances)
    if not layout.leads:
        for hump in reversed(humps):
            leads = _with_a_trimming_lead(leads, hump, layout, parks, entrances)
    return Proposals(parks, leads, entrances, track_numbers(layout, parks), humps)


def _humps(layout: Layout, parks: Mapping[str, Sequence[str]]) -> list[HumpedParks]:
    in_parks = set(_park_of(parks))
    humps: list[HumpedParks] = []
    for crest in sorted(layout.humps, key=lambda crest: not has_profile(layout, crest)):
        below = [route.track.name for route in rolling_routes(layout, crest.way, crest.crest_m)]
        sorting = [name for name in below if name in in_parks] or below
        behind = tracks_ahead_m(layout, crest.way.back, LONGEST_THROAT_M, in_parks)
        receiving = [
            name for name in behind if name in in_parks and layout.tracks[name].role in (None, "receiving")
        ]
        hump = HumpedParks(crest.name, receiving, sorting, has_profile(layout, crest))
        twin = next((other for other in humps if set(other.sorting) == set(sorting)), None)
        if twin is None and sorting:
            humps.append(hump)
        elif twin and twin.has_profile == hump.has_profile:
            twin.receiving.extend(name for name in receiving if name not in twin.receiving)
    return sorted(humps, key=lambda hump: (not hump.has_profile, -len(hump.sorting)))


def _with_a_trimming_lead(
    leads: list[Lead],
    hump: HumpedParks,
    layout: Layout,
    parks: Mapping[str, Sequence[str]],
    entrances: Sequence[str],
) -> list[Lead]:
    """Below a hump, trains are made up at the far end, so the best lead there comes first."""
    if not hump.has_profile:
        return leads
    park_of = _park_of(parks)
    crest = next(crest for crest in layout.humps if crest.name == hump.crest)
    served: Counter[str] = Counter()
    for route in rolling_routes(layout, crest.way, crest.crest_m):
        served.update(tracks_ahead_m(layout, route.path.ways[-1], _TO_TRIMMING_LEAD_M, hump.sorting).keys())
    free = [name for name in served if name not in park_of and layout.tracks[name].length_m >= SHORTEST_M]
    if not free:
        return leads
    best = max(free, key=lambda name: served[name] * _fitness(layout, name, entrances))
    own_parks = [park_of[name] for name in hump.sorting if name in park_of]
    own_parks += [park for lead in leads if lead.track == best for park in lead.parks]
    return [Lead(best, list(dict.fromkeys(own_parks))), *(lead for lead in leads if lead.track != best)]


def _parks(form: GeneralForm, layout: Layout) -> dict[str, list[str]]:
    """A track that names its park stays in it. Its neighbours that name none join it."""
    said = {track.name: track.park for track in form.tracks if track.park and track.name in layout.tracks}
    found = find_parks(layout)
    park_of = {}
    for name, tracks in zip(park_names(layout, found, said), found, strict=True):
        park_of.update(dict.fromkeys(tracks, name))
    parks: dict[str, list[str]] = {}
    for track, park in (park_of | said).items():
        if park != NO_PARK:
            parks.setdefault(park, []).append(track)
    return {name: in_order_across(layout, parks[name]) for name in sorted(parks, key=natural)}


def _park_of(parks: Mapping[str, Sequence[str]]) -> dict[str, str]:
    park_of = {}
    for park, tracks in parks.items():
        park_of.update(dict.fromkeys(tracks, park))
    return park_of


def _entrances(layout: Layout, parks: Mapping[str, Sequence[str]]) -> list[str]:
    """The tracks that leave the map, and from which a train can run to a park or another side track."""
    in_parks = set(_park_of(parks))
    ways_off = [way for way in _cut_off_by_the_map(layout) if way.rail.name not in in_parks]
    if not ways_off:
        return []
    ahead = TracksAhead(layout)
    park_tracks = ahead.bits(in_parks)
    side_tracks = ahead.bits(name for name, rail in layout.rails.items() if not rail.main)
    ranks = {}
    for way_off in ways_off:
        rail = way_off.rail
        if ahead.count(way_off.back, side_tracks):
            is_no_lead = not is_named_as_lead(rail.name)
            ranks[rail.name] = is_no_lead, rail.main, ahead.count(way_off.back, park_tracks), rail.length_m
    return sorted(ranks, key=ranks.__getitem__, reverse=True)


def _cut_off_by_the_map(layout: Layout) -> list[Way]:
    """Maps often lack buffer stops, so not every open end leads anywhere.

    It counts on a main track, or beside one. Where no main track is marked, it counts at the map's outline.
    """
    at_joints = {way.back for joint in layout.joints.values() for way in joint.ports.values()}
    ends = {}
    for name in layout.tracks:
        way_off = way_off_the_map(layout, name)
        if way_off and way_off not in at_joints:
            ends[way_off] = Point(way_off.points[-1])
    edge = MultiPoint([end for way, end in ends.items() if way.rail.main])
    if edge.is_empty:
        points = [point for rail in layout.rails.values() for point in rail.points]
        edge = LineString(points).convex_hull.boundary
    prepare(edge)
    return [way for way, end in ends.items() if edge.dwithin(end, _EDGE_M)]


class _PossibleLead(NamedTuple):
    """A track that could be the lead of one park."""

    track: str
    merit: float  # from 0 to 1
    ways_in: set[Way]  # by which the park's tracks are entered from there


def _leads(layout: Layout, parks: Mapping[str, Sequence[str]], entrances: Sequence[str]) -> list[Lead]:
    """The layout's own leads; or else the best track at each end of each park."""
    in_parks = set(_park_of(parks))
    served: dict[str, list[str]] = {lead: [] for lead in layout.leads}
    worth = dict.fromkeys(layout.leads, math.inf)
    for park in sorted(parks, key=lambda park: -len(parks[park])):
        tracks = parks[park]
        possible = _possible_leads(layout, tracks, in_parks, entrances)
        worked: set[Way] = set()
        for lead in sorted(possible, key=lambda lead: (-lead.merit, lead.track)):
            if layout.leads:
                is_chosen = lead.track in layout.leads
            else:
                is_good = lead.merit >= _LEAST_MERIT or not served
                is_chosen = is_good and worked.isdisjoint(lead.ways_in)
            if is_chosen:
                worked |= lead.ways_in
                served.setdefault(lead.track, []).append(park)
                worth[lead.track] = worth.get(lead.track, 0) + lead.merit * len(tracks)
    return [Lead(track, served[track]) for track in sorted(worth, key=worth.__getitem__, reverse=True)]


def _possible_leads(
    layout: Layout, park: Sequence[str], in_parks: set[str], entrances: Sequence[str]
) -> Iterator[_PossibleLead]:
    """One for each track that lies just beyond a throat of the park."""
    ways_in: dict[str, set[Way]] = {}
    farthest_m: dict[str, float] = {}
    for track in park:
        for way_out in ways_out(layout, track).values():
            for lead, distance_m in tracks_ahead_m(layout, way_out, 2 * THROAT_M, in_parks).items():
                ways_in.setdefault(lead, set()).add(way_out.back)
                farthest_m[lead] = max(distance_m, farthest_m.get(lead, 0))
    for lead, ways in ways_in.items():
        is_free = lead not in in_parks and layout.tracks[lead].length_m >= SHORTEST_M
        share_served = len({way.rail for way in ways}) / len(park)
        if (is_free and share_served >= _LEAST_SHARE) or lead in layout.leads:
            nearness = THROAT_M / max(farthest_m[lead], THROAT_M)
            yield _PossibleLead(lead, share_served * nearness * _fitness(layout, lead, entrances), ways)


def _fitness(layout: Layout, lead: str, entrances: Sequence[str]) -> float:
    """From 0 to 1. The best lead is a long dead end, on which shunting holds up no train."""
    if is_named_as_lead(lead):
        return 1
    track = layout.tracks[lead]
    room = min(track.length_m / _AMPLE_LEAD_M, 1)
    if track.rail.main:
        return 0.1 * room
    if lead in entrances or len(layout.entries(track)) == 2:
        return 0.5 * room
    return room


def with_parks(form: GeneralForm, parks: Mapping[str, Sequence[str]]) -> GeneralForm:
    """A copy of a layout in which some tracks belong to these parks."""
    park_of = _park_of(parks)
    tracks = []
    for track in form.tracks:
        if track.name in park_of:
            track = track.model_copy(update={"park": park_of[track.name]})
        tracks.append(track)
    return form.model_copy(update={"tracks": tracks})


def with_names(form: GeneralForm, names: Mapping[str, str]) -> GeneralForm:
    """A copy of a layout in which some tracks have other names. `names` has the new one for each old one."""
    tracks = [track.model_copy(update={"name": names.get(track.name, track.name)}) for track in form.tracks]
    leads = [names.get(lead, lead) for lead in form.lead]
    return form.model_copy(update={"tracks": tracks, "lead": leads})

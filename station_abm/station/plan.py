"""The station as it is built and assigned: which track is for what, and where shunting may not go."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from station_abm.interlocking.route_table import RouteTable
from station_abm.interlocking.table_router import TableRouter
from station_abm.norms.timing import Timing
from station_abm.shunting.site import Site
from station_abm.station.settings import Front, Outbound, StationSettings
from station_abm.trace.record import Vehicle
from station_abm.track.layout import Layout
from station_abm.track.path import EPS_M, Path, Span
from station_abm.track.routes import nearest_ends


@dataclass(frozen=True, eq=False)
class StationPlan:
    """A station's settings, with every track that the scenario left open filled in."""

    layout: Layout
    timing: Timing
    settings: StationSettings
    leads: Sequence[str]
    entrances: Sequence[str]  # the first serves where none is named
    receiving: Sequence[str]
    departure: Sequence[str]
    fronts: Mapping[str, Front]
    outbound: Mapping[str, Outbound]
    front_tracks: Mapping[str, str]  # by front
    sorting: Mapping[str, Sequence[str]]  # by destination

    @cached_property
    def homes(self) -> dict[str, str]:
        """The track of each shunting locomotive."""
        return {engine.name: engine.track for engine in self.settings.locomotives}

    @cached_property
    def engines(self) -> dict[str, Vehicle]:
        """The shunting locomotives."""
        return {engine.name: Vehicle(engine.name, engine.length_m) for engine in self.settings.locomotives}

    @cached_property
    def destination_on(self) -> dict[str, str]:
        """The destination that each sorting track is for."""
        return {track: destination for destination, tracks in self.sorting.items() for track in tracks}

    @cached_property
    def work_tracks(self) -> list[str]:
        """Those on which wagons stand. No route leads over one, unless its job holds that track."""
        tracks = *self.receiving, *self.departure, *self.destination_on, *self.front_tracks.values()
        return list(dict.fromkeys(tracks))

    @cached_property
    def capacities(self) -> dict[str, int]:
        """How many wagons fit on each working track."""
        return {track: self.holds(track) for track in self.work_tracks}

    def holds(self, track: str, beside_m: float = 0) -> int:
        """How many wagons fit on the track."""
        return int((self.layout.tracks[track].length_m - beside_m + EPS_M) / self.settings.wagon_m)

    def train_holds(self, track: str) -> int:
        """How many wagons fit on the track with a train's locomotive."""
        return self.holds(track, self.settings.train_locomotive_m)

    def spans(self, tracks: Iterable[str]) -> list[Span]:
        """The useful part of each track."""
        return [self.layout.tracks[track].span for track in tracks]

    def outwards(self, track: str) -> Path:
        """A track from its end nearest the receiving tracks."""
        return self.layout.tracks[track].entered(self._inner_ends[track])

    @cached_property
    def beyond_limits(self) -> list[Span]:
        """The track that shunting must keep off."""
        limits_m = dict.fromkeys(self.entrances, 0.0) | self.settings.shunting_limits_m
        spans: list[Span] = []
        for track, limit_m in limits_m.items():
            useful = self.outwards(track)
            if limit_m < useful.length_m:
                spans += useful.part(limit_m, useful.length_m).spans()
        return spans

    @cached_property
    def sites(self) -> dict[str, Site]:
        """The yard as it is worked from each lead."""
        inside = [*self.destination_on, *self.receiving]
        router = self._table_router(self.beyond_limits)
        return {
            lead: Site(self.layout, self.timing, [lead], in_use=inside, make_router=router)
            for lead in self.leads
        }

    @cached_property
    def train_site(self) -> Site:
        """The yard as trains use it."""
        router = self._table_router([])
        return Site(self.layout, self.timing, in_use=self.receiving, for_trains=True, make_router=router)

    @cached_property
    def route_table(self) -> RouteTable:
        """The layout's routes, for all the runs of this station."""
        return RouteTable(self.layout)

    @cached_property
    def own_leads(self) -> dict[str, str]:
        """The lead nearest to each locomotive's track."""
        return {name: self._nearest_lead(home) for name, home in self.homes.items()}

    def home_path(self, locomotive: str) -> Path:
        """A locomotive's own track, from the end at which it stands."""
        site = self.sites[self.own_leads[locomotive]]
        return site.from_throat(self.layout.tracks[self.homes[locomotive]])

    def _nearest_lead(self, track: str) -> str:
        point = self.outwards(track).point(0)
        return min(self.leads, key=lambda lead: (math.dist(point, self.outwards(lead).point(0)), lead))

    def _table_router(self, closed: Sequence[Span]) -> partial[TableRouter]:
        stabling = [track for track in self.homes.values() if track not in self.leads]
        tracks = [self.layout.tracks[track] for track in (*self.work_tracks, *stabling)]
        return partial(TableRouter, tracks=tracks, closed=closed)

    @cached_property
    def _inner_ends(self) -> dict[str, str]:
        return nearest_ends(self.layout, self.layout.tracks[self.receiving[0]])

"""The station as it is built and assigned: which track is for what, and where shunting may not go."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from station_abm.norms.timing import Timing
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist
from station_abm.station.sections import Sections
from station_abm.station.settings import Front, Outbound, StationSettings
from station_abm.trace.record import Vehicle
from station_abm.track.layout import Layout
from station_abm.track.path import EPS_M, Path, Span
from station_abm.track.routes import nearest_ends


@dataclass(frozen=True, eq=False)
class StationPlan:
    """Every track that the scenario left open is filled in."""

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
        return {engine.name: engine.track for engine in self.settings.locomotives}

    @cached_property
    def destination_on(self) -> dict[str, str]:
        return {track: destination for destination, tracks in self.sorting.items() for track in tracks}

    @cached_property
    def work_tracks(self) -> list[str]:
        """Those on which wagons stand. No route leads over one, unless its job holds that track."""
        tracks = *self.receiving, *self.departure, *self.destination_on, *self.front_tracks.values()
        return list(dict.fromkeys(tracks))

    def holds(self, track: str, beside_m: float = 0) -> int:
        """Wagons."""
        return int((self.layout.tracks[track].length_m - beside_m + EPS_M) / self.settings.wagon_m)

    def train_holds(self, track: str) -> int:
        return self.holds(track, self.settings.train_locomotive_m)

    def span(self, track: str) -> Span:
        useful = self.layout.tracks[track]
        return Span(useful.rail, useful.from_m, useful.to_m)

    def spans(self, tracks: Iterable[str]) -> list[Span]:
        return [self.span(track) for track in tracks]

    def outwards(self, track: str) -> Path:
        """A track from its end nearest the receiving tracks."""
        return self.layout.tracks[track].entered(self._inner_ends[track])

    @cached_property
    def beyond_limits(self) -> list[Span]:
        """The track that shunting must keep off."""
        limits_m = dict.fromkeys(self.entrances, 0.0) | self.settings.shunting_limits_m
        paths = ((self.outwards(track), limit_m) for track, limit_m in limits_m.items())
        return [next(p.part(limit_m, p.length_m).spans()) for p, limit_m in paths if limit_m < p.length_m]

    @cached_property
    def sites(self) -> dict[str, Site]:
        """The yard as it is worked from each lead."""
        inside = [*self.destination_on, *self.receiving]
        return {lead: Site(self.layout, self.timing, [lead], in_use=inside) for lead in self.leads}

    @cached_property
    def train_site(self) -> Site:
        return Site(self.layout, self.timing, in_use=self.receiving, for_trains=True)

    @cached_property
    def sections(self) -> Sections:
        return Sections(self.layout)

    @cached_property
    def own_leads(self) -> dict[str, str]:
        """The lead nearest to each locomotive's track."""

        def apart_m(one: str, other: str) -> float:
            return math.dist(self.outwards(one).point(0), self.outwards(other).point(0))

        return {
            name: min((apart_m(home, lead), lead) for lead in self.leads)[1]
            for name, home in self.homes.items()
        }

    def at_home(self, locomotive: str) -> Consist:
        engine = next(each for each in self.settings.locomotives if each.name == locomotive)
        return Consist(
            Vehicle(engine.name, engine.length_m), self.home_path(locomotive).part(0, engine.length_m)
        )

    def home_path(self, locomotive: str) -> Path:
        return self.sites[self.own_leads[locomotive]].from_throat(self.layout.tracks[self.homes[locomotive]])

    @cached_property
    def _inner_ends(self) -> dict[str, str]:
        return nearest_ends(self.layout, self.layout.tracks[self.receiving[0]])

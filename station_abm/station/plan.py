"""The station as it is built and assigned: which track is for what, and where shunting may not go."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

from station_abm.interlocking.route_table import RouteTable
from station_abm.interlocking.table_router import TableRouter
from station_abm.norms.timing import Timing
from station_abm.shunting.site import Site
from station_abm.station.bowl import HUMP, HumpPlan, HumpSite
from station_abm.station.inputs.categories import Treatment, treatments
from station_abm.station.inputs.fleet import Fleet, Load
from station_abm.station.inputs.formation import Formation, blocks_of
from station_abm.station.inputs.settings import (
    INSPECTORS,
    JOB_KINDS,
    Engine,
    Front,
    Outbound,
    StationSettings,
)
from station_abm.station.inputs.values import MAX_TRAIN_WAGONS
from station_abm.station.inputs.waybills import WagonTypes
from station_abm.station.lead_site import LeadSite
from station_abm.trace.record import Vehicle
from station_abm.track.layout import Layout
from station_abm.track.path import EPS_M, Path, Span
from station_abm.track.routes import nearest_ends

_FAR_M = 1500
_TRAIN_REVERSAL_M = 100_000  # a train would rather run any distance than reverse


class Service(NamedTuple):
    """The trains of one of `departures`."""

    name: str
    blocks: Sequence[str]  # from the locomotive on
    tracks: Sequence[str]  # on which those wait
    limit: Load  # without the locomotive
    exit: str


@dataclass(frozen=True, eq=False)
class StationPlan:
    """A station's settings, with every track that the scenario left open filled in."""

    layout: Layout
    timing: Timing
    settings: StationSettings
    formation: Formation
    fleet: Fleet
    leads: Sequence[str]
    entrances: Sequence[str]  # the first serves where none is named
    exits: Mapping[str, str]  # by each of `departures`
    receiving: Sequence[str]
    departure: Sequence[str]
    front_tracks: Mapping[str, Sequence[str]]  # by front
    sorting: Mapping[str, Sequence[str]]  # by destination
    sidings: Sequence[str]  # other tracks on which wagons stand at the start
    homes: Mapping[str, str]  # by locomotive: where it stands when it has no job
    bowl: HumpPlan | None = None
    seed: int = 0  # from which it is drawn how each wagon rolls

    @property
    def fronts(self) -> Mapping[str, Front]:
        """The cargo fronts, by name."""
        return self.formation.fronts

    @cached_property
    def outbound(self) -> dict[str, Outbound]:
        """The scenario's `departures`, by name."""
        return {outbound.name: outbound for outbound in self.settings.departures}

    @cached_property
    def services(self) -> dict[str, Service]:
        """The scenario's `departures` with their tracks and limits, by name."""
        return {name: self._service(outbound) for name, outbound in self.outbound.items()}

    @cached_property
    def categories(self) -> dict[str, Treatment]:
        """How each category of train is handled."""
        return treatments(self.settings)

    @cached_property
    def crews(self) -> dict[str, int]:
        """How many crews of each kind there are."""
        return {INSPECTORS: self.settings.inspection_crews, **self.settings.crews}

    @cached_property
    def wagon_types(self) -> WagonTypes:
        """The figures of each type of wagon."""
        return WagonTypes(self.settings)

    @cached_property
    def engines(self) -> dict[str, Vehicle]:
        """The shunting locomotives."""
        return {
            engine.name: Vehicle(engine.name, engine.length_m, tonnage_t=engine.tonnage_t or math.inf)
            for engine in self.settings.locomotives
        }

    @cached_property
    def destinations_on(self) -> dict[str, list[str]]:
        """The destinations that each sorting track is for."""
        destinations = defaultdict(list)
        for destination, tracks in self.sorting.items():
            for track in tracks:
                destinations[track].append(destination)
        return dict(destinations)

    @cached_property
    def front_on(self) -> dict[str, str]:
        """The front that each front's track belongs to."""
        return {track: front for front, tracks in self.front_tracks.items() for track in tracks}

    @cached_property
    def work_tracks(self) -> list[str]:
        """Those on which wagons stand. A route leads over one only if its job holds that track."""
        tracks = *self.receiving, *self.departure, *self.destinations_on, *self.front_on, *self.sidings
        return list(dict.fromkeys([*tracks, *self.spare_tracks]))

    @property
    def spare_tracks(self) -> Sequence[str]:
        """The tracks below a hump that take the cuts whose own track is full or in use."""
        return self.bowl.spare if self.bowl else ()

    @cached_property
    def humped_to(self) -> dict[str, list[str]]:
        """The sorting tracks of each destination that lie below the hump."""
        below = self.bowl.ends if self.bowl else {}
        return {name: [track for track in tracks if track in below] for name, tracks in self.sorting.items()}

    @cached_property
    def through_tracks(self) -> list[str]:
        """The working tracks that can be run through while they are free."""
        return [
            track for track in self.work_tracks if len(self.layout.entries(self.layout.tracks[track])) == 2
        ]

    @cached_property
    def lengths_m(self) -> dict[str, float]:
        """The useful length of each track."""
        return {name: track.length_m for name, track in self.layout.tracks.items()}

    @cached_property
    def capacities(self) -> dict[str, int]:
        """How many wagons of the usual length fit on each working track."""
        return {track: self.holds(track) for track in self.work_tracks}

    @cached_property
    def batches(self) -> dict[str, int]:
        """How many wagons of each destination usually leave their sorting tracks together."""
        batches = {name: self.holds(tracks[0]) for name, tracks in self.front_tracks.items()}
        for service in self.services.values():
            batches |= dict.fromkeys(service.blocks, self.fleet.usual_wagons(service.limit))
        return batches

    @cached_property
    def sets_deep(self) -> bool:
        """Whether cuts are set as far in as they go, since a locomotive couldn't push a full track."""
        longest_m = max(self.lengths_m[track] for track in self.work_tracks)
        heaviest_t = 2 * longest_m / self.fleet.shortest_m * self.fleet.heaviest_t
        return any(engine.tonnage_t < heaviest_t for engine in self.engines.values())

    def holds(self, track: str, beside_m: float = 0) -> int:
        """How many wagons of the usual length fit on the track."""
        return int((self.lengths_m[track] - beside_m + EPS_M) / self.settings.wagon_m)

    def train_holds(self, track: str) -> int:
        """How many wagons of the usual length fit on the track with a train's locomotive."""
        return self.holds(track, self.settings.train_locomotive_m)

    def train_room_m(self, track: str) -> float:
        """The length of the wagons that fit on the track with a train's locomotive."""
        return self.lengths_m[track] - self.settings.train_locomotive_m + EPS_M

    def front_load(self, track: str) -> Load:
        """What a front's track takes."""
        places = self.fronts[self.front_on[track]].places
        return Load(places or 10 * MAX_TRAIN_WAGONS, self.lengths_m[track])

    def targets_of(self, destination: str) -> Sequence[str]:
        """Where a sorting takes its wagons: to its sorting tracks, or to a front that has none."""
        return self.sorting[destination] or self.front_tracks[destination]

    @cached_property
    def able(self) -> dict[str, list[str]]:
        """The locomotives that may do each kind of job. If none names `hump`, those that sort do that."""
        engines = self.settings.locomotives
        able = {
            kind: [engine.name for engine in engines if kind in (engine.jobs or JOB_KINDS)]
            for kind in JOB_KINDS
        }
        humping = [engine.name for engine in engines if "hump" in (engine.jobs or ())] or able["sort"]
        trimming = list(dict.fromkeys([*able["sort"], *able["make_up"]]))
        return able | {
            "deliver": able["place"],
            "attach": able["make_up"],
            "hump": humping,
            "resort": trimming,
            "push_up": list(dict.fromkeys([*humping, *trimming])),
        }

    @cached_property
    def forbidden(self) -> dict[str, set[str]]:
        """The tracks outside each locomotive's district."""
        return {engine.name: self._outside_district(engine) for engine in self.settings.locomotives}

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
        """The yard as it is worked from each lead, and under `HUMP` from the crest."""
        inside = [*self.destinations_on, *self.receiving]
        router = partial(self._table_router, closed=self.beyond_limits)
        shared: dict[str, Any] = {"in_use": inside, "make_router": router, "seed": self.seed}
        sites: dict[str, Site] = {
            lead: LeadSite(self.layout, self.timing, [lead], **shared) for lead in self.leads
        }
        if self.bowl:
            leads = [self.bowl.lead] if self.bowl.lead else []
            sites[HUMP] = HumpSite(self.layout, self.timing, leads, crest_ends=self.bowl.ends, **shared)
        return sites

    @cached_property
    def train_site(self) -> Site:
        """The yard as trains use it."""
        router = partial(self._table_router, closed=[], reversal_m=_TRAIN_REVERSAL_M)
        return Site(self.layout, self.timing, in_use=self.receiving, for_trains=True, make_router=router)

    @cached_property
    def route_table(self) -> RouteTable:
        """The layout's routes, for all the runs of this station."""
        return RouteTable(self.layout)

    @cached_property
    def own_leads(self) -> dict[str, str]:
        """The lead of its district that is nearest to each locomotive's track."""
        return {name: self._nearest_lead(name) for name in self.homes}

    @cached_property
    def far_tracks(self) -> dict[str, set[str]]:
        """The fronts' tracks that lie far from each lead."""
        far: dict[str, set[str]] = {}
        for lead, site in self.sites.items():
            far[lead] = {track for track in self.front_on if (site.post_m(track) or 0) > _FAR_M}
        return far

    def lead_under(self, lead: str) -> str:
        """The lead itself; or for `HUMP`, the one behind the crest if there is one."""
        if lead == HUMP and self.bowl and self.bowl.lead:
            return self.bowl.lead
        return lead

    def home_path(self, locomotive: str) -> Path:
        """A locomotive's own track, from the end by which it enters."""
        site = self.sites[self.own_leads[locomotive]]
        return site.from_throat(self.layout.tracks[self.homes[locomotive]])

    def _service(self, outbound: Outbound) -> Service:
        """A train with a limit in metres or tonnes has none in wagons, unless that is given too."""
        wagons = outbound.train_wagons
        if (outbound.train_m or outbound.train_t) and "train_wagons" not in outbound.model_fields_set:
            wagons = MAX_TRAIN_WAGONS
        way_out = self.exits[outbound.name]
        room_m = min(max(map(self.train_room_m, self.departure)), self.train_room_m(way_out))
        length_m = min(outbound.train_m or math.inf, room_m, wagons * self.fleet.longest_m)
        blocks = blocks_of(outbound)
        tracks = list(dict.fromkeys(track for block in blocks for track in self.sorting[block]))
        return Service(
            outbound.name, blocks, tracks, Load(wagons, length_m, outbound.train_t or math.inf), way_out
        )

    def _outside_district(self, engine: Engine) -> set[str]:
        """A district narrows only those kinds of track of which it names one."""
        named = set(engine.district)
        for name in engine.district:
            named.update(self.front_tracks.get(name, ()))
        outside = set()
        for tracks in self.leads, self.receiving, self.departure, self.destinations_on, self.front_on:
            if not named.isdisjoint(tracks):
                outside |= set(tracks) - named
        return outside

    def _nearest_lead(self, locomotive: str) -> str:
        point = self.outwards(self.homes[locomotive]).point(0)
        leads = [lead for lead in self.leads if lead not in self.forbidden[locomotive]]
        return min(leads, key=lambda lead: (math.dist(point, self.outwards(lead).point(0)), lead))

    @cached_property
    def _table_router(self) -> partial[TableRouter]:
        stabling = [track for track in self.homes.values() if track not in self.leads]
        tracks = [self.layout.tracks[track] for track in dict.fromkeys([*self.work_tracks, *stabling])]
        return partial(TableRouter, tracks=tracks)

    @cached_property
    def _inner_ends(self) -> dict[str, str]:
        return nearest_ends(self.layout, self.layout.tracks[self.receiving[0]])

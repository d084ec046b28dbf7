"""The tracks by which trains come and go: which one serves if none is named, and how long each must be."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from station_abm.station.inputs.timetables import Timetables
from station_abm.station.plan import StationPlan
from station_abm.track.extending import extended, way_off_the_map
from station_abm.track.layout import Layout
from station_abm.track.obstacles import Obstacles
from station_abm.track.routes import ways_in_reach

_MARGIN_M = 10


def usual_entrance(
    layout: Layout, tracks: Sequence[str], taken: Sequence[str], in_use: Sequence[str], preferred: str | None
) -> str | None:
    """A track that leaves the map: of those with a direct route to some of `tracks`, the longest.

    No route leads over a `taken` track. One that is `in_use` otherwise serves only for want of another.
    """
    obstacles = Obstacles.closing(layout, [layout.tracks[track].span for track in taken])
    rails = {layout.rails[track] for track in tracks}
    ranks = {}
    for name, track in layout.tracks.items():
        way_out = way_off_the_map(layout, name)
        if way_out and name not in taken and layout.entries(track):
            reached = ways_in_reach(layout, way_out.back, obstacles, reversing=False)
            is_direct = any(way.rail in rails for way in reached)
            ranks[name] = is_direct, name == preferred, name not in in_use, track.length_m
    return max(ranks, key=ranks.__getitem__, default=None)


def longest_entrance(plan: StationPlan) -> str | None:
    """The longest track that leaves the map and has no other use, whatever the route from it."""
    layout = plan.layout
    taken = {*plan.work_tracks, *plan.homes.values()}.difference(plan.leads)
    spare = [name for name, track in layout.tracks.items() if name not in taken and layout.entries(track)]
    leaving = [name for name in spare if way_off_the_map(layout, name)]
    return max(leaving, key=plan.lengths_m.__getitem__, default=None)


def with_room_for_trains(plan: StationPlan, timetables: Timetables) -> StationPlan:
    """The same plan, with each entrance that the map cuts short extended to hold its longest train."""
    extra_m = {}
    for entrance, train_m in _longest_trains_m(plan, timetables).items():
        way_out = way_off_the_map(plan.layout, entrance)
        if way_out and train_m > plan.lengths_m[entrance]:
            extra_m[way_out] = train_m + _MARGIN_M - plan.lengths_m[entrance]
    if not extra_m:
        return plan
    return replace(plan, layout=extended(plan.layout, extra_m))


def longest_drawn_m(plan: StationPlan, index: int) -> float:
    """The length of the longest train that one of `arrivals` may draw, without its locomotive."""
    arrivals = plan.settings.arrivals[index]
    types = plan.wagon_types
    return arrivals.wagons * max(
        types.usual(types.name_of(name), "").length_m for name in arrivals.types or [""]
    )


def _longest_trains_m(plan: StationPlan, timetables: Timetables) -> dict[str, float]:
    """By entrance, with the locomotive. No train is longer than the longest track that it could stand on."""
    settings = plan.settings
    engine_m = settings.train_locomotive_m
    longest_m = max(plan.lengths_m[track] for track in (*plan.receiving, *plan.departure))
    lengths_m = defaultdict(list)
    for i, arrivals in enumerate(settings.arrivals):
        if arrivals.mix:
            lengths_m[arrivals.entrance or plan.entrances[0]].append(engine_m + longest_drawn_m(plan, i))
    for train in timetables.arrivals:
        lengths_m[train.entrance or plan.entrances[0]].append(engine_m + train.length_m)
    for name, outbound in plan.outbound.items():
        limit_m = outbound.train_m or longest_m
        if "train_wagons" in outbound.model_fields_set or not (outbound.train_m or outbound.train_t):
            limit_m = min(limit_m, outbound.train_wagons * plan.fleet.longest_m)
        lengths_m[plan.exits[name]].append(min(engine_m + limit_m, longest_m))
    for passing in timetables.through:
        lengths_m[passing.entrance].append(passing.length_m)
        lengths_m[passing.exit].append(passing.length_m + passing.gain_wagons * plan.fleet.longest_m)
    return {entrance: max(trains_m) for entrance, trains_m in lengths_m.items()}

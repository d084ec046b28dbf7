"""The side from which a yard is worked: from its lead for kicks, or from a crest."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import networkx as nx

from station_abm.planner.loose.dealing import Breakup
from station_abm.planner.task import PlanningTask
from station_abm.rolling.bowl import Bowl
from station_abm.rolling.coasting import Coaster
from station_abm.rolling.runner import VERY_GOOD
from station_abm.shunting.classic.stacks import WorkingSide
from station_abm.shunting.nearby import under_others
from station_abm.shunting.open_goal import Goal, chosen_tracks, closed_goal, site_for, tracks_meant
from station_abm.shunting.site import Site
from station_abm.shunting.state import length_of
from station_abm.track.descents import rolling_routes
from station_abm.track.obstacles import Obstacles

_LONGEST_TRAIN_M = 3000  # no more room than this is looked for behind a crest
_RUN_UP_M = 15  # that a train needs before the crest, to gain the humping speed


def from_the_lead(task: PlanningTask) -> Iterator[Breakup]:
    """The task as it is worked from its first lead, if all its tracks lie behind that."""
    site = task.site
    if not site.leads:
        return
    task = _with_tracks(task, closed_goal(task.goal, site, task.yard))
    posts_m = {track: site.post_m(track) for track in site.layout.tracks if _is_free(task, track)}
    away_m = {track: post_m for track, post_m in posts_m.items() if post_m is not None}
    if all(track in away_m for track, destinations in task.goal.items() if destinations):
        room_m = site.layout.tracks[site.leads[0]].length_m
        yield Breakup(task, WorkingSide(site.throat_ends, list(away_m), away_m, room_m))


def from_a_crest(task: PlanningTask) -> Iterator[Breakup]:
    """The task as it is worked over each hump: first those with the most tracks of the goal below them."""
    breakups = [_over(bowl, task) for bowl in task.site.bowls]
    yield from sorted(filter(None, breakups), key=lambda breakup: len(breakup.made_up_on))


def has_a_working_hump(site: Site) -> bool:
    """Whether a wagon would roll off some crest. One that is mapped without its heights is level."""
    rolling = site.timing.rolling
    for bowl in site.bowls:
        for track in _tracks_below(bowl):
            coaster = Coaster(VERY_GOOD, bowl.course(track, VERY_GOOD.length_m), rolling)
            free_m = coaster.breaks_free_m(rolling.humping_kmh / 3.6)
            if free_m is not None and free_m <= VERY_GOOD.length_m:
                return True
    return False


def _over(bowl: Bowl, task: PlanningTask) -> Breakup | None:
    """None if a train of the goal has neither its own track below the hump, nor another to be made up on."""
    site = task.site
    away_m = {track: away_m for track, away_m in _tracks_below(bowl).items() if _is_free(task, track)}
    nearest_first = sorted(away_m, key=away_m.__getitem__)
    if not away_m:
        return None
    task = _with_tracks(task, _goal_among(nearest_first, task))
    made_up_on: dict[str, str] = {}
    for track, destinations in task.goal.items():
        if destinations and track not in away_m:
            spares = [spare for spare in nearest_first if spare not in (*task.goal, *made_up_on.values())]
            spare = _track_for(task, track, spares)
            if spare is None:
                return None
            made_up_on[track] = spare
    side = WorkingSide(_ends_towards(bowl, site), nearest_first, away_m, _room_behind_m(bowl, site))
    return Breakup(task, side, made_up_on)


def _tracks_below(bowl: Bowl) -> dict[str, float]:
    """The sorting tracks, each with the way from the crest to its post."""
    routes = rolling_routes(bowl.layout, bowl.hump.way, bowl.hump.crest_m)
    return {route.track.name: route.path.length_m - route.track.length_m for route in routes}


def _is_free(task: PlanningTask, track: str) -> bool:
    """Whether a track may take wagons: it is no lead, and no other locomotive stands on it."""
    return track not in task.site.leads and track not in under_others(task.yard, task.locomotive)


def _with_tracks(task: PlanningTask, goal: Goal) -> PlanningTask:
    return replace(task, goal=goal, site=site_for(goal, task.goal, task.site))


def _goal_among(tracks: list[str], task: PlanningTask) -> Goal:
    """The goal with its open keys on these tracks, as far as that can be."""
    first: dict[str, str] = {}
    for key in task.goal:
        if key not in task.site.layout.tracks:
            taken = (*task.goal, *first.values())
            meant = set(tracks_meant(key, task.site)).difference(taken)
            track = _track_for(task, key, [track for track in tracks if track in meant])
            if track:
                first[key] = track
    chosen = chosen_tracks(task.goal, task.site, task.yard, first)
    if chosen is None:
        return closed_goal(task.goal, task.site, task.yard)
    return {track: task.goal[key] for key, track in chosen.items()}


def _track_for(task: PlanningTask, key: str, tracks: list[str]) -> str | None:
    """The first of some tracks that holds a key's train: one without other wagons, if there is any."""
    destinations = task.goal[key]
    train_m = length_of(wagon for wagon in task.yard.all_wagons() if wagon.destination in destinations)

    def has_others(track: str) -> bool:
        return any(wagon.destination not in destinations for wagon in task.yard.wagons_on(track, "A"))

    long_enough = [track for track in tracks if task.site.layout.tracks[track].length_m >= train_m]
    return min(long_enough, key=has_others, default=None)


def _ends_towards(bowl: Bowl, site: Site) -> dict[str, str]:
    """The end by which each track is worked, so that the wagons come to the crest ahead of the locomotive."""
    graph = site.layout.graph
    behind = list(nx.bfs_tree(graph, bowl.hump.way, reverse=True))
    ends: dict[str, str] = {track: ways[-1].entry for track, ways in bowl.ways.items()}
    for way in chain.from_iterable(nx.bfs_layers(graph, behind)):
        ends.setdefault(way.rail.name, way.entry)
    return {track: ends.get(track, site.throat_ends[track]) for track in site.layout.tracks}


def _room_behind_m(bowl: Bowl, site: Site) -> float:
    at_crest = bowl.course(next(iter(bowl.ways)), 1).path.part(0, 1)
    behind = site.router.extended(at_crest.flipped(), _LONGEST_TRAIN_M, Obstacles(site.layout))
    return behind.length_m - _RUN_UP_M

"""Reads all that a sorting scenario names, and checks it as a whole."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import cast

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems, at
from station_abm.files.document import Document
from station_abm.files.source import File
from station_abm.files.table import Row
from station_abm.norms.timing import Timing
from station_abm.scenario.draft import Draft
from station_abm.scenario.sorting.planning import (
    MadePlan,
    by_letting_roll,
    by_the_classic_method,
    by_the_planner,
    no_lead,
)
from station_abm.scenario.sorting.run import PreparedSorting
from station_abm.scenario.sorting.settings import METHODS, Sorting
from station_abm.shunting.goal import check_choice, check_goal, goal_doubts, short_of_barrier
from station_abm.shunting.plan import Step, read_plan
from station_abm.shunting.site import Site
from station_abm.shunting.start import ListedLocomotive, starting_yard
from station_abm.shunting.wagon_list import ListedWagon, random_wagons, read_wagons, wagon_doubts
from station_abm.texts import Plural, Text
from station_abm.track.build import no_such_track
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout


def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedSorting:
    """Set the yard up, and read its plan or make one. `on_progress` follows the search for the best."""
    document = draft.document
    settings = cast(Sorting, draft.settings)
    files = draft.files({"plan": plan_name(document, settings)})
    layout = cached_layout(files["layout"], settings.clearance_m)
    problems = Problems()
    wagons = _wagons(document, settings, files, layout, problems)
    timing = settings.timing
    if "timing.model" in files:
        timing = timing.with_file(files["timing.model"])
    site = _site(document, settings, layout, timing, [wagon.track for _, wagon in wagons])
    vehicles = [wagon.vehicle for _, wagon in wagons]
    # Our default must not refuse a train of tank wagons.
    if "barrier_wagons" not in settings.model_fields_set:
        site = replace(site, without_barrier=short_of_barrier(settings.goal, vehicles, site.barrier_wagons))
    goal_place = partial(document.place, "goal")
    check_goal(settings.goal, site, vehicles, goal_place, problems)
    plan: list[Step] = []
    if "plan" in files:
        with problems.gathering():
            locomotives = [locomotive.name for locomotive in settings.locomotives]
            plan = read_plan(files["plan"], layout, locomotives, problems.warnings)
    yard, fouling = starting_yard(site, _locomotives(document, settings), wagons, problems)
    check_choice(settings.goal, site, yard, goal_place())

    warnings = [*layout.warnings, *problems.warnings, *wagon_doubts(wagons), *fouling]
    if "wagons" in files:  # a random train may well have no wagon for some destination
        warnings += goal_doubts(settings.goal, vehicles, goal_place)
    warnings += _unweighed(settings, wagons)
    warnings += [at(goal_place(track), _no_barrier(track)) for track in site.without_barrier]

    if "plan" in files:
        made = MadePlan(site, plan, [])
    elif settings.method == "best":
        made = by_the_planner(document, settings, site, yard, on_progress)
    elif settings.method in ("kick", "hump"):
        made = by_letting_roll(document, settings, site, yard)
    else:
        made = by_the_classic_method(document, settings, site, yard)
    warnings += made.warnings
    return PreparedSorting(draft.name, settings, files, warnings, made.site, yard, made.steps, made.planned)


def plan_name(document: Document, settings: Sorting) -> str | None:
    """The name of the plan's file, if any. `plan` wins over `method`, unless only that is overridden."""
    if settings.method == "plan":
        if not settings.plan:
            raise InputError(at(document.place("plan"), Text("this value is missing. Fill it in.")))
        return settings.plan
    method_wins = ("method",) in document.overridden and ("plan",) not in document.overridden
    if settings.plan and not method_wins:
        return settings.plan
    if settings.method in METHODS:
        return None
    return settings.method


def listed_wagons(draft: Draft, problems: Problems) -> list[ListedWagon]:
    """The wagons of a sorting that has a list of them, read as its run reads them."""
    settings = cast(Sorting, draft.settings)
    files = draft.files()
    layout = cached_layout(files["layout"], settings.clearance_m)
    return [wagon for _, wagon in _wagons(draft.document, settings, files, layout, problems)]


def _locomotives(document: Document, settings: Sorting) -> list[Row[ListedLocomotive]]:
    rows = []
    for index, locomotive in enumerate(settings.locomotives):
        rows.append(Row(document.place("locomotives", index), locomotive))
    return rows


def _wagons(
    document: Document, settings: Sorting, files: Mapping[str, File], layout: Layout, problems: Problems
) -> list[Row[ListedWagon]]:
    train = settings.wagons.random
    if train is None:
        return read_wagons(files["wagons"], problems, settings.wagons_track, layout.tracks)
    place = document.place("wagons")
    destinations = list(dict.fromkeys(chain.from_iterable(settings.goal.values())))
    needed = min(train.cuts, 2)
    if len(destinations) < needed:
        cause = Text("a random train draws its destinations from the goal. Name {n} or more.", n=needed)
        raise InputError(at(place, cause))
    return [Row(place, wagon) for wagon in random_wagons(train, destinations, settings.seed)]


def _site(
    document: Document, settings: Sorting, layout: Layout, timing: Timing, wagon_tracks: Sequence[str]
) -> Site:
    leads = layout.leads if settings.lead is None else settings.lead
    problems = Problems()
    for lead in leads:
        if lead not in layout.tracks:
            problems.add(document.place("lead"), no_such_track(lead, layout))
    for track in timing.rolling.people_on:
        if track not in layout.tracks:
            problems.add(document.place("timing", "rolling", "people_on"), no_such_track(track, layout))
    if not leads and settings.reverse_at == "lead":
        problems.add(document.place("reverse_at"), no_lead())
    problems.check()
    named = [*wagon_tracks, *settings.goal]
    if not leads:
        named.insert(0, settings.locomotives[0].track)
    tracks = [name for name in dict.fromkeys(named) if name in layout.tracks]
    return Site(
        layout,
        timing,
        leads,
        settings.reverse_at,
        tracks,
        settings.barrier_wagons,
        has_lone_shunter=True,
        seed=settings.seed,
    )


def _unweighed(settings: Sorting, wagons: Sequence[Row[ListedWagon]]) -> list[str]:
    if not any(locomotive.tonnage_t for locomotive in settings.locomotives):
        return []
    places = [place for place, wagon in wagons if not wagon.mass_t]
    if not places:
        return []
    cause = Plural(
        "{n} wagon has no mass_t, and counts as weightless for the tonnage.",
        "{n} wagons have no mass_t, and count as weightless for the tonnage.",
        n=len(places),
    )
    return [at(places[0], cause)]


def _no_barrier(track: str) -> Text:
    return Text(
        "track {track} has no ordinary wagon to put before its dangerous goods, so it is sorted without "
        "a barrier. Add barrier wagons before its train leaves.",
        track=track,
    )

"""Reads all that a sorting scenario names, and checks it as a whole."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems, at
from station_abm.files.document import Document
from station_abm.files.source import File
from station_abm.files.table import Row
from station_abm.norms.timing import Timing
from station_abm.planner.best import Planned, PlanningTask, best_plan
from station_abm.scenario.draft import Draft
from station_abm.scenario.sorting.run import PreparedSorting
from station_abm.scenario.sorting.settings import METHODS, Sorting
from station_abm.shunting.classic import classic_plan
from station_abm.shunting.goal import check_goal, goal_doubts
from station_abm.shunting.plan import Step, read_plan
from station_abm.shunting.site import Site
from station_abm.shunting.start import starting_yard
from station_abm.shunting.state import Yard
from station_abm.shunting.wagon_list import ListedWagon, random_wagons, read_wagons, wagon_doubts
from station_abm.texts import Plural, Text, joined
from station_abm.track.build import no_such_track
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout

MAX_PLANNED_TRACKS = 100  # the planner first finds the way between each two


def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedSorting:
    document, settings = draft.document, cast(Sorting, draft.settings)
    files = draft.files({"plan": plan_name(document, settings)})
    layout = cached_layout(files["layout"], settings.clearance_m)
    problems = Problems()
    wagons = _wagons(document, settings, files, problems)
    timing = settings.timing.with_file(files["timing.model"]) if "timing.model" in files else settings.timing
    site = _site(document, settings, layout, timing, [row.track for _, row in wagons])
    vehicles = [row.vehicle for _, row in wagons]
    check_goal(settings.goal, site, vehicles, partial(document.place, "goal"), problems)
    plan: list[Step] = []
    if "plan" in files:
        with problems.gathering():
            plan = read_plan(files["plan"], layout, [locomotive.name for locomotive in settings.locomotives])
    locomotives = [Row(document.place("locomotives", i), each) for i, each in enumerate(settings.locomotives)]
    yard, fouling = starting_yard(site, locomotives, wagons, problems)
    warnings = [*layout.warnings, *problems.warnings, *wagon_doubts(wagons), *fouling]
    if "wagons" in files:  # a random train may well have no wagon for some destination
        warnings += goal_doubts(settings.goal, vehicles, partial(document.place, "goal"))
    warnings += _unweighed(settings, wagons)
    planned = None
    if "plan" not in files and settings.method == "best":
        planned = _best(document, settings, site, yard, on_progress)
        plan = list(planned.steps)
    elif "plan" not in files:
        site = replace(site, reverse_at="lead")
        plan, doubts = _classic(document, settings, site, yard)
        warnings += doubts
    return PreparedSorting(draft.name, settings, files, warnings, site, yard, plan, planned)


def plan_name(document: Document, settings: Sorting) -> str | None:
    """`plan` wins over `method`, unless `method` alone was overridden."""
    method_wins = document.overridden & {("method",), ("plan",)} == {("method",)}
    if settings.method == "plan" and not settings.plan:
        raise InputError(at(document.place("plan"), Text("this value is missing. Fill it in.")))
    if settings.method == "plan" or (settings.plan and not method_wins):
        return settings.plan
    return None if settings.method in METHODS else settings.method


def _wagons(
    document: Document, settings: Sorting, files: Mapping[str, File], problems: Problems
) -> list[Row[ListedWagon]]:
    train, place = settings.wagons.random, document.place("wagons")
    if train is None:
        return read_wagons(files["wagons"], problems)
    destinations = list(dict.fromkeys(name for names in settings.goal.values() for name in names))
    if len(destinations) < min(train.cuts, 2):
        cause = Text(
            "a random train draws its destinations from the goal. Name {n} or more.", n=min(train.cuts, 2)
        )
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
    if not leads and settings.reverse_at == "lead":
        problems.add(document.place("reverse_at"), _no_lead())
    problems.check()
    named = dict.fromkeys(
        [*([] if leads else [settings.locomotives[0].track]), *wagon_tracks, *settings.goal]
    )
    return Site(
        layout,
        timing,
        leads,
        settings.reverse_at,
        [name for name in named if name in layout.tracks],
        settings.barrier_wagons,
    )


def _unweighed(settings: Sorting, wagons: Sequence[Row[ListedWagon]]) -> list[str]:
    if not any(locomotive.tonnage_t for locomotive in settings.locomotives):
        return []
    places = [place for place, wagon in wagons if not wagon.mass_t]
    cause = Plural(
        "{n} wagon has no mass_t, and count as weightless for the tonnage.",
        "{n} wagons have no mass_t, and count as weightless for the tonnage.",
        n=len(places),
    )
    return [at(place, cause) for place in places[:1]]


def _check_task(document: Document, settings: Sorting, yard: Yard) -> None:
    if not yard.groups:
        raise InputError(
            at(document.place("wagons"), Text("the list has no wagons. Add them below its header."))
        )
    if not settings.goal:
        raise InputError(at(document.place("goal"), Text("this value is missing. Fill it in.")))


def _best(
    document: Document, settings: Sorting, site: Site, yard: Yard, on_progress: ProgressCallback | None
) -> Planned:
    _check_task(document, settings, yard)
    if (named := len({*settings.goal, *yard.groups})) > MAX_PLANNED_TRACKS:
        cause = Text(
            "the planner works on at most {most} tracks, and the task names {n}. Split it, or use classic.",
            most=MAX_PLANNED_TRACKS,
            n=named,
        )
        raise InputError(at(document.place("goal"), cause))
    first, source = settings.locomotives[0], joined(document.name, Text("best plan"), by=", ")
    task = PlanningTask(site, yard, settings.goal, first.name, first.track, settings.objective, source)
    return best_plan(task, settings.effort, on_progress)


def _classic(document: Document, settings: Sorting, site: Site, yard: Yard) -> tuple[list[Step], list[str]]:
    if not site.leads:
        raise InputError(at(document.place("method"), _no_lead()))
    _check_task(document, settings, yard)
    for other in settings.locomotives[1:]:
        if other.track == site.leads[0]:
            cause = Text(
                "the classic method works with the first locomotive, and {name} stands on its lead. "
                "List {name} first, or start it on another track.",
                name=other.name,
            )
            raise InputError(at(document.place("locomotives"), cause))
    source = joined(document.name, Text("classic method"), by=", ")
    return classic_plan(site, yard, settings.goal, settings.parts, source)


def _no_lead() -> Text:
    return Text("this needs a lead, and the layout names none. Add `lead` with a track's name.")

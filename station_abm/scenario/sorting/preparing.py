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
from station_abm.planner.best import Planned, PlanningTask, best_plan
from station_abm.scenario.draft import Draft
from station_abm.scenario.sorting.run import PreparedSorting
from station_abm.scenario.sorting.settings import METHODS, Sorting
from station_abm.shunting.classic import classic_plan
from station_abm.shunting.goal import check_goal, goal_doubts, short_of_barrier
from station_abm.shunting.plan import Step, read_plan
from station_abm.shunting.site import Site
from station_abm.shunting.start import ListedLocomotive, starting_yard
from station_abm.shunting.state import Yard
from station_abm.shunting.wagon_list import ListedWagon, random_wagons, read_wagons, wagon_doubts
from station_abm.texts import Plural, Text, joined
from station_abm.track.build import no_such_track
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout

MAX_PLANNED_TRACKS = 100  # the planner first finds the way between each two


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
    if (
        "barrier_wagons" not in settings.model_fields_set
    ):  # our default must not refuse a train of tank wagons
        site = replace(site, without_barrier=short_of_barrier(settings.goal, vehicles, site.barrier_wagons))
    goal_place = partial(document.place, "goal")
    check_goal(settings.goal, site, vehicles, goal_place, problems)
    plan: list[Step] = []
    if "plan" in files:
        with problems.gathering():
            locomotives = [locomotive.name for locomotive in settings.locomotives]
            plan = read_plan(files["plan"], layout, locomotives, problems.warnings)
    yard, fouling = starting_yard(site, _locomotives(document, settings), wagons, problems)

    warnings = [*layout.warnings, *problems.warnings, *wagon_doubts(wagons), *fouling]
    if "wagons" in files:  # a random train may well have no wagon for some destination
        warnings += goal_doubts(settings.goal, vehicles, goal_place)
    warnings += _unweighed(settings, wagons)
    warnings += [at(goal_place(track), _no_barrier(track)) for track in site.without_barrier]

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
    if not leads and settings.reverse_at == "lead":
        problems.add(document.place("reverse_at"), _no_lead())
    problems.check()
    named = [*wagon_tracks, *settings.goal]
    if not leads:
        named.insert(0, settings.locomotives[0].track)
    tracks = [name for name in dict.fromkeys(named) if name in layout.tracks]
    return Site(layout, timing, leads, settings.reverse_at, tracks, settings.barrier_wagons)


def _unweighed(settings: Sorting, wagons: Sequence[Row[ListedWagon]]) -> list[str]:
    if not any(locomotive.tonnage_t for locomotive in settings.locomotives):
        return []
    places = [place for place, wagon in wagons if not wagon.mass_t]
    if not places:
        return []
    cause = Plural(
        "{n} wagon has no mass_t, and count as weightless for the tonnage.",
        "{n} wagons have no mass_t, and count as weightless for the tonnage.",
        n=len(places),
    )
    return [at(places[0], cause)]


def _check_task(document: Document, settings: Sorting, yard: Yard) -> None:
    if not yard.groups:
        cause = Text("the list has no wagons. Add them below its header.")
        raise InputError(at(document.place("wagons"), cause))
    if not settings.goal:
        raise InputError(at(document.place("goal"), Text("this value is missing. Fill it in.")))


def _best(
    document: Document, settings: Sorting, site: Site, yard: Yard, on_progress: ProgressCallback | None
) -> Planned:
    _check_task(document, settings, yard)
    named = len({*settings.goal, *yard.groups})
    if named > MAX_PLANNED_TRACKS:
        cause = Text(
            "the planner works on at most {most} tracks, and the task names {n}. Split it, or use classic.",
            most=MAX_PLANNED_TRACKS,
            n=named,
        )
        raise InputError(at(document.place("goal"), cause))
    first = settings.locomotives[0]
    source = joined(document.name, Text("best plan"), by=", ")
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


def _no_barrier(track: str) -> Text:
    return Text(
        "track {track} has no ordinary wagon to put before its dangerous goods, so it is sorted without "
        "a barrier. Add barrier wagons before its train leaves.",
        track=track,
    )


def _no_lead() -> Text:
    return Text("this needs a lead, and the layout names none. Add `lead` with a track's name.")

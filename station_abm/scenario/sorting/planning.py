"""Makes a sorting's plan: by the classic method, by kicks, over a hump, or with the planner."""

from dataclasses import replace
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.files.document import Document
from station_abm.planner.best import Planned, PlanningTask, best_plan
from station_abm.planner.loose import LoosePlan, best_of_all, loose_actions, loose_plan
from station_abm.scenario.sorting import roll_warnings
from station_abm.scenario.sorting.settings import Sorting
from station_abm.shunting.classic import classic_plan, plan_off_lead, why_not_from_lead
from station_abm.shunting.open_goal import closed_goal, site_for
from station_abm.shunting.plan import Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.texts import Text, joined

MAX_PLANNED_TRACKS = 100  # the planner first finds the way between each two
METHOD_NAMES = {
    "classic": Text("classic method"),
    "best": Text("best plan"),
    "kick": Text("sorting by kicks"),
    "hump": Text("humping"),
}
_STAND_IN_EFFORT = 30  # for a plan in place of a classic one that the yard doesn't allow


class MadePlan(NamedTuple):
    """A plan, and the site on which it is to be worked."""

    site: Site
    steps: list[Step]
    warnings: list[str]
    planned: Planned | None = None


def by_the_planner(
    document: Document, settings: Sorting, site: Site, yard: Yard, on_progress: ProgressCallback | None
) -> MadePlan:
    """`method: best`."""
    _check_task(document, settings, yard)
    task = _planning_task(document, settings, site, yard)
    planned = best_of_all(task, loose_actions(site, settings.kicks), settings.effort, on_progress)
    warnings: list[str] = []
    if planned.is_unimproved and not planned.is_stopped:
        cause = Text(
            "the effort ran out before the search bettered its first plan, which may be far from the best. "
            "Raise `effort`."
        )
        warnings.append(at(document.place("effort"), cause))
    return MadePlan(site, list(planned.steps), warnings, planned)


def by_letting_roll(document: Document, settings: Sorting, site: Site, yard: Yard) -> MadePlan:
    """`method: kick` and `method: hump`."""
    place = document.place("method")
    if settings.method == "hump" and not site.bowls:
        cause = Text("the layout has no hump. Give one of its rails a crest, or use kick or set.")
        raise InputError(at(place, cause))
    _check_task(document, settings, yard)
    source = joined(document.name, METHOD_NAMES[settings.method], by=", ")
    task = replace(_planning_task(document, settings, site, yard), source=source)
    plan = loose_plan(task, settings.method, settings.parts)
    _check_something_rolls(plan, place)
    warnings: list[str] = [at(place, cause) for cause in roll_warnings.of_the_plan(plan, settings.push_up)]
    return MadePlan(site, list(plan.steps), warnings)


def _check_something_rolls(plan: LoosePlan, place: str) -> None:
    """Refuse a layout on which no cut can roll. One that has only wagons that may not is worked by sets."""
    faults = [cut.why for cut in plan.set_cuts if cut.why.reason not in ("forbidden", "no_room")]
    if faults and not plan.rolls:
        cause = Text(
            "no cut can roll on this layout, so choose another method or mend the layout. "
            "The first fails because {cause}",
            cause=faults[0].cause,
        )
        raise InputError(at(place, cause))


def by_the_classic_method(document: Document, settings: Sorting, site: Site, yard: Yard) -> MadePlan:
    """`method: classic`: from the lead if the yard allows that, and else from where the tracks are."""
    if not site.leads:
        raise InputError(at(document.place("method"), no_lead()))
    _check_task(document, settings, yard)
    _check_lead_is_free(document, settings, site)
    source = joined(document.name, METHOD_NAMES["classic"], by=", ")
    from_lead = replace(site, reverse_at="lead")
    goal = closed_goal(settings.goal, from_lead, yard)
    on_goal = site_for(goal, settings.goal, from_lead)
    why = None if from_lead.has_only_dead_ends else why_not_from_lead(on_goal, yard, goal, source)
    if why:
        off_lead = plan_off_lead(site_for(goal, settings.goal, site), yard, goal, settings.parts, source)
        if off_lead:
            cause = Text(
                "the tracks can't be worked from lead {lead}, so the wagons are sorted away from it. "
                "Working from the lead fails because {cause}",
                lead=site.leads[0],
                cause=why,
            )
            return MadePlan(site, off_lead.steps, [at(document.place("method"), cause), *off_lead.warnings])
        stand_in = None if settings.parts else _stand_in(document, settings, site, yard, why)
        if stand_in:
            return stand_in
    return MadePlan(from_lead, *classic_plan(on_goal, yard, goal, settings.parts, source))


def _stand_in(document: Document, settings: Sorting, site: Site, yard: Yard, why: str) -> MadePlan | None:
    """The planner's plan, if it finds one, with a warning that says `why` the classic one fails."""
    try:
        planned = best_plan(_planning_task(document, settings, site, yard), _STAND_IN_EFFORT)
    except InputError:
        return None
    cause = Text(
        "the classic method can't be worked from lead {lead}, so this plan is the planner's. "
        "The classic one fails because {cause}",
        lead=site.leads[0],
        cause=why,
    )
    return MadePlan(site, list(planned.steps), [at(document.place("method"), cause)])


def no_lead() -> Text:
    """Why something that needs a lead can't be done."""
    return Text("this needs a lead, and the layout names none. Add `lead` with a track's name.")


def _check_task(document: Document, settings: Sorting, yard: Yard) -> None:
    if not yard.groups:
        cause = Text("the list has no wagons. Add them below its header.")
        raise InputError(at(document.place("wagons"), cause))
    if not settings.goal:
        raise InputError(at(document.place("goal"), Text("this value is missing. Fill it in.")))


def _check_lead_is_free(document: Document, settings: Sorting, site: Site) -> None:
    for other in settings.locomotives[1:]:
        if other.track == site.leads[0]:
            cause = Text(
                "the classic method works with the first locomotive, and {name} stands on its lead. "
                "List {name} first, or start it on another track.",
                name=other.name,
            )
            raise InputError(at(document.place("locomotives"), cause))


def _planning_task(document: Document, settings: Sorting, site: Site, yard: Yard) -> PlanningTask:
    named = len({*settings.goal, *yard.groups})
    if named > MAX_PLANNED_TRACKS:
        cause = Text(
            "the planner works on at most {most} tracks, and the task names {n}. Split it, or use classic.",
            most=MAX_PLANNED_TRACKS,
            n=named,
        )
        raise InputError(at(document.place("goal"), cause))
    first = settings.locomotives[0]
    source = joined(document.name, METHOD_NAMES["best"], by=", ")
    return PlanningTask(
        site, yard, settings.goal, first.name, first.track, settings.objective, source, settings.wishes
    )

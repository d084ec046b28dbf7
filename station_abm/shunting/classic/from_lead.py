"""The classic method as it is published: every track is worked from the lead."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.shunting.classic.sorter import sort_to_goal
from station_abm.shunting.classic.stacks import Stacks, WorkingSide
from station_abm.shunting.goal import Goal, with_barriers
from station_abm.shunting.move import Refusal
from station_abm.shunting.nearby import spares_behind_lead
from station_abm.shunting.plan import Step, numbered, run_home
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Yard


class ClassicPlan(NamedTuple):
    """The steps, and where they depart from the method."""

    steps: list[Step]
    warnings: list[str]


def classic_plan(site: Site, yard: Yard, goal: Goal, parts: int | None, source: str) -> ClassicPlan:
    """The plan for the first locomotive. Where the nearest tracks would block its way, it takes others."""
    goal, yard = with_barriers(goal, site, yard)
    first, *others = _choices_of_spares(site, yard, goal)
    plan = _plan_with(first, site, yard, goal, parts, source)
    if not others or not _first_refusal(site, yard, plan.steps):
        return plan
    for spares in others:
        with suppress(InputError):
            other = _plan_with(spares, site, yard, goal, parts, source)
            if not _first_refusal(site, yard, other.steps):
                return other
    return plan


def why_not_from_lead(site: Site, yard: Yard, goal: Goal, source: str) -> str | None:
    """Why the goal can't be reached by working from the lead, if it can't."""
    try:
        plan = classic_plan(site, yard, goal, None, source)
    except InputError as error:
        return error.message
    refusal = _first_refusal(site, yard, plan.steps)
    return refusal.cause if refusal else None


def _first_refusal(site: Site, yard: Yard, steps: Sequence[Step]) -> Refusal | None:
    """Why the rules stop one locomotive's plan, if they do."""
    try:
        for step in steps:
            yard = work_out(site, yard, step).yard
    except Refusal as refusal:
        return refusal
    return None


def track_under(consist: Consist) -> str:
    """The track on which a locomotive stands."""
    return consist.body.ways[0].rail.name


def _choices_of_spares(site: Site, yard: Yard, goal: Goal) -> list[list[str]]:
    """The tracks that may take wagons: all behind the lead; those off every way in use; the named alone."""
    first, *others = yard.consists.values()
    parked_on = {track_under(consist) for consist in others} - {track_under(first)}
    usable = [track for track in site.layout.tracks if track not in site.leads and track not in parked_on]
    behind_lead = [track for track in usable if site.post_m(track) is not None]
    if site.has_only_dead_ends:
        return [behind_lead]
    named = [track for track in behind_lead if track in goal or track in yard.groups]
    return [behind_lead, [*named, *spares_behind_lead(site, named, behind_lead)], named]


def _plan_with(
    at_hand: Sequence[str], site: Site, yard: Yard, goal: Goal, parts: int | None, source: str
) -> ClassicPlan:
    consist = next(iter(yard.consists.values()))
    away_m = {track: site.post_m(track) or 0 for track in site.layout.tracks}
    side = WorkingSide(site.throat_ends, at_hand, away_m, site.layout.tracks[site.leads[0]].length_m)
    stacks = Stacks(site, yard, side, track_under(consist), source)
    sort_to_goal(stacks, goal, parts)
    steps = stacks.steps()
    if steps:
        steps.append(run_home(site, consist.locomotive.name, track_under(consist)))
    return ClassicPlan(numbered(steps, source), list(dict.fromkeys(stacks.warnings)))

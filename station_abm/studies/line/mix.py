"""The capacity of the bare line for mixed trains, beside the formula that takes all trains to be alike."""

from dataclasses import replace
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.line.plan import DAY_S, DIRECTIONS, Category, LinePlan
from station_abm.scenario.line import PreparedLine

_DAYS = 3


class MixRow(NamedTuple):
    """The capacity for one category or for the mix, by the formula and as simulated."""

    category: Category | None  # none is the scenario's mix, for which the formula takes its commonest
    formula: dict[str, float]  # trains a day, by direction
    simulated: dict[str, float]


def formula_per_day(plan: LinePlan, category: Category, direction: str) -> float:
    """A day over the planning headway of three blocks and a train, on the slowest section."""
    return DAY_S * min(category.speeds_ms[direction]) / (3 * plan.block_m + category.length_m)


def commonest(plan: LinePlan) -> Category:
    """The category with the greatest share."""
    return max(plan.categories, key=lambda category: category.share)


def mix(prepared: PreparedLine, on_progress: ProgressCallback | None = None) -> list[MixRow]:
    """The capacity of the bare line for each category alone, and at last for their mix."""
    bare = _bare(prepared.plan)
    cases: list[Category | None] = [*bare.categories, None]
    rows = []
    for done, category in enumerate(cases):
        if on_progress and not on_progress(done / len(cases)):
            raise Stopped
        plan = bare
        if category:
            plan = replace(bare, categories=[replace(category, share=1)])
        kpis = replace(prepared, plan=plan).run().kpis
        formula = {direction: formula_per_day(plan, commonest(plan), direction) for direction in DIRECTIONS}
        simulated = {direction: kpis[f"{direction}_per_day"] for direction in DIRECTIONS}
        rows.append(MixRow(category, formula, simulated))
    return rows


def _bare(plan: LinePlan) -> LinePlan:
    """At saturation and, as in the paper, with no windows, no technical stops and no port."""
    return replace(
        plan.without_works(),
        stations=[replace(station, stop_s=0, occupation_s=0) for station in plan.stations],
        timetable=(),
        days=_DAYS,
        per_day=dict.fromkeys(DIRECTIONS),
        diversion=replace(plan.diversion, per_day=0),
    )

"""The capacity of the bare line for mixed trains, beside the formula that takes all trains to be alike."""

from dataclasses import replace
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.line.plan import DAY_S, DIRECTIONS, Category, LinePlan
from station_abm.scenario.line import PreparedLine
from station_abm.studies.line.bench import Stopped

_DAYS = 3


class MixRow(NamedTuple):
    category: Category | None  # none is the scenario's mix, for which the formula takes its commonest
    formula: dict[str, float]  # trains a day, by direction
    simulated: dict[str, float]


def formula_per_day(plan: LinePlan, category: Category, direction: str) -> float:
    """A day over the planning headway of three blocks and a train, on the slowest section."""
    return DAY_S * min(category.speeds_ms[direction]) / (3 * plan.block_m + category.length_m)


def commonest(plan: LinePlan) -> Category:
    return max(plan.categories, key=lambda category: category.share)


def mix(prepared: PreparedLine, on_progress: ProgressCallback | None = None) -> list[MixRow]:
    """At saturation and, as in the paper, with no windows, no technical stops and no port."""
    stations = [replace(station, stop_s=0, occupation_s=0) for station in prepared.plan.stations]
    bare = replace(prepared.plan, stations=stations, closures={}, timetable=(), days=_DAYS)
    bare = replace(bare, per_day=dict.fromkeys(DIRECTIONS), diversion=replace(bare.diversion, per_day=0))
    cases: list[Category | None] = [*bare.categories, None]
    rows = []
    for done, category in enumerate(cases):
        if on_progress and not on_progress(done / len(cases)):
            raise Stopped
        plan = replace(bare, categories=[replace(category, share=1)]) if category else bare
        kpis, typical = replace(prepared, plan=plan).run().kpis, category or commonest(plan)
        formula = {way: formula_per_day(plan, typical, way) for way in DIRECTIONS}
        rows.append(MixRow(category, formula, {way: kpis[f"{way}_per_day"] for way in DIRECTIONS}))
    return rows

"""The time of sorting a train: by formula, by sums of half-runs, and by simulation."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, model_validator

from station_abm.files.schema import Settings
from station_abm.files.values import Distance, Speed, Whole
from station_abm.norms import Traction, sorting
from station_abm.norms.half_run import model_named
from station_abm.norms.sorting_time import SortingTime
from station_abm.norms.timing import Amount, Traditional
from station_abm.report.charts import dots, figure, line
from station_abm.report.norms.half_runs import MINUTES
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.report.titles import titled
from station_abm.texts import Text

if TYPE_CHECKING:
    from station_abm.studies.sorting_curve import SortingYard

TRADITIONAL = {"a_min": Text("Traditional A, min a cut"), "b_min": Text("Traditional B, min a wagon")}
_CUTS = Text("Cuts")
_PARTS = Text("Parts")
_SIMULATED = Text("Simulated on the layout")
_POINTS = 12  # in a curve against cuts
TrainCount = Annotated[Whole, Field(ge=1, le=200)]


class SortingQuestion(Settings):
    """The train and the yard for which the time of sorting is asked."""

    wagons: TrainCount = 50
    cuts: TrainCount = 20
    speed_kmh: Speed = 15
    throat_m: Distance = 94.5
    a_min: Amount = Traditional().a_min
    b_min: Amount = Traditional().b_min

    @model_validator(mode="after")
    def _enough_wagons(self) -> Self:
        if self.cuts > self.wagons:
            raise ValueError(
                Text("{count} wagons can't make {cuts} cuts. Lower cuts.", count=self.wagons, cuts=self.cuts)
            )
        return self


def formula_for(train: SortingQuestion, traction: Traction, yard: "SortingYard | None") -> SortingTime:
    """The formula for a train. With a layout, its own distances take the place of `throat_m`."""
    throat_m = train_m = train.throat_m
    if yard:
        throat_m, train_m = yard.distances_m()
    return sorting(train.wagons, train.cuts, train.speed_kmh, throat_m, train_m=train_m, traction=traction)


def sorting_sheet(train: SortingQuestion, traction: Traction, yard: "SortingYard | None" = None) -> Sheet:
    """The estimates of the time against cuts and against parts, and the tables of A and B."""
    formula = formula_for(train, traction, yard)
    cut_counts = _cut_counts(train)
    curves_min = _estimates_min(train, formula, cut_counts)
    sentences = [_best_parts(formula)]
    if yard:
        curves_min[_SIMULATED] = list(yard.minutes(cut_counts))
        simulated_min = curves_min[_SIMULATED][cut_counts.index(train.cuts)]
        sentences.append(_on_layout(yard.layout.name, simulated_min))
    sentences.append(_basis(formula))
    estimates = list(zip(cut_counts, *curves_min.values(), strict=True))
    tables = [
        Table(Text("Estimates, min"), [_CUTS, *curves_min], estimates, (".1f",)),
        _table_of_parts(formula),
        _table_of_a(formula),
        _table_of_b(formula),
    ]
    charts = [partial(_cuts_chart, cut_counts, curves_min), partial(_parts_chart, formula)]
    title = Text(
        "Sorting {m} wagons in {g} cuts at {speed} km/h", m=train.wagons, g=train.cuts, speed=train.speed_kmh
    )
    return Sheet(title, sentences, tables, charts)


def _cut_counts(train: SortingQuestion) -> list[int]:
    """Evenly spaced numbers of cuts, with 1 and the train's own among them."""
    step = math.ceil(train.wagons / _POINTS)
    return sorted({1, train.cuts, *range(step, train.wagons + 1, step)})


def _estimates_min(
    train: SortingQuestion, formula: SortingTime, cut_counts: list[int]
) -> dict[str, list[float]]:
    """The paper's four estimates, each for every number of cuts."""
    traditional = Traditional(a_min=train.a_min, b_min=train.b_min)
    linear = model_named("linear-brakes-off", formula.traction, {})
    kinematic = model_named("kinematic", formula.traction, {})
    cases = [replace(formula, cuts=cuts) for cuts in cut_counts]
    return {
        Text("Traditional A g + B m"): [traditional.minutes(case.wagons, case.cuts) for case in cases],
        Text("Half-runs as a + b m"): [case.best_summed_s(linear) / 60 for case in cases],
        Text("Half-runs by kinematic"): [case.best_summed_s(kinematic) / 60 for case in cases],
        "T*": [case.time_s / 60 for case in cases],
    }


def _best_parts(formula: SortingTime) -> Text:
    return Text(
        "T* = {a:.2f} g + {b:.2f} m = {time} min, at x* = {parts:.2f} parts. "
        "The best whole number of parts is {whole}, with T(x) = {whole_time} min.",
        a=formula.a_min,
        b=formula.b_min,
        time=formula.time_s / 60,
        parts=formula.parts,
        whole=formula.whole_parts,
        whole_time=formula.time_in_parts_s(formula.whole_parts) / 60,
    )


def _on_layout(layout_name: str, simulated_min: float) -> Text:
    return Text(
        "On {layout}, the classic method takes {time} min, as a mean over random trains. The formula "
        "takes a push to be as deep as the consist is long; the simulation follows the geometry.",
        layout=titled(layout_name),
        time=simulated_min,
    )


def _basis(formula: SortingTime) -> Text:
    return Text(
        "The farthest clearance post is {throat} m from the first points, and the train {train} m. "
        "The work between half-runs is not counted.",
        throat=formula.throat_m,
        train=formula.train_m,
    )


def _by_parts_min(formula: SortingTime) -> dict[int, float]:
    """T(x) for each whole number of parts."""
    return {parts: formula.time_in_parts_s(parts) / 60 for parts in range(1, int(formula.cuts) + 1)}


def _cuts_chart(cut_counts: list[int], curves_min: dict[str, list[float]], words: Words) -> Any:
    traces = []
    for name, minutes in curves_min.items():
        trace = line(words(name), cut_counts, minutes)
        if name == "T*":
            trace["line"] = {"dash": "dash"}
        elif name == _SIMULATED:
            trace["mode"] = "lines+markers"
            trace["line"] = {"width": 3, "color": "#1c2733"}
        traces.append(trace)
    return figure(words(Text("Time against cuts")), words(_CUTS), words(MINUTES), traces)


def _parts_chart(formula: SortingTime, words: Words) -> Any:
    by_parts_min = _by_parts_min(formula)
    curve = line("T(x)", list(by_parts_min), by_parts_min.values())
    least = dots("T*", [formula.parts], [formula.time_s / 60], size=11)
    return figure(words(Text("Time against parts")), words(_PARTS), words(MINUTES), [curve, least])


def _table_of_parts(formula: SortingTime) -> Table:
    by_parts_min = _by_parts_min(formula)
    by_parts_min[formula.whole_parts] = Marked(by_parts_min[formula.whole_parts])
    return Table("T(x)", [_PARTS, MINUTES], list(by_parts_min.items()), (".1f",))


def _table_of_a(formula: SortingTime) -> Table:
    speeds_kmh = sorted({15.0, 25.0, 40.0, formula.speed_kmh})
    rows = []
    for throat_m in range(100, 501, 50):
        cells = [replace(formula, throat_m=throat_m, speed_kmh=speed_kmh).a_min for speed_kmh in speeds_kmh]
        rows.append([throat_m, *cells])
    headings = [Text("{speed} km/h", speed=speed_kmh) for speed_kmh in speeds_kmh]
    return Table(Text("A, min a cut"), [Text("Throat, m"), *headings], rows)


def _table_of_b(formula: SortingTime) -> Table:
    wagon_counts = range(10, 71, 10)
    rows = []
    for cuts in (1, *range(5, 46, 5)):
        cells = [_b_min(formula, wagons, cuts) for wagons in wagon_counts]
        rows.append([cuts, *cells])
    return Table(Text("B, min a wagon"), [Text("Cuts, by wagons"), *map(str, wagon_counts)], rows)


def _b_min(formula: SortingTime, wagons: int, cuts: int) -> float | None:
    if cuts > wagons:
        return None
    return replace(formula, wagons=wagons, cuts=cuts).b_min

"""The time of sorting a train: by formula, by sums of half-runs, and by simulation."""

from collections.abc import Callable
from dataclasses import replace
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
_POINTS = 12
TrainCount = Annotated[Whole, Field(ge=1, le=200)]


class SortingQuestion(Settings):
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
    """With a layout, its own distances take the place of `throat_m`."""
    throat_m, train_m = yard.distances_m() if yard else (train.throat_m, train.throat_m)
    return sorting(train.wagons, train.cuts, train.speed_kmh, throat_m, train_m=train_m, traction=traction)


def sorting_sheet(train: SortingQuestion, traction: Traction, yard: "SortingYard | None" = None) -> Sheet:
    formula = formula_for(train, traction, yard)
    cuts = sorted({1, train.cuts, *range(0, train.wagons + 1, -(-train.wagons // _POINTS))} - {0})
    curves = {
        name: [estimate(replace(formula, cuts=g)) for g in cuts]
        for name, estimate in _estimates(train).items()
    }
    sentences = [
        Text(
            "T* = {a:.2f} g + {b:.2f} m = {time} min, at x* = {parts:.2f} parts. "
            "The best whole number of parts is {whole}, with T(x) = {whole_time} min.",
            a=formula.a_min,
            b=formula.b_min,
            time=formula.time_s / 60,
            parts=formula.parts,
            whole=formula.whole_parts,
            whole_time=formula.time_in_parts_s(formula.whole_parts) / 60,
        ),
        Text(
            "The farthest clearance post is {throat} m from the first points, and the train {train} m. "
            "The work between half-runs is not counted.",
            throat=formula.throat_m,
            train=formula.train_m,
        ),
    ]
    if yard:
        curves[Text("Simulated on the layout")] = simulated = list(yard.minutes(cuts))
        sentence = Text(
            "On {layout}, the classic method takes {time} min, as a mean over random trains. The formula "
            "takes a push to be as deep as the consist is long; the simulation follows the geometry.",
            layout=titled(yard.layout.name),
            time=simulated[cuts.index(train.cuts)],
        )
        sentences.insert(1, sentence)

    def estimates(words: Words) -> Any:
        traces = [line(words(name), cuts, minutes) for name, minutes in curves.items()]
        traces[3]["line"] = {"dash": "dash"}
        for trace in traces[4:]:
            trace |= {"mode": "lines+markers", "line": {"width": 3, "color": "#1c2733"}}
        return figure(words(Text("Time against cuts")), words(_CUTS), words(MINUTES), traces)

    parts = range(1, train.cuts + 1)
    by_parts = [formula.time_in_parts_s(x) / 60 for x in parts]

    def against_parts(words: Words) -> Any:
        traces = [line("T(x)", parts, by_parts), dots("T*", [formula.parts], [formula.time_s / 60], size=11)]
        return figure(words(Text("Time against parts")), words(Text("Parts")), words(MINUTES), traces)

    marked = [
        (x, Marked(time) if x == formula.whole_parts else time)
        for x, time in zip(parts, by_parts, strict=True)
    ]
    tables = [
        Table(
            Text("Estimates, min"), [_CUTS, *curves], list(zip(cuts, *curves.values(), strict=True)), (".1f",)
        ),
        Table("T(x)", [Text("Parts"), MINUTES], marked, (".1f",)),
        _table_of_a(formula),
        _table_of_b(formula),
    ]
    title = Text(
        "Sorting {m} wagons in {g} cuts at {speed} km/h", m=train.wagons, g=train.cuts, speed=train.speed_kmh
    )
    return Sheet(title, sentences, tables, [estimates, against_parts])


def _estimates(train: SortingQuestion) -> dict[str, Callable[[SortingTime], float]]:
    def summed(name: str) -> Callable[[SortingTime], float]:
        return lambda formula: formula.best_summed_s(model_named(name, formula.traction, {})) / 60

    traditional = Traditional(a_min=train.a_min, b_min=train.b_min)
    return {
        Text("Traditional A g + B m"): lambda formula: traditional.minutes(formula.wagons, formula.cuts),
        Text("Half-runs as a + b m"): summed("linear-brakes-off"),
        Text("Half-runs by kinematic"): summed("kinematic"),
        "T*": lambda formula: formula.time_s / 60,
    }


def _table_of_a(formula: SortingTime) -> Table:
    speeds = sorted({15.0, 25.0, 40.0, formula.speed_kmh})
    rows = [
        [m, *(replace(formula, throat_m=m, speed_kmh=v).a_min for v in speeds)] for m in range(100, 501, 50)
    ]
    header = [Text("Throat, m"), *(Text("{speed} km/h", speed=speed) for speed in speeds)]
    return Table(Text("A, min a cut"), header, rows)


def _table_of_b(formula: SortingTime) -> Table:
    trains = range(10, 71, 10)
    rows = [
        [g, *(replace(formula, wagons=m, cuts=g).b_min if g <= m else None for m in trains)]
        for g in (1, *range(5, 46, 5))
    ]
    return Table(Text("B, min a wagon"), [Text("Cuts, by wagons"), *map(str, trains)], rows)

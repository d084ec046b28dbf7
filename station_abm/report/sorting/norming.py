"""The norming sheet of a sorting run: each half-run and operation with its formula, and the totals."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from station_abm.norms import sorting
from station_abm.norms.half_run import model_named
from station_abm.report.norms.half_runs import AXES, MINUTES
from station_abm.report.sheet import Marked, Sheet, Table
from station_abm.report.sorting import words
from station_abm.report.titles import titled
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined
from station_abm.trace.record import HALF_RUNS, Movement, Operation
from station_abm.trace.results import activities

_HEADER = (
    Text("Step"),
    Text("Locomotive"),
    Text("Work"),
    AXES["length_m"],
    AXES["wagons"],
    AXES["speed_kmh"],
    Text("Formula, min"),
    MINUTES,
)


def norming_sheet(run: SortingRun) -> Sheet:
    timed = sorted(activities(run.trace), key=lambda activity: activity.step)
    rows = [
        (
            each.step,
            each.locomotive,
            words.work(each, run.prepared.plan[each.step - 1]),
            *_figures(run, each),
            each.duration_s / 60,
        )
        for each in timed
    ]
    return Sheet(
        joined(Text("Norming sheet"), titled(run.prepared.name), by=": "),
        [
            joined(joined(titled(run.trace.layout.name), ".", by=""), words.basis(run)),
            *([run.failure] if run.failure else []),
            *run.warnings[:10],
        ],
        [
            Table(Text("Half-runs and operations"), _HEADER, rows, ("", "", "", ".1f", "", "g", "", ".3f")),
            Table(Text("Totals"), [Text("Total"), MINUTES, Text("Basis")], list(_totals(run))),
        ],
        signed_by=(Text("Technologist"), Text("Approved by"), Text("Date")),
    )


def _figures(run: SortingRun, each: Movement | Operation) -> Sequence[Any]:
    """Length, wagons, speed and formula."""
    timing = run.trace.timing
    if isinstance(each, Movement):
        given = each.length_m, each.wagons, each.speed_kmh
        if each.kind == "creep":
            return *given, f"0.06·{each.length_m:.6g}/{each.speed_kmh:g}"
        model = timing.model_for(*given)
        return *given, f"{model.name}: {model.written(*given)}"
    norms, n = timing.operations, each.amount
    formulas = {
        "walk": f"{n:.6g}·{norms.walk_min_per_m:g}",
        "brakes": f"{norms.brake_test_min:g} + {norms.brake_test_min_per_wagon:g}·{n:g}",
        **dict.fromkeys(("shoes_in", "shoes_out"), f"{n:g}·{norms.shoe_min:g}"),
        "wait": "",
    }
    length_m = float(n) if each.kind == "walk" else None
    return length_m, None, None, formulas.get(each.kind, f"{each.duration_s / 60:.6g}")


def _totals(run: SortingRun) -> Iterator[tuple[str, float, str]]:
    kpis, timing = run.kpis, run.trace.timing
    half_runs = [(m.length_m, m.wagons, m.speed_kmh) for m in run.trace.movements if m.kind in HALF_RUNS]
    table = model_named("official-table", timing.traction, {})
    by_table_s = math.fsum(float(table.seconds(*each)) for each in half_runs)
    yield Text("Simulated, from start to finish"), Marked(run.duration_s / 60), ""
    yield Text("Half-runs"), sum(kpis[f"{kind}_s"] for kind in HALF_RUNS) / 60, timing.model
    yield Text("Operations"), kpis["operations_s"] / 60, ""
    if kpis["waiting_s"]:
        yield Text("Waiting"), kpis["waiting_s"] / 60, ""
    yield (
        Text("Half-runs by the official table"),
        by_table_s / 60,
        Text("the same half-runs, each from its cell"),
    )
    if kpis["operations_s"]:
        yield Text("The official table, with operations"), (by_table_s + kpis["operations_s"]) / 60, ""
    yield from _by_formula(run)


def _by_formula(run: SortingRun) -> Iterator[tuple[str, float, str]]:
    """For the wagons that were pulled. A cut is neighbours that end on one track."""
    site, orders = run.prepared.site, run.trace.orders
    pulled = {name for order in orders for name in order.wagons}
    ends_on = {name: track for track, names in run.final.items() for name in names}
    trains = [
        [w for w in run.prepared.yard.wagons_on(track, "A") if w.name in pulled]
        for track in run.prepared.yard.groups
    ]
    m, g = len(pulled), sum(len(list(groupby(train, lambda w: ends_on[w.name]))) for train in trains)
    if not m:
        return
    posts_m = {
        kind: [site.post_m(order.track) for order in orders if order.kind == kind] for kind in ("pull", "set")
    }
    train_m, throat_m = posts_m["pull"][0], max(filter(None, posts_m["set"]), default=None)
    if train_m is not None and throat_m is not None:
        speed_kmh = site.timing.limit_kmh(m, pushing=True)
        wagon_m = sum(wagon.length_m for train in trains for wagon in train) / m
        formula = sorting(
            m, g, speed_kmh, throat_m, train_m=train_m, wagon_m=wagon_m, traction=site.timing.traction
        )
        parts = len(posts_m["pull"]) if run.prepared.is_classic else formula.whole_parts
        basis = Text(
            "the classic method, half-runs alone: m = {m}, g = {g}, x = {x}, {speed} km/h, throat {throat} m",
            m=m,
            g=g,
            x=parts,
            speed=float(speed_kmh),
            throat=throat_m,
        )
        yield "T(x)", formula.time_in_parts_s(parts) / 60, basis
    usual = site.timing.traditional
    yield Text("Traditional A g + B m"), usual.minutes(m, g), f"{usual.a_min:g}·{g} + {usual.b_min:g}·{m}"

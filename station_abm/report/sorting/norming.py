"""The norming sheet of a sorting run: each half-run and operation with its formula, and the totals."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from station_abm.errors import first_few
from station_abm.norms.model_labels import MODEL_LABELS
from station_abm.norms.timing import Operations, Timing
from station_abm.report import shunting_words
from station_abm.report.norms.half_runs import AXES, MINUTES
from station_abm.report.sheet import Sheet, Table
from station_abm.report.sorting import words
from station_abm.report.sorting.stretches import acceleration_ms2, stretches
from station_abm.report.sorting.totals import totals_table
from station_abm.report.timing_words import calibration_notes
from station_abm.report.titles import titled
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined
from station_abm.trace.record import RELEASES, Movement, Operation
from station_abm.trace.results import activities
from station_abm.track.path import EPS_M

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
_FORMATS = "", "", "", ".1f", "", "g", "", ".3f"
_STRETCHES_HEADER = (
    Text("Step"),
    Text("Locomotive"),
    Text("From, m"),
    Text("To, m"),
    AXES["speed_kmh"],
    Text("Enters at, km/h"),
    Text("Top speed, km/h"),
    Text("Leaves at, km/h"),
    Text("Formula, min"),
    MINUTES,
)
_STRETCHES_FORMATS = "", "", ".1f", ".1f", "g", ".1f", ".1f", ".1f", "", ".3f"
_HOW_STRETCHES_ARE_TIMED = Text(
    "A half-run under several limits is the sum of its stretches. Each takes "
    "0.06·l/U + ((U − V₀)² + (U − V₁)²)/(432·a·U) min. Here l is its length, U its top speed, V₀ and V₁ "
    "the speeds at its ends, and a the norm's acceleration at the highest limit. A limit holds while any "
    "vehicle is within it."
)


class _Reckoning(NamedTuple):
    """What the time of a half-run or an operation is worked out from, and how."""

    length_m: float | None
    wagons: int | None
    speed_kmh: float | None
    formula: str


def norming_sheet(run: SortingRun) -> Sheet:
    """The sheet that accounts for every minute of a run, for a technologist to sign."""
    layout_name = joined(titled(run.trace.layout.name), ".", by="")
    sentences: list[str] = [joined(layout_name, words.basis(run))]
    sentences += calibration_notes(run.trace.timing, run.prepared.settings.timing.file)
    in_order = sorted(activities(run.trace), key=lambda activity: activity.step)
    rows = [_row(run, activity) for activity in in_order]
    tables = [Table(Text("Half-runs and operations"), _HEADER, rows, _FORMATS)]
    movements = [activity for activity in in_order if isinstance(activity, Movement)]
    stretches_table = _stretches_table(movements)
    if stretches_table.rows:
        sentences.append(_HOW_STRETCHES_ARE_TIMED)
        tables.append(stretches_table)
    tables.append(totals_table(run))
    if run.failure:
        sentences.append(run.failure)
    sentences += first_few(run.warnings)
    return Sheet(
        joined(Text("Norming sheet"), titled(run.prepared.name), by=": "),
        sentences,
        tables,
        signed_by=(Text("Technologist"), Text("Approved by"), Text("Date")),
    )


def _row(run: SortingRun, activity: Movement | Operation) -> tuple[Any, ...]:
    if isinstance(activity, Movement):
        reckoning = _of_movement(activity, run.trace.timing)
    else:
        reckoning = _of_operation(activity, run.trace.timing.operations)
    work = shunting_words.work(activity, run.prepared.plan[activity.step - 1])
    return activity.step, activity.locomotive, work, *reckoning, activity.duration_s / 60


def _of_movement(movement: Movement, timing: Timing) -> _Reckoning:
    factors = movement.length_m, movement.wagons, movement.speed_kmh
    if movement.kind == "creep":
        return _Reckoning(*factors, f"0.06·{movement.length_m:.6g}/{movement.speed_kmh:g}")
    if movement.kind in RELEASES:
        return _Reckoning(*factors, _at_mean_speeds(movement))
    if movement.limits:
        return _under_several_limits(movement, timing)
    model = timing.model_for(*factors)
    return _Reckoning(*factors, joined(MODEL_LABELS[model.name], model.written(*factors), by=": "))


def _at_mean_speeds(release: Movement) -> Text:
    """A kick or a humping is no half-run of the norm. Each piece of it takes its length at its mean speed."""
    ends = [(piece.start_s, piece.start_m) for piece in release.pieces]
    ends.append((release.duration_s, release.length_m))
    terms = []
    for (from_s, from_m), (to_s, to_m) in pairwise(ends):
        if to_m - from_m > EPS_M:
            terms.append(f"0.06·{to_m - from_m:.6g}/{3.6 * (to_m - from_m) / (to_s - from_s):.6g}")
    return Text("by stretches, at their mean speeds: {minutes}", minutes=" + ".join(terms))


def _under_several_limits(half_run: Movement, timing: Timing) -> _Reckoning:
    """Its limits are in the table of stretches."""
    highest_kmh = max(limit.speed_kmh for limit in half_run.limits)
    model = timing.model_for(half_run.length_m, half_run.wagons, highest_kmh)
    formula = Text(
        "{model}, a = {acceleration} m/s², by stretches: {minutes}",
        model=MODEL_LABELS[model.name],
        acceleration=f"{acceleration_ms2(half_run):.6g}",
        minutes=" + ".join(f"{stretch.duration_s / 60:.6g}" for stretch in stretches(half_run)),
    )
    return _Reckoning(half_run.length_m, half_run.wagons, None, formula)


def _stretches_table(movements: Sequence[Movement]) -> Table:
    rows = []
    for movement in movements:
        for stretch in stretches(movement):
            row = (
                movement.step,
                movement.locomotive,
                float(stretch.limit.from_m),
                float(stretch.limit.to_m),
                float(stretch.limit.speed_kmh),
                stretch.entry_kmh,
                stretch.top_kmh,
                stretch.exit_kmh,
                stretch.written(acceleration_ms2(movement)),
                stretch.duration_s / 60,
            )
            rows.append(row)
    return Table(
        Text("Stretches of half-runs under several limits"), _STRETCHES_HEADER, rows, _STRETCHES_FORMATS
    )


def _of_operation(operation: Operation, norms: Operations) -> _Reckoning:
    length_m = None
    match operation.kind:
        case "walk":
            length_m = float(operation.amount)
            formula = f"{length_m:.6g}·{norms.walk_min_per_m:g}"
        case "brakes":
            formula = f"{norms.brake_test_min:g} + {norms.brake_test_min_per_wagon:g}·{operation.amount:g}"
        case "shoes_in" | "shoes_out":
            formula = f"{operation.amount:g}·{norms.shoe_min:g}"
        case "wait":
            formula = ""
        case _:
            formula = f"{operation.duration_s / 60:.6g}"
    return _Reckoning(length_m, None, None, formula)

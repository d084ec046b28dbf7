"""The sheet and the data of a station's model against a record."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import fmean
from typing import Any

from station_abm.report.charts import figure
from station_abm.report.figures import rise_or_fall
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.report.station.words import when
from station_abm.studies.station.check.comparison import Comparison, Errors, Stage, stage_errors, time_error_s
from station_abm.studies.station.check.events import ARRIVAL, DEPARTURE, PLACING, THROUGH, WorkCourse
from station_abm.studies.station.check.matching import CoursePair
from station_abm.studies.station.check.record import number_of
from station_abm.studies.station.check.study import Change, Check
from station_abm.texts import Text, joined, say

_MARKED_MIN = 30  # an error of a single train that draws the eye
_LATE_ARRIVALS_MIN = 15  # a mean error in the arrivals that spoils the other times
_KINDS = {
    ARRIVAL: Text("Trains that end here"),
    DEPARTURE: Text("Trains made up here"),
    THROUGH: Text("Through trains"),
    PLACING: Text("Placings at fronts"),
}
_EVENTS = {
    "arrived": Text("arrived"),
    "inspected": Text("inspected"),
    "sort_start": Text("sorting began"),
    "sort_end": Text("sorting ended"),
    "make_up_start": Text("making up began"),
    "made_up": Text("made up"),
    "ready": Text("ready to leave"),
    "departed": Text("departed"),
    "placed": Text("placed"),
    "worked": Text("cargo work ended"),
    "collected": Text("collected"),
}
_CASES = Text("Cases")
_ERRORS = Text("Bias, min"), Text("Mean error, min"), Text("Once fitted, min")
_RECORD_MIN = Text("Record, min")
_MODEL_MIN = Text("Model, min")


def check_sheet(check: Check, changed_fields: Sequence[str] = ()) -> Sheet:
    """The errors and the better durations in sentences, and tables by stage, by event and by train.

    The durations are given as options of the command line, unless a page words them as `changed_fields`.
    """
    options = [f'--set "{change.key}={_as_yaml(change.after)}"' for change in check.changes]
    sentences = list(_sentences(check, changed_fields or options))
    tables = [
        _stages_table(check),
        _changes_table(check.changes),
        _events_table(check),
        *_train_tables(check.before),
        _unpaired_table(check.before),
    ]
    charts = [partial(_stages_chart, check)] if check.before.stages else []
    filled = [table for table in tables if table.rows]
    return Sheet(Text("The model against the record"), sentences, filled, charts)


def check_data(check: Check, language: str) -> dict[str, Any]:
    """The same for a program. Times are seconds from the first midnight."""
    before = check.before
    return {
        **_errors_data(before),
        "trains": [_pair_data(pair) for pair in before.pairs],
        "only_in_record": [_course_data(course) for course in before.only_in_record],
        "only_in_model": [_course_data(course) for course in before.only_in_model],
        "fit": {"set": {change.key: change.after for change in check.changes}, **_errors_data(check.after)},
        "warnings": [say(warning, language) for warning in check.warnings],
    }


def _errors_data(comparison: Comparison) -> dict[str, Any]:
    stages = []
    for stage, pairs in comparison.stages.items():
        lengths = {
            "record_min": round(_mean_min(stage, [pair.record for pair in pairs]), 2),
            "model_min": round(_mean_min(stage, [pair.model for pair in pairs]), 2),
        }
        stages.append(stage._asdict() | lengths | _figures(stage_errors({stage: pairs})))
    events = []
    for (kind, event), errors in comparison.event_errors.items():
        events.append({"kind": kind, "event": event} | _figures(errors))
    return {
        "times": _figures(comparison.time_errors),
        "durations": _figures(comparison.duration_errors),
        "stages": stages,
        "events": events,
    }


def _figures(errors: Errors) -> dict[str, Any]:
    return {
        "cases": errors.cases,
        "bias_min": round(errors.bias_min, 2),
        "mae_min": round(errors.absolute_min, 2),
    }


def _course_data(course: WorkCourse) -> dict[str, Any]:
    times_s = {event: round(at_s) for event, at_s in course.times_s.items()}
    return {"kind": course.kind, "train": course.train, "destination": course.destination, "times_s": times_s}


def _pair_data(pair: CoursePair) -> dict[str, Any]:
    errors_min = {event: round(time_error_s(pair, event) / 60, 2) for event in pair.events}
    return {"record": _course_data(pair.record), "model": _course_data(pair.model), "errors_min": errors_min}


def _sentences(check: Check, durations: Sequence[str]) -> Iterator[str]:
    before = check.before
    yield Text(
        "Trains and placings in both: {both}; only in the record: {record}; only in the model: {model}.",
        both=len(before.pairs),
        record=len(before.only_in_record),
        model=len(before.only_in_model),
    )
    if not before.time_errors.cases:
        yield Text(
            "Nothing can be compared. Check the record's train numbers and dates against the scenario's."
        )
        return
    yield Text(
        "The model's times are {error:.1f} min off on average, with a bias of {bias:+.1f} min. "
        "Above 0, the model is later or slower than the record.",
        error=before.time_errors.absolute_min,
        bias=before.time_errors.bias_min,
    )
    arrivals = before.event_errors.get((ARRIVAL, "arrived"))
    if arrivals and arrivals.absolute_min > _LATE_ARRIVALS_MIN:
        yield Text(
            "The arrivals alone are {error:.0f} min off, which shifts all that follows. "
            "Put the actual times in the train lists.",
            error=arrivals.absolute_min,
        )
    yield from _fit_sentences(check, durations)


def _fit_sentences(check: Check, durations: Sequence[str]) -> Iterator[str]:
    before = check.before
    after = check.after
    if not before.stages:
        yield Text("No row has two times, so the record tells nothing of durations.")
    elif not check.changes:
        yield Text(
            "Its stages are {error:.1f} min off, and no other duration fits the record clearly better.",
            error=before.duration_errors.absolute_min,
        )
    else:
        yield Text(
            "Run again with the durations below, the mean error of its stages {stages} min, and that of its "
            "times {times} min. They are fitted to this record, so try them on another day's:",
            stages=rise_or_fall(before.duration_errors.absolute_min, after.duration_errors.absolute_min, 1),
            times=rise_or_fall(before.time_errors.absolute_min, after.time_errors.absolute_min, 1),
        )
        yield from durations
        if after.duration_errors.absolute_min >= before.duration_errors.absolute_min:
            yield Text(
                "The work fits better, but the whole doesn't: the model's waits differ from the record's."
            )


def _as_yaml(value: Any) -> str:
    """On one line, and with no double quote, so that it can stand in a scenario or in any shell.

    >>> _as_yaml([{"name": "brake test", "minutes": 10.0, "with_previous": True}, {"name": "a, b"}])
    "[{name: brake test, minutes: 10, with_previous: true}, {name: 'a, b'}]"
    """
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_as_yaml(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_yaml, value)) + "]"
    if not isinstance(value, str):
        return json.dumps(value).removesuffix(".0")
    if re.fullmatch(r"\w[\w ]*", value):
        return value
    return "'" + value.replace("'", "''") + "'"


def _stage_name(stage: Stage) -> Text:
    return joined(_EVENTS[stage.start], _EVENTS[stage.end], by=" → ")


def _mean_min(stage: Stage, courses: Sequence[WorkCourse]) -> float:
    return fmean(map(stage.length_s, courses)) / 60


def _stages_table(check: Check) -> Table:
    rows = []
    for stage, pairs in check.before.stages.items():
        errors = stage_errors({stage: pairs})
        fitted = stage_errors({stage: check.after.stages.get(stage, [])})
        record_min = _mean_min(stage, [pair.record for pair in pairs])
        model_min = _mean_min(stage, [pair.model for pair in pairs])
        row = [_KINDS[stage.kind], _stage_name(stage), errors.cases, record_min, model_min]
        rows.append([*row, errors.bias_min, errors.absolute_min, fitted.absolute_min])
    header = "", Text("Stage"), _CASES, _RECORD_MIN, _MODEL_MIN, *_ERRORS
    return Table(Text("By stage"), header, rows, [".1f"])


def _events_table(check: Check) -> Table:
    rows = []
    for (kind, event), errors in check.before.event_errors.items():
        fitted = check.after.event_errors.get((kind, event))
        fitted_min = fitted.absolute_min if fitted else None
        rows.append(
            [_KINDS[kind], _EVENTS[event], errors.cases, errors.bias_min, errors.absolute_min, fitted_min]
        )
    return Table(Text("By event"), ("", Text("Event"), _CASES, *_ERRORS), rows, [".1f"])


def _changes_table(changes: Sequence[Change]) -> Table:
    rows = []
    for change in changes:
        stages = joined(*map(_stage_name, change.stages), by="; ")
        before = change.errors_before
        row = [change.key, joined(", ".join(change.subjects), stages, by=": "), before.cases]
        rows.append([*row, before.bias_min, before.absolute_min, change.errors_after.absolute_min])
    return Table(
        Text("Durations that fit better"), (Text("Key"), Text("Stage"), _CASES, *_ERRORS), rows, [".1f"]
    )


def _train_tables(comparison: Comparison) -> Iterator[Table]:
    """For each kind, the first recorded time of each train, and how much later the model has each event."""
    for kind, title in _KINDS.items():
        events = [event for own_kind, event in comparison.event_errors if own_kind == kind]
        rows = []
        for pair in comparison.pairs:
            if pair.record.kind == kind:
                errors = [_error_cell(pair, event) for event in events]
                rows.append([_pair_name(pair), when(pair.record.first_s), *errors])
        header = ["", Text("In the record"), *(_EVENTS[event] for event in events)]
        yield Table(joined(title, Text("the model less the record, min"), by=": "), header, rows, ["+z.0f"])


def _error_cell(pair: CoursePair, event: str) -> float | str | None:
    if event not in pair.record.times_s:
        return None
    if event not in pair.model.times_s:
        return Text("not reached")
    error_min = time_error_s(pair, event) / 60
    if abs(error_min) >= _MARKED_MIN:
        return Marked(error_min)
    return error_min


def _pair_name(pair: CoursePair) -> Text:
    name = joined(pair.record.train, pair.model.destination, by=", ")
    if pair.model.train and number_of(pair.model.train) != number_of(pair.record.train):
        return joined(name, Text("(the model's {train})", train=pair.model.train))
    return name


def _unpaired_table(comparison: Comparison) -> Table:
    rows = []
    sides = {Text("the record"): comparison.only_in_record, Text("the model"): comparison.only_in_model}
    for side, courses in sides.items():
        for course in courses:
            name = joined(course.train, course.destination, by=", ")
            rows.append([side, _KINDS[course.kind], name, when(course.first_s)])
    return Table(Text("Only in one of the two"), (), rows)


def _stages_chart(check: Check, words: Words) -> Any:
    def bars(name: str, comparison: Comparison, side: str) -> dict[str, Any]:
        names = []
        means_min = []
        for stage, pairs in comparison.stages.items():
            names.append(words(_stage_name(stage)))
            means_min.append(_mean_min(stage, [getattr(pair, side) for pair in pairs]))
        return {"type": "bar", "name": words(name), "x": names, "y": means_min}

    traces = [bars(_RECORD_MIN, check.before, "record"), bars(_MODEL_MIN, check.before, "model")]
    if check.changes:
        traces.append(bars(Text("Fitted model, min"), check.after, "model"))
    return figure(words(Text("The mean length of each stage")), "", "", traces).update_layout(margin_b=160)

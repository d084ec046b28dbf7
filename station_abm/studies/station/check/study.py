"""The check of a model against a record, and the search for durations that fit the record better."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import Problems, at
from station_abm.files.source import File
from station_abm.scenario import Draft
from station_abm.studies.station.check.comparison import Comparison, Errors, Stage, stage_errors
from station_abm.studies.station.check.durations import Work, works_of
from station_abm.studies.station.check.events import WorkCourse
from station_abm.studies.station.check.pace import HumpingSpeed, ReversalTime, ShuntingPace, ShuntingSpeed
from station_abm.studies.station.check.record import read_record
from station_abm.studies.station.common import RunCounter, prepared_station
from station_abm.texts import Plural

_ROUNDS = 4  # of a search
_USUAL_RUNS = 2 * _ROUNDS + 3
_ROUNDING_MIN = 0.75  # a record is kept in whole minutes

Adjustable = Work | ShuntingPace


class Change(NamedTuple):
    """A key of the scenario with a value that fits the record better."""

    key: str
    subjects: Sequence[str]  # the categories of train, or the front; none for shunting
    before: Any
    after: Any
    stages: Sequence[Stage]  # that it was fitted to
    errors_before: Errors  # in those stages
    errors_after: Errors


@dataclass(frozen=True)
class Check:
    """A model against a record, as the scenario has it and with the changes that fit it."""

    before: Comparison
    after: Comparison  # the same, if no change helps
    changes: Sequence[Change]
    warnings: Sequence[str]


class _Rerun(NamedTuple):
    values: Mapping[str, Any]  # by key
    comparison: Comparison


def check(draft: Draft, record: File, on_progress: ProgressCallback | None = None) -> Check:
    """Raises `InputError` for a faulty scenario or record."""
    station = prepared_station(draft)
    problems = Problems()
    courses = read_record(record, station, draft.document.place, problems)
    counter = RunCounter(_USUAL_RUNS, on_progress)
    before = Comparison(station, courses, counter)
    changes, after = _Fitter(draft, courses, before, counter).fit()
    return Check(before, after, changes, [*station.warnings, *problems.warnings, *_doubts(before, record)])


def _doubts(comparison: Comparison, record: File) -> Iterator[str]:
    settings = comparison.station.settings
    outside = [
        course
        for course in comparison.only_in_record
        if course.last_s < settings.start or course.first_s > settings.end_s
    ]
    if outside:
        cause = Plural(
            "{n} row is outside the run's days. Change `days`, `start` or `first_date`.",
            "{n} rows are outside the run's days. Change `days`, `start` or `first_date`.",
            n=len({course.place for course in outside}),
        )
        yield at(outside[0].place, cause)
    if comparison.unreached:
        cause = Plural(
            "the model had not come to {n} recorded event by its end, so it is later than the errors show.",
            "the model had not come to {n} recorded events by its end, so it is later than the errors show.",
            n=comparison.unreached,
        )
        yield at(record.name, cause)


class _Fitter:
    """Each duration also changes the waits that the others are fitted beside, so it goes round by round."""

    def __init__(
        self, draft: Draft, record: Sequence[WorkCourse], before: Comparison, counter: RunCounter
    ) -> None:
        self._draft = draft
        self._record = record
        self._before = before
        self._counter = counter
        self._reruns = [_Rerun({}, before)]

    def fit(self) -> tuple[list[Change], Comparison]:
        """The changes that help, and the run with exactly those."""
        own_stages: list[Adjustable] = [*works_of(self._draft, self._before.station), HumpingSpeed()]
        works = [work for work in own_stages if self._is_wrong(work)]
        paces = [pace for pace in (ShuntingSpeed(), ReversalTime()) if self._is_wrong(pace)]
        for pace in paces:
            self._search([*works, pace])
        if not paces:
            self._search(works)
        best = min(self._reruns, key=lambda rerun: _misfit_min([*works, *paces[:1]], rerun.comparison))
        changed: list[Adjustable] = [part for part in (*works, *paces) if part.key in best.values]
        while True:
            helpful = [part for part in changed if self._helps(part, best.comparison)]
            if helpful == changed:
                return [self._change(part, best) for part in changed], best.comparison
            changed = helpful
            best = self._rerun({part.key: best.values[part.key] for part in changed})

    def _is_wrong(self, part: Adjustable) -> bool:
        errors = stage_errors(part.stages(self._before))
        return errors.absolute_min > _ROUNDING_MIN and part.is_wrong(self._before)

    def _search(self, parts: Sequence[Adjustable]) -> None:
        comparison = self._before
        for _ in range(_ROUNDS):
            comparison = self._rerun({part.key: part.better_value(comparison) for part in parts}).comparison

    def _rerun(self, values: Mapping[str, Any]) -> _Rerun:
        """The run with these values. None is made twice."""
        for earlier in self._reruns:
            if earlier.values == values:
                return earlier
        station = prepared_station(self._draft.changed(values))
        self._reruns.append(_Rerun(values, Comparison(station, self._record, self._counter)))
        return self._reruns[-1]

    def _helps(self, part: Adjustable, after: Comparison) -> bool:
        if part.value_in(after.station) == part.value_in(self._before.station):
            return False
        if isinstance(part, Work) and part.change_min(self._before, after) < _ROUNDING_MIN:
            return False  # it only seemed wrong, as when a train comes in more slowly
        return _misfit_min([part], after) < _misfit_min([part], self._before) - _ROUNDING_MIN

    def _change(self, part: Adjustable, rerun: _Rerun) -> Change:
        stages = part.stages(self._before)
        return Change(
            key=part.key,
            subjects=part.subjects if isinstance(part, Work) else (),
            before=part.value_in(self._before.station),
            after=rerun.values[part.key],
            stages=list(stages),
            errors_before=stage_errors(stages),
            errors_after=stage_errors(part.stages(rerun.comparison)),
        )


def _misfit_min(parts: Sequence[Adjustable], comparison: Comparison) -> float:
    """The bias and the mean error in some keys' stages, added up; infinite if a run has lost one's pairs.

    The mean error alone is mostly the chance of one day, in the model and in the record.
    """
    total_min = 0.0
    for part in parts:
        errors = stage_errors(part.stages(comparison))
        if not errors.cases:
            return math.inf
        total_min += abs(errors.bias_min) + errors.absolute_min
    return total_min

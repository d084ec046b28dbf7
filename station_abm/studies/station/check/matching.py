"""Finds the model's train or placing for each one of a record."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.studies.station.check.events import WorkCourse
from station_abm.studies.station.check.record import number_of

FARTHEST_S = 6 * HOUR_S  # between two that only their order makes a pair
_FARTHEST_NUMBERED_S = DAY_S - 60  # between two of one number; the next day's is another train


class CoursePair(NamedTuple):
    """One train or placing, as it was and as the model has it."""

    record: WorkCourse
    model: WorkCourse

    @property
    def events(self) -> list[str]:
        """The events whose time both know, in their order."""
        return [event for event in self.record.times_s if event in self.model.times_s]


def matched(
    record: Sequence[WorkCourse], model: Sequence[WorkCourse], listed: Container[tuple[str, str]]
) -> list[CoursePair]:
    """`listed` has the kind and the number of each train of the scenario's tables.

    Those go by their numbers. The model makes the others' numbers up, so they go by destination and order.
    """
    numbered: dict[tuple[str, str], list[WorkCourse]] = defaultdict(list)
    unnumbered: dict[str, list[WorkCourse]] = defaultdict(list)  # by kind
    for course in model:
        if (course.kind, number_of(course.train)) in listed:
            numbered[course.kind, number_of(course.train)].append(course)
        else:
            unnumbered[course.kind].append(course)
    by_number: dict[tuple[str, str], list[WorkCourse]] = defaultdict(list)
    by_destination: dict[tuple[str, str], list[WorkCourse]] = defaultdict(list)
    for course in record:
        key = course.kind, number_of(course.train)
        if key in listed:
            by_number[key].append(_on_the_day_of(course, numbered[key]))
        else:
            by_destination[course.kind, course.destination].append(course)
    pairs = []
    for key, courses in by_number.items():
        pairs += _in_order(courses, numbered[key], _FARTHEST_NUMBERED_S)
    for kind, destination in sorted(by_destination, reverse=True):  # those that name none take what is left
        taken = {pair.model for pair in pairs}
        free = [course for course in unnumbered[kind] if course not in taken]
        if destination:
            free = [course for course in free if course.destination == destination]
        pairs += _in_order(by_destination[kind, destination], free, FARTHEST_S)
    return sorted(pairs, key=lambda pair: pair.record.first_s)


def _on_the_day_of(course: WorkCourse, namesakes: Sequence[WorkCourse]) -> WorkCourse:
    """A row that tells no day is taken to mean the day of the model's only train of that number."""
    if course.has_day or len(namesakes) != 1:
        return course
    days = round(_gap_s(course, namesakes[0]) / DAY_S)
    return replace(course, times_s={event: at_s + days * DAY_S for event, at_s in course.times_s.items()})


def _gap_s(record: WorkCourse, model: WorkCourse) -> float:
    """How much later the model is, at the first event that both know."""
    for event, at_s in record.times_s.items():
        if event in model.times_s:
            return model.times_s[event] - at_s
    return model.last_s - record.first_s


def _in_order(
    record: Sequence[WorkCourse], model: Sequence[WorkCourse], farthest_s: float
) -> list[CoursePair]:
    """The pairs with the least sum of squared gaps. They keep the order, and skip a train that one lacks."""
    from scipy.optimize import linear_sum_assignment

    gaps_s = np.zeros((len(record), len(model)))
    for row, course in enumerate(record):
        gaps_s[row] = [abs(_gap_s(course, other)) for other in model]
    rows, columns = linear_sum_assignment(np.minimum(gaps_s, farthest_s) ** 2)
    chosen = zip(rows, columns, strict=True)
    return [
        CoursePair(record[row], model[column]) for row, column in chosen if gaps_s[row, column] < farthest_s
    ]

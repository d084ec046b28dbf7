"""Whether each booked wagon has made its train, and why not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from station_abm.station.trace import StageChange, StationTrace, TrainRecord

# Why a wagon has missed its train, by the stage that it was in when the train was made up.
_CAUSE_BY_STAGE = {
    "arrival": "not_sorted",
    "to_sort": "not_sorted",
    "shunting": "not_sorted",
    "to_place": "at_front",
    "front": "at_front",
    "to_collect": "at_front",
    "accumulation": "left_behind",
}
MISS_CAUSES = ("came_late", "held_outside", "not_sorted", "at_front", "left_behind", "cancelled")


class Connection(NamedTuple):
    """A booked wagon whose train has been made up, or cancelled."""

    wagon: str
    train_in: str
    train_booked: str
    missed: str  # one of `MISS_CAUSES`, or empty


def connections_in(trace: StationTrace) -> Iterator[Connection]:
    """The connections that are decided."""
    if not trace.bookings:
        return
    departures = {train.name: train for train in trace.trains if train.direction == "out"}
    arrivals = {train.name: train for train in trace.trains if train.direction == "in"}
    changes: dict[str, list[StageChange]] = defaultdict(list)
    for change in trace.changes:
        for wagon in change.wagons:
            changes[wagon].append(change)
    for wagon, booked, inbound in trace.bookings:
        train = departures.get(booked)
        if train and train.is_closed:
            missed = _why_missed(wagon, changes[wagon], arrivals.get(inbound), train)
            yield Connection(wagon, inbound, booked, missed)


def _why_missed(
    wagon: str, changes: Sequence[StageChange], inbound: TrainRecord | None, train: TrainRecord
) -> str:
    if wagon in train.consist_out:
        return ""
    stages = [change.stage for change in changes if change.at_s <= train.closed_s]
    if not stages and inbound and inbound.ready_s <= train.closed_s:
        return "held_outside"
    if not stages:
        return "came_late"
    cause = _CAUSE_BY_STAGE.get(stages[-1], "left_behind")
    if cause == "left_behind" and train.is_cancelled:
        return "cancelled"
    return cause

"""How late the trains are at their last stations, in all and by category."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from station_abm.line.record import Journey, LineRecord

ON_TIME_S = 300.0  # a train that is no later than this is on time


class Punctuality(NamedTuple):
    """How some trains kept time. The figures of lateness are None until that of one train is known."""

    trains: int
    delivered: int
    on_time_share: float | None
    mean_late_s: float | None
    worst_late_s: float | None
    lost_s: float  # their delay against running alone


def late_s(record: LineRecord, journey: Journey) -> float | None:
    """How much later than it was due a train arrived.

    One that is still on its way counts once it can't be on time any more, with its lateness so far.
    """
    if journey.delivered_s is not None:
        return max(journey.delivered_s - journey.due_s, 0.0)
    overdue_s = record.until_s - journey.due_s
    if journey.is_diverted or overdue_s <= ON_TIME_S:
        return None
    return overdue_s


def punctuality(record: LineRecord, journeys: Sequence[Journey]) -> Punctuality:
    """That of some of a record's trains."""
    delivered = sum(journey.delivered_s is not None for journey in journeys)
    lost_s = sum((delay.lost_s for journey in journeys for delay in record.delays(journey)), 0.0)
    lateness_s = [late_s(record, journey) for journey in journeys]
    known_s = [train_s for train_s in lateness_s if train_s is not None]
    if not known_s:
        return Punctuality(len(journeys), delivered, None, None, None, lost_s)
    on_time_share = sum(train_s <= ON_TIME_S for train_s in known_s) / len(known_s)
    return Punctuality(len(journeys), delivered, on_time_share, fmean(known_s), max(known_s), lost_s)


def by_category(record: LineRecord) -> dict[str, Punctuality]:
    """The punctuality of each category that has any trains, by its name."""
    journeys: dict[str, list[Journey]] = {category.name: [] for category in record.plan.categories}
    for journey in record.journeys:
        journeys[journey.category.name].append(journey)
    return {name: punctuality(record, trains) for name, trains in journeys.items() if trains}

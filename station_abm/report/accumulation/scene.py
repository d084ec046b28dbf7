"""What the player is given: the first days of each policy's record."""

from typing import Any

from station_abm.accumulation.record import AccumulationRecord
from station_abm.files.times import DAY_S
from station_abm.report.accumulation import words
from station_abm.report.accumulation.charts import colour
from station_abm.report.animation import TRANSPORT_LABELS, Animation
from station_abm.report.common_words import say_labels
from station_abm.studies.accumulation import SideBySide, TriedPolicy
from station_abm.texts import Text, joined, say

MODULE = "accumulation/accumulation_player.js"
PLAYER = "AccumulationPlayer"
# The most that is played.
_MOST_DAYS = 7
_MOST_WAGONS = 20_000

# The player fills in what is in [brackets].
_LABELS = {
    **TRANSPORT_LABELS,
    "previous": Text("Previous train"),
    "next": Text("Next train"),
    "day": Text("Day [day]"),
    "arrived": Text("Wagons arrived on each track: [n]."),
    "left": Text("Latest train: [setting]; wagons taken: [n], left behind: [behind]."),
    "closed": Text("Closed to departures."),
    "waiting": Text("waiting"),
    "trains": Text("trains"),
    "hours": Text("wagon-hours"),
    "full": Text("full train"),
    "slot": Text("slot at [time]"),
    "queue": Text("Queue over time"),
    "waited": Text("Has waited, h:"),
    "wagon": Text("Wagon [name]: arrived [came], leaves [goes]"),
}


def animation(study: SideBySide, language: str) -> Animation:
    """The study's scene with the player that shows it."""
    return Animation(MODULE, PLAYER, scene(study, language))


def scene(study: SideBySide, language: str) -> dict[str, Any]:
    """The first days of the study as plain data, with a track for each setting."""
    arrivals = study.trials.arrivals
    departures = study.own.departures
    days_that_fit = max(1, int(_MOST_WAGONS / arrivals.wagons_per_day))
    days = min(_MOST_DAYS, arrivals.days, days_that_fit)
    arrivals_s = arrivals.first(days).times_s
    return {
        "language": language,
        "duration": days * DAY_S,
        "arrivals": arrivals_s.round(3).tolist(),
        "names": list(arrivals.names[: len(arrivals_s)]),
        "size": departures.train_wagons,
        "closed": departures.hours.closed,
        "longWait": departures.train_wagons / arrivals.wagons_per_day * DAY_S,  # the time to fill a train
        "tracks": [_track(study, option, days, language) for option in study.options],
        "labels": say_labels(_LABELS, language),
    }


def _track(study: SideBySide, option: TriedPolicy, days: int, language: str) -> dict[str, Any]:
    record = study.trials.record(option.departures, days)
    marks = words.marks(option, study.own, study.best)
    if not option.is_stable:
        marks.append(Text("unstable"))
    return {
        "name": say(words.setting(option.departures), language),
        "marks": say(joined(*marks, by=" · "), language),
        "colour": colour(option),
        "leaves": record.leave_s.round(3).tolist(),
        "gone": record.gone.tolist(),
        "least": option.departures.least_wagons,
        "slots": _announced(record),
    }


def _announced(record: AccumulationRecord) -> list[tuple[float, float]]:
    """From each moment on, the slot that is expected next. A flexible one moves with each train."""
    if record.departures.policy == "norm":
        return []
    slots = []
    for now_s in [0.0, *record.slots_s().tolist()]:
        left_s = record.leave_s[record.leave_s <= now_s]
        last_train_s = float(left_s.max(initial=0))
        next_slot_s = record.departures.slot_s(now_s + 0.003, last_train_s)
        slots.append((round(now_s, 3), round(next_slot_s, 3)))
    return slots

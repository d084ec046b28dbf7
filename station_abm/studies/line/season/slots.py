"""A window of a plan, and when it may start."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from station_abm.errors import Problems
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.scenario.line.sites import LineSite
from station_abm.scenario.line.works import SeasonWork
from station_abm.texts import Plural, Text

STEP_S = 1800  # between the starts that are tried
NEAR_S = HOUR_S  # two closures that are less far apart meet in their queues
USUAL_START_S = 9.0 * HOUR_S


class ClosureKind(NamedTuple):
    """Which tracks are closed, and for how long. To the trains, all works of one kind are the same."""

    site: LineSite
    length_s: float


class WorkSlot(NamedTuple):
    """One window of a work."""

    work: int  # its number in the list, from 0
    kind: ClosureKind
    start_s: float

    @property
    def end_s(self) -> float:
        """When the track is open again."""
        return self.start_s + self.kind.length_s

    @property
    def day(self) -> int:
        """The day on which it starts."""
        return int(self.start_s // DAY_S) + 1

    def overlaps(self, other: "WorkSlot") -> bool:
        """Whether both are on at some time."""
        return self.start_s < other.end_s and other.start_s < self.end_s

    def is_near(self, other: "WorkSlot") -> bool:
        """Whether both are on at about the same time."""
        return self.start_s < other.end_s + NEAR_S and other.start_s < self.end_s + NEAR_S

    def is_beside(self, other: "WorkSlot") -> bool:
        """Whether both are in one section, or in one station."""
        return self.kind.site.is_beside(other.kind.site)

    def covers(self, other: "WorkSlot") -> bool:
        """Whether it closes all that the other needs, for all of the other's time."""
        own = self.kind.site
        others = other.kind.site
        has_tracks = {*own.tracks, *own.station_tracks} >= {*others.tracks, *others.station_tracks}
        return (
            self.is_beside(other)
            and has_tracks
            and self.start_s <= other.start_s
            and other.end_s <= self.end_s
        )


def hours_allowed_s(work: SeasonWork) -> list[float]:
    """The times of day at which a work's window may start, in order."""
    if work.within is None:
        return [float(start_s) for start_s in range(0, DAY_S, STEP_S)]
    first_s, until_s = work.within
    open_s = (until_s - first_s) % DAY_S or DAY_S
    last_s = first_s + open_s - work.length_s
    if last_s < first_s:
        return []
    on_the_clock_s = [start_s for start_s in range(0, 2 * DAY_S, STEP_S) if first_s < start_s < last_s]
    return sorted({float(start_s % DAY_S) for start_s in (first_s, last_s, *on_the_clock_s)})


def slots_by_day(number: int, work: SeasonWork, end_s: float) -> dict[int, list[WorkSlot]]:
    """Each window that a work may have, by its day. It must be over when the run is."""
    kind = ClosureKind(work.site, work.length_s)
    hours_s = hours_allowed_s(work)
    by_day = {}
    for day in work.days:
        slots = [WorkSlot(number, kind, (day - 1) * DAY_S + of_day_s) for of_day_s in hours_s]
        slots = [slot for slot in slots if slot.end_s <= end_s]
        if slots:
            by_day[day] = slots
    return by_day


def may_join(slot: WorkSlot, own_slots: Iterable[WorkSlot]) -> bool:
    """Whether a work may have this window beside its others: one a day at most, and one at a time."""
    return not any(slot.day == other.day or slot.overlaps(other) for other in own_slots)


def earliest_slots(by_day: dict[int, list[WorkSlot]], count: int) -> list[WorkSlot]:
    """As many windows as a work can have, up to `count`, each as early as may be."""
    slots: list[WorkSlot] = []
    for own in by_day.values():
        fitting = [slot for slot in own if may_join(slot, slots[-1:])]
        if fitting and len(slots) < count:
            slots.append(fitting[0])
    return slots


def check_room(works: Sequence[SeasonWork], allowed: Sequence[dict[int, list[WorkSlot]]]) -> None:
    """Refuse the works whose windows don't fit into their days and hours."""
    problems = Problems()
    for work, by_day in zip(works, allowed, strict=True):
        most = len(earliest_slots(by_day, work.windows))
        if not hours_allowed_s(work):
            cause = Text(
                "a window of {hours} h doesn't fit into the hours that are allowed. "
                "Widen those, or shorten it.",
                hours=work.length_s / HOUR_S,
            )
            problems.add(work.place, cause)
        elif most < work.windows:
            cause = Plural(
                "this work needs {n} window, and its days within the run leave room for {most}. "
                "Allow more days.",
                "this work needs {n} windows, and its days within the run leave room for {most}. "
                "Allow more days.",
                n=work.windows,
                most=most,
            )
            problems.add(work.place, cause)
    problems.check()

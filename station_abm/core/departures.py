"""When a train leaves with the wagons gathered for one destination.

Times are seconds from the first midnight. A model asks `leaving` whenever wagons arrive and at
`next_chance_s`, and asks again after each train, since several full ones may be ready:

    while wagons := departures.leaving(now_s, previous_s, waiting):
        previous_s = now_s
        waiting -= wagons

Before the first train, `previous_s` is the start of the run.
"""

import math
import re
from bisect import bisect_left
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from station_abm.core.open_hours import OpenHours
from station_abm.files.schema import Settings
from station_abm.files.times import DAY_S, Period, TimeOfDay, clock_time
from station_abm.files.values import AnyCase, Whole
from station_abm.texts import Plural, Text

POLICIES = ("norm", "rigid", "flexible")
MAX_SLOTS = 1440
MAX_TRAIN_WAGONS = 1000
_SAME_S = 1e-3  # a clock that adds up delays reaches a slot only to within rounding


def _several(value: Any) -> Any:
    """A list, or its items in one line: "06:00, 14:00"."""
    if isinstance(value, str):
        return [item for item in re.split(r"[;\n]|(?<=:\d\d),|,(?!\d)", value) if item.strip()]
    if isinstance(value, list | tuple):
        return value
    return [value]


class Departures(Settings):
    """A departure policy.

    >>> rigid = Departures(policy="rigid", train_wagons=50, slots_per_day=4)
    >>> rigid.leaving(100, 0, 70), rigid.next_chance_s(100, 0, 70), rigid.leaving(21600, 0, 70)
    (0, 21600.0, 50)
    """

    train_wagons: Annotated[Whole, Field(ge=1, le=MAX_TRAIN_WAGONS)] = 50
    policy: Annotated[Literal["norm", "rigid", "flexible"], AnyCase] = "norm"
    slots_per_day: Annotated[Whole, Field(ge=1, le=MAX_SLOTS)] | None = None  # `for_flow` fills it in
    min_wagons: Annotated[Whole, Field(ge=0)] = 1  # with fewer, a slot goes unused
    closed_hours: Annotated[tuple[Period, ...], Field(max_length=48), BeforeValidator(_several)] = ()
    slot_times: Annotated[tuple[TimeOfDay, ...], Field(max_length=MAX_SLOTS), BeforeValidator(_several)] = ()

    def leaving(self, now_s: float, previous_s: float, waiting: int) -> int:
        """The wagons in the train that leaves now, or 0 if none does."""
        soon_s = now_s + _SAME_S
        if waiting >= self.train_wagons and self.policy != "rigid":
            may_leave = self.hours.opening_s(soon_s) == soon_s
        elif self.policy == "norm" or waiting < self.least_wagons:
            return 0
        else:
            may_leave = self.slot_s(now_s, previous_s) <= soon_s
        if not may_leave:
            return 0
        return min(waiting, self.train_wagons)

    def next_chance_s(self, now_s: float, previous_s: float, waiting: int) -> float:
        """When the next train leaves if no wagon arrives: later than now, and infinite if none would."""
        if waiting >= self.train_wagons and self.policy != "rigid":
            return float(self.hours.opening_s(now_s + _SAME_S))
        if self.policy == "norm" or waiting < self.least_wagons:
            return math.inf
        return self.slot_s(now_s + 2 * _SAME_S, previous_s)

    def slot_s(self, from_s: float, previous_s: float) -> float:
        """The first slot from `from_s` on that is later than the previous departure.

        Without a timetable, slots follow the previous departure at even intervals, and one that
        falls in closed hours waits for their end.
        """
        from_s = max(from_s - _SAME_S, previous_s + _SAME_S)
        times_s = self.fixed_slots_s
        if times_s:
            day, of_day_s = divmod(from_s, DAY_S)
            slot = bisect_left(times_s, of_day_s)
            if slot == len(times_s):  # the day's last has gone
                return (day + 1) * DAY_S + times_s[0]
            return day * DAY_S + times_s[slot]
        intervals = max(1, math.ceil((self.hours.closing_s(from_s) - previous_s) / self.interval_s))
        return float(self.hours.opening_s(previous_s + intervals * self.interval_s))

    def slots_needed(self, wagons_per_day: float) -> int:
        """The fewest slots that offer more places than the flow takes."""
        return math.floor(wagons_per_day / self.train_wagons + 1e-9) + 1

    def instability(self, wagons_per_day: float) -> Text | None:
        """A warning, if the queue has no steady state. Only a rigid timetable holds a full train back."""
        if self.policy != "rigid" or self.slots >= self.slots_needed(wagons_per_day):
            return None
        return Plural(
            "this setting is unstable: the slots offer {places} places a day for {flow} wagons, so the "
            "queue has no steady state and its mean depends on how long the run is. {n} slot a day would "
            "cure it.",
            "this setting is unstable: the slots offer {places} places a day for {flow} wagons, so the "
            "queue has no steady state and its mean depends on how long the run is. {n} slots a day would "
            "cure it.",
            places=self.slots * self.train_wagons,
            flow=float(wagons_per_day),
            n=self.slots_needed(wagons_per_day),
        )

    def for_flow(self, wagons_per_day: float) -> Self:
        """This policy with slots. Where none are given: the daily flow over the train size, rounded up."""
        if self.slots_per_day or self.slot_times:
            return self
        slots = math.ceil(wagons_per_day / self.train_wagons - 1e-9)
        return self.model_copy(update={"slots_per_day": min(max(slots, 1), MAX_SLOTS)})

    @cached_property
    def slots(self) -> int:
        """How many slots there are in a day. The user's own times come before `slots_per_day`."""
        slots = len(self.slot_times) or self.slots_per_day
        if not slots:
            raise ValueError("no slots are given: call for_flow() first")
        return slots

    @cached_property
    def fixed_slots_s(self) -> list[int]:
        """The times of day of slots that are fixed: the user's own, or else those of `rigid`."""
        if self.slot_times:
            return sorted(round(time_s) % DAY_S for time_s in self.slot_times)
        if self.policy == "rigid":
            return self.hours.spread(self.slots)
        return []

    @cached_property
    def interval_s(self) -> int:
        """The time between slots that are spread evenly over the day."""
        return round(DAY_S / self.slots)

    @cached_property
    def least_wagons(self) -> int:
        """The fewest wagons with which a train leaves at a slot. An empty slot is not a train."""
        return max(self.min_wagons, 1)

    @cached_property
    def hours(self) -> OpenHours:
        """The hours in which trains may leave."""
        return OpenHours(self.closed_hours)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy, which works out its slots and hours afresh."""
        copy = super().model_copy(update=update, deep=deep)
        for cached in copy.__dict__.keys() - type(self).model_fields.keys():  # pydantic copies these too
            del copy.__dict__[cached]
        return copy

    @field_validator("min_wagons")
    @classmethod
    def _fits_a_train(cls, wagons: int, info: ValidationInfo) -> int:
        most = info.data.get("train_wagons", wagons)
        if wagons > most:
            raise ValueError(Text("a train takes {n} wagons at most. Ask for no more than that.", n=most))
        return wagons

    @field_validator("closed_hours")
    @classmethod
    def _leave_time_open(cls, closed: tuple[Period, ...], info: ValidationInfo) -> tuple[Period, ...]:
        if OpenHours(closed).open_s < max(60, info.data.get("slots_per_day") or 0):
            raise ValueError(
                Text("the day has no open hour, so no train could leave. Shorten these periods.")
            )
        return closed

    @field_validator("slot_times")
    @classmethod
    def _can_be_used(cls, slot_times: tuple[float, ...], info: ValidationInfo) -> tuple[float, ...]:
        times_s = [round(time_s) % DAY_S for time_s in slot_times]
        repeated = sorted({clock_time(time_s) for time_s in times_s if times_s.count(time_s) > 1})
        if repeated:
            raise ValueError(Text("“{name}” is repeated. Keep one.", name=repeated))
        hours = OpenHours(info.data.get("closed_hours", ()))
        closed = [clock_time(time_s) for time_s in times_s if hours.opening_s(time_s) != time_s]
        if closed:
            cause = Text("{times}: no train may leave in closed hours. Move the slot.", times=closed)
            raise ValueError(cause)
        return slot_times

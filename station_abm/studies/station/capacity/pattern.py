"""A scenario's traffic, carried on for as long as a study needs it."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count, islice
from operator import attrgetter
from typing import Generic, NamedTuple, TypeVar

from station_abm.errors import Problems
from station_abm.files.times import DAY_S
from station_abm.scenario.station import PreparedStation
from station_abm.station.inputs.lists import read_lists
from station_abm.station.inputs.timetables import Inbound, Passing, Slot, Timetables
from station_abm.station.inputs.values import MAX_DAYS

_ROUND_TRAINS = 40  # drawn trains, which together have the scenario's mix
_SPARE_TRAINS = 160  # that are drawn to even a round out
_SAMPLE_TRAINS = 120  # from which the flow to each destination is worked out
_FAR_S = (MAX_DAYS + 2) * DAY_S  # a midnight after the end of any run

_Repeating = TypeVar("_Repeating", Inbound, Passing, Slot)


class Cycle(Generic[_Repeating]):
    """Listed trains that come again and again."""

    def __init__(self, trains: Sequence[_Repeating], days: int, start_s: float) -> None:
        """Each train keeps its time of day, and first comes within `days` of `start_s`."""
        self.days = days
        self.trains: list[_Repeating] = []
        for train in trains:
            due_s = start_s + (train.due_s - start_s) % (days * DAY_S)
            self.trains.append(train._replace(due_s=due_s))
        self.trains.sort(key=attrgetter("due_s"))

    def __iter__(self) -> Iterator[_Repeating]:
        if not self.trains:
            return
        for turn in count():
            for train in self.trains:
                due_s = train.due_s + turn * self.days * DAY_S
                yield train._replace(name=f"{train.name}+{turn}", due_s=due_s)

    def up_to(self, days: int) -> list[_Repeating]:
        """All its trains in so many days."""
        return list(islice(self, len(self.trains) * math.ceil(days / self.days)))


class _DrawnFlow(NamedTuple):
    item: int  # of `arrivals`
    times_s: Sequence[float]  # within its period
    period_s: float
    wagons: int

    @property
    def trains_per_day(self) -> float:
        return len(self.times_s) * DAY_S / self.period_s


class TrafficPattern:
    """The trains of a scenario without an end, at its own level. Wagons have no numbers and no bookings."""

    def __init__(self, prepared: PreparedStation) -> None:
        self._prepared = prepared
        self._start_s = prepared.settings.start
        self._rounds: dict[tuple[int, int], list[Inbound]] = {}
        self._drawn = list(self._drawn_flows())
        listed = prepared.timetables
        daily = _daily_timetables(prepared)
        arrivals = _once(listed.arrivals, daily.arrivals)
        through = _once(listed.through, daily.through)
        slots = _once(listed.departures, daily.departures)
        list_days = _days_of(arrivals) if arrivals else _days_of(slots)
        if slots:  # a timetable often goes on after the lists, to take their last wagons away
            slots = [slot for slot in slots if slot.due_s < slots[0].due_s + list_days * DAY_S]
        through_days = max(_days_of(through), _days_of(arrivals))
        daily_slots = [slot for slot in daily.departures if _FAR_S <= slot.due_s < _FAR_S + DAY_S]
        self.arrivals = [Cycle(daily.arrivals, 1, self._start_s), Cycle(arrivals, list_days, self._start_s)]
        self.through = [Cycle(daily.through, 1, self._start_s), Cycle(through, through_days, self._start_s)]
        self.slots = [Cycle(daily_slots, 1, self._start_s), Cycle(slots, list_days, self._start_s)]

    @cached_property
    def trains_per_day(self) -> float:
        """How many trains end here in a day."""
        listed = sum(len(cycle.trains) / cycle.days for cycle in self.arrivals)
        return listed + sum(flow.trains_per_day for flow in self._drawn)

    @cached_property
    def wagons_per_day(self) -> float:
        """How many wagons those trains bring."""
        wagons = sum(flow.trains_per_day * flow.wagons for flow in self._drawn)
        for cycle in self.arrivals:
            wagons += sum(train.wagons for train in cycle.trains) / cycle.days
        return wagons

    @property
    def through_per_day(self) -> float:
        """How many through trains there are in a day."""
        return sum(len(cycle.trains) / cycle.days for cycle in self.through)

    @property
    def has_bursts(self) -> bool:
        """Whether some of the scenario's trains come at random, though here they come evenly."""
        arrivals = self._prepared.settings.arrivals
        return any(flow.pattern == "poisson" or flow.from_line for flow in arrivals)

    @property
    def listed_trains(self) -> int:
        """How many trains that end here are listed, before they repeat."""
        return sum(len(cycle.trains) for cycle in self.arrivals)

    @cached_property
    def shares(self) -> dict[str, float]:
        """The share of the wagons that passes each front, and that leaves in each block."""
        passing: Counter[str] = Counter()
        wagons = 0
        for train in islice(self.trains(), max(_SAMPLE_TRAINS, self.listed_trains)):
            wagons += train.wagons
            for waybill in train.waybills:
                passing.update([waybill.destination, *waybill.then])
        destinations = self._prepared.admission.routing.plan.formation.destinations
        return {destination: passing[destination] / wagons for destination in destinations}

    def trains(self) -> Iterator[Inbound]:
        """The trains that end here, in the order in which they are due. Every call gives the same."""
        flows = [map(self._fresh, cycle) for cycle in self.arrivals]
        drawn = [self._drawn_trains(flow) for flow in self._drawn]
        return heapq.merge(*flows, *drawn, key=attrgetter("due_s"))

    def _fresh(self, train: Inbound) -> Inbound:
        waybills = [waybill._replace(number="", outbound="") for waybill in train.waybills]
        return self._prepared.traffic.routed(train._replace(waybills=waybills))

    def _drawn_flows(self) -> Iterator[_DrawnFlow]:
        """Chance in their times would only hide a growing queue, so trains without a time come evenly."""
        from_line = self._prepared.line.unlisted_per_day if self._prepared.line else 0
        for item, arrivals in enumerate(self._prepared.settings.arrivals):
            trains_per_day = arrivals.trains_per_day or (arrivals.from_line or 0) * from_line
            if arrivals.at:
                times_s = sorted((time_s - self._start_s) % DAY_S for time_s in arrivals.at)
                yield _DrawnFlow(item, times_s, DAY_S, arrivals.wagons)
            elif trains_per_day:
                interval_s = DAY_S / trains_per_day
                yield _DrawnFlow(item, [interval_s / 2], interval_s, arrivals.wagons)

    def _drawn_trains(self, flow: _DrawnFlow) -> Iterator[Inbound]:
        for ordinal in count():
            periods, time_index = divmod(ordinal, len(flow.times_s))
            due_s = self._start_s + periods * flow.period_s + flow.times_s[time_index]
            round_number, place = divmod(ordinal, _ROUND_TRAINS)
            if (flow.item, round_number) not in self._rounds:
                self._rounds[flow.item, round_number] = self._round(flow.item, round_number)
            yield self._rounds[flow.item, round_number][place]._replace(due_s=due_s)

    def _round(self, item: int, number: int) -> list[Inbound]:
        """Drawn trains, of which some are exchanged for others until together they have the mix.

        In a hundred trains drawn freely a front's share can be a fifth off, and so would the capacity be.
        """
        drawn_count = _ROUND_TRAINS + _SPARE_TRAINS
        ordinals = range(number * drawn_count, (number + 1) * drawn_count)
        drawn = [self._prepared.traffic.drawn(f"{item}:{ordinal}", 0, item, ordinal) for ordinal in ordinals]
        trains = drawn[:_ROUND_TRAINS]
        arrivals = self._prepared.settings.arrivals[item]
        mix = arrivals.mix or {}
        wanted = {code: share * arrivals.wagons * _ROUND_TRAINS for code, share in mix.items()}
        wagons = sum(map(_wagons_by_code, trains), Counter[str]())
        for index, spare in enumerate(drawn[_ROUND_TRAINS:]):
            place = index % _ROUND_TRAINS
            exchanged = wagons + _wagons_by_code(spare) - _wagons_by_code(trains[place])
            if _misfit(exchanged, wanted) < _misfit(wagons, wanted):
                trains[place] = spare
                wagons = exchanged
        return trains


def _daily_timetables(prepared: PreparedStation) -> Timetables:
    """The trains that come every day are those that still come on a day after the longest run."""
    far_day = prepared.settings.model_copy(update={"start": _FAR_S, "days": 1})
    lists = read_lists(far_day, prepared.files, Problems())
    formation = prepared.admission.routing.plan.formation
    return Timetables(far_day, lists, formation, lambda *keys: "", Problems())


def _once(listed: Sequence[_Repeating], daily: Sequence[_Repeating]) -> list[_Repeating]:
    """The listed trains that don't come every day."""
    daily_numbers = {train.name.rpartition("/")[0] for train in daily}
    return [
        train for train in listed if daily_numbers.isdisjoint([train.name, train.name.rpartition("/")[0]])
    ]


def _days_of(trains: Sequence[_Repeating]) -> int:
    """The whole days that some trains take, from the first to the last."""
    times_s = [train.due_s for train in trains] or [0]
    return int((max(times_s) - min(times_s)) // DAY_S) + 1


def _wagons_by_code(train: Inbound) -> Counter[str]:
    return Counter(waybill.code for waybill in train.waybills)


def _misfit(wagons: Counter[str], wanted: dict[str, float]) -> float:
    """Pearson's measure, in which a wagon too many counts for more in a small flow."""
    return sum((wagons[code] - number) ** 2 / number for code, number in wanted.items())

"""The trains that come: when, and with what. They follow from the seed alone, whatever the station does."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count, groupby, pairwise, takewhile

import networkx as nx
import numpy as np

from station_abm.core.chance import stream
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.station.inputs.categories import BLOCK
from station_abm.station.inputs.settings import Arrivals, Disruption
from station_abm.station.inputs.timetables import Inbound, Passing, Slot, Timetables
from station_abm.station.inputs.waybills import Waybill
from station_abm.station.plan import StationPlan
from station_abm.station.trace import Booking

_FIRST_NUMBER = 2001  # inbound trains take the odd numbers


class Traffic:
    """All that comes to a station, and the departures that its timetables ask for."""

    def __init__(self, plan: StationPlan, timetables: Timetables, seed: int) -> None:
        self.departures: Sequence[Slot] = timetables.departures
        self.first_date = timetables.calendar.first_date
        self._plan = plan
        self._timetables = timetables
        self._seed = seed
        self._arrivals = plan.settings.arrivals
        self._slots: dict[str, list[Slot]] = defaultdict(list)  # by their numbers, without the day
        for slot in self.departures:
            self._slots[slot.train].append(slot)

    @cached_property
    def trains(self) -> list[Inbound]:
        """Those that end here and don't come from a line, in the order in which they are due."""
        times = []
        for i, arrivals in enumerate(self._arrivals):
            times += [(due_s, i, n) for n, due_s in enumerate(self._times(i, arrivals))]
        trains = [self.routed(train) for train in self._timetables.arrivals]
        taken = {train.name for train in trains} | {train.name for train in self._timetables.through}
        names = (name for name in map(str, count(_FIRST_NUMBER, 2)) if name not in taken)
        trains += [
            self.drawn(next(names), *time) for time in sorted(times) if time[0] >= self._plan.settings.start
        ]
        return sorted(trains, key=lambda train: train.due_s)

    @cached_property
    def through(self) -> list[Passing]:
        """Those that are not sorted, in the order in which they are due."""
        trains = [
            train._replace(dropped=self._routed(train.dropped, train.due_s, train.name))
            for train in self._timetables.through
        ]
        return sorted(trains, key=lambda train: train.due_s)

    @cached_property
    def standing(self) -> dict[str, list[Waybill]]:
        """The wagons on each track at the start, from its throat inwards."""
        plan = self._plan
        standing = {}
        for track, wagons in self._timetables.standing.items():
            standing[track] = self._routed([wagon.waybill for wagon in wagons], 0, "standing", track)
        for track, wagon_count in plan.settings.standing.items():
            destination = plan.destinations_on[track][0]
            waybill = plan.wagon_types.usual("", destination)._replace(
                then=self.onward(destination, "standing", track)
            )
            standing[track] = [*standing.get(track, ()), *[waybill] * wagon_count]
        return {track: waybills for track, waybills in standing.items() if waybills}

    def drawn(self, name: str, due_s: float, i: int, n: int) -> Inbound:
        """The nth train of `arrivals[i]`. Every way to divide it into groups is equally likely."""
        arrivals = self._arrivals[i]
        chance = stream(self._seed, "train", str(i), str(n))
        groups = 1 if arrivals.category == BLOCK else min(arrivals.groups, arrivals.wagons)
        breaks = chance.choice(arrivals.wagons - 1, groups - 1, replace=False) + 1
        sizes = [end - start for start, end in pairwise([0, *sorted(breaks.tolist()), arrivals.wagons])]
        codes = _draw(chance, arrivals.mix or {}, groups)
        type_names = _draw(chance, arrivals.types, groups) if arrivals.types else [""] * groups
        are_empty = chance.random(groups) < arrivals.empty_share
        types = self._plan.wagon_types
        waybills = []
        for k, size in enumerate(sizes):
            destination = self._destination(codes[k])
            usual = types.usual(types.name_of(type_names[k]), destination, bool(are_empty[k]))
            waybills += [
                usual._replace(code=codes[k], then=self.onward(destination, f"{i} {n}", str(k)))
            ] * size
        return Inbound(name, due_s, arrivals.entrance or self._plan.entrances[0], waybills, arrivals.category)

    def routed(self, train: Inbound) -> Inbound:
        """A listed train with its entrance, and with each wagon's way on and its booked train filled in."""
        waybills = self._routed(train.waybills, train.due_s, train.name)
        return train._replace(entrance=train.entrance or self._plan.entrances[0], waybills=waybills)

    def onward(
        self, destination: str, *purpose: str, mix: Mapping[str, float] | None = None
    ) -> tuple[str, ...]:
        """Where a group goes after its front, up to its block. `mix` replaces the front's own."""
        onward: list[str] = []
        while destination in self._plan.fronts:
            shares = mix or self._plan.fronts[destination].then
            code = next(iter(shares))
            if len(shares) > 1:
                (code,) = _draw(stream(self._seed, "then", *purpose, *onward), shares, 1)
            destination = self._destination(code)
            onward.append(destination)
            mix = None
        return tuple(onward)

    @cached_property
    def names(self) -> list[str]:
        """Those of all the trains that come."""
        return [train.name for train in self.trains] + [train.name for train in self.through]

    def delayed_by(self, disruption: Disruption) -> str:
        """The train that a disruption makes late: of one that runs daily, its run on that day."""
        on_that_day = f"{disruption.train}/{disruption.day}"
        return on_that_day if on_that_day in self.names else disruption.train or ""

    @cached_property
    def late_s(self) -> dict[str, float]:
        """How late the disruptions make each of the trains that they name."""
        late_s: dict[str, float] = {}
        for disruption in self._plan.settings.disruptions:
            if disruption.train:
                name = self.delayed_by(disruption)
                late_s[name] = late_s.get(name, 0) + disruption.hours * HOUR_S
        return late_s

    def booked_slot(self, typed: str, after_s: float) -> Slot | None:
        """The departure that a list means: the one of that name, or the next with that number."""
        slots = self._slots.get(typed)
        if slots:
            return next((slot for slot in slots if slot.due_s > after_s), slots[-1])
        runs = self._slots.get(typed.rpartition("/")[0], ())
        return next((slot for slot in runs if slot.name == typed.removesuffix("/1")), None)

    @cached_property
    def listed_numbers(self) -> set[str]:
        """The names that an invented wagon number may not have."""
        return {*self._plan.homes, *(listed.waybill.number for listed in self._timetables.listed)}

    def bookings(self) -> list[Booking]:
        """The wagons that should leave by a certain train."""
        if not any(listed.waybill.outbound for listed in self._timetables.listed):
            return []
        lists = [("", waybills) for waybills in self.standing.values()]
        lists += [(train.name, list(train.waybills)) for train in self.trains]
        bookings = []
        for inbound, waybills in lists:
            bookings += [Booking(bill.number, bill.outbound, inbound) for bill in waybills if bill.outbound]
        return bookings

    def trains_per_day(self, from_line: float) -> float:
        """How many trains come in a day at most, given the line's."""
        listed = len(self._timetables.arrivals) + len(self._timetables.through)
        drawn = sum(_per_day(arrivals, from_line) for arrivals in self._arrivals)
        return drawn + listed / self._plan.settings.days

    def wagons_per_day(self, from_line: float) -> dict[str, float]:
        """The expected flow to each destination, what comes back from the fronts included."""
        flow = dict.fromkeys(self._plan.formation.destinations, 0.0)
        for arrivals in self._arrivals:
            for code, share in (arrivals.mix or {}).items():
                flow[self._destination(code)] += _per_day(arrivals, from_line) * arrivals.wagons * share
        listed = [train.waybills for train in self._timetables.arrivals]
        listed += [train.dropped for train in self._timetables.through]
        for waybills in listed:
            for waybill in waybills:
                flow[waybill.destination] += 1 / max(1, self._plan.settings.days)
        for name in nx.topological_sort(self._plan.formation.flows):
            if name in self._plan.fronts:
                for code, share in self._plan.fronts[name].then.items():
                    flow[self._destination(code)] += flow[name] * share
        return flow

    def _routed(self, waybills: Sequence[Waybill], due_s: float, *purpose: str) -> list[Waybill]:
        routed: list[Waybill] = []
        for k, (destination, group) in enumerate(groupby(waybills, lambda waybill: waybill.destination)):
            drawn = self.onward(destination, *purpose, str(k))
            for waybill in group:
                if waybill.then:
                    then = *waybill.then, *self.onward(waybill.then[0], *purpose, str(k))
                    waybill = waybill._replace(then=then)
                elif drawn:
                    waybill = waybill._replace(then=drawn)
                if waybill.outbound:
                    waybill = self._booked(waybill, due_s, f"{purpose[-1]}.{len(routed) + 1}")
                routed.append(waybill)
        return routed

    def _booked(self, waybill: Waybill, due_s: float, number: str) -> Waybill:
        """A booked wagon needs a number, and leaves its last front for a block of its train."""
        slot = self.booked_slot(waybill.outbound, due_s)
        if slot is None:
            return waybill._replace(outbound="")
        blocks = self._plan.services[slot.service].blocks
        then = waybill.then
        if then and then[-1] not in blocks:
            then = *then[:-1], blocks[0]
        return waybill._replace(number=waybill.number or number, then=then, outbound=slot.name)

    def _destination(self, code: str) -> str:
        return self._plan.formation.destination_of(code) or code

    def _times(self, i: int, arrivals: Arrivals) -> Iterator[float]:
        times: Iterable[float] = ()
        if arrivals.at:
            times = (day * DAY_S + time_s for day in count() for time_s in sorted(arrivals.at))
        elif arrivals.trains_per_day and arrivals.pattern == "even":
            times = ((n + 0.1) * DAY_S / arrivals.trains_per_day for n in count())
        elif arrivals.trains_per_day:
            times = self._poisson(i, DAY_S / arrivals.trains_per_day)
        chance = stream(self._seed, "spread", str(i))
        due = takewhile(lambda time_s: time_s < self._plan.settings.end_s, times)
        return (time_s + chance.uniform(0, 60 * arrivals.spread_min) for time_s in due)

    def _poisson(self, i: int, mean_s: float) -> Iterator[float]:
        chance = stream(self._seed, "arrivals", str(i))
        time_s = 0.0
        while True:
            time_s += chance.exponential(mean_s)
            yield time_s


def _draw(chance: np.random.Generator, shares: Mapping[str, float], times: int) -> list[str]:
    names = list(shares)
    return [names[index] for index in chance.choice(len(names), times, p=list(shares.values()))]


def _per_day(arrivals: Arrivals, from_line: float) -> float:
    if arrivals.at:
        return len(arrivals.at)
    if arrivals.from_line:
        return arrivals.from_line * from_line
    return arrivals.trains_per_day or 0

"""How a train runs when it has the line to itself: its stops, its booked times and the permanent limits."""

from collections.abc import Iterator
from math import inf, sqrt
from typing import NamedTuple

from station_abm.line.limits import SectionLimits
from station_abm.line.motion import Motion
from station_abm.line.plan import SINGLE, BookedStop, Category, LinePlan, Working


class StopRule(NamedTuple):
    """What keeps a train at one of its stations, even with a clear line ahead."""

    stands: bool
    dwell_s: float
    departs_s: float  # from when it comes on to the line; minus infinity if no time is booked

    def could_go_s(self, motion: Motion, extra_s: float = 0.0) -> float:
        """When a train that comes in with this motion could go on, but for its booked time.

        One that need not stand asks for its way just before it must brake. `extra_s` adds to its stand.
        """
        if self.stands or extra_s:
            return motion.halt_s + (self.dwell_s + extra_s)
        return motion.at_s

    def ready_s(self, motion: Motion, offered_s: float, extra_s: float = 0.0) -> float:
        """When it may go on, so that it doesn't leave before its booked time."""
        could_go_s = self.could_go_s(motion, extra_s)
        booked_s = offered_s + self.departs_s
        if booked_s <= could_go_s or (not self.stands and booked_s <= _soonest_past_s(motion)):
            return could_go_s
        return booked_s


class LoneRun:
    """A train's times at each of its stations, counted from when it comes on to the line."""

    def __init__(
        self,
        plan: LinePlan,
        limits: list[SectionLimits],
        category: Category,
        length_m: float,
        working: Working,
    ) -> None:
        self.working = working
        self.stretches = plan.stretches_of(working)
        self.rules = list(_stop_rules(plan, length_m, working))
        self.brakes_s: list[float] = []  # when it must begin to brake, to stop there
        self.halts_s: list[float] = []  # when it would stand there
        self.asks_s: list[float] = []  # when it asks for its way on
        self.slack_s: list[float] = []  # how long it has waited for booked times by then, in all

        direction = working.direction
        motion = Motion(0.0, self.stretches[0].start_m, category.acceleration_ms2, category.braking_ms2)
        self._note_station(motion)
        for stretch in self.stretches:
            motion = motion.onward()
            motion.wait(self.asks_s[-1])
            motion.limits.append((stretch.end_m, category.speeds_ms[direction][stretch.step]))
            own = limits[stretch.section]
            track = SINGLE if stretch.section in plan.single else direction
            for zone in own.zones(own.permanent, stretch, direction, track, length_m):
                motion.slow(zone.from_m, zone.to_m, zone.limit.speed_ms)
            motion.run(stretch.end_m)
            self._note_station(motion)

    @property
    def due_s(self) -> float:
        """When it should arrive at its last station: as booked, or else as it does alone."""
        for stop in self.working.stops:
            if stop.station == self.working.goal and stop.arrives_s is not None:
                return stop.arrives_s
        return self.halts_s[-1]

    def _note_station(self, motion: Motion) -> None:
        rule = self.rules[len(self.halts_s)]
        asks_s = rule.ready_s(motion, offered_s=0.0)
        slack_s = self.slack_s[-1] if self.slack_s else 0.0
        self.brakes_s.append(motion.at_s)
        self.halts_s.append(motion.halt_s)
        self.asks_s.append(asks_s)
        self.slack_s.append(slack_s + asks_s - rule.could_go_s(motion))


def lone_time_s(plan: LinePlan, category: Category, direction: str) -> float:
    """How long a train takes over the whole line, if it has that to itself."""
    limits = [SectionLimits(plan, section) for section in plan.sections]
    return LoneRun(plan, limits, category, category.length_m, plan.whole_line(direction)).halts_s[-1]


def _stop_rules(plan: LinePlan, length_m: float, working: Working) -> Iterator[StopRule]:
    booked = {stop.station: stop for stop in working.stops}
    for number in [working.origin, *(stretch.goal for stretch in plan.stretches_of(working))]:
        station = plan.stations[number]
        stop = booked.get(number)
        if stop is None or station.length_m < length_m:
            stop = BookedStop(number, stands=False)
        technical_s = station.stop_s if working.makes_technical_stops else 0.0
        departs_s = -inf if stop.departs_s is None else stop.departs_s
        yield StopRule(stop.stands or technical_s > 0, max(stop.dwell_s, technical_s), departs_s)


def _soonest_past_s(motion: Motion) -> float:
    """The earliest that a train could pass the signal for which it is about to brake."""
    way_m = max(motion.stop_m - motion.at_m, 0.0)
    speed_ms = sqrt(motion.speed_ms**2 + 2 * motion.acceleration_ms2 * way_m)
    return motion.at_s + (speed_ms - motion.speed_ms) / motion.acceleration_ms2

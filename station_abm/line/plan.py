"""What a line is given: its stations, trains, windows and rules, checked and in metres and seconds."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import NamedTuple

from station_abm.core.time_spans import TimeSpan, merged
from station_abm.line.works import LineSpeedLimit, SectionWindow, StationWindow

DAY_S = 86_400.0
DOWN = "down"
UP = "up"
SINGLE = "single"
DIRECTIONS = (DOWN, UP)
TRACKS = (DOWN, UP, SINGLE)
OPPOSITE = {DOWN: UP, UP: DOWN}
SIGN = {DOWN: 1, UP: -1}  # a train's own metres are the line's times this, so they grow as it runs

Closures = Mapping[tuple[int, str], Sequence[TimeSpan]]  # by section and track


@dataclass(frozen=True)
class LineStation:
    """A station, where trains stand, wait for each other or end."""

    name: str
    at_m: float  # its middle
    tracks_m: tuple[float, ...]  # the useful lengths of one direction's tracks, the main track first
    stop_s: float = 0
    occupation_s: float = 0

    @cached_property
    def length_m(self) -> float:
        """The useful length of its longest track."""
        return max(self.tracks_m)


@dataclass(frozen=True)
class Category:
    """A kind of train: how it runs, and its share of the traffic."""

    name: str
    length_m: float
    mass_t: float
    share: float
    priority: int  # the higher goes first
    acceleration_ms2: float
    braking_ms2: float
    speeds_ms: Mapping[str, Sequence[float]]  # for each direction, on each of its stretches


@dataclass(frozen=True, slots=True)
class Stretch:
    """A section as trains of one direction see it, in their own metres."""

    step: int  # counted from their first station
    section: int  # counted from the lowest km, as stations are
    origin: int
    goal: int
    signals_m: tuple[float, ...]  # where each block starts, and at last the goal's entry signal
    end_m: float  # the goal's exit signal, at which trains stop

    @property
    def start_m(self) -> float:
        """Where the origin's exit signal stands."""
        return self.signals_m[0]

    @property
    def entry_m(self) -> float:
        """Where the goal's entry signal stands."""
        return self.signals_m[-1]


class BookedStop(NamedTuple):
    """A station in a train's timetable. Its times are counted from when the train comes on to the line."""

    station: int
    arrives_s: float | None = None  # lateness is measured against it
    departs_s: float | None = None  # the train never leaves earlier
    dwell_s: float = 0  # the least that it stands, however late it is
    stands: bool = True  # false for a passing time, at which it stands only if it is early


class Working(NamedTuple):
    """Where a train starts and ends, and where it stops. Its runs on different days share one."""

    origin: int
    goal: int
    stops: tuple[BookedStop, ...] = ()  # in running order; the origin and the goal may be among them
    makes_technical_stops: bool = True  # the stations' own `stop_s`, beside its booked stops

    @property
    def direction(self) -> str:
        """Down, if it runs towards rising km."""
        return DOWN if self.origin < self.goal else UP


class TimetabledTrain(NamedTuple):
    """A train of the timetable, and when it comes to its first station."""

    at_s: float
    direction: str
    name: str
    category: Category
    working: Working | None = None  # None is the whole line, with no booked stops


@dataclass(frozen=True)
class Measures:
    """What is done to get trains over a track that both directions share."""

    wrong_line_signals: bool = False
    packet: int = 1
    coupled_share: float = 0
    crossover_s: float = 0
    couple_s: float = 0
    split_s: float = 0
    wrong_line_ms: float = inf


@dataclass(frozen=True)
class Diversion:
    """When and where trains may leave for a parallel line, and how many a day."""

    wait_s: float = 0
    per_day: int = 0
    junctions: frozenset[tuple[str, int]] = frozenset()  # a direction and a station


@dataclass(frozen=True)
class LinePlan:
    """All that a run of a line needs to know."""

    name: str
    stations: Sequence[LineStation]
    block_m: float
    categories: Sequence[Category]
    days: int
    seed: int = 0
    single: frozenset[int] = frozenset()  # the sections with one track
    per_day: Mapping[str, float | None] = field(default_factory=dict)  # by direction; None is saturation
    is_poisson: bool = False
    timetable: Sequence[TimetabledTrain] = ()
    windows: Sequence[SectionWindow] = ()  # in any order; they may overlap
    station_windows: Sequence[StationWindow] = ()
    speed_limits: Sequence[LineSpeedLimit] = ()
    overtaking: bool = False
    warm_up_days: int = 0  # run before day 1, at negative times. Trains and works may be given such times.
    measures: Measures = Measures()
    diversion: Diversion = Diversion()
    patience_s: float = 3600  # after which a waiting train goes before any priority
    required_per_day: float | None = None

    @property
    def start_s(self) -> float:
        """The midnight at which the line is empty, and begins to warm up."""
        return float(-self.warm_up_days * int(DAY_S))

    @property
    def end_s(self) -> float:
        """The last midnight of the run."""
        return self.days * DAY_S

    @property
    def has_works(self) -> bool:
        """Whether any track is closed, or any speed is limited for a time."""
        is_slowed = not all(limit.is_permanent for limit in self.speed_limits)
        return bool(self.windows or self.station_windows or is_slowed)

    @property
    def all_windows(self) -> list[SectionWindow | StationWindow]:
        """Those of the sections and those of the stations."""
        return [*self.windows, *self.station_windows]

    def without_works(self) -> "LinePlan":
        """The same line and trains, with no windows and only the permanent speed limits."""
        permanent = [limit for limit in self.speed_limits if limit.is_permanent]
        return replace(self, windows=(), station_windows=(), speed_limits=permanent)

    @cached_property
    def closures(self) -> Closures:
        """When each track of a section is closed, with windows that overlap made into one."""
        spans: dict[tuple[int, str], list[TimeSpan]] = defaultdict(list)
        for window in self.windows:
            spans[window.section, window.track].append((window.start_s, window.end_s))
        return {place: merged(spans[place]) for place in sorted(spans)}

    @property
    def sections(self) -> range:
        """The numbers of the sections. Each has that of the station at its lower km."""
        return range(len(self.stations) - 1)

    def tracks(self, section: int) -> tuple[str, ...]:
        """The names of a section's tracks."""
        if section in self.single:
            return (SINGLE,)
        return DIRECTIONS

    def closures_of(self, section: int, track: str) -> Sequence[TimeSpan]:
        """When a track is closed, in order and without overlaps."""
        return self.closures.get((section, track), ())

    @cached_property
    def standstills(self) -> list[list[TimeSpan]]:
        """For each section, when none of its tracks is open."""
        return [_standstills(self, section) for section in self.sections]

    def section_name(self, section: int) -> str:
        """A section's name, which is that of its two stations."""
        return f"{self.stations[section].name} – {self.stations[section + 1].name}"

    def blocks_m(self, section: int) -> list[float]:
        """The ends of a section's blocks, which share the open line between two stations equally."""
        first, second = self.stations[section : section + 2]
        start_m = first.at_m + first.length_m / 2
        end_m = second.at_m - second.length_m / 2
        blocks = max(1, round((second.at_m - first.at_m) / self.block_m))
        starts_m = [start_m + (end_m - start_m) * block / blocks for block in range(blocks)]
        return [*starts_m, end_m]

    @cached_property
    def stretches(self) -> dict[str, list[Stretch]]:
        """For each direction, the sections in the order in which its trains pass them."""
        return {direction: self._stretches(direction) for direction in DIRECTIONS}

    def _stretches(self, direction: str) -> list[Stretch]:
        sign = SIGN[direction]
        stations_in_order = range(len(self.stations))[::sign]
        stretches = []
        for step, (origin, goal) in enumerate(pairwise(stations_in_order)):
            section = min(origin, goal)
            signals_m = tuple(sign * at_m for at_m in self.blocks_m(section)[::sign])
            station = self.stations[goal]
            end_m = sign * station.at_m + station.length_m / 2
            stretches.append(Stretch(step, section, origin, goal, signals_m, end_m))
        return stretches

    def exits_m(self, direction: str) -> list[float]:
        """Where each station's exit signal stands, in the order and the metres of a direction's trains."""
        stretches = self.stretches[direction]
        return [stretches[0].start_m] + [stretch.end_m for stretch in stretches]

    def station_at(self, direction: str, step: int) -> int:
        """The number of the station that trains of a direction come to after so many stretches."""
        return step if direction == DOWN else len(self.stations) - 1 - step

    def whole_line(self, direction: str) -> Working:
        """The working of a train that runs from one end of the line to the other."""
        stretches = self.stretches[direction]
        return Working(stretches[0].origin, stretches[-1].goal)

    def stretches_of(self, working: Working) -> list[Stretch]:
        """The stretches from a train's first station to its last."""
        stretches = self.stretches[working.direction]
        first_step = abs(working.origin - stretches[0].origin)
        last_step = abs(working.goal - stretches[0].origin)
        return stretches[first_step:last_step]

    def too_short_for(self, length_m: float, working: Working | None = None) -> list[LineStation]:
        """The stations at which a train must be able to stand, and where one of this length fits no track.

        Without a `working`, it runs the whole line. A passing time at such a station is not held to.
        """
        working = working or self.whole_line(DOWN)
        stands_at = {working.origin, working.goal}
        stands_at.update(stop.station for stop in working.stops if stop.stands)
        if working.makes_technical_stops:
            passed = [stretch.goal for stretch in self.stretches_of(working)]
            stands_at.update(station for station in passed if self.stations[station].stop_s)
        stations = [self.stations[station] for station in sorted(stands_at)]
        return [station for station in stations if station.length_m < length_m]


def _standstills(plan: LinePlan, section: int) -> list[TimeSpan]:
    """When no track of a section is open."""
    if section in plan.single:
        return list(plan.closures_of(section, SINGLE))
    spans = sorted([*plan.closures_of(section, DOWN), *plan.closures_of(section, UP)])
    both_closed = []
    closed_until_s = -inf  # the days of warming up have negative times
    for start_s, end_s in spans:  # one track's closures never overlap each other
        if start_s < closed_until_s:
            both_closed.append((start_s, min(end_s, closed_until_s)))
        closed_until_s = max(closed_until_s, end_s)
    return both_closed

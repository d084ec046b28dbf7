"""What a line is given: its stations, trains, windows and rules, checked and in metres and seconds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

DAY_S = 86_400.0
DOWN = "down"
UP = "up"
SINGLE = "single"
DIRECTIONS = (DOWN, UP)
TRACKS = (DOWN, UP, SINGLE)
OPPOSITE = {DOWN: UP, UP: DOWN}
SIGN = {DOWN: 1, UP: -1}  # a train's own metres are the line's times this, so they grow as it runs

TimeSpan = tuple[float, float]  # its start and its end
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


class TimetabledTrain(NamedTuple):
    """A train of the timetable, and when it comes to its first station."""

    at_s: float
    direction: str
    name: str
    category: Category


@dataclass(frozen=True)
class Measures:
    """What is done to get trains over a track that both directions share."""

    wrong_line_signals: bool = False
    packet: int = 1
    coupled_share: float = 0
    crossover_s: float = 0
    couple_s: float = 0
    split_s: float = 0
    wrong_line_ms: float = float("inf")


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
    closures: Closures = field(default_factory=dict)
    measures: Measures = Measures()
    diversion: Diversion = Diversion()
    patience_s: float = 3600  # after which a waiting train goes before any priority
    required_per_day: float | None = None

    @property
    def end_s(self) -> float:
        """The last midnight of the run."""
        return self.days * DAY_S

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

    def too_short_for(self, length_m: float) -> list[LineStation]:
        """The stations at which every train must stand, and where one of this length fits no track."""
        ends = (self.stations[0], self.stations[-1])
        too_short = [station for station in self.stations if station.length_m < length_m]
        return [station for station in too_short if station.stop_s or station in ends]


def merged(spans: Sequence[TimeSpan]) -> list[TimeSpan]:
    """The spans in order, with those that overlap or touch made into one.

    >>> merged([(5, 9), (0, 2), (8, 12)])
    [(0, 2), (5, 12)]
    """
    whole: list[TimeSpan] = []
    for start_s, end_s in sorted(spans):
        if whole:
            last_start_s, last_end_s = whole[-1]
            if start_s <= last_end_s:
                whole[-1] = (last_start_s, max(last_end_s, end_s))
                continue
        whole.append((start_s, end_s))
    return whole


def standstills(plan: LinePlan, section: int) -> list[TimeSpan]:
    """When no track of a section is open."""
    if section in plan.single:
        return list(plan.closures_of(section, SINGLE))
    spans = sorted([*plan.closures_of(section, DOWN), *plan.closures_of(section, UP)])
    both_closed = []
    closed_until_s = 0.0
    for start_s, end_s in spans:  # one track's closures never overlap each other
        if start_s < closed_until_s:
            both_closed.append((start_s, min(end_s, closed_until_s)))
        closed_until_s = max(closed_until_s, end_s)
    return both_closed

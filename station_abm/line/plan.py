"""What a line is given: its stations, trains, windows and rules, checked and in metres and seconds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

DAY_S = 86_400.0
DOWN, UP, SINGLE = TRACKS = "down", "up", "single"
DIRECTIONS = DOWN, UP
OPPOSITE = {DOWN: UP, UP: DOWN}
SIGN = {DOWN: 1, UP: -1}  # a train's own metres are the line's times this, so they grow as it runs

TimeSpan = tuple[float, float]


@dataclass(frozen=True)
class LineStation:
    name: str
    at_m: float  # its middle
    tracks_m: tuple[float, ...]  # the useful lengths of one direction's tracks, the main track first
    stop_s: float = 0
    occupation_s: float = 0

    @property
    def length_m(self) -> float:
        return max(self.tracks_m)


@dataclass(frozen=True)
class Category:
    name: str
    length_m: float
    mass_t: float
    share: float
    priority: int  # the higher goes first
    acceleration_ms2: float
    braking_ms2: float
    speeds_ms: Mapping[str, Sequence[float]]  # for each direction, on each of its stretches


class Stretch(NamedTuple):
    """A section as trains of one direction see it, in their own metres."""

    step: int  # counted from their first station
    section: int  # counted from the lowest km, as stations are
    origin: int
    goal: int
    signals_m: tuple[float, ...]  # where each block starts, and at last the goal's entry signal
    end_m: float  # the goal's exit signal, at which trains stop


class TimetabledTrain(NamedTuple):
    at_s: float
    direction: str
    name: str
    category: Category


@dataclass(frozen=True)
class Measures:
    wrong_line_signals: bool = False
    packet: int = 1
    coupled_share: float = 0
    crossover_s: float = 0
    couple_s: float = 0
    split_s: float = 0
    wrong_line_ms: float = float("inf")


@dataclass(frozen=True)
class Diversion:
    wait_s: float = 0
    per_day: int = 0
    junctions: frozenset[tuple[str, int]] = frozenset()  # a direction and a station


@dataclass(frozen=True)
class LinePlan:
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
    closures: Mapping[tuple[int, str], Sequence[TimeSpan]] = field(
        default_factory=dict
    )  # by section and track
    measures: Measures = Measures()
    diversion: Diversion = Diversion()
    patience_s: float = 3600  # after which a waiting train goes before any priority
    required_per_day: float | None = None

    @property
    def end_s(self) -> float:
        return self.days * DAY_S

    def tracks(self, section: int) -> tuple[str, ...]:
        return (SINGLE,) if section in self.single else DIRECTIONS

    def section_name(self, section: int) -> str:
        return f"{self.stations[section].name} – {self.stations[section + 1].name}"

    def blocks_m(self, section: int) -> list[float]:
        """The ends of a section's blocks, which share the open line between two stations equally."""
        first, second = self.stations[section : section + 2]
        start_m, end_m = first.at_m + first.length_m / 2, second.at_m - second.length_m / 2
        count = max(1, round((second.at_m - first.at_m) / self.block_m))
        return [start_m + (end_m - start_m) * i / count for i in range(count)] + [end_m]

    @cached_property
    def stretches(self) -> dict[str, list[Stretch]]:
        return {direction: self._stretches(direction) for direction in DIRECTIONS}

    def _stretches(self, direction: str) -> list[Stretch]:
        sign, stretches = SIGN[direction], []
        for step, (origin, goal) in enumerate(pairwise(range(len(self.stations))[::sign])):
            section, station = min(origin, goal), self.stations[goal]
            signals_m = tuple(sign * at_m for at_m in self.blocks_m(section)[::sign])
            end_m = sign * station.at_m + station.length_m / 2
            stretches.append(Stretch(step, section, origin, goal, signals_m, end_m))
        return stretches

    def too_short_for(self, length_m: float) -> list[LineStation]:
        """The stations at which every train must stand, and where one of this length fits no track."""
        ends = self.stations[0], self.stations[-1]
        return [s for s in self.stations if (s.stop_s or s in ends) and s.length_m < length_m]


def merged(spans: Sequence[TimeSpan]) -> list[TimeSpan]:
    """
    >>> merged([(5, 9), (0, 2), (8, 12)])
    [(0, 2), (5, 12)]
    """
    whole: list[TimeSpan] = []
    for start, end in sorted(spans):
        if whole and start <= whole[-1][1]:
            whole[-1] = whole[-1][0], max(whole[-1][1], end)
        else:
            whole.append((start, end))
    return whole


def standstills(plan: LinePlan, section: int) -> list[TimeSpan]:
    """When no track of a section is open."""
    first, *others = (plan.closures.get((section, track), ()) for track in plan.tracks(section))
    if not others:
        return list(first)
    spans = sorted([*first, *others[0]])
    both, reach = [], 0.0
    for start, end in spans:  # one track's closures never overlap each other
        if start < reach:
            both.append((start, min(end, reach)))
        reach = max(reach, end)
    return both

"""What a station records beside the trace of its movements."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from station_abm.shunting.plan import Step
from station_abm.trace.record import Trace

# A wagon's stages, in the order in which it passes them. It is shunted between any two others.
STAGES = ("arrival", "to_sort", "shunting", "to_place", "front", "to_collect", "accumulation", "departure")
# What work waits for.
CAUSES = (
    "receiving_track",
    "inspectors",
    "locomotive",
    "track_in_use",
    "no_room",
    "departure_track",
    "route",
    "closure",
    "shift",
    "dispatcher",
)


@dataclass(eq=False)
class Spell:
    """Work on a track, a locomotive's job, a wait or a disruption."""

    kind: str
    place: str
    subject: str  # a train or a destination
    wagons: int
    start_s: float
    end_s: float = math.inf  # while it lasts

    def within_s(self, from_s: float, to_s: float) -> float:
        return max(0, min(self.end_s, to_s) - max(self.start_s, from_s))


class StageChange(NamedTuple):
    """Wagons enter a stage, or leave the station."""

    at_s: float
    stage: str  # or `left`
    wagons: Sequence[str]
    track: str


@dataclass(eq=False)
class TrainRecord:
    name: str
    destination: str | None  # an arrival has none
    wagons: int
    due_s: float
    ready_s: float = math.inf  # at the entry signal, or inspected and ready to leave
    moved_s: float = math.inf  # it came in, or left the station
    track: str = ""


@dataclass
class StationTrace(Trace):
    trains: list[TrainRecord] = field(default_factory=list)
    changes: list[StageChange] = field(default_factory=list)
    rebound: dict[str, tuple[float, str]] = field(default_factory=dict)  # when a wagon got a new destination
    counts: dict[str, list[tuple[float, int]]] = field(default_factory=lambda: defaultdict(list))  # by track
    work: list[Spell] = field(default_factory=list)  # by track
    jobs: list[Spell] = field(default_factory=list)  # by locomotive
    waits: list[Spell] = field(default_factory=list)  # the kind is one of `CAUSES`
    disruptions: list[Spell] = field(default_factory=list)
    steps: dict[int, tuple[Step, Spell]] = field(default_factory=dict)  # by number, with its job

"""What happened on a line. KPIs, tables, the player and the auditor read this and nothing else."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from station_abm.line.plan import Category, LinePlan

# What a train can wait for.
WINDOW = "window"
AHEAD = "train_ahead"
FULL = "full_station"
PORT = "port"
MEETING = "single_track"
CAUSES = (WINDOW, AHEAD, FULL, PORT, MEETING)


class Delay(NamedTuple):
    """Time that a train lost to one cause at one station."""

    until_s: float  # when the wait was over
    cause: str
    station: int  # where the train waited, or the last one that it had passed
    lost_s: float


@dataclass(eq=False, slots=True)
class Journey:
    """One train. Its motion is written down as it is planned, and so runs up to one station ahead of time."""

    name: str
    direction: str
    category: Category
    length_m: float
    offered_s: float
    entered_s: float | None = None
    delivered_s: float | None = None
    left_s: float | None = None  # when it gave up its last track
    is_diverted: bool = False
    pieces: "array[float]" = field(default_factory=lambda: array("d"))  # as `Motion` writes them
    tracks: list[str] = field(default_factory=list)  # on each stretch
    cleared_s: "array[float]" = field(default_factory=lambda: array("d"))  # when it was given each
    berths: bytearray = field(default_factory=bytearray)  # its track at each station, from 0
    pulls: "dict[int, Journey]" = field(default_factory=dict)  # the train coupled behind it, by stretch
    follows: "dict[int, Journey]" = field(default_factory=dict)  # the one that it is coupled behind
    delays: list[Delay] = field(default_factory=list)


class LineRecord(NamedTuple):
    """Every train's journey, as it stands at `until_s`."""

    plan: LinePlan
    journeys: Sequence[Journey]
    until_s: float
    waits: dict[Journey, list[Delay]]  # those that are not over yet

    def delays(self, journey: Journey) -> list[Delay]:
        """All of a train's delays, with those of a wait that is not over."""
        return [*journey.delays, *self.waits.get(journey, ())]

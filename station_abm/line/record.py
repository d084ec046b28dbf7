"""What happened on a line. KPIs, tables, the player and the auditor read this and nothing else."""

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from station_abm.line.plan import Category, LinePlan, Stretch, Working

# What a train can wait for.
WINDOW = "window"
AHEAD = "train_ahead"
FULL = "full_station"
PORT = "port"
MEETING = "single_track"
SLOWED = "speed_limit"
OVERTAKEN = "overtaken"  # or met, by a train of higher priority
CAUSES = (WINDOW, AHEAD, FULL, PORT, MEETING, SLOWED, OVERTAKEN)

# What a delay began with.
TRAFFIC = "traffic"  # trains in each other's way on an open line
ROOT_KINDS = (WINDOW, SLOWED, PORT, MEETING, TRAFFIC)


class RootCause(NamedTuple):
    """What a delay comes to when it is followed back through the trains ahead."""

    kind: str  # one of `ROOT_KINDS`
    name: str = ""  # of the window or the speed limit


RootShares = Mapping[RootCause, float]  # they add up to 1


class Delay(NamedTuple):
    """Time that a train lost to one cause at one station."""

    until_s: float  # when the wait was over
    cause: str
    station: int  # where the train waited, or the last one that it had passed
    lost_s: float
    roots: RootShares


@dataclass(eq=False, slots=True)
class Journey:
    """One train. Its motion is written down as it is planned, and so runs up to one station ahead of time."""

    name: str
    direction: str
    category: Category
    length_m: float
    offered_s: float
    working: Working
    stretches: Sequence[Stretch]  # its own, from its first station to its last
    alone_s: float  # when it would arrive at its last station, if it had the line to itself
    due_s: float  # its booked arrival there, or else that
    entered_s: float | None = None
    delivered_s: float | None = None
    left_s: float | None = None  # when it gave up its last track
    is_diverted: bool = False
    pieces: "array[float]" = field(default_factory=lambda: array("d"))  # as `Motion` writes them
    tracks: list[str] = field(default_factory=list)  # on each of its stretches
    cleared_s: "array[float]" = field(default_factory=lambda: array("d"))  # when it was given each
    berths: bytearray = field(default_factory=bytearray)  # its track at each of its stations, from 0
    pulls: "dict[int, Journey]" = field(default_factory=dict)  # the train coupled behind it, by step
    follows: "dict[int, Journey]" = field(default_factory=dict)  # the one that it is coupled behind
    delays: list[Delay] = field(default_factory=list)


class LineRecord(NamedTuple):
    """Every train's journey, as it stands at `until_s`.

    Of the trains that warmed the line up, it has those that were still on their way when day 1 began.
    """

    plan: LinePlan
    journeys: Sequence[Journey]
    until_s: float
    waits: dict[Journey, list[Delay]]  # those that are not over yet
    started_s: float = 0.0  # when the line was empty; negative if it was warmed up

    def delays(self, journey: Journey) -> list[Delay]:
        """All of a train's delays, with a wait that is not over, and without those over before day 1."""
        delays = [*journey.delays, *self.waits.get(journey, ())]
        if journey.offered_s < 0:
            return [delay for delay in delays if delay.until_s >= 0]
        return delays

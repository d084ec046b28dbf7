"""A station's trace: its movements, and beside them its trains, jobs, waits and the stages of its wagons."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from station_abm.shunting.plan import Step
from station_abm.station.inputs.waybills import Waybill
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
    "front",
    "front_hours",
    "barrier",
)
HUMP_CAUSES = ("hump", "hump_closed")  # and where there is a hump


@dataclass(eq=False, slots=True)
class Spell:
    """Work on a track, a locomotive's job, a wait or a disruption."""

    kind: str
    place: str
    subject: str  # a train or a destination
    wagons: int
    start_s: float
    end_s: float = math.inf  # while it lasts
    name: str = ""  # of an operation on a train
    crew: str = ""  # that does it, or that is waited for
    locomotive: str = ""  # whose job holds the track

    def within_s(self, from_s: float, to_s: float) -> float:
        """How much of it lies between two times."""
        return max(0, min(self.end_s, to_s) - max(self.start_s, from_s))


class StageChange(NamedTuple):
    """Wagons enter a stage, or leave the station."""

    at_s: float
    stage: str  # or `left`
    wagons: Sequence[str]
    track: str


@dataclass(eq=False)
class TrainRecord:
    """A train that comes in, is made up, or runs through."""

    name: str
    direction: str  # in, out or through
    destination: str | None  # of a departure: the item of `departures` whose train it is
    wagons: int
    due_s: float
    category: str = ""
    entrance: str = ""  # by which it comes; for a departure, by which it leaves
    ready_s: float = math.inf  # at the entry signal, or inspected and ready to leave
    moved_s: float = math.inf  # it came in; or for a departure, it left the station
    left_s: float = math.inf
    track: str = ""
    length_m: float = 0  # of its wagons
    mass_t: float = 0
    consist: Sequence[str] = ()  # the wagons that it brings, from the locomotive on
    consist_out: Sequence[str] = ()  # and those that it takes
    closed_s: float = math.inf  # from then on a departure takes no other wagons
    is_cancelled: bool = False
    due_out_s: float = math.inf  # when a through train's stop should end
    set_out_s: float = math.inf  # when it did

    @property
    def is_closed(self) -> bool:
        """Whether a departure's wagons have been chosen, or it is cancelled."""
        return self.closed_s < math.inf


class Booking(NamedTuple):
    """A wagon that should leave by a certain train."""

    wagon: str
    train: str
    inbound: str  # the train that brings it; empty if it is there at the start


class CallMet(NamedTuple):
    """Empty wagons are sent to the front that has called for them."""

    at_s: float
    front: str
    type: str
    wagons: int


@dataclass
class StationTrace(Trace):
    """All that has happened in a station."""

    trains: list[TrainRecord] = field(default_factory=list)
    waybills: dict[str, Waybill] = field(default_factory=dict)  # of each wagon, as it came
    bookings: list[Booking] = field(default_factory=list)
    changes: list[StageChange] = field(default_factory=list)
    # When each wagon got each new destination.
    rebound: dict[str, list[tuple[float, str]]] = field(default_factory=lambda: defaultdict(list))
    calls: list[CallMet] = field(default_factory=list)
    counts: dict[str, list[tuple[float, int]]] = field(default_factory=lambda: defaultdict(list))  # by track
    work: list[Spell] = field(default_factory=list)  # by track
    jobs: list[Spell] = field(default_factory=list)  # by locomotive
    waits: list[Spell] = field(default_factory=list)  # the kind is one of the causes above
    hump_work: list[Spell] = field(default_factory=list)  # by locomotive, while it has the hump
    breaks: list[Spell] = field(default_factory=list)  # by locomotive
    disruptions: list[Spell] = field(default_factory=list)
    steps: dict[int, tuple[Step, Spell]] = field(default_factory=dict)  # by number, with its job

    def destination_of(self, wagon: str, at_s: float) -> str:
        """Where a wagon is bound at a time."""
        destination = self.vehicles[wagon].destination or ""
        for since_s, later in self.rebound.get(wagon, ()):
            if since_s <= at_s:
                destination = later
        return destination

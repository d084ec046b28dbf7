"""What a model records. Movements are stored once each, never as frames."""

import math
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from station_abm.norms.timing import Timing
from station_abm.trace.motion import Piece, travelled_m
from station_abm.track.layout import Layout
from station_abm.track.path import Path

HALF_RUNS = ("approach", "pull", "push", "return")  # the kinds of half-run; a `creep` is an operation


class Vehicle(NamedTuple):
    name: str
    length_m: float
    destination: str | None = None  # a locomotive has none
    mass_t: float = 0
    marks: tuple[str, ...] = ()
    tonnage_t: float = math.inf  # the most that a locomotive may move

    @property
    def is_locomotive(self) -> bool:
        return self.destination is None

    @property
    def is_dangerous(self) -> bool:
        return "dangerous" in self.marks

    @property
    def needs_care(self) -> bool:
        """Whether it lowers the speed of its consist."""
        return self.is_dangerous or "people" in self.marks


@dataclass(frozen=True)
class Activity:
    """Something that a locomotive does or waits for, as part of a step."""

    step: int
    locomotive: str
    kind: str
    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


@dataclass(frozen=True)
class Movement(Activity):
    path: Path  # all the track swept: from the tail at the start to the head at the end
    vehicles: tuple[str, ...]  # from tail to head
    length_m: float
    speed_kmh: float  # the limit
    pieces: tuple[Piece, ...]

    @property
    def wagons(self) -> int:
        return len(self.vehicles) - 1


@dataclass(frozen=True)
class Operation(Activity):
    """Work at a standstill, or a `wait`."""

    amount: float = 0  # of shoes, metres or wagons
    subjects: tuple[str, ...] = ()  # the vehicles or turnouts concerned


@dataclass(frozen=True)
class Order(Activity):
    """A whole step, from the moment that its route is granted. Its `kind` is the plan's action."""

    track: str
    wagons: tuple[str, ...]  # those taken or left


class Throw(NamedTuple):
    at_s: float
    joint: str
    position: str


class Failure(NamedTuple):
    step: int
    cause: str
    path: Path | None  # the track to point at
    vehicles: tuple[str, ...]  # the vehicles to point at


@dataclass
class Trace:
    layout: Layout
    timing: Timing
    vehicles: dict[str, Vehicle] = field(default_factory=dict)
    starts: dict[str, Path] = field(default_factory=dict)
    movements: list[Movement] = field(default_factory=list)
    operations: list[Operation] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)
    throws: list[Throw] = field(default_factory=list)
    failure: Failure | None = None
    entrances: frozenset[str] = frozenset()  # the tracks on which trains come and go
    entered_s: dict[str, float] = field(default_factory=dict)  # of vehicles that came during the run
    left_s: dict[str, float] = field(default_factory=dict)
    _indexed: int = 0  # movements
    _rides: dict[str, list[tuple[Movement, float]]] = field(default_factory=lambda: defaultdict(list))

    @property
    def duration_s(self) -> float:
        return max((order.end_s for order in self.orders), default=0.0)

    def enter(self, vehicle: Vehicle, place: Path, at_s: float | None = None) -> None:
        self.vehicles[vehicle.name], self.starts[vehicle.name] = vehicle, place
        if at_s is not None:
            self.entered_s[vehicle.name] = at_s

    def present(self, at_s: float) -> list[str]:
        """The vehicles that are on the layout."""
        entered_s, left_s = self.entered_s, self.left_s
        return [v for v in self.vehicles if entered_s.get(v, -math.inf) <= at_s <= left_s.get(v, math.inf)]

    def rides(self, vehicle: str) -> list[Movement]:
        return [movement for movement, _ in self._rides_of(vehicle)]

    def place(self, vehicle: str, at_s: float) -> Path:
        """The track under a vehicle."""
        rides = self._rides_of(vehicle)
        begun = bisect_right(rides, at_s, key=lambda ride: ride[0].start_s)
        if not begun:
            return self.starts[vehicle]
        movement, from_m = rides[begun - 1]
        from_m += travelled_m(movement.pieces, min(at_s, movement.end_s) - movement.start_s)
        return movement.path.part(from_m, from_m + self.vehicles[vehicle].length_m)

    def track_under(self, vehicle: str, at_s: float) -> str:
        """The name of the rail under the middle of a vehicle."""
        place = self.place(vehicle, at_s)
        return place.part(place.length_m / 2, place.length_m / 2).ways[0].rail.name

    def _rides_of(self, vehicle: str) -> list[tuple[Movement, float]]:
        """Each of its movements, with the length behind it. Most runs never ask, so it is indexed late."""
        for movement in self.movements[self._indexed :]:
            behind_m = 0.0
            for name in movement.vehicles:
                self._rides[name].append((movement, behind_m))
                behind_m += self.vehicles[name].length_m
            self._indexed += 1
        return self._rides.get(vehicle, [])

"""What a model records. Movements are stored once each, never as frames."""

import math
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from station_abm.norms.timing import Timing
from station_abm.trace.motion import Piece, travelled_m
from station_abm.track.layout import Layout
from station_abm.track.path import Path, SpeedLimit

HALF_RUNS = ("approach", "pull", "push", "return")  # the half-runs that a norm times; a `creep` is none
RELEASES = ("kick", "hump")  # the kinds of movement from which cuts roll away
THROUGH = "through"  # the kind of movement of a train that may begin or end it at speed


class Vehicle(NamedTuple):
    """A wagon or a locomotive."""

    name: str
    length_m: float
    destination: str | None = None  # a locomotive has none
    mass_t: float = 0
    marks: tuple[str, ...] = ()
    tonnage_t: float = math.inf  # the most that a locomotive may move

    @property
    def is_locomotive(self) -> bool:
        """Whether it is a locomotive rather than a wagon."""
        return self.destination is None

    @property
    def is_dangerous(self) -> bool:
        """Whether it carries dangerous goods."""
        return "dangerous" in self.marks

    @property
    def needs_care(self) -> bool:
        """Whether it lowers the speed of its consist."""
        return self.is_dangerous or "people" in self.marks

    @property
    def may_roll(self) -> bool:
        """Whether it may be kicked or humped."""
        return "no_roll" not in self.marks and "people" not in self.marks


@dataclass(slots=True)
class Activity:
    """Something that a locomotive does or waits for, as part of a step."""

    step: int
    locomotive: str
    kind: str
    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        """How long it takes."""
        return self.end_s - self.start_s


@dataclass(slots=True)
class Movement(Activity):
    """A half-run, a part of a humping, or the creep that closes up to standing wagons."""

    path: Path  # all the track swept: from the tail at the start to the head at the end
    vehicles: tuple[str, ...]  # from tail to head
    length_m: float
    speed_kmh: float  # the lowest limit that it meets
    pieces: tuple[Piece, ...]
    limits: tuple[SpeedLimit, ...] = ()  # by the distance run, where it has several

    @property
    def wagons(self) -> int:
        """How many wagons move."""
        return len(self.vehicles) - 1

    @property
    def consist_m(self) -> float:
        """The length of all that moves."""
        return self.path.length_m - self.length_m

    @property
    def starts_half_run(self) -> bool:
        """Whether a half-run begins with it. A kick is one, and so is a humping from one stop to the next."""
        if self.kind in RELEASES:
            return not self.pieces[0].speed_ms
        return self.kind in HALF_RUNS

    def starting_at(self, start_s: float) -> Self:
        """The same movement at another time."""
        return replace(self, start_s=start_s, end_s=start_s + self.duration_s)

    def travelled_m(self, at_s: float) -> float:
        """How far it has got at a time, which may be before its start or after its end."""
        return travelled_m(self.pieces, max(0, min(at_s, self.end_s) - self.start_s))


class Braking(NamedTuple):
    """A retarder or a shoe takes `height_m` of a cut's energy height, evenly over a part of its run."""

    name: str
    from_m: float
    to_m: float
    height_m: float

    @property
    def resistance(self) -> float:
        """What it adds to the cut's resistance meanwhile, in N/kN."""
        return 1000 * self.height_m / (self.to_m - self.from_m)


@dataclass(slots=True, kw_only=True)
class Roll(Movement):
    """A cut's way from the crest, or from the start of its kick, until it stands.

    Its `locomotive` is the one that lets it go, and is not among its `vehicles`. `speed_kmh` is its highest.
    """

    track: str
    bound_for: str  # another track, if it couldn't be parted from the cut ahead
    pushed_s: float  # for so long it is still pushed
    resistance: float  # the basic one, in N/kN
    brakings: tuple[Braking, ...]
    joined_s: tuple[float, ...]  # how long after its start it caught a rolling cut, or was caught
    coupling_kmh: float  # 0 if it stopped short
    gap_m: float

    @property
    def wagons(self) -> int:
        """How many wagons roll."""
        return len(self.vehicles)

    @property
    def starts_half_run(self) -> bool:
        """Never, since it has no locomotive."""
        return False

    @property
    def place(self) -> Path:
        """The track under it once it stands."""
        return self.path.part(self.length_m, self.path.length_m)


@dataclass(slots=True)
class Operation(Activity):
    """Work at a standstill, or a `wait`."""

    amount: float = 0  # of shoes, metres or wagons
    subjects: tuple[str, ...] = ()  # the vehicles or turnouts concerned


@dataclass(slots=True)
class Order(Activity):
    """A whole step, from the moment that its route is granted. Its `kind` is the plan's action."""

    track: str
    wagons: tuple[str, ...]  # those taken or left


@dataclass(slots=True)
class Lock:
    """A route that is locked for one movement.

    Each of its sections is released as the movement's tail leaves it, and the last ones at `end_s`.
    """

    step: int
    locomotive: str
    path: Path
    sections: frozenset[str]
    start_s: float
    end_s: float = math.inf


class Throw(NamedTuple):
    """A turnout comes to lie in another position."""

    at_s: float
    joint: str
    position: str
    locomotive: str = ""  # for whose route


class Failure(NamedTuple):
    """Why the work stopped."""

    step: int
    cause: str
    path: Path | None  # the track to point at
    vehicles: tuple[str, ...]  # the vehicles to point at


class _Ride(NamedTuple):
    movement: Movement
    behind_m: float  # the length of the vehicles behind the one that rides


@dataclass
class Trace:
    """All that has happened on a layout."""

    layout: Layout
    timing: Timing
    vehicles: dict[str, Vehicle] = field(default_factory=dict)
    starts: dict[str, Path] = field(default_factory=dict)
    movements: list[Movement] = field(default_factory=list)
    rolls: list[Roll] = field(default_factory=list)  # in the order in which they start
    operations: list[Operation] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)
    locks: list[Lock] = field(default_factory=list)
    throws: list[Throw] = field(default_factory=list)
    failure: Failure | None = None
    entrances: frozenset[str] = frozenset()  # the tracks on which trains come and go
    entered_s: dict[str, float] = field(default_factory=dict)  # of vehicles that came during the run
    left_s: dict[str, float] = field(default_factory=dict)
    through_kmh: dict[str, float] = field(default_factory=dict)  # the own limit of each through train
    signalled_kmh: dict[int, float] = field(default_factory=dict)  # the limit that a signal gave each step
    # When each wagon that was loaded or unloaded got which mass.
    masses_t: dict[str, list[tuple[float, float]]] = field(default_factory=lambda: defaultdict(list))
    _indexed: int = 0  # movements
    _indexed_rolls: int = 0
    _rides: dict[str, list[_Ride]] = field(default_factory=lambda: defaultdict(list))

    @property
    def duration_s(self) -> float:
        """When the last step ends, and the last cut has come to stand."""
        return max((each.end_s for each in (*self.orders, *self.rolls)), default=0.0)

    def enter(self, vehicle: Vehicle, place: Path, at_s: float | None = None) -> None:
        """Record a vehicle that is there from the start, or that comes at `at_s`."""
        self.vehicles[vehicle.name] = vehicle
        self.starts[vehicle.name] = place
        if at_s is not None:
            self.entered_s[vehicle.name] = at_s

    def present(self, at_s: float) -> list[str]:
        """The vehicles that are on the layout."""
        return [
            name
            for name in self.vehicles
            if self.entered_s.get(name, -math.inf) <= at_s <= self.left_s.get(name, math.inf)
        ]

    def mass_t(self, vehicle: str, at_s: float) -> float:
        """The mass of a vehicle at a time."""
        mass_t = self.vehicles[vehicle].mass_t
        for since_s, later_t in self.masses_t.get(vehicle, ()):
            if since_s <= at_s:
                mass_t = later_t
        return mass_t

    def rides(self, vehicle: str) -> list[Movement]:
        """The movements that a vehicle took part in."""
        return [ride.movement for ride in self._rides_of(vehicle)]

    def place(self, vehicle: str, at_s: float) -> Path:
        """The track under a vehicle."""
        rides = self._rides_of(vehicle)
        begun = bisect_right(rides, at_s, key=lambda ride: ride.movement.start_s)
        if not begun:
            return self.starts[vehicle]
        movement, behind_m = rides[begun - 1]
        from_m = behind_m + movement.travelled_m(at_s)
        return movement.path.part(from_m, from_m + self.vehicles[vehicle].length_m)

    def track_under(self, vehicle: str, at_s: float) -> str:
        """The name of the rail under the middle of a vehicle."""
        return self.place(vehicle, at_s).middle_rail().name

    def _rides_of(self, vehicle: str) -> list[_Ride]:
        """Most runs never ask for a vehicle's movements, so they are indexed late."""
        later = self.movements[self._indexed :]
        self._indexed += len(later)
        if self._indexed_rolls < len(self.rolls):
            later = sorted([*later, *self.rolls[self._indexed_rolls :]], key=lambda each: each.start_s)
            self._indexed_rolls = len(self.rolls)
        for movement in later:
            behind_m = 0.0
            for name in movement.vehicles:
                self._rides[name].append(_Ride(movement, behind_m))
                behind_m += self.vehicles[name].length_m
        return self._rides.get(vehicle, [])

"""What the rules answer: a move, made of tasks, or a refusal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import dropwhile

from station_abm.norms.timing import Operations
from station_abm.rolling.faults import Reason
from station_abm.shunting.plan import Step
from station_abm.shunting.speed import TimedMotion
from station_abm.shunting.state import Yard
from station_abm.trace.record import Movement, Roll, Throw
from station_abm.track.layout import Layout
from station_abm.track.path import Path


@dataclass(slots=True)
class Task:
    """One thing that a consist does."""

    kind: str
    duration_s: float
    path: Path  # the track that it claims

    @property
    def paths(self) -> Sequence[Path]:
        """Its path, and those of the cuts that it lets go."""
        return (self.path,)


@dataclass(slots=True)
class Drive(Task):
    """A half-run, or the creep that closes up to standing wagons."""

    length_m: float
    pushing: bool  # whether the consist's far end leads
    motion: TimedMotion


@dataclass(slots=True)
class RouteSetting(Task):
    """Having the turnouts along `path` thrown.

    Its duration is a forecast. The interlocking throws those that lie otherwise when the time comes.
    """


@dataclass(slots=True)
class Handling(Task):
    """Work at a standstill. For `couple` and `uncouple` the subjects are our last vehicle and the other."""

    amount: float = 0
    subjects: tuple[str, ...] = ()


@dataclass(slots=True)
class Release(Task):
    """A kick, or an unbroken humping. Its times count from its start, and its cuts roll on after its end.

    The locomotive also keeps its route until the last turnout has been thrown.
    """

    pushes: Sequence[Movement]  # of what is still coupled to the locomotive
    rolls: Sequence[Roll]
    throws: Sequence[Throw] = ()  # between the cuts, unless the turnout lies so already

    @property
    def paths(self) -> Sequence[Path]:
        """Its path, and that of the first cut for each track, which goes farthest."""
        farthest = {roll.track: roll.path for roll in reversed(self.rolls)}
        return (self.path, *farthest.values())


@dataclass(slots=True)
class Move:
    """A step, worked out."""

    step: Step
    tasks: Sequence[Task]
    wagons: tuple[str, ...]  # those taken or left
    yard: Yard  # afterwards

    @property
    def duration_s(self) -> float:
        """How long its tasks take together."""
        return sum(task.duration_s for task in self.tasks)

    @property
    def rolls(self) -> list[Roll]:
        """Those of the cuts that it kicks or humps."""
        return [roll for task in self.tasks if type(task) is Release for roll in task.rolls]

    @property
    def pushes_up(self) -> bool:
        """Whether it is a set that moves wagons which stood on its track."""
        if self.step.action != "set":
            return False
        after_coupling = dropwhile(lambda task: task.kind != "couple", self.tasks)
        return any(isinstance(task, Drive) for task in after_coupling)


def time_of(moves: Sequence[Move]) -> float:
    """How many seconds some moves take."""
    return sum(move.duration_s for move in moves)


def lying_otherwise(needed: Mapping[str, str], positions: Mapping[str, str]) -> list[str]:
    """The turnouts that are not in the position needed."""
    return [turnout for turnout, position in needed.items() if positions[turnout] != position]


def throwing_s(layout: Layout, norms: Operations, turnouts: Sequence[str]) -> float:
    """How long it takes to throw some turnouts: those by hand in turn, and those on the panel at once."""
    by_hand = [turnout for turnout in turnouts if layout.joints[turnout].by_hand]
    minutes = len(by_hand) * norms.hand_turnout_min
    if len(by_hand) < len(turnouts):
        minutes += norms.panel_route_min
    return 60 * minutes


class Refusal(Exception):
    """Why a step can't be done, with the track and the vehicles to point at."""

    def __init__(
        self, step: Step, cause: str, path: Path | None = None, vehicles: tuple[str, ...] = ()
    ) -> None:
        super().__init__(cause)
        self.step = step
        self.cause = cause
        self.path = path
        self.vehicles = vehicles


class NoWay(Refusal):
    """The layout itself has no such route."""


class CannotRoll(Refusal):
    """The cut of `step` may not roll, or would not do so safely. A locomotive may still be able to set it."""

    def __init__(
        self, step: Step, reason: Reason, cause: str, path: Path | None = None, vehicles: tuple[str, ...] = ()
    ) -> None:
        super().__init__(step, cause, path, vehicles)
        self.reason = reason


class Blocked(Refusal):
    """Another locomotive, the first of `vehicles`, is in the way. The step can follow once it has left."""

"""What the rules answer: a move, made of drives and handling, or a refusal."""

from collections.abc import Iterable
from dataclasses import dataclass

from station_abm.norms.timing import Operations
from station_abm.shunting.plan import Step
from station_abm.shunting.state import Yard
from station_abm.track.layout import Turn
from station_abm.track.path import Path


@dataclass(frozen=True)
class Task:
    kind: str
    duration_s: float
    path: Path  # the track that it claims


@dataclass(frozen=True)
class Drive(Task):
    """A half-run, or the creep that closes up to standing wagons."""

    vehicles: tuple[str, ...]  # from tail to head
    length_m: float
    speed_kmh: float


@dataclass(frozen=True)
class Handling(Task):
    """Work at a standstill. For `couple` and `uncouple` the subjects are our last vehicle and the other."""

    amount: float = 0
    subjects: tuple[str, ...] = ()
    turns: tuple[Turn, ...] = ()  # to be thrown


def route_setting(
    norms: Operations, path: Path, needed: Iterable[Turn], positions: dict[str, str]
) -> Handling | None:
    """Throwing those turnouts that lie otherwise. `positions` is brought up to date."""
    turns = tuple(
        t for t in needed if t.joint.movable and positions.get(t.joint.name, t.joint.normal) != t.position
    )
    if not turns:
        return None
    by_hand = sum(turn.joint.by_hand for turn in turns)
    minutes = by_hand * norms.hand_turnout_min + (by_hand < len(turns)) * norms.panel_route_min
    positions |= {turn.joint.name: turn.position for turn in turns}
    return Handling("route", 60 * minutes, path, len(turns), tuple(turn.joint.name for turn in turns), turns)


@dataclass(frozen=True)
class Move:
    step: Step
    tasks: tuple[Task, ...]
    wagons: tuple[str, ...]  # those taken or left
    yard: Yard  # afterwards

    @property
    def duration_s(self) -> float:
        return sum(task.duration_s for task in self.tasks)


class Refusal(Exception):
    """Why a step can't be done, with the track and the vehicles to point at."""

    def __init__(
        self, step: Step, cause: str, path: Path | None = None, vehicles: tuple[str, ...] = ()
    ) -> None:
        super().__init__(cause)
        self.step, self.cause, self.path, self.vehicles = step, cause, path, vehicles


class NoWay(Refusal):
    """The layout itself has no such route."""


class Blocked(Refusal):
    """Another locomotive, the first of `vehicles`, is in the way. The step can follow once it has left."""

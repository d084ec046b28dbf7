"""A choice that a dispatcher must make. A plan, a policy or a person answers it."""

from dataclasses import dataclass
from typing import Generic, TypeVar

State = TypeVar("State")


@dataclass(frozen=True)
class Decision(Generic[State]):
    at_s: float
    idle: tuple[str, ...]  # who is waiting for work
    state: State  # as it will be once the work already given out is done

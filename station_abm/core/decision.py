"""A choice that a dispatcher must make. A plan, a policy or a person answers it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

State = TypeVar("State")


@dataclass(frozen=True)
class Decision(Generic[State]):
    """A question to a dispatcher.

    The model stands still until it is answered, so the same answers always give the same run.
    """

    at_s: float
    kind: str  # what is asked
    subjects: tuple[str, ...]  # the locomotives or trains that it is asked for
    state: State  # what the dispatcher sees
    options: tuple[str, ...] = ()  # the safe answers, where they can be listed
    refused: Mapping[str, str] = field(default_factory=dict)  # other answers, and the rule against each

"""What the auditor reports, and how closely it looks."""

from collections.abc import Iterator
from typing import NamedTuple

from station_abm.track.path import Span

MM = 1e-3  # metres
MS = 1e-3  # seconds

FoundFaults = Iterator[tuple[str, str]]  # each fault's kind and detail


class Finding(NamedTuple):
    """Something in a run that could not happen. `docs/shunting.md` lists the kinds of fault."""

    fault: str
    at_s: float
    detail: str

    def __str__(self) -> str:
        return f"{self.fault} at {self.at_s:.1f} s: {self.detail}"


def shared_m(one: Span, other: Span) -> float:
    """The length that two spans have in common."""
    if one.rail is not other.rail:
        return 0
    return max(0, min(one.to_m, other.to_m) - max(one.from_m, other.from_m))

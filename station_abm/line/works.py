"""What track works do to a line: they close tracks, and limit speeds.

Each has a name, under which the delays that it causes are added up. Several may have the same one, as the
days of a daily window do.
"""

from math import inf
from typing import NamedTuple


class SectionWindow(NamedTuple):
    """One closure of one track between two stations."""

    name: str
    start_s: float
    end_s: float
    section: int
    track: str  # down, up or single


class StationWindow(NamedTuple):
    """One closure of one of a station's tracks."""

    name: str
    start_s: float
    end_s: float
    station: int
    direction: str
    berth: int  # from 0, which is the main track


class LineSpeedLimit(NamedTuple):
    """A limit that holds from when a train's head reaches it until its tail has left it.

    One without times is a part of the line, and so of running alone. Any other causes delay.
    """

    name: str
    from_m: float  # the lower km
    to_m: float
    speed_ms: float
    track: str | None = None  # down or up; None is both. On a single track each limit holds.
    start_s: float = -inf
    end_s: float = inf

    @property
    def is_permanent(self) -> bool:
        """Whether it is in force at all times."""
        return self.start_s == -inf and self.end_s == inf

"""A rail while it is being edited. Its whole length is the truth, and its useful length follows later."""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from station_abm.track.form import FREE_ENDS
from station_abm.track.names import RailKeys
from station_abm.track.polylines import Point, distances, part_of, point_along, rounded
from station_abm.track.relief import Relief

End = Literal["A", "B"]


def other_end(end: str) -> End:
    """B for A, and A for B."""
    return "B" if end == "A" else "A"


def as_point(place: complex) -> Point:
    """The point of x + iy. Edits work with complex numbers, since multiplying one turns it."""
    return place.real, place.imag


@dataclass(eq=False)
class SchemeRail:
    """A track or a link of a `Scheme`."""

    name: str
    keys: RailKeys  # of its form, but for the name, the points and the relief
    points: list[Point]  # as drawn, whether or not the form gives them
    length_m: float
    is_track: bool
    is_named: bool = True
    is_changed: bool = False  # so its useful length must be found again
    wanted_m: float | None = None  # the useful length to which its free end is to be brought
    last_relief: Relief | None = None  # at the length that the rail then had. A new rail is level.

    @property
    def relief(self) -> Relief:
        """Its slopes, retarders and crest, at its present length."""
        if self.last_relief is None:
            return Relief.even(self.length_m)
        return self.last_relief.fitted(self.length_m)

    @property
    def free_ends(self) -> list[str]:
        """The ends that meet no turnout."""
        return [end for end in "AB" if self.keys[end] in FREE_ENDS]

    @property
    def drawn_m(self) -> float:
        """The length of its drawing, which may be stretched."""
        return distances(self.points)[-1]

    @property
    def scale(self) -> float:
        """In a layout with coordinates: its true metres in each metre that is drawn."""
        return self.keys.get("scale", 1)

    @property
    def ends(self) -> tuple["SchemeEnd", "SchemeEnd"]:
        """Its ends A and B."""
        return SchemeEnd(self, "A"), SchemeEnd(self, "B")

    def point(self, at_m: float) -> Point:
        """Where the place that far from end A is drawn."""
        along_m = distances(self.points)
        return point_along(self.points, along_m, at_m / self.length_m * along_m[-1])

    def direction(self, at_m: float) -> complex:
        """The direction towards end B at a place, with a length of 1."""
        chord = complex(*self.point(at_m + 2)) - complex(*self.point(at_m - 2))
        return cmath.rect(1, cmath.phase(chord))

    def part(self, from_m: float, to_m: float, **ends: str) -> "SchemeRail":
        """A new rail of the stretch between two places. `ends` says what its A or B now meets."""
        scale = self.drawn_m / self.length_m
        points = [rounded(point) for point in part_of(self.points, from_m * scale, to_m * scale)]
        part = replace(self, keys=self.keys | ends, points=points, length_m=to_m - from_m, is_changed=True)
        part.last_relief = self.relief.part(from_m, to_m)
        return part

    def redraw(self, points: Iterable[Point]) -> None:
        """Give it new points, and the length that they have."""
        self.points = [rounded(point) for point in points]
        self.length_m = self.drawn_m * self.scale

    def flip(self) -> None:
        """Swap its ends A and B. It stays where it is."""
        self.keys |= {"A": self.keys["B"], "B": self.keys["A"]}
        for at_a, at_b in ("signal_a", "signal_b"), ("signal_a_m", "signal_b_m"):
            swapped = {at_a: self.keys.pop(at_b, None), at_b: self.keys.pop(at_a, None)}
            self.keys |= {key: value for key, value in swapped.items() if value is not None}
        self.points = self.points[::-1]
        self.last_relief = self.relief.flipped()

    def extend(self, by_m: float) -> None:
        """Move its free end straight on, or back along itself."""
        fixed_end = SchemeEnd(self, other_end(self.free_ends[-1]))
        fixed_end.redraw(part_of(fixed_end.line, 0, (self.length_m + by_m) / self.scale))


class SchemeEnd(NamedTuple):
    """One end of a rail."""

    rail: SchemeRail
    end: str

    @property
    def turnout(self) -> str:
        """The name of the turnout that it meets. At a free end, it is empty."""
        turnout, _, _ = self.rail.keys[self.end].rpartition(".")
        return turnout

    @property
    def port(self) -> str:
        """The port that it meets, or else `buffer` or `open`."""
        _, _, port = self.rail.keys[self.end].rpartition(".")
        return port

    @property
    def line(self) -> list[Point]:
        """The rail's points, starting at this end."""
        if self.end == "A":
            return list(self.rail.points)
        return self.rail.points[::-1]

    @property
    def point(self) -> Point:
        """Where it is drawn."""
        if self.end == "A":
            return self.rail.points[0]
        return self.rail.points[-1]

    def meet(self, target: str) -> None:
        """Let it meet a port such as `3.toe`, or be a free end."""
        self.rail.keys[self.end] = target

    def redraw(self, line: list[Point]) -> None:
        """Give the rail new points, which start at this end."""
        if self.end == "A":
            self.rail.redraw(line)
        else:
            self.rail.redraw(reversed(line))

"""A layout taken apart for one edit. Rails keep their whole length, and useful lengths follow from that."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from station_abm.errors import InputError, suggestion
from station_abm.files.schema import validate
from station_abm.texts import Text, joined
from station_abm.track.build import no_such_track
from station_abm.track.form import FREE_ENDS, GeneralForm, TrackForm, TurnoutForm
from station_abm.track.guesses import Guess
from station_abm.track.layout import Layout, Track
from station_abm.track.names import SHORTEST_TRACK_M, NameRegister, measured_m
from station_abm.track.path import Point, Way, distances, part_of, point_along, rounded

_OF_TRACKS = "role", "y_m"  # keys that a link can't have


def by_keys(*keys: str | int) -> str:
    return ".".join(map(str, keys))


@dataclass(eq=False)
class SchemeRail:
    name: str
    keys: dict[str, Any]  # of its form, but for the name and the points
    points: list[Point]  # as drawn, whether or not the form gives them
    length_m: float
    is_track: bool
    is_named: bool = True
    is_changed: bool = False  # so its useful length must be found again
    wanted_m: float | None = None  # the useful length to which its free end is to be brought

    @property
    def free_ends(self) -> list[str]:
        return [end for end in "AB" if self.keys[end] in FREE_ENDS]

    def starting(self, end: str) -> list[Point]:
        return self.points[:: 1 if end == "A" else -1]

    def point(self, at_m: float) -> Point:
        along_m = distances(self.points)
        return point_along(self.points, along_m, at_m / self.length_m * along_m[-1])

    def direction(self, at_m: float) -> complex:
        """Towards end B, with a length of 1."""
        return cmath.rect(1, cmath.phase(complex(*self.point(at_m + 2)) - complex(*self.point(at_m - 2))))

    def part(self, from_m: float, to_m: float, **ends: str) -> "SchemeRail":
        scale = distances(self.points)[-1] / self.length_m
        points = [*map(rounded, part_of(self.points, from_m * scale, to_m * scale))]
        return replace(self, keys=self.keys | ends, points=points, length_m=to_m - from_m, is_changed=True)

    def redraw(self, points: Iterable[Point]) -> None:
        self.points = [*map(rounded, points)]
        self.length_m = distances(self.points)[-1]

    def flip(self) -> None:
        self.keys |= {"A": self.keys["B"], "B": self.keys["A"]}
        self.points = self.points[::-1]
        if self.keys.get("gradient_permille"):
            self.keys["gradient_permille"] *= -1

    def extend(self, by_m: float) -> None:
        """At its free end: straight on, or back along itself."""
        end = self.free_ends[-1]
        points = part_of(self.starting("A" if end == "B" else "B"), 0, self.length_m + by_m)
        self.redraw(points if end == "B" else points[::-1])


class Scheme:
    def __init__(self, form: GeneralForm, layout: Layout, guesses: Iterable[Guess] = ()) -> None:
        self.before, self.layout, self.guesses = form, layout, list(guesses)
        self.given = form.model_dump(exclude_unset=True, exclude={"turnouts", "tracks", "links"})
        self.turnouts = {each.name: each.model_dump(exclude_unset=True) for each in form.turnouts}
        self.rails = [
            SchemeRail(
                rail.name,
                {"A": own.A, "B": own.B} | own.model_dump(exclude_unset=True, exclude={"name", "points"}),
                list(rail.points),
                rail.length_m,
                isinstance(own, TrackForm),
                own.name is not None,
            )
            for own, rail in zip([*form.tracks, *form.links], layout.rails.values(), strict=True)
        ]
        self.is_drawn = any(own.points for own in (*form.tracks, *form.links))
        self.has_rows = not self.is_drawn and not form.schematic

    def rail(self, name: str) -> SchemeRail:
        if found := [rail for rail in self.rails if rail.name == name]:
            return found[0]
        raise InputError(no_such_track(name, self.layout))

    def track(self, name: str) -> Track:
        """As it was before the edit."""
        if name not in self.layout.tracks:
            raise InputError(no_such_track(name, self.layout))
        return self.layout.tracks[name]

    def turnout(self, name: str) -> dict[str, Any]:
        if name not in self.turnouts:
            cause = Text("the layout has no turnout “{name}”.", name=name)
            raise InputError(joined(cause, suggestion(name, self.turnouts)))
        return self.turnouts[name]

    def sized(self, name: str) -> TurnoutForm:
        return self.before.sized(TurnoutForm.model_validate(self.turnouts[name]))

    def ends(self, name: str) -> dict[str, tuple[SchemeRail, str]]:
        """The rail and its end at each port of a turnout."""
        met = ((rail.keys[end].rpartition("."), rail, end) for rail in self.rails for end in "AB")
        return {port: (rail, end) for (turnout, _, port), rail, end in met if turnout == name}

    def fresh_name(self, stem: str) -> str:
        return NameRegister(rail.name for rail in self.rails).fresh(stem)

    def numbered(self, prefix: str = "", first: int = 1) -> str:
        taken = {rail.name for rail in self.rails}
        return next(name for n in count(first) if (name := f"{prefix}{n}") not in taken)

    def add_turnout(self, point: Point, **keys: Any) -> str:
        """One throat of a station takes the odd numbers, and the other the even ones."""
        near = [joint for joint in self.layout.joints.values() if joint.name.isdecimal()]
        nearest = min(near, key=lambda joint: math.dist(joint.point, point), default=None)
        first = 2 if nearest and nearest.name[-1] in "02468" else 1
        name = next(str(n) for n in count(first, 2) if str(n) not in self.turnouts)
        self.turnouts[name] = {"name": name, **keys}
        return name

    def replace(self, rail: SchemeRail, parts: list[SchemeRail]) -> None:
        """The longest part keeps the name."""
        at = self.rails.index(rail)
        self.rails[at : at + 1] = parts
        for part in sorted(parts, key=lambda part: -part.length_m)[1:]:
            part.name, part.is_named = self.fresh_name(rail.name), False

    def hold_rows(self) -> None:
        """Writes down how a layout without coordinates is drawn now, so that an edit doesn't rearrange it."""
        for name, joint in self.layout.joints.items() if not self.is_drawn else ():
            if self.has_rows:
                centre_m = self.sized(name).a0 if "straight" in joint.ports else 0
                way = joint.ports.get("straight") or next(iter(joint.ports.values()))
                self.turnouts[name].setdefault("y_m", round(_point(way, centre_m)[1], 3))
            elif side := _side(joint.ports):
                self.turnouts[name]["side"] = side
        for rail in self.rails:
            if self.has_rows and rail.is_track:
                rail.keys.setdefault("y_m", round(rail.point(rail.length_m / 2)[1], 3))

    def form(self) -> GeneralForm:
        if not self.rails:
            raise InputError(Text("the layout has no track. Add one."))
        given = self.given | {"turnouts": list(self.turnouts.values())}
        if any(rail.is_changed for rail in self.rails):
            shapes = [rail.keys | self._shape(rail) for rail in self.rails]
            for rail, useful_m in zip(self.rails, measured_m(given, shapes, lambda *keys: ""), strict=True):
                if rail.is_changed:
                    self._settle(rail, useful_m)
        names = {rail.name for rail in self.rails if rail.is_track}
        given["lead"] = [name for name in given.get("lead", ()) if name in names]
        listed = {
            "tracks": [self._keys(rail) for rail in self.rails if rail.is_track],
            "links": [self._keys(rail) for rail in self.rails if not rail.is_track],
        }
        return validate(GeneralForm, given | listed, by_keys)

    def _shape(self, rail: SchemeRail) -> dict[str, Any]:
        return {"points": rail.points} if self.is_drawn else {"length_m": max(round(rail.length_m, 3), 0.001)}

    def _settle(self, rail: SchemeRail, useful_m: float) -> None:
        if rail.wanted_m:
            if self.is_drawn:
                rail.extend(rail.wanted_m - useful_m)
            useful_m = rail.wanted_m
        rail.is_track &= useful_m >= (0.01 if rail.is_named else SHORTEST_TRACK_M)
        if not self.is_drawn:
            rail.keys["length_m"] = round(useful_m, 3) if rail.is_track else self._shape(rail)["length_m"]
            if not rail.is_track and self._is_standard(rail):
                del rail.keys["length_m"]  # so that it follows the turnouts' dimensions

    def _is_standard(self, link: SchemeRail) -> bool:
        (first, _, leg), (second, _, toe) = sorted(
            (link.keys[end].rpartition(".") for end in "AB"), key=lambda parts: parts[2]
        )
        if toe != "toe" or leg not in ("straight", "branch"):
            return False
        size = self.sized(first)
        return math.isclose(link.length_m, size.step_m) and self.sized(second).d0 <= size.d0

    def _keys(self, rail: SchemeRail) -> dict[str, Any]:
        keys = {key: value for key, value in rail.keys.items() if rail.is_track or key not in _OF_TRACKS}
        name = rail.name
        if not rail.is_track and not rail.is_named and rail.is_changed and self.is_drawn:
            rail.name = name = self.numbered("link ")
        needs_name = rail.is_track or rail.is_named or self.is_drawn or len(rail.free_ends) == 2
        return keys | ({"name": name} if needs_name else {}) | (self._shape(rail) if self.is_drawn else {})


def _point(way: Way, at_m: float) -> Point:
    at_m = min(at_m, way.rail.length_m)
    return way.rail.point(at_m if way.forward else way.rail.length_m - at_m)


def _side(ports: dict[str, Way]) -> str | None:
    """Where the second of two rails on one side of a joint is drawn, seen from the joint."""
    pair = (
        (ports.get("straight"), ports.get("branch"))
        if "branch" in ports
        else (ports.get("b1"), ports.get("b2"))
    )
    if not pair[0] or not pair[1]:
        return None
    first, second = (
        complex(*_point(way, min(1, way.rail.length_m / 9))) - complex(*_point(way, 0)) for way in pair if way
    )
    turn = (second * first.conjugate()).imag
    return None if abs(turn) < 1e-9 else "left" if turn > 0 else "right"

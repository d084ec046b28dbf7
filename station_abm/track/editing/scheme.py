"""A layout taken apart for one edit. Rails keep their whole length, and useful lengths follow from that."""

import math
from collections.abc import Iterable
from itertools import count
from typing import Any

from station_abm.errors import InputError, suggestion
from station_abm.files.schema import validate
from station_abm.texts import Text, joined
from station_abm.track.build import no_such_track
from station_abm.track.editing.scheme_rail import SchemeEnd, SchemeRail
from station_abm.track.form import SIGNAL_KEYS, GeneralForm, LinkForm, TrackForm, TurnoutForm
from station_abm.track.guesses import Guess
from station_abm.track.layout import Joint, Layout, Track
from station_abm.track.names import LEAST_USEFUL_M, SHORTEST_TRACK_M, NameRegister, RailKeys, measured_m
from station_abm.track.path import Rail, Way
from station_abm.track.polylines import Point
from station_abm.track.relief import RELIEF_KEYS, Relief

# The keys that a link can't have.
_OF_TRACKS = "role", "park", "y_m", *SIGNAL_KEYS


def by_keys(*keys: str | int) -> str:
    """The place of a value that stands in no file: its keys, such as `values.speed_kmh`."""
    return ".".join(map(str, keys))


class Scheme:
    """The rails and turnouts that an edit changes. `before` and `layout` stay as they were before it."""

    def __init__(self, form: GeneralForm, layout: Layout, guesses: Iterable[Guess] = ()) -> None:
        self.before = form
        self.layout = layout
        self.guesses = list(guesses)
        self.form_keys = form.model_dump(exclude_unset=True, exclude={"turnouts", "tracks", "links"})
        self.turnouts = {turnout.name: turnout.model_dump(exclude_unset=True) for turnout in form.turnouts}
        rail_forms = [*form.tracks, *form.links]
        self.rails = [
            _scheme_rail(rail_form, rail, layout)
            for rail_form, rail in zip(rail_forms, layout.rails.values(), strict=True)
        ]
        self.is_drawn = form.is_drawn
        self.has_rows = not self.is_drawn and not form.schematic  # it is drawn to scale from its lengths

    def rail(self, name: str) -> SchemeRail:
        """The rail of that name. Raises `InputError` if there is none."""
        for rail in self.rails:
            if rail.name == name:
                return rail
        raise InputError(no_such_track(name, self.layout))

    def track(self, name: str) -> Track:
        """The track of that name, as it was before the edit. Raises `InputError` if there is none."""
        if name not in self.layout.tracks:
            raise InputError(no_such_track(name, self.layout))
        return self.layout.tracks[name]

    def turnout(self, name: str) -> dict[str, Any]:
        """The keys of the turnout of that name, to be changed. Raises `InputError` if there is none."""
        if name not in self.turnouts:
            cause = Text("the layout has no turnout “{name}”.", name=name)
            raise InputError(joined(cause, suggestion(name, self.turnouts)))
        return self.turnouts[name]

    def sized(self, name: str) -> TurnoutForm:
        """A turnout, with the layout's dimensions where it has none of its own."""
        return self.before.sized(TurnoutForm.model_validate(self.turnouts[name]))

    def all_ends(self) -> list[SchemeEnd]:
        """Both ends of every rail."""
        return [end for rail in self.rails for end in rail.ends]

    def ends(self, name: str) -> dict[str, SchemeEnd]:
        """The end that meets each port of a turnout."""
        ends = {}
        for rail in self.rails:
            for end in "AB":
                turnout, _, port = rail.keys[end].rpartition(".")
                if turnout == name:
                    ends[port] = SchemeEnd(rail, end)
        return ends

    @property
    def leads(self) -> list[str]:
        """The names of the rails that are leads."""
        return self.form_keys.get("lead", [])

    def fresh_name(self, stem: str) -> str:
        """A name that no rail has: `stem`, or else `stem/2`, `stem/3` and so on."""
        return NameRegister(rail.name for rail in self.rails).fresh(stem)

    def numbered(self, prefix: str = "", first: int = 1) -> str:
        """The prefix with the lowest number that makes a name which no rail has."""
        taken = {rail.name for rail in self.rails}
        names = (f"{prefix}{number}" for number in count(first))
        return next(name for name in names if name not in taken)

    def add_turnout(self, point: Point, **keys: Any) -> str:
        """Add a turnout that no rail meets yet, and return its name.

        One throat of a station takes the odd numbers, and the other the even ones.
        """
        numbered = [joint for joint in self.layout.joints.values() if joint.name.isdecimal()]
        nearest = min(numbered, key=lambda joint: math.dist(joint.point, point), default=None)
        number = 1
        if nearest and nearest.name[-1] in "02468":
            number = 2
        while str(number) in self.turnouts:
            number += 2
        name = str(number)
        self.turnouts[name] = {"name": name, **keys}
        return name

    def replace(self, rail: SchemeRail, parts: list[SchemeRail]) -> None:
        """Put a rail's parts in its place. The longest part keeps the name."""
        index = self.rails.index(rail)
        self.rails[index : index + 1] = parts
        longest_first = sorted(parts, key=lambda part: part.length_m, reverse=True)
        for part in longest_first[1:]:
            part.name = self.fresh_name(rail.name)
            part.is_named = False

    def hold_rows(self) -> None:
        """Write down how a layout without coordinates is drawn now, so that an edit doesn't rearrange it."""
        if self.has_rows:
            self._hold_levels()
        elif not self.is_drawn:
            self._hold_sides()

    def _hold_levels(self) -> None:
        for name, joint in self.layout.joints.items():
            if "straight" in joint.ports:
                _, centre_y = _point(joint.ports["straight"], self.sized(name).a0)
            else:
                _, centre_y = _point(next(iter(joint.ports.values())), 0)
            self.turnouts[name].setdefault("y_m", round(centre_y, 3))
        for rail in self.rails:
            if rail.is_track:
                _, middle_y = rail.point(rail.length_m / 2)
                rail.keys.setdefault("y_m", round(middle_y, 3))

    def _hold_sides(self) -> None:
        for name, joint in self.layout.joints.items():
            side = _side(joint)
            if side:
                self.turnouts[name]["side"] = side

    def form(self) -> GeneralForm:
        """Put the layout together again. Raises `InputError` if the edit has made a value unusable."""
        if not self.rails:
            raise InputError(Text("the layout has no track. Add one."))
        form_keys = self.form_keys | {"turnouts": list(self.turnouts.values())}
        if any(rail.is_changed for rail in self.rails):
            shapes = [rail.keys | self._shape(rail) for rail in self.rails]
            useful_lengths_m = measured_m(form_keys, shapes, lambda *keys: "")
            for rail, useful_m in zip(self.rails, useful_lengths_m, strict=True):
                if rail.is_changed:
                    self._settle(rail, useful_m)
        track_names = {rail.name for rail in self.rails if rail.is_track}
        form_keys["lead"] = [name for name in self.leads if name in track_names]
        form_keys["tracks"] = [self._keys(rail) for rail in self.rails if rail.is_track]
        form_keys["links"] = [self._keys(rail) for rail in self.rails if not rail.is_track]
        return validate(GeneralForm, form_keys, by_keys)

    def _shape(self, rail: SchemeRail) -> RailKeys:
        """The key that gives all of a rail: its points, or its whole length."""
        if self.is_drawn:
            return {"points": rail.points}
        return {"length_m": max(round(rail.length_m, 3), 0.001)}

    def _settle(self, rail: SchemeRail, useful_m: float) -> None:
        """Decide whether a changed rail is still a track, and give it the length that its form needs."""
        if rail.wanted_m:
            if self.is_drawn:
                rail.extend(rail.wanted_m - useful_m)
            useful_m = rail.wanted_m
        shortest_m = LEAST_USEFUL_M if rail.is_named else SHORTEST_TRACK_M
        if useful_m < shortest_m:
            rail.is_track = False
        if self.is_drawn:
            return
        if rail.is_track:
            rail.keys["length_m"] = round(useful_m, 3)
        elif self._is_standard(rail):
            rail.keys.pop("length_m", None)  # so that it follows the turnouts' dimensions
        else:
            rail.keys |= self._shape(rail)

    def _is_standard(self, link: SchemeRail) -> bool:
        """Whether a link runs from a leg to the next toe, and is as long as the dimensions would make it."""
        turnout_at = {end.port: end.turnout for end in link.ends}
        with_leg = turnout_at.get("straight") or turnout_at.get("branch")
        if not with_leg or "toe" not in turnout_at:
            return False
        first = self.sized(with_leg)
        second = self.sized(turnout_at["toe"])
        return math.isclose(link.length_m, first.step_m) and second.d0 <= first.d0

    def _keys(self, rail: SchemeRail) -> RailKeys:
        """A rail as the general form lists it."""
        keys = {key: value for key, value in rail.keys.items() if rail.is_track or key not in _OF_TRACKS}
        is_nameless_link = not rail.is_track and not rail.is_named
        if is_nameless_link and rail.is_changed and self.is_drawn:
            rail.name = self.numbered("link ")
        if not is_nameless_link or self.is_drawn or len(rail.free_ends) == 2:
            keys["name"] = rail.name
        if self.is_drawn:
            keys["points"] = rail.points
        return keys | rail.relief.form_keys(may_have_posts=rail.is_track and not self.is_drawn)


def _scheme_rail(form: LinkForm, rail: Rail, layout: Layout) -> SchemeRail:
    keys = {"A": form.A, "B": form.B}
    keys |= form.model_dump(exclude_unset=True, exclude={"name", "points", *RELIEF_KEYS})
    return SchemeRail(
        rail.name,
        keys,
        list(rail.points),
        rail.length_m,
        is_track=isinstance(form, TrackForm),
        is_named=form.name is not None,
        last_relief=Relief.of(rail, form, layout.humps),
    )


def _point(way: Way, at_m: float) -> Point:
    """Where the place that far along a way is drawn."""
    at_m = min(at_m, way.rail.length_m)
    if way.forward:
        return way.rail.point(at_m)
    return way.rail.point(way.rail.length_m - at_m)


def _side(joint: Joint) -> str | None:
    """Where the second of two rails on one side of a joint is drawn, seen from the joint."""
    for first, second in ("straight", "branch"), ("b1", "b2"):
        if second in joint.ports:
            leftwards = (_first_step(joint.ports[second]) * _first_step(joint.ports[first]).conjugate()).imag
            if leftwards >= 1e-9:
                return "left"
            if leftwards <= -1e-9:
                return "right"
    return None


def _first_step(way: Way) -> complex:
    """The direction in which a way sets out."""
    step_m = min(1, way.rail.length_m / 9)
    return complex(*_point(way, step_m)) - complex(*_point(way, 0))

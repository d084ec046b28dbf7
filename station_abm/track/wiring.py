"""Reads which rail meets which port in a general form, and refuses what can't be built."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from station_abm.errors import Problems, suggestion
from station_abm.files.schema import Keys, PlaceNamer
from station_abm.texts import Text, joined
from station_abm.track.form import (
    FREE_ENDS,
    MAX_SCHEMATIC_RAILS,
    GeneralForm,
    LinkForm,
    TrackForm,
    TurnoutForm,
)
from station_abm.track.layout import KINDS
from station_abm.track.polylines import Point, angle, heading

_GAP_M = 0.5  # drawn rails that meet may miss each other by this much


class Port(NamedTuple):
    """The place at which a turnout takes one rail, such as its toe."""

    turnout: TurnoutForm
    name: str

    @property
    def centre_m(self) -> float:
        """How far along the rail at this port the turnout's centre lies; before the rail, at the toe."""
        if self.name == "toe":
            return -self.turnout.a0
        if self.name in ("straight", "branch", "branch2"):
            return self.turnout.a0
        return 0


@dataclass(eq=False)
class WiredRail:
    """A track or a link, with the ports at its ends."""

    name: str
    form: LinkForm
    keys: Keys  # where it stands in the layout's file
    ports: dict[str, Port] = field(default_factory=dict)  # by end; a free end has none

    @property
    def is_track(self) -> bool:
        """Whether wagons may stand on it."""
        return isinstance(self.form, TrackForm)


class WiredEnd(NamedTuple):
    """The end of a rail that meets a port."""

    rail: WiredRail
    end: str

    @property
    def points(self) -> list[Point]:
        """The rail's points, starting at this end."""
        points = self.rail.form.points or []
        if self.end == "A":
            return points
        return points[::-1]


class Wiring:
    """A layout's turnouts and rails, joined to each other. Raises `InputError` if they don't fit."""

    def __init__(self, form: GeneralForm, place: PlaceNamer) -> None:
        self.form = form
        self.is_drawn = any(rail.points for rail in [*form.tracks, *form.links])
        self.turnouts: dict[str, TurnoutForm] = {}  # each with all its dimensions
        self.rails: dict[str, WiredRail] = {}
        self.ends: dict[str, dict[str, WiredEnd]] = {}  # by turnout, and then by port
        self._place = place
        self._problems = Problems()
        for index, turnout in enumerate(form.turnouts):
            self._add_turnout(turnout, ("turnouts", index))
        for index, track in enumerate(form.tracks):
            self._add_rail(track, ("tracks", index))
        for index, link in enumerate(form.links):
            self._add_rail(link, ("links", index))
        self._check_rail_count()
        self._problems.check()
        for index, turnout in enumerate(form.turnouts):
            cause = self._why_miswired(turnout)
            if cause:
                self._refuse(("turnouts", index), cause)
        self._problems.check()

    def _refuse(self, keys: Keys, cause: str) -> None:
        self._problems.add(self._place(*keys), cause)

    def _add_turnout(self, turnout: TurnoutForm, keys: Keys) -> None:
        if turnout.name in self.turnouts:
            self._refuse(keys, Text("“{name}” is repeated. Keep one.", name=turnout.name))
        self.turnouts[turnout.name] = self.form.sized(turnout)
        self.ends[turnout.name] = {}

    def _add_rail(self, form: LinkForm, keys: Keys) -> None:
        rail = WiredRail(form.name or f"{form.A} ~ {form.B}", form, keys)
        if rail.name in self.rails:
            self._refuse(keys, Text("“{name}” is repeated. Keep one.", name=rail.name))
        self.rails[rail.name] = rail
        for end, target in ("A", form.A), ("B", form.B):
            if target not in FREE_ENDS:
                self._attach(rail, end, target)
        self._check_length(rail)

    def _attach(self, rail: WiredRail, end: str, target: str) -> None:
        """Join an end of a rail to the port that it names, such as `3.toe`."""
        turnout, _, port = target.rpartition(".")
        cause = self._why_no_port(turnout, port, target)
        if cause:
            self._refuse((*rail.keys, end), cause)
            return
        rail.ports[end] = Port(self.turnouts[turnout], port)
        self.ends[turnout][port] = WiredEnd(rail, end)

    def _why_no_port(self, turnout: str, port: str, target: str) -> str | None:
        if turnout not in self.turnouts:
            return Text(
                "“{target}” is no port of a listed turnout. Write one as 3.toe, or buffer, or open.",
                target=target,
            )
        ports = KINDS[self.turnouts[turnout].kind].ports
        if port not in ports:
            cause = Text("turnout {name} has no “{port}”.", name=turnout, port=port)
            return joined(cause, suggestion(port, ports))
        if port in self.ends[turnout]:
            other = self.ends[turnout][port].rail.name
            return Text("{other} already meets {target}. A port takes one rail.", other=other, target=target)
        return None

    def _check_length(self, rail: WiredRail) -> None:
        """A rail's length must follow from one thing: its points, its `length_m`, or its two turnouts."""
        form = rail.form
        if self.is_drawn:
            if not form.points or form.length_m:
                cause = Text("in a layout with coordinates, give every rail `points` and no `length_m`.")
                self._refuse(rail.keys, cause)
            return
        if form.scale != 1:
            self._refuse((*rail.keys, "scale"), Text("only a rail with `points` has a scale. Take it out."))
        has_free_end = form.A in FREE_ENDS or form.B in FREE_ENDS
        if not form.length_m and (rail.is_track or has_free_end):
            self._refuse((*rail.keys, "length_m"), Text("this value is missing. Fill it in."))

    def _check_rail_count(self) -> None:
        if not self.rails:
            self._refuse(("tracks",), Text("the layout has no track. Add one."))
        if self.form.schematic and len(self.rails) > MAX_SCHEMATIC_RAILS:
            cause = Text("a schematic has at most {n} rails. Export one station.", n=MAX_SCHEMATIC_RAILS)
            self._refuse(("tracks",), cause)

    def _why_miswired(self, turnout: TurnoutForm) -> str | None:
        kind = KINDS[turnout.kind]
        ends = self.ends[turnout.name]
        unused = [port for port in kind.ports if port not in ends]
        if unused:
            return Text(
                "no rail meets turnout {name} at: {ports}. Connect every port: "
                "no vehicle can pass from leg to leg.",
                name=turnout.name,
                ports=unused,
            )
        for ports in kind.positions.values():
            first, second = (ends[port] for port in ports)
            if self.is_drawn and math.dist(first.points[0], second.points[0]) > _GAP_M:
                return Text("the rails of turnout {name} don't meet. Mend their points.", name=turnout.name)
            if self._doubles_back(first, second):
                return Text(
                    "turnout {name} is wired leg to leg: {first} and {second} leave it on the same side, "
                    "yet meet it at {ports}. Put the toe on one side and the legs on the other; "
                    "without coordinates, A is the left end of every rail.",
                    name=turnout.name,
                    first=first.rail.name,
                    second=second.rail.name,
                    ports=ports,
                )
        return None

    def _doubles_back(self, first: WiredEnd, second: WiredEnd) -> bool:
        """Whether two rails leave their joint on the same side."""
        if self.is_drawn:
            if first.rail.form.scale != 1 or second.rail.form.scale != 1:  # so their angles are not true
                return False
            return angle(heading(first.points), heading(second.points)) < math.pi / 2
        return first.end == second.end and not self.form.schematic

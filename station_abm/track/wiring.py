"""Reads which rail meets which port in a general form, and refuses what can't be built."""

import math
from dataclasses import dataclass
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
from station_abm.track.path import Point, angle, heading

_GAP_M = 0.5  # drawn rails that meet may miss each other by this much


class Port(NamedTuple):
    turnout: TurnoutForm
    name: str

    @property
    def centre_m(self) -> float:
        """How far along the rail at this port the turnout's centre lies; before the rail, at the toe."""
        if self.name == "toe":
            return -self.turnout.a0
        return self.turnout.a0 if self.name in ("straight", "branch", "branch2") else 0


@dataclass(eq=False)
class WiredRail:
    """A track or a link, with the ports at its ends."""

    name: str
    form: LinkForm
    keys: Keys
    ports: dict[str, Port]  # by end; a free end has none

    @property
    def is_track(self) -> bool:
        return isinstance(self.form, TrackForm)

    def points_from(self, end: str) -> list[Point]:
        return (self.form.points or [])[:: 1 if end == "A" else -1]


class Wiring:
    def __init__(self, form: GeneralForm, place: PlaceNamer) -> None:
        self.form = form
        self.turnouts: dict[str, TurnoutForm] = {}
        self.pieces: dict[str, WiredRail] = {}
        self.ends: dict[str, dict[str, tuple[WiredRail, str]]] = {}  # turnout -> port -> piece and its end
        self.drawn = any(rail.points for rail in (*form.tracks, *form.links))
        self._place, self._problems = place, Problems()
        for i, turnout in enumerate(form.turnouts):
            if turnout.name in self.turnouts:
                self._refuse(("turnouts", i), Text("“{name}” is repeated. Keep one.", name=turnout.name))
            self.turnouts[turnout.name], self.ends[turnout.name] = form.sized(turnout), {}
        for i, track in enumerate(form.tracks):
            self._add(track, ("tracks", i))
        for i, link in enumerate(form.links):
            self._add(link, ("links", i))
        if not self.pieces:
            self._refuse(("tracks",), Text("the layout has no track. Add one."))
        if form.schematic and len(self.pieces) > MAX_SCHEMATIC_RAILS:
            limit = Text("a schematic has at most {n} rails. Export one station.", n=MAX_SCHEMATIC_RAILS)
            self._refuse(("tracks",), limit)
        self._problems.check()
        for i, turnout in enumerate(form.turnouts):
            if cause := self._miswired(turnout):
                self._refuse(("turnouts", i), cause)
        self._problems.check()

    def _refuse(self, keys: Keys, cause: str) -> None:
        self._problems.add(self._place(*keys), cause)

    def _add(self, rail: LinkForm, keys: Keys) -> None:
        piece = WiredRail(rail.name or f"{rail.A} ~ {rail.B}", rail, keys, {})
        if piece.name in self.pieces:
            self._refuse(keys, Text("“{name}” is repeated. Keep one.", name=piece.name))
        self.pieces[piece.name] = piece
        for end, target in ("A", rail.A), ("B", rail.B):
            if target not in FREE_ENDS and (cause := self._attach(piece, end, target)):
                self._refuse((*keys, end), cause)
        if self.drawn and (not rail.points or rail.length_m):
            self._refuse(
                keys, Text("in a layout with coordinates, give every rail `points` and no `length_m`.")
            )
        if not self.drawn and not rail.length_m and (piece.is_track or {rail.A, rail.B} & {*FREE_ENDS}):
            self._refuse((*keys, "length_m"), Text("this value is missing. Fill it in."))

    def _attach(self, piece: WiredRail, end: str, target: str) -> str | None:
        name, _, port = target.rpartition(".")
        if name not in self.turnouts:
            return Text(
                "“{target}” is no port of a listed turnout. Write one as 3.toe, or buffer, or open.",
                target=target,
            )
        ports = KINDS[self.turnouts[name].kind].ports
        if port not in ports:
            return joined(
                Text("turnout {name} has no “{port}”.", name=name, port=port), suggestion(port, ports)
            )
        if port in self.ends[name]:
            other = self.ends[name][port][0].name
            return Text("{other} already meets {target}. A port takes one rail.", other=other, target=target)
        piece.ports[end], self.ends[name][port] = Port(self.turnouts[name], port), (piece, end)
        return None

    def _miswired(self, turnout: TurnoutForm) -> str | None:
        kind, ends = KINDS[turnout.kind], self.ends[turnout.name]
        if unused := [port for port in kind.ports if port not in ends]:
            return Text(
                "no rail meets turnout {name} at: {ports}. Connect every port: "
                "no vehicle can pass from leg to leg.",
                name=turnout.name,
                ports=unused,
            )
        for ports in kind.positions.values():
            (first, first_end), (second, second_end) = ends[ports[0]], ends[ports[1]]
            if self.drawn:
                one, other = first.points_from(first_end), second.points_from(second_end)
                if math.dist(one[0], other[0]) > _GAP_M:
                    return Text(
                        "the rails of turnout {name} don't meet. Mend their points.", name=turnout.name
                    )
                doubles_back = angle(heading(one), heading(other)) < math.pi / 2
            else:
                doubles_back = first_end == second_end and not self.form.schematic
            if doubles_back:
                return Text(
                    "turnout {name} is wired leg to leg: {first} and {second} leave it on the same side, "
                    "yet meet it at {ports}. Put the toe on one side and the legs on the other; "
                    "without coordinates, A is the left end of every rail.",
                    name=turnout.name,
                    first=first.name,
                    second=second.name,
                    ports=ports,
                )
        return None

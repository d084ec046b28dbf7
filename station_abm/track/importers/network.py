"""Turns rails that have lengths and connections into the general form."""

from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from station_abm.errors import InputError
from station_abm.files.schema import PlaceNamer, validate
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.build import build
from station_abm.track.form import MAX_SCHEMATIC_RAILS, GeneralForm
from station_abm.track.importers.unread import UnreadParts
from station_abm.track.names import NameRegister, RailKeys, measured_m, tracks_and_links
from station_abm.track.polylines import Point

LEAST_M = 0.1  # stands for no length, which no rail can have


class Plug(NamedTuple):
    """The end of a rail that meets the other rail with the same `key`."""

    key: Hashable


Attachment = str | Plug  # what an end meets: a port, `buffer` or `open`; or a plug


class _PluggedEnd(NamedTuple):
    rail: RailKeys
    end: str


@dataclass
class Network:
    """Rails and turnouts that name what they meet, and need have no coordinates."""

    rails: list[RailKeys] = field(default_factory=list)  # each with `A`, `B` and `length_m`
    turnouts: list[dict[str, Any]] = field(default_factory=list)
    form_keys: dict[str, Any] = field(default_factory=dict)  # of the general form
    notes: list[str] = field(default_factory=list)
    unread: UnreadParts = field(default_factory=UnreadParts)
    lengths_are_useful: bool = False
    lines: list[list[Point]] = field(default_factory=list)  # the points of each rail, where the file has them
    origin: Point | None = None

    def __post_init__(self) -> None:
        self._names = NameRegister(())

    def add_rail(self, a: Attachment, b: Attachment, length_m: float, **keys: Any) -> None:
        """Add a rail whose ends meet `a` and `b`, with those of `keys` that have a value."""
        rail = {key: value for key, value in keys.items() if value}
        self.rails.append(rail | {"A": a, "B": b, "length_m": length_m})

    def add_turnout(
        self, name: str, kind: str, side: str | None = None, branch_kmh: float | None = None
    ) -> str:
        """Add a turnout, and return the name that it gets, which no other has."""
        turnout: dict[str, Any] = {"name": self._names.fresh(name)}
        if kind != "turnout":
            turnout["kind"] = kind
        if side:
            turnout["side"] = side
        if branch_kmh:
            turnout["branch_kmh"] = branch_kmh
        self.turnouts.append(turnout)
        return turnout["name"]

    def join(self) -> None:
        """Make each pair of plugs a joint, except where one of the two rails has no length and can go."""
        ends_of = self._plugged_ends()
        gone = set()  # the ids of rails
        joint_numbers = count(1)
        dangling = 0
        for ends in ends_of.values():
            if len(ends) != 2:
                dangling += len(ends)
                for rail, end in ends:
                    rail[end] = "open"
                continue
            shorter, longer = sorted(ends, key=lambda plugged: plugged.rail["length_m"])
            if shorter.rail["length_m"] < LEAST_M and shorter.rail is not longer.rail:
                _reach_past(longer, shorter, ends_of)
                gone.add(id(shorter.rail))
            else:
                joint = self.add_turnout(f"j{next(joint_numbers)}", "joint")
                shorter.rail[shorter.end] = f"{joint}.a"
                longer.rail[longer.end] = f"{joint}.b"
        self.rails = [rail for rail in self.rails if id(rail) not in gone]
        for rail in self.rails:
            rail["length_m"] = max(round(rail["length_m"], 3), LEAST_M)
        if dangling:
            self.notes.append(Text("connections that lead nowhere, taken as open ends: {n}.", n=dangling))

    def _plugged_ends(self) -> dict[Plug, list[_PluggedEnd]]:
        ends_of = defaultdict(list)
        for rail in self.rails:
            for end in "AB":
                if isinstance(rail[end], Plug):
                    ends_of[rail[end]].append(_PluggedEnd(rail, end))
        return ends_of


def _reach_past(kept: _PluggedEnd, skipped: _PluggedEnd, ends_of: dict[Plug, list[_PluggedEnd]]) -> None:
    """Let an end meet whatever the far end of the rail beyond it meets."""
    far_end = "A" if skipped.end == "B" else "B"
    beyond = skipped.rail[far_end]
    kept.rail[kept.end] = beyond
    if isinstance(beyond, Plug):
        for index, plugged in enumerate(ends_of[beyond]):
            if plugged.rail is skipped.rail:
                ends_of[beyond][index] = kept


def check_size(file: File, parts: int) -> None:
    """Refuse a file whose tracks and turnouts are too many for a schematic."""
    if parts > 2 * MAX_SCHEMATIC_RAILS:
        cause = Text("a schematic has at most {n} rails. Export one station.", n=MAX_SCHEMATIC_RAILS)
        raise file.error(cause)


def plot(network: Network, form_keys: dict[str, Any], place: PlaceNamer) -> GeneralForm:
    """The general form, with `form_keys` added: by the file's coordinates if they serve, else a schematic."""
    form_keys = network.form_keys | form_keys
    if network.lines:
        with suppress(InputError):  # coordinates that contradict the connections are no use
            form = _drawn_form(network, form_keys, place)
            if not build(form, place).warnings:  # else they are too few to part the tracks
                return form
    return _schematic_form(network, form_keys, place)


def _drawn_form(network: Network, form_keys: dict[str, Any], place: PlaceNamer) -> GeneralForm:
    rails = []
    for rail, line in zip(network.rails, network.lines, strict=True):
        rails.append(_without(rail, "length_m") | {"points": line})
    turnouts = [_without(turnout, "side") for turnout in network.turnouts]
    form_keys = form_keys | {"origin": network.origin, "turnouts": turnouts}
    listed = tracks_and_links(rails, measured_m(form_keys, rails, place))
    return validate(GeneralForm, form_keys | listed, place)


def _schematic_form(network: Network, form_keys: dict[str, Any], place: PlaceNamer) -> GeneralForm:
    form_keys = form_keys | {"schematic": True, "turnouts": network.turnouts}
    rails = network.rails
    if network.lengths_are_useful:
        listed = tracks_and_links(rails, [rail["length_m"] for rail in rails], shortest_m=2 * LEAST_M)
    else:
        listed = tracks_and_links(rails, measured_m(form_keys, rails, place))
    return validate(GeneralForm, form_keys | listed, place)


def _without(keys: dict[str, Any], unwanted: str) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key != unwanted}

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
from station_abm.track.names import NameRegister, measured_m, tracks_and_links
from station_abm.track.path import Point

LEAST_M = 0.1  # stands for no length, which no rail can have


class Plug(NamedTuple):
    """The end of a rail that meets the other rail with the same `key`."""

    key: Hashable


RailEnd = str | Plug  # a port, `buffer` or `open`; or a plug


@dataclass
class Network:
    rails: list[dict[str, Any]] = field(default_factory=list)  # each with `A`, `B` and `length_m`
    turnouts: list[dict[str, Any]] = field(default_factory=list)
    given: dict[str, Any] = field(default_factory=dict)  # keys of the general form
    notes: list[str] = field(default_factory=list)
    lengths_are_useful: bool = False
    lines: list[list[Point]] = field(default_factory=list)  # the points of each rail, where the file has them
    origin: Point | None = None

    def __post_init__(self) -> None:
        self._names = NameRegister(())

    def add_rail(self, a: RailEnd, b: RailEnd, length_m: float, **keys: Any) -> None:
        self.rails.append(
            {key: value for key, value in keys.items() if value} | {"A": a, "B": b, "length_m": length_m}
        )

    def add_turnout(self, name: str, kind: str, **keys: Any) -> str:
        """Returns the name that it gets."""
        known = {"name": self._names.fresh(name), "kind": kind != "turnout" and kind, **keys}
        self.turnouts.append({key: value for key, value in known.items() if value})
        return self.turnouts[-1]["name"]

    def join(self) -> None:
        """Plugs become joints, except where one of the two rails has no length and can go."""
        plugged: dict[Plug, list[tuple[dict[str, Any], str]]] = defaultdict(list)
        for rail in self.rails:
            for end in "AB":
                if isinstance(rail[end], Plug):
                    plugged[rail[end]].append((rail, end))
        gone, numbers, dangling = set(), count(1), 0
        for ends in plugged.values():
            (short, short_end), (other, other_end) = sorted(
                [ends[0], ends[-1]], key=lambda e: e[0]["length_m"]
            )
            if len(ends) != 2:
                dangling += len(ends)
                for rail, end in ends:
                    rail[end] = "open"
            elif short["length_m"] < LEAST_M and short is not other:
                other[other_end] = far = short["A" if short_end == "B" else "B"]
                gone.add(id(short))
                if isinstance(far, Plug):
                    plugged[far][:] = [(other, other_end) if e[0] is short else e for e in plugged[far]]
            else:
                name = self.add_turnout(f"j{next(numbers)}", "joint")
                short[short_end], other[other_end] = f"{name}.a", f"{name}.b"
        self.rails = [
            r | {"length_m": max(round(r["length_m"], 3), LEAST_M)} for r in self.rails if id(r) not in gone
        ]
        if dangling:
            self.notes.append(Text("connections that lead nowhere, taken as open ends: {n}.", n=dangling))


def check_size(file: File, parts: int) -> None:
    if parts > 2 * MAX_SCHEMATIC_RAILS:
        raise file.error(
            Text("a schematic has at most {n} rails. Export one station.", n=MAX_SCHEMATIC_RAILS)
        )


def plot(network: Network, common: dict[str, Any], place: PlaceNamer) -> GeneralForm:
    given = network.given | common
    if network.lines:
        with suppress(InputError):  # coordinates that contradict the connections are no use
            pairs = zip(network.rails, network.lines, strict=True)
            rails = [_without(rail, "length_m") | {"points": line} for rail, line in pairs]
            turnouts = [_without(turnout, "side") for turnout in network.turnouts]
            form = _form(given | {"origin": network.origin, "turnouts": turnouts}, rails, False, place)
            if not build(form, place).warnings:  # else they are too few to part the tracks
                return form
    given |= {"schematic": True, "turnouts": network.turnouts}
    return _form(given, network.rails, network.lengths_are_useful, place)


def _form(
    given: dict[str, Any], rails: list[dict[str, Any]], are_useful: bool, place: PlaceNamer
) -> GeneralForm:
    if are_useful:
        listed = tracks_and_links(rails, [rail["length_m"] for rail in rails], shortest_m=2 * LEAST_M)
    else:
        listed = tracks_and_links(rails, measured_m(given, rails, place))
    return validate(GeneralForm, given | listed, place)


def _without(keys: dict[str, Any], unwanted: str) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key != unwanted}

"""Sorts bare rails into tracks and links, and names those that have no name of their own."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from station_abm.files.schema import PlaceNamer, validate
from station_abm.track.build import useful_lengths_m
from station_abm.track.form import GeneralForm

SHORTEST_TRACK_M = 14  # a rail that can't hold one wagon is a link


class NameRegister:
    """Hands out unique names. One that the source uses is kept for whoever claims it first."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._taken = set(reserved)
        self._unclaimed = set(self._taken)
        self._copies: Counter[str] = Counter()

    def claim(self, name: str) -> str:
        if name not in self._unclaimed:
            return self.fresh(name)
        self._unclaimed.remove(name)
        return name

    def fresh(self, stem: str) -> str:
        name = stem
        while name in self._taken:
            self._copies[stem] += 1
            name = f"{stem}/{self._copies[stem] + 1}"
        self._taken.add(name)
        return name


def measured_m(given: dict[str, Any], rails: Sequence[dict[str, Any]], place: PlaceNamer) -> list[float]:
    """The useful length of each rail, from its points or its whole `length_m`. `given` has the turnouts."""
    shapes = ({key: rail[key] for key in ("A", "B", "points", "length_m") if key in rail} for rail in rails)
    links = [shape | {"name": str(i)} for i, shape in enumerate(shapes)]
    return [*useful_lengths_m(validate(GeneralForm, given | {"links": links}, place), place).values()]


def tracks_and_links(
    rails: Sequence[dict[str, Any]], useful_m: Sequence[float], shortest_m: float = SHORTEST_TRACK_M
) -> dict[str, list[Any]]:
    """Of the rails that share a name, the longest keeps it, and the next is `3/2`. `u1` had none.

    Beside the keys of the general form, a rail may have `lead` and `link`.
    """
    tracks: list[dict[str, Any]] = []
    links: list[dict[str, Any]] = []
    leads, unnamed = [], count(1)
    names = NameRegister(rail.get("name", "") for rail in rails)
    for length_m, rail in sorted(zip(useful_m, rails, strict=True), key=lambda pair: -pair[0]):
        keys = {key: value for key, value in rail.items() if key not in ("lead", "link")}
        if rail.get("link") or length_m < (0.01 if rail.get("link") is False else shortest_m):
            keys.pop("role", None)
            is_own = rail.get("link") and "name" in rail
            links.append(
                keys
                | {"name": names.claim(rail["name"]) if is_own else names.fresh(f"link {len(links) + 1}")}
            )
        else:
            name = names.claim(rail["name"]) if "name" in rail else names.fresh(f"u{next(unnamed)}")
            tracks.append(
                keys | {"name": name} | ({"length_m": round(length_m, 3)} if "length_m" in rail else {})
            )
            leads += [name] if rail.get("lead") else []
    tracks.sort(key=lambda track: natural(track["name"]))
    return {"tracks": tracks, "links": links} | ({"lead": leads} if leads else {})


def natural(name: str) -> tuple[bool, str]:
    """2 before 10, and tracks without a name of their own last."""
    return name.startswith("u"), re.sub(r"[0-9]+", lambda digits: digits[0].zfill(9), name)

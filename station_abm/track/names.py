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
LEAST_USEFUL_M = 0.01  # of a rail that is said to be a track
_LEAD_WORD = re.compile(r"\blead\b|head ?shunt|shunting neck|drill track|вытяж|витяж", re.IGNORECASE)

RailKeys = dict[str, Any]  # a track or a link of the general form, before it is validated


class NameRegister:
    """Hands out unique names. One that the source uses is kept for whoever claims it first."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._taken = set(reserved)
        self._unclaimed = set(self._taken)
        self._copies: Counter[str] = Counter()

    def claim(self, name: str) -> str:
        """The name itself, if it is reserved and nobody has claimed it yet; else a fresh one like it."""
        if name not in self._unclaimed:
            return self.fresh(name)
        self._unclaimed.remove(name)
        return name

    def fresh(self, stem: str) -> str:
        """A name that is not taken: `stem`, or else `stem/2`, `stem/3` and so on."""
        name = stem
        while name in self._taken:
            self._copies[stem] += 1
            name = f"{stem}/{self._copies[stem] + 1}"
        self._taken.add(name)
        return name


def measured_m(form_keys: dict[str, Any], rails: Sequence[RailKeys], place: PlaceNamer) -> list[float]:
    """Each rail's useful length, from its points or its whole `length_m`. `form_keys` has the turnouts."""
    links = []
    for index, rail in enumerate(rails):
        link: RailKeys = {key: rail[key] for key in ("A", "B", "points", "scale", "length_m") if key in rail}
        link["name"] = str(index)
        links.append(link)
    form = validate(GeneralForm, form_keys | {"links": links}, place)
    return list(useful_lengths_m(form, place).values())


def tracks_and_links(
    rails: Sequence[RailKeys], useful_m: Sequence[float], shortest_m: float = SHORTEST_TRACK_M
) -> dict[str, list[Any]]:
    """The `tracks`, `links` and `lead` of a general form. A rail may have the further keys `lead` and `link`.

    Of the rails that share a name, the longest keeps it, and the next is `3/2`. `u1` had none.
    """
    tracks: list[RailKeys] = []
    links: list[RailKeys] = []
    leads = []
    names = NameRegister(rail.get("name", "") for rail in rails)
    unnamed_numbers = count(1)
    for index in sorted(range(len(rails)), key=useful_m.__getitem__, reverse=True):
        keys = dict(rails[index])
        is_lead = keys.pop("lead", False)
        said_link = keys.pop("link", None)
        if _is_link(said_link, useful_m[index], shortest_m):
            keys.pop("role", None)
            keys.pop("park", None)
            if said_link and "name" in keys:
                keys["name"] = names.claim(keys["name"])
            else:
                keys["name"] = names.fresh(f"link {len(links) + 1}")
            links.append(keys)
            continue
        if "name" in keys:
            keys["name"] = names.claim(keys["name"])
        else:
            keys["name"] = names.fresh(f"u{next(unnamed_numbers)}")
        if "length_m" in keys:
            keys["length_m"] = round(useful_m[index], 3)
        tracks.append(keys)
        if is_lead:
            leads.append(keys["name"])
    tracks.sort(key=lambda track: natural(track["name"]))
    listed: dict[str, list[Any]] = {"tracks": tracks, "links": links}
    if leads:
        listed["lead"] = leads
    return listed


def _is_link(said_link: bool | None, useful_m: float, shortest_m: float) -> bool:
    """A rail is what its source says. If that says nothing, its useful length tells."""
    if said_link is None:
        return useful_m < shortest_m
    return said_link or useful_m < LEAST_USEFUL_M


def is_named_as_lead(name: str) -> bool:
    """Whether a track's name says that it is a lead, which is the only way in which a drawing can say so."""
    return bool(_LEAD_WORD.search(name))


def natural(name: str) -> tuple[bool, str]:
    """A key that sorts 2 before 10, and tracks without a name of their own last."""
    padded = re.sub(r"[0-9]+", lambda digits: digits.group().zfill(9), name)
    return name.startswith("u"), padded

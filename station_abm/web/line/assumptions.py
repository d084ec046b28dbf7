"""The trains that are assumed on a new line, so that it runs before the user has described their own."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from station_abm.errors import InputError
from station_abm.files.schema import validate
from station_abm.scenario.line.layout import LineForm
from station_abm.texts import Text, joined
from station_abm.web.line.typed_line import TypedLine

ASSUMABLE = ("categories", "traffic", "timetable_category")
_FREIGHT = {"length_m": 700, "speed_kmh": 60}
_PASSENGER = {"length_m": 250, "speed_kmh": 120, "mass_t": 600, "priority": 1, "share": 0}
_PASSENGER_NAME = re.compile(
    r"passenger|express|local|regional|suburban|commuter|inter.?city|^(ic|re|rb)$"
    r"|пасс|пасаж|скор|швидк|пригород|приміс|[эе]лектр|[эе]кспрес",
    re.IGNORECASE,
)
_TRAINS_PER_DAY = 12  # each way, which a single track can pass too
_MOST_CATEGORIES = 50


class TablesTell(NamedTuple):
    """What the user's tables show of their trains."""

    categories: Sequence[str]
    has_timetable: bool
    has_public_times: bool  # its trains have times at the stations on their way, and no category


def assumed_keys(line: TypedLine, tables: TablesTell) -> dict[str, Any]:
    """A category for each that the tables name, and some traffic unless a timetable gives it."""
    names: dict[str, str] = {}  # by their lower case, since a table may write them in any
    for name in tables.categories:
        names.setdefault(name.casefold(), name)
    timetable_category = None
    if tables.has_public_times:
        timetable_category = names.setdefault("passenger", "passenger")
    if all(_PASSENGER_NAME.search(name) for name in names):
        names["freight"] = "freight"  # the shares must add up to 1
    longest_m = _longest_train_m(line)
    categories = []
    for name in names.values():
        usual = _PASSENGER if _PASSENGER_NAME.search(name) else _FREIGHT
        categories.append({"name": name, **usual, "length_m": int(min(usual["length_m"], longest_m))})
    return {
        "categories": categories[:_MOST_CATEGORIES],
        "traffic": None if tables.has_timetable else {"down": _TRAINS_PER_DAY, "up": _TRAINS_PER_DAY},
        "timetable_category": timetable_category,
    }


def what_is_assumed(keys: Mapping[str, Any]) -> Text:
    """The notice that tells the user of some of `assumed_keys`."""
    parts = []
    for category in keys.get("categories") or ():
        figures = {"length": category["length_m"], "speed": category["speed_kmh"]}
        if "priority" in category:
            parts.append(Text("passenger trains of {length} m at {speed} km/h", **figures))
        else:
            parts.append(Text("trains of {length} m at {speed} km/h", **figures))
    if keys.get("traffic"):
        parts.append(Text("{n} trains a day each way", n=_TRAINS_PER_DAY))
    if not parts:
        return joined()
    return Text("Assumed until you change it under Task: {what}.", what=list(dict.fromkeys(parts)))


def _longest_train_m(line: TypedLine) -> float:
    """The length of a train that can stand at every station."""
    longest_tracks_m = []
    with suppress(InputError):
        form = validate(LineForm, line.as_keys(), line.place)
        longest_tracks_m = [max(station.length_m) for station in form.stations if station.length_m]
    return min(longest_tracks_m, default=math.inf)

"""The trains that are assumed on a new line, so that it runs before the user has described their own."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from station_abm.errors import InputError
from station_abm.files.schema import validate
from station_abm.scenario.line.layout import LineForm
from station_abm.texts import Text, joined
from station_abm.web.line.typed_line import TypedLine
from station_abm.web.line.typed_table import TypedTable

ASSUMABLE = ("categories", "traffic")
_TRAIN_M = 700
_SPEED_KMH = 60
_TRAINS_PER_DAY = 12  # each way, which a single track can pass too
_MOST_CATEGORIES = 50


def assumed_keys(line: TypedLine, timetable: TypedTable | None, times: TypedTable | None) -> dict[str, Any]:
    """A category for each that the tables name, and some traffic unless a timetable gives it."""
    names: dict[str, str] = {}  # by their lower case, since a table may write them in any
    for table in filter(None, [timetable, times]):
        for name in table.names_in("category"):
            names.setdefault(name.casefold(), name)
    category = {"length_m": _train_m(line), "speed_kmh": _SPEED_KMH}
    categories = [{"name": name, **category} for name in names.values()] or [{"name": "freight", **category}]
    traffic = None if timetable else {"down": _TRAINS_PER_DAY, "up": _TRAINS_PER_DAY}
    return {"categories": categories[:_MOST_CATEGORIES], "traffic": traffic}


def what_is_assumed(keys: Mapping[str, Any]) -> Text:
    """The notice that tells the user of some of `assumed_keys`."""
    parts = []
    if keys.get("categories"):
        category = keys["categories"][0]
        parts.append(
            Text("trains of {length} m at {speed} km/h", length=category["length_m"], speed=_SPEED_KMH)
        )
    if keys.get("traffic"):
        parts.append(Text("{n} trains a day each way", n=_TRAINS_PER_DAY))
    if not parts:
        return joined()
    return Text("Assumed until you change it under Task: {what}.", what=parts)


def _train_m(line: TypedLine) -> int:
    """The usual length, or less if a train so long couldn't stand at some station."""
    longest_tracks_m = []
    with suppress(InputError):
        form = validate(LineForm, line.as_keys(), line.place)
        longest_tracks_m = [max(station.length_m) for station in form.stations if station.length_m]
    return int(min([_TRAIN_M, *longest_tracks_m]))

"""A day of a station that a line feeds, with the same hours of the line and what its windows do."""

from typing import Any

from station_abm.files.times import DAY_S, clock_time
from station_abm.report.common_words import say_labels
from station_abm.report.line.scene import scene as line_scene
from station_abm.report.station import works_effect
from station_abm.report.station.scene import scene as station_scene
from station_abm.report.station.schedule import RunDay
from station_abm.scenario.station import StationRun
from station_abm.scenario.station.works_effect import WorksEffect
from station_abm.texts import Plural, Text, joined, say

PLAYER = "station/fed_station_player.js"
_LABELS = {"works": Text("Windows"), "station": Text("Station")}
_BETTER_IF_HIGHER = "trains_in", "trains_out", "wagons_out"
_LEFT_TO_THE_SHEET = "arrivals_late_h", "trains_in", "wagons_out"


def scene(run: StationRun, from_s: float, to_s: float, language: str = "en") -> dict[str, Any]:
    """The station's scene, with the line's under `line` and the comparison under `works`."""
    assert run.link
    due_s = {arrival.line_train: arrival.due_s for arrival in run.link.arrivals()}
    return station_scene(run, from_s, to_s, language) | {
        "line": line_scene(run.link.run(), from_s, to_s, language, due_s),
        "works": _works(run, RunDay(from_s, to_s), language),
    }


def _works(run: StationRun, day: RunDay, language: str) -> dict[str, Any]:
    effect = run.works_effect
    data: dict[str, Any] = {"labels": say_labels(_LABELS, language), "header": [], "figures": [], "lists": []}
    if not effect:
        note = Text("The line has no windows in these days, so there is nothing to compare.")
        return data | {"notes": [say(note, language)]}
    table = works_effect.figures_table(effect)
    span = Plural("Over {n} day", "Over {n} days", n=run.kpis["days"])
    data["header"] = [say(heading, language) for heading in (span, *table.header[1:])]
    keys = [key for key in works_effect.FIGURE_NAMES if key in effect.figures]
    for key, cells in zip(keys, table.shown(language), strict=True):
        _, usual, actual = effect.figures[key]
        is_worse = actual < usual if key in _BETTER_IF_HIGHER else actual > usual
        if key not in _LEFT_TO_THE_SHEET and (usual or actual or key != "arrivals_diverted"):
            data["figures"].append({"cells": [text for text, _ in cells], "isWorse": bool(is_worse)})
    caution = works_effect.dwell_caution(effect)
    data["notes"] = [say(caution, language)] if caution else []
    data["lists"] = [
        _list(Text("Late arrivals this day"), _late_arrivals(effect, day), day, language),
        _list(Text("Departures missed this day"), _missed_departures(effect, day), day, language),
    ]
    return data


def _late_arrivals(effect: WorksEffect, day: RunDay) -> list[dict[str, Any]]:
    """Each is listed at the time when it is due, and a click goes to its last moment on the line."""
    trains = []
    for arrival, usually_late_s in effect.arrivals:
        if day.from_s <= arrival.due_s < day.to_s:
            text = works_effect.how_it_came(arrival)
            if usually_late_s >= 60:
                text = joined(text, Text("({n} without windows)", n=round(usually_late_s / 60)))
            trains.append(
                {
                    "name": arrival.train,
                    "lineTrain": arrival.line_train,
                    "time": arrival.due_s,
                    "at": min(arrival.due_s + arrival.late_s, day.to_s) - 1,
                    "text": text,
                }
            )
    return trains


def _missed_departures(effect: WorksEffect, day: RunDay) -> list[dict[str, Any]]:
    trains = []
    for missed in effect.missed_departures:
        left_s = missed.usually_left_s
        if day.from_s <= left_s < day.to_s:
            text = joined(missed.destination, works_effect.how_it_is_missed(missed), by=", ")
            trains.append({"name": missed.train, "time": left_s, "at": left_s, "text": text})
    return trains


def _list(title: str, trains: list[dict[str, Any]], day: RunDay, language: str) -> dict[str, Any]:
    for train in trains:
        train["time"] = clock_time(round(train["time"] / 60) * 60 % DAY_S)
        train["at"] -= day.from_s
        train["text"] = say(train["text"], language)
    return {"title": say(joined(title, str(len(trains)), by=": "), language), "trains": trains}

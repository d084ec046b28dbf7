"""The trains' times at stations, set against their booked times and against the windows there."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from station_abm.line.record import Journey, LineRecord
from station_abm.line.results import pieces_of, times_s
from station_abm.line.timeline import WorksTimeline
from station_abm.line.works import StationWindow


class TimesAtStation(NamedTuple):
    """A train on its track at a station. What is not planned yet is infinite."""

    station: int
    berth: int
    arrives_s: float  # its head reaches the exit signal
    departs_s: float  # and moves on from it
    clears_s: float  # its tail is out, or it has left the line


def times_at_stations(journey: Journey) -> Iterator[TimesAtStation]:
    """A train's times at each station at which it has been given a track."""
    if journey.entered_s is None:
        return
    given = journey.stretches[: len(journey.tracks)]
    stations = [journey.working.origin, *(stretch.goal for stretch in given)]
    exits_m = [journey.stretches[0].start_m, *(stretch.end_m for stretch in given)]
    pieces = pieces_of(journey)
    arrivals_s = [journey.entered_s, *times_s(pieces, exits_m[1:]).tolist()]
    departures_s = [*times_s(pieces, exits_m[:-1], leaving=True).tolist(), inf]
    clear_s = times_s(pieces, [exit_m + journey.length_m for exit_m in exits_m[:-1]]).tolist()
    clear_s.append(inf if journey.left_s is None else journey.left_s)
    for figures in zip(stations, journey.berths, arrivals_s, departures_s, clear_s, strict=True):
        yield TimesAtStation(*figures)


def late_starts_s(record: LineRecord) -> dict[StationWindow, float]:
    """By how much each station window began late, because a train was still held on its track."""
    windows = defaultdict(list)
    for window in record.plan.station_windows:
        windows[window.direction, window.station, window.berth].append(window)
    timelines = {track: WorksTimeline(its_windows) for track, its_windows in windows.items()}
    late_s: dict[StationWindow, float] = {}
    if not timelines:
        return late_s
    for journey in record.journeys:
        for times in times_at_stations(journey):
            timeline = timelines.get((journey.direction, times.station, times.berth))
            if not timeline:
                continue
            clears_s = min(times.clears_s, record.until_s)
            for window in timeline.during(times.arrives_s, clears_s):
                if clears_s > window.start_s:
                    late_s[window] = min(clears_s, window.end_s) - window.start_s
    return late_s

"""Finds on the line the place that a window, a speed limit or a work names."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from station_abm.core.time_spans import TimeSpan
from station_abm.errors import InputError, at
from station_abm.files.schema import PlaceNamer
from station_abm.line.plan import DIRECTIONS, SINGLE
from station_abm.line.works import SectionWindow, StationWindow
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.work_keys import WorkSite
from station_abm.texts import Text


class LineSite(NamedTuple):
    """The tracks that a window closes: those of a section, or some in a station."""

    section: int | None
    station: int | None
    tracks: tuple[str, ...]  # down, up or single. In a station, the directions whose tracks are meant.
    station_tracks: tuple[int, ...] = ()  # from 0, which is the main track

    def is_beside(self, other: "LineSite") -> bool:
        """Whether both are in one section, or in one station."""
        return self.section == other.section and self.station == other.station


def site_of(keys: WorkSite, layout: LineLayout, place: PlaceNamer) -> LineSite:
    """The site that these keys name. Raises `InputError` if the line has none such."""
    if keys.between:
        section = layout.section(keys.between, place("between"))
        if section in layout.single:
            return LineSite(section, None, (SINGLE,))
        return LineSite(section, None, _directions(keys, place))
    assert keys.station and keys.station_tracks
    station = layout.station(keys.station, place("station"))
    count = len(layout.stations[station].tracks_m)
    if max(keys.station_tracks) > count:
        cause = Text(
            "{station} has tracks 1 to {n} for each direction, the main track first. Name one of them.",
            station=keys.station,
            n=count,
        )
        raise InputError(at(place("station_tracks"), cause))
    numbers = tuple(sorted({number - 1 for number in keys.station_tracks}))
    return LineSite(None, station, _directions(keys, place), numbers)


def section_closures(name: str, site: LineSite, spans: Sequence[TimeSpan]) -> list[SectionWindow]:
    """The closures of a site's tracks at these times, if it lies between stations."""
    if site.section is None:
        return []
    return [SectionWindow(name, *span, site.section, track) for track, span in product(site.tracks, spans)]


def station_closures(name: str, site: LineSite, spans: Sequence[TimeSpan]) -> list[StationWindow]:
    """The same, if it lies in a station."""
    if site.station is None:
        return []
    closed = product(site.tracks, site.station_tracks, spans)
    return [StationWindow(name, *span, site.station, direction, berth) for direction, berth, span in closed]


def site_ends_m(site: LineSite, layout: LineLayout) -> tuple[float, float]:
    """Where its open line, or its station, starts and ends."""
    if site.section is not None:
        first, second = layout.stations[site.section : site.section + 2]
        return first.at_m + first.length_m / 2, second.at_m - second.length_m / 2
    assert site.station is not None
    station = layout.stations[site.station]
    return station.at_m - station.length_m / 2, station.at_m + station.length_m / 2


def ends_m(from_km: float, to_km: float, layout: LineLayout, place: str) -> tuple[float, float]:
    """Two km posts in metres, the lower first. Raises `InputError` if they are not on the line."""
    from_m, to_m = sorted((from_km * 1000, to_km * 1000))
    first, last = layout.stations[0], layout.stations[-1]
    if to_m <= first.at_m - first.length_m / 2 or from_m >= last.at_m + last.length_m / 2:
        cause = Text(
            "km {first:g} to {last:g} is off the line, which runs from km {start:g} to {end:g}.",
            first=from_m / 1000,
            last=to_m / 1000,
            start=first.at_m / 1000,
            end=last.at_m / 1000,
        )
        raise InputError(at(place, cause))
    return from_m, to_m


def _directions(keys: WorkSite, place: PlaceNamer) -> tuple[str, ...]:
    if keys.track is None:
        raise InputError(at(place("track"), Text("this value is missing. Fill it in.")))
    if keys.track == "both":
        return DIRECTIONS
    return (keys.track,)

"""Numbers for parks, and for the tracks that a map left without a name."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

import numpy as np

from station_abm.track.form import NO_PARK
from station_abm.track.layout import Layout
from station_abm.track.polylines import Point

_UNNAMED = re.compile(r"u[0-9]+(/[0-9]+)?")
_IN_HUNDREDS = re.compile(r"([1-9][0-9]?)[0-9]{2}")
_FIRST_OUTSIDE = 51  # within a park's hundred, for the tracks around it
_ROMAN = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


def is_unnamed(track: str) -> bool:
    """Whether a track has only the name that importing gave it, such as `u12`."""
    return bool(_UNNAMED.fullmatch(track))


def park_names(layout: Layout, parks: Sequence[Sequence[str]], said: Mapping[str, str]) -> list[str]:
    """A name for each park: the one `said` of its tracks, the hundred of their numbers, or a free number."""
    in_use = {*said.values(), *map(_hundred, layout.tracks)}
    free = (str(number) for number in count(1) if str(number) not in in_use)
    names: list[str] = []
    for tracks in parks:
        given = [said[track] for track in tracks if said.get(track, NO_PARK) != NO_PARK]
        hundreds = [hundred for hundred in map(_hundred, tracks) if hundred and hundred not in names]
        commonest = Counter(given or hundreds).most_common(1)
        names.append(commonest[0][0] if commonest else next(free))
    return names


def track_numbers(layout: Layout, parks: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Park 2 has the tracks 201, 202 and so on, and 251, 252 around it. Main tracks are I, II and so on."""
    taken = set(layout.rails)
    numbers = {}

    def give(track: str, series: Iterator[str]) -> None:
        if is_unnamed(track):
            numbers[track] = next(number for number in series if number not in taken)
            taken.add(numbers[track])

    for park, tracks in parks.items():
        for place, track in enumerate(tracks, 1):
            give(track, _series(park, place))
    main_numbers = map(_roman, count(1))
    for track in sorted(layout.tracks, key=lambda track: -layout.tracks[track].length_m):
        if layout.rails[track].main and track not in numbers:
            give(track, main_numbers)
    outside = [track for track in layout.tracks if is_unnamed(track) and track not in numbers]
    centres = np.array([complex(*_middle(layout, tracks[len(tracks) // 2])) for tracks in parks.values()])
    series_around = [_series(park, _FIRST_OUTSIDE) for park in parks]
    plain_numbers = map(str, count(1))
    for track in sorted(outside, key=lambda track: _middle(layout, track)):
        if parks:
            nearest_park = np.abs(centres - complex(*_middle(layout, track))).argmin()
            give(track, series_around[nearest_park])
        else:
            give(track, plain_numbers)
    return numbers


def _series(park: str, first: int) -> Iterator[str]:
    """201, 202 for park 2; and East 1, East 2 for a park that has a word for its name."""
    for place in count(first):
        if not park.isdecimal():
            yield f"{park} {place}"
        elif place < 100:
            yield f"{park}{place:02}"
        else:
            yield f"{park}-{place}"  # since 2100 would be a track of park 21


def _hundred(track: str) -> str | None:
    match = _IN_HUNDREDS.fullmatch(track)
    return match.group(1) if match else None


def _middle(layout: Layout, track: str) -> Point:
    rail = layout.rails[track]
    return rail.point(rail.length_m / 2)


def _roman(number: int) -> str:
    letters = ""
    for letter, value in _ROMAN.items():
        times, number = divmod(number, value)
        letters += letter * times
    return letters

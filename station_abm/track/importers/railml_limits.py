"""The speed limits and the gradients along a track of railML 2."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from station_abm.track.importers.unread import UnreadParts
from station_abm.track.relief import GradientSpan, Relief

_FASTEST_KMH = 400
_STEEPEST_PERMILLE = 100


class _ValueAlong(NamedTuple):
    """A limit, and the positions between which it holds."""

    from_m: float
    to_m: float
    value: float


def railml_speed_kmh(element: Any, key: str, unread: UnreadParts) -> float | None:
    """The speed that an element of railML gives under a key, if it gives one."""
    typed = element.get(key, "end")
    if typed == "end":
        return None
    with suppress(ValueError):
        if float(typed) >= 1:
            return min(float(typed), _FASTEST_KMH)
    unread.add_value(key, typed)
    return None


def railml_gradient_permille(element: Any, key: str, unread: UnreadParts) -> float:
    """The fall that an element of railML gives under a key, or 0. In railML a rise is positive."""
    typed = element.get(key, "0")
    with suppress(ValueError):
        if abs(float(typed)) <= _STEEPEST_PERMILLE:
            return 0 - float(typed)
    unread.add_value(key, typed)
    return 0


def group_speeds_kmh(root: Any, unread: UnreadParts) -> dict[str, float]:
    """The lowest limit in each group of attributes to which tracks may refer, by its id."""
    speeds_kmh = {}
    for group in root.iter("infraAttributes"):
        own_kmh = [railml_speed_kmh(speed, "vMax", unread) for speed in group.iter("speed")]
        if any(own_kmh):
            speeds_kmh[group.get("id")] = min(filter(None, own_kmh))
    return speeds_kmh


class TrackLimits:
    """What holds along one track. A change holds in its direction, until the next of its own profile."""

    def __init__(self, track: Any, group_kmh: Mapping[str, float], unread: UnreadParts) -> None:
        self._speeds = []
        for from_m, to_m, change in _stretches(track, "speedChange"):
            speed_kmh = railml_speed_kmh(change, "vMax", unread)
            if speed_kmh:
                self._speeds.append(_ValueAlong(from_m, to_m, speed_kmh))
        groups = [reference.get("ref") for reference in track.iter("infraAttrGroupRef")]
        self._usual_kmh = min((group_kmh[group] for group in groups if group in group_kmh), default=None)
        self._gradients = []
        for from_m, to_m, change in _stretches(track, "gradientChange"):
            permille = railml_gradient_permille(change, "slope", unread)
            if change.get("dir") == "down":
                permille = -permille
            self._gradients.append(GradientSpan(from_m, to_m, permille))

    def lowest_speed_kmh(self, from_m: float, to_m: float) -> float | None:
        """The lowest limit of any profile between two positions, or else that of the track's group."""
        return min(_between(self._speeds, from_m, to_m), default=self._usual_kmh)

    def relief(self, from_m: float, to_m: float) -> Relief:
        """The gradients between two positions, in the direction of the track."""
        return Relief.over(self._gradients, from_m, to_m)


def _between(values: list[_ValueAlong], from_m: float, to_m: float) -> list[float]:
    return [along.value for along in values if along.from_m < to_m and along.to_m > from_m]


def _stretches(track: Any, tag: str) -> Iterator[tuple[float, float, Any]]:
    """The positions between which each change holds, and the change."""
    series = defaultdict(list)
    for change in track.iter(tag):
        is_down = change.get("dir") == "down"
        series[is_down, change.get("profileRef"), change.get("trainCategory")].append(change)
    for (is_down, _, _), changes in series.items():
        changes_at = defaultdict(list)
        for change in changes:
            changes_at[float(change.attrib["pos"])].append(change)
        places_m = sorted(changes_at, reverse=is_down)
        for start_m, stop_m in pairwise([*places_m, -math.inf if is_down else math.inf]):
            for change in changes_at[start_m]:
                yield min(start_m, stop_m), max(start_m, stop_m), change

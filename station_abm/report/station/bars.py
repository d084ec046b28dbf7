"""The bars in one row of a plan-schedule, and where their labels go.

A number that is partly covered reads as another: 18 as 8. So the labels are drawn over all the bars,
each in a stretch of the row that no other label has, and a label that has no room is left out whole.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from station_abm.core.time_spans import TimeSpan, merged
from station_abm.report.station.colours import Paint

_LETTER_SHARE = 0.0048  # of a row's width, on an A3 sheet
_GAP_LETTERS = 0.6  # around a number, which would run into the next, or have a narrow bar read as a 1
_MOST_SPREAD = 3  # times the room that it needs on paper


class Bar(NamedTuple):
    """Something that takes time on a track or a locomotive."""

    start_s: float
    end_s: float
    look: str  # solid, thin, stock or busy; or hatched, as shut or off
    paint: Paint
    title: str = ""  # is shown under the pointer
    labels: Sequence[str] = ()  # the first that fits is shown
    sides: Sequence[str] = ()  # `before` or `after`: where else its label may stand
    filled: float = 1  # the share of its height that `stock` fills
    lane: int = 0  # counted from the top, where operations run side by side
    lanes: int = 1


class BarLabel(NamedTuple):
    """A text, and the stretch of its row that is kept for it."""

    start_s: float
    end_s: float
    text: str
    look: str  # dark or light for the bar under it; before or after its bar; or stock


def labels_of(bars: Sequence[Bar], from_s: float, to_s: float) -> list[BarLabel]:
    """The labels of a row. Work comes first, and the counts of wagons take the room that is left."""
    labeller = _Labeller(from_s, to_s)
    solid = [bar for bar in bars if bar.look == "solid"]
    left_over = []
    for index, bar in enumerate(solid):
        over_it = [later for later in solid[index + 1 :] if later.lanes == 1 or bar.lanes == 1]
        if bar.labels and not labeller.put_inside(bar, bar.labels[0], over_it):
            left_over.append((bar, over_it))
    for bar, over_it in left_over:
        for text in bar.labels:
            if labeller.put_inside(bar, text, over_it) or labeller.put_beside(bar, text, solid):
                break
    for bar in bars:
        if bar.look == "stock":
            labeller.put_inside(bar, bar.labels[0], solid)
    return labeller.widened()


class _Labeller:
    def __init__(self, from_s: float, to_s: float) -> None:
        self._from_s = from_s
        self._to_s = to_s
        self._letter_s = _LETTER_SHARE * (to_s - from_s)
        # Each label with just the room that it needs on paper, and the stretch that it could spread over.
        self._labels: dict[BarLabel, TimeSpan] = {}

    def put_inside(self, bar: Bar, text: str, covering: Iterable[Bar]) -> bool:
        """Label a bar in the middle of its longest part that is in sight. Says whether there was room."""
        free = self._free(bar.start_s, bar.end_s, covering)
        start_s, end_s = max(free, key=_length_s, default=(0, 0))
        look = "dark" if bar.paint.is_dark else "light"
        letters: float = len(text)
        if bar.look == "stock":
            look = "stock"
            letters += _GAP_LETTERS
        margin_s = (end_s - start_s - letters * self._letter_s) / 2
        if not text or margin_s < 0:
            return False
        self._labels[BarLabel(start_s + margin_s, end_s - margin_s, text, look)] = start_s, end_s
        return True

    def put_beside(self, bar: Bar, text: str, others: Sequence[Bar]) -> bool:
        """Label a bar that is too short, right against one of its ends. Says whether there was room."""
        needed_s = (len(text) + _GAP_LETTERS) * self._letter_s
        for side in bar.sides:
            free = self._free_beside(bar, side, _MOST_SPREAD * needed_s, others)
            if _length_s(free) >= needed_s:
                start_s = bar.end_s if side == "after" else bar.start_s - needed_s
                self._labels[BarLabel(start_s, start_s + needed_s, text, side)] = free
                return True
        return False

    def widened(self) -> list[BarLabel]:
        """The labels with the room that is left shared out, since a screen is narrower than the paper."""
        labels = sorted(self._labels)
        middles_s = [(label.end_s + following.start_s) / 2 for label, following in pairwise(labels)]
        shares = pairwise([self._from_s, *middles_s, self._to_s])
        widened = []
        for label, (from_s, to_s) in zip(labels, shares, strict=False):
            earliest_s, latest_s = self._labels[label]
            widened.append(label._replace(start_s=max(from_s, earliest_s), end_s=min(to_s, latest_s)))
        return widened

    def _free_beside(self, bar: Bar, side: str, room_s: float, others: Sequence[Bar]) -> TimeSpan:
        if side == "after":
            free = self._free(bar.end_s, min(bar.end_s + room_s, self._to_s), others)
        else:
            free = self._free(max(bar.start_s - room_s, self._from_s), bar.start_s, others)
        for start_s, end_s in free:
            if start_s == bar.end_s or end_s == bar.start_s:
                return start_s, end_s
        return 0, 0

    def _free(self, from_s: float, to_s: float, bars: Iterable[Bar]) -> list[TimeSpan]:
        """The stretches between two times that have neither one of these bars nor a label."""
        things: list[Bar | BarLabel] = [*bars, *self._labels]
        in_the_way = [thing for thing in things if thing.end_s > from_s and thing.start_s < to_s]
        free = []
        for start_s, end_s in merged((thing.start_s, thing.end_s) for thing in in_the_way):
            if start_s > from_s:
                free.append((from_s, start_s))
            from_s = end_s
        if from_s < to_s:
            free.append((from_s, to_s))
        return free


def _length_s(stretch: TimeSpan) -> float:
    start_s, end_s = stretch
    return end_s - start_s

"""The bars in one row of a plan-schedule, and where their labels go.

A number that is partly covered reads as another: 18 as 8. So the labels are drawn over all the bars,
each in a stretch of the row that no other label has, and a label that has no room is left out whole.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from station_abm.report.station.colours import Paint
from station_abm.station.usage import Interval, merged

_LETTER_SHARE = 0.0048  # of a row's width, on an A3 sheet
_GAP_LETTERS = 0.6  # around a label beside its bar, since a narrow bar against a number reads as a 1
_SPARE = 1.35  # a label takes so many times the room that it needs there, for the sake of a narrow screen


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
        if bar.labels and not labeller.put_inside(bar, over_it):
            left_over.append(bar)
    for bar in left_over:
        labeller.put_beside(bar, solid)
    for bar in bars:
        if bar.look == "stock":
            labeller.put_inside(bar, solid)
    return labeller.labels


class _Labeller:
    def __init__(self, from_s: float, to_s: float) -> None:
        self.labels: list[BarLabel] = []
        self._from_s = from_s
        self._to_s = to_s
        self._letter_s = _LETTER_SHARE * (to_s - from_s)

    def put_inside(self, bar: Bar, covering: Iterable[Bar]) -> bool:
        """Label a bar in the middle of its longest part that is in sight. Says whether there was room."""
        free = self._free(bar.start_s, bar.end_s, covering)
        start_s, end_s = max(free, key=lambda stretch: stretch[1] - stretch[0], default=(0, 0))
        text = self._first_that_fits(bar.labels, end_s - start_s)
        if not text:
            return False
        look = "dark" if bar.paint.is_dark else "light"
        if bar.look == "stock":
            look = "stock"
        margin_s = max(0, end_s - start_s - self._room_s(text)) / 2
        self.labels.append(BarLabel(start_s + margin_s, end_s - margin_s, text, look))
        return True

    def put_beside(self, bar: Bar, others: Sequence[Bar]) -> None:
        """Label a bar that is too short, right against one of its ends."""
        for text in bar.labels:
            for side in bar.sides:
                start_s, end_s = self._free_beside(bar, side, self._room_s(text), others)
                if self._first_that_fits([text], end_s - start_s - _GAP_LETTERS * self._letter_s):
                    self.labels.append(BarLabel(start_s, end_s, text, side))
                    return

    def _free_beside(self, bar: Bar, side: str, room_s: float, others: Sequence[Bar]) -> Interval:
        if side == "after":
            free = self._free(bar.end_s, min(bar.end_s + room_s, self._to_s), others)
        else:
            free = self._free(max(bar.start_s - room_s, self._from_s), bar.start_s, others)
        for start_s, end_s in free:
            if start_s == bar.end_s or end_s == bar.start_s:
                return start_s, end_s
        return 0, 0

    def _free(self, from_s: float, to_s: float, bars: Iterable[Bar]) -> list[Interval]:
        """The stretches between two times that have neither one of these bars nor a label."""
        things: list[Bar | BarLabel] = [*bars, *self.labels]
        in_the_way = [thing for thing in things if thing.end_s > from_s and thing.start_s < to_s]
        free = []
        for start_s, end_s in merged((thing.start_s, thing.end_s) for thing in in_the_way):
            if start_s > from_s:
                free.append((from_s, start_s))
            from_s = end_s
        if from_s < to_s:
            free.append((from_s, to_s))
        return free

    def _first_that_fits(self, texts: Iterable[str], room_s: float) -> str:
        for text in texts:
            if len(text) * self._letter_s <= room_s:
                return text
        return ""

    def _room_s(self, text: str) -> float:
        return (_SPARE * len(text) + _GAP_LETTERS) * self._letter_s

"""Spans of time, each given by its start and its end."""

from collections.abc import Iterable

TimeSpan = tuple[float, float]


def merged(spans: Iterable[TimeSpan]) -> list[TimeSpan]:
    """The spans in order, with those that overlap or touch made into one.

    >>> merged([(3, 5), (0, 2), (1, 3), (7, 8)])
    [(0, 5), (7, 8)]
    """
    whole: list[TimeSpan] = []
    for start_s, end_s in sorted(spans):
        if whole and start_s <= whole[-1][1]:
            earlier_start_s, earlier_end_s = whole.pop()
            whole.append((earlier_start_s, max(end_s, earlier_end_s)))
        else:
            whole.append((start_s, end_s))
    return whole

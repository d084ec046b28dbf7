"""A layout's signals for a track diagram, and when a run's movements had them cleared."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from station_abm.interlocking.signals import ENTRY, StationSignal
from station_abm.report.way_numbers import rail_numbers
from station_abm.trace.motion import time_to_s
from station_abm.trace.record import Movement, Trace
from station_abm.track.layout import Layout
from station_abm.track.path import Way

_SAME_M = 0.01


def signals_data(layout: Layout, signals: Sequence[StationSignal]) -> list[dict[str, Any]]:
    """Each signal, with the number of its rail, its end of that, and how far before the post it stands."""
    numbers = rail_numbers(layout)
    described = []
    for signal in signals:
        place = {"rail": numbers[signal.track.rail], "end": signal.end, "setback": signal.setback_m}
        described.append({"name": signal.name, "kind": signal.kind, **place})
    return described


def cleared_signals(
    trace: Trace,
    signals: Sequence[StationSignal],
    from_s: float,
    to_s: float,
    is_train: Callable[[Movement], bool],
) -> list[dict[str, Any]]:
    """The periods in which a signal, by its index, lets a movement pass. They count from `from_s`.

    A signal clears when the route beyond it is locked, and falls back as the movement's head passes it.
    """
    facing = {signal.way: index for index, signal in enumerate(signals)}
    periods = []
    for movement, cleared_s in _with_clearing_times(trace, from_s, to_s):
        passed = list(_signals_passed(movement, signals, facing))
        for index, run_m in passed:
            aspect = "white"
            if is_train(movement):
                stops_ahead = signals[index].kind == ENTRY and index == passed[-1][0]
                aspect = "yellow" if stops_ahead else "green"
            passed_s = movement.start_s + time_to_s(movement.pieces, run_m)
            period = {"start": round(cleared_s - from_s, 2), "end": round(passed_s - from_s, 2)}
            periods.append({**period, "signal": index, "aspect": aspect})
    return periods


def _with_clearing_times(trace: Trace, from_s: float, to_s: float) -> Iterator[tuple[Movement, float]]:
    """A step locks its reversals too, but a signal clears only once the half-run before it has ended."""
    locks = defaultdict(list)
    for lock in trace.locks:
        if lock.start_s <= to_s and lock.end_s >= from_s:
            locks[lock.locomotive, lock.path].append(lock)
    last_end_s: dict[str, float] = {}
    for movement in trace.movements:
        if movement.end_s >= from_s and movement.start_s <= to_s:
            own = locks.get((movement.locomotive, movement.path), [])
            locked_s = [lock.start_s for lock in own if lock.start_s <= movement.start_s < lock.end_s]
            cleared_s = min(locked_s, default=movement.start_s)
            yield movement, max(cleared_s, last_end_s.get(movement.locomotive, from_s))
            last_end_s[movement.locomotive] = movement.end_s


def _signals_passed(
    movement: Movement, signals: Sequence[StationSignal], facing: dict[Way, int]
) -> Iterator[tuple[int, float]]:
    """The index of each signal whose post its head passes, and how far it has run at the signal.

    These models stop a consist at the post, so one may set out from beyond its signal.
    """
    path = movement.path
    head_m = movement.consist_m
    for way, entry_m in zip(path.ways, path.entries_m, strict=False):
        index = facing.get(way)
        if index is not None:
            to_signal_m = entry_m + signals[index].at_m - head_m
            to_post_m = to_signal_m + signals[index].setback_m
            if -_SAME_M < to_post_m < movement.length_m - _SAME_M:
                yield index, max(to_signal_m, _SAME_M)

"""How long a consist must wait for cuts that are still rolling. The agents and the planner both ask here."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from station_abm.norms.rolling import CIRCUIT_AFTER_M, CIRCUIT_BEFORE_M, THROWING_S
from station_abm.shunting.move import Release, Task
from station_abm.trace.motion import time_to_s
from station_abm.trace.record import Roll, Throw
from station_abm.track.layout import Joint, Layout
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path

_SETTLING_S = 0.001  # added to a wait, so that what is waited for has surely happened
_STEP_M = 10  # two cuts on one track are compared every so many metres, and kept so far apart


class DueThrows(NamedTuple):
    """The turnouts that a kick or a humping has thrown, on the clock."""

    throws: list[Throw]
    held_until_s: float  # the locomotive keeps its route and stands until then, if its push ends sooner


def may_start_s(layout: Layout, task: Task, rolling: Sequence[Roll], now_s: float) -> float:
    """When a task may start, now or later, given the rolls that are under way."""
    start_s = _clear_s(layout, task.path, rolling)
    if task.kind == "route" and start_s > now_s:
        start_s += THROWING_S
    if type(task) is Release:
        for roll in task.rolls:
            let_go_s = now_s + roll.start_s
            ahead = [earlier for earlier in rolling if earlier.end_s > let_go_s]
            if ahead and _clear_s(layout, roll.path, ahead) > let_go_s - THROWING_S:
                start_s = max(start_s, _may_follow_s(layout, roll, ahead) - roll.start_s)
    if start_s <= now_s:
        return now_s
    return start_s + _SETTLING_S


def _clear_s(layout: Layout, path: Path, rolling: Sequence[Roll]) -> float:
    """When all the cuts have left a path and all that fouls it, or have come to stand there."""
    claimed = Obstacles.closing(layout, path.spans())
    clear_s = 0.0
    for roll in rolling:
        hit = claimed.first(roll.path.flipped())
        if hit:
            clear_s = max(clear_s, _has_run_s(roll, roll.path.length_m - hit.at_m))
    return clear_s


def throws_due(
    layout: Layout, release: Release, positions: Mapping[str, str], rolling: Sequence[Roll], start_s: float
) -> DueThrows:
    """The throws of a kick or a humping that starts then, each once the cuts ahead have left its turnout."""
    lying = {**layout.normal_positions, **positions}
    due = []
    for throw in release.throws:
        if lying[throw.joint] != throw.position:
            lying[throw.joint] = throw.position
            free_s = _has_left_s(layout.joints[throw.joint], rolling) + THROWING_S
            due.append(throw._replace(at_s=max(start_s, start_s + throw.at_s, free_s)))
    due.sort(key=lambda throw: throw.at_s)
    return DueThrows(due, held_until_s=due[-1].at_s + _SETTLING_S if due else start_s)


def _has_left_s(joint: Joint, rolling: Sequence[Roll]) -> float:
    """When all the cuts have left a turnout's track circuit."""
    left_s = -math.inf
    for roll in rolling:
        for way in joint.ports.values():
            if way in roll.path.ways[1:]:
                points_m = roll.path.entry_m(roll.path.ways.index(way))
                left_s = max(left_s, _has_run_s(roll, points_m + CIRCUIT_AFTER_M))
    return left_s


def _may_follow_s(layout: Layout, roll: Roll, rolling: Sequence[Roll]) -> float:
    """When a roll may start, so that it finds each turnout clear, and catches no cut on its track."""
    way = roll.path.ways[-1]
    post_m = roll.path.entry_m(-2) + layout.tracks[roll.track].entered(way.entry).start_m
    start_s = 0.0
    for at_m in [*roll.path.entries_m[1:-1], post_m]:
        clear_s = _clear_s(layout, roll.path.part(0, at_m + CIRCUIT_AFTER_M), rolling) + THROWING_S
        comes_after_s = _has_run_s(roll, at_m - CIRCUIT_BEFORE_M - roll.place.length_m) - roll.start_s
        start_s = max(start_s, clear_s - comes_after_s)
    for earlier in rolling:
        if earlier.path.ways[-1] == way.back:
            start_s = max(start_s, earlier.end_s)
        elif earlier.path.ways[-1] == way:
            start_s = max(start_s, _keeps_behind_s(roll, earlier, post_m))
        elif set(earlier.path.ways).isdisjoint(roll.path.ways):  # it isn't followed, but may still foul
            start_s = max(start_s, _clear_s(layout, roll.path, [earlier]))
    return start_s


def _keeps_behind_s(roll: Roll, earlier: Roll, post_m: float) -> float:
    """When a roll may start, so that it stays behind an earlier one all along their track."""
    shift_m = earlier.path.entry_m(-2) - roll.path.entry_m(-2)
    start_s = 0.0
    for head_m in range(int(post_m), int(roll.path.length_m) + 1, _STEP_M):
        there_s = _has_run_s(roll, head_m - roll.consist_m) - roll.start_s
        start_s = max(start_s, _has_run_s(earlier, head_m + shift_m + 2 * _STEP_M) - there_s)
    return start_s


def _has_run_s(roll: Roll, distance_m: float) -> float:
    """When a cut has run so far, or else has stopped."""
    if distance_m > roll.length_m - EPS_M:
        return roll.end_s
    if distance_m <= 0:
        return roll.start_s
    return roll.start_s + time_to_s(roll.pieces, distance_m)

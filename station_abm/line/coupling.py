"""Which two trains may be coupled at a window, and whether the plan's share calls for it."""

from station_abm.line.plan import DAY_S, LinePlan
from station_abm.line.queues import SectionQueue
from station_abm.line.train import Train


def pair_to_couple(plan: LinePlan, queue: SectionQueue, direction: str, now_s: float) -> list[Train]:
    """The last two single trains that stand in the queue, if they may be coupled; else no trains.

    The queue's alarm is set for when a train that is still running in will stand.
    """
    standing = []
    for train in queue.waiting:
        if train.direction != direction or len(train.leg) > 1 or train.partner:
            continue
        if train.must_leave_s < now_s + DAY_S or _nears_a_closed_track(plan, train, now_s):
            continue
        if train.motion.halt_s <= now_s:
            standing.append(train)
        else:
            queue.alarm.set(train.motion.halt_s)
    pair = standing[-2:]
    if len(pair) < 2 or queue.kept_apart.issuperset(pair) or not _fit_together(plan, pair):
        return []
    first, second = pair
    if plan.overtaking and first.category.priority != second.category.priority:
        return []
    return pair


def is_within_share(plan: LinePlan, queue: SectionQueue) -> bool:
    """Whether one more pair brings the coupled trains nearer to their share of the window's trains."""
    return queue.coupled_trains + 1 <= plan.measures.coupled_share * (queue.window_trains + 2)


def couple(queue: SectionQueue, pair: list[Train]) -> None:
    """Put the shorter train behind the longer, which then waits for both."""
    front, rear = sorted(pair, key=lambda train: -train.length_m)
    queue.remove(rear)
    queue.coupled_trains += 2
    queue.window_trains += 2
    front.couple(rear)


def _nears_a_closed_track(plan: LinePlan, train: Train, now_s: float) -> bool:
    """A pair needs two tracks at the next station, and could wait for the whole of a window there."""
    for window in plan.station_windows:
        is_there = (window.station, window.direction) == (train.leg[0].goal, train.direction)
        if is_there and now_s < window.end_s and window.start_s < now_s + DAY_S:
            return True
    return False


def _fit_together(plan: LinePlan, pair: list[Train]) -> bool:
    """The open line must hold both, and the next station must have a second track for the shorter."""
    stretch = pair[0].leg[0]
    short_m, long_m = sorted(train.length_m for train in pair)
    if stretch.entry_m - stretch.start_m < short_m + long_m:
        return False
    tracks_m = sorted(plan.stations[stretch.goal].tracks_m)
    return len(tracks_m) > 1 and tracks_m[-2] >= short_m

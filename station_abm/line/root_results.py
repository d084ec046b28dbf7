"""What the delays of a run began with, and what each window costs."""

from collections import Counter, defaultdict
from typing import NamedTuple

from station_abm.core.time_spans import TimeSpan, merged
from station_abm.line.record import SLOWED, WINDOW, LineRecord, RootCause
from station_abm.line.roots import by_root

_FELT_S = 60.0  # a train that loses less to a cause is not counted among those that it delays


class RootTotal(NamedTuple):
    """All the delay that began with one cause."""

    root: RootCause
    lost_s: float
    trains: int  # that it delayed by a minute or more


class WindowCost(NamedTuple):
    """What the windows and the temporary speed limits of one name cost."""

    name: str
    closed_s: float  # within the run
    window_s: float  # the delay that began with its closures
    speed_limit_s: float  # and with its limits
    trains: int  # that it delayed by a minute or more

    @property
    def lost_s(self) -> float:
        """All its delay."""
        return self.window_s + self.speed_limit_s


def root_delays_s(record: LineRecord) -> dict[RootCause, float]:
    """The time that all trains have lost, by root cause."""
    return by_root(delay for journey in record.journeys for delay in record.delays(journey))


def root_totals(record: LineRecord) -> list[RootTotal]:
    """Each root cause that delayed any train, the dearest first."""
    trains: Counter[RootCause] = Counter()
    for journey in record.journeys:
        trains.update(root for root, lost_s in by_root(record.delays(journey)).items() if lost_s >= _FELT_S)
    totals = [RootTotal(root, lost_s, trains[root]) for root, lost_s in root_delays_s(record).items()]
    return sorted(totals, key=lambda total: -total.lost_s)


def window_costs(record: LineRecord) -> list[WindowCost]:
    """The cost of each name among the windows and the temporary limits of the run, the dearest first."""
    plan = record.plan
    closed: dict[str, list[TimeSpan]] = defaultdict(list)
    for window in plan.all_windows:
        if window.end_s > 0 and window.start_s < plan.end_s:
            closed[window.name].append((max(window.start_s, 0.0), min(window.end_s, plan.end_s)))
    limits = [limit for limit in plan.speed_limits if not limit.is_permanent]
    slowing = [limit.name for limit in limits if limit.end_s > 0 and limit.start_s < plan.end_s]
    roots_s = root_delays_s(record)
    blamed = [root.name for root in roots_s if root.kind in (WINDOW, SLOWED)]
    trains = _trains_by_name(record)
    costs = []
    for name in dict.fromkeys([*closed, *slowing, *blamed]):
        closed_s = sum(end_s - start_s for start_s, end_s in merged(closed[name]))
        window_s = roots_s.get(RootCause(WINDOW, name), 0.0)
        speed_limit_s = roots_s.get(RootCause(SLOWED, name), 0.0)
        costs.append(WindowCost(name, closed_s, window_s, speed_limit_s, trains[name]))
    return sorted(costs, key=lambda cost: -cost.lost_s)


def _trains_by_name(record: LineRecord) -> Counter[str]:
    trains: Counter[str] = Counter()
    for journey in record.journeys:
        by_name_s: dict[str, float] = defaultdict(float)
        for root, lost_s in by_root(record.delays(journey)).items():
            by_name_s[root.name] += lost_s
        trains.update(name for name, lost_s in by_name_s.items() if lost_s >= _FELT_S)
    return trains

"""The parallel line: whether it has room for a train, and how long a wait it would save."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence

from station_abm.line.plan import DAY_S, LinePlan, standstills
from station_abm.line.queues import Gate, SectionQueue
from station_abm.line.train import Train


class ParallelLine:
    """Takes so many trains a day from the line's junctions."""

    def __init__(self, plan: LinePlan, gates: Mapping[str, Gate], queues: Sequence[SectionQueue]) -> None:
        self._plan = plan
        self._gates = gates
        self._queues = queues
        self._standstills = [standstills(plan, section) for section in plan.sections]
        self._taken: Counter[int] = Counter()  # by day

    def is_open_to(self, train: Train) -> bool:
        """Whether the train is at a junction, and the day's limit is not reached."""
        diversion = self._plan.diversion
        if not diversion.per_day or (train.direction, train.station) not in diversion.junctions:
            return False
        return self._taken[_today(train)] < diversion.per_day

    def take(self, train: Train) -> None:
        """Count a train that is diverted against the day's limit."""
        self._taken[_today(train)] += 1

    def wait_ahead_s(self, train: Train) -> float:
        """The worst delay among the trains that wait ahead of it, or a standstill that it would run into."""
        step = len(train.journey.tracks)
        now_s = train.model.now_s
        waits_s = [0.0]
        outside = self._gates[train.direction].outside
        if outside and not step:
            waits_s.append(outside[0].waited_s)
        for stretch in self._plan.stretches[train.direction][step:]:
            for other in self._queues[stretch.section].waiting:
                if other.direction == train.direction:
                    waits_s.append(other.late_s + other.waited_s - train.late_s)
            spans = self._standstills[stretch.section]
            clears_s = now_s + train.lone_s[stretch.step + 1] - train.lone_s[step]
            begun = bisect_left(spans, (clears_s,))
            if begun:
                _, opens_s = spans[begun - 1]
                comes_s = now_s + train.lone_s[stretch.step] - train.lone_s[step]
                waits_s.append(opens_s - comes_s)
        return max(waits_s)


def _today(train: Train) -> int:
    return int(train.model.now_s // DAY_S)

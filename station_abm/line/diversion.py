"""The parallel line: whether it has room for a train, and how long a wait it would save."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence

from station_abm.line.gates import Gate
from station_abm.line.plan import DAY_S, LinePlan
from station_abm.line.queues import SectionQueue
from station_abm.line.train import Train


class ParallelLine:
    """Takes so many trains a day from the line's junctions."""

    def __init__(
        self, plan: LinePlan, gates: Mapping[tuple[str, int], Gate], queues: Sequence[SectionQueue]
    ) -> None:
        self._plan = plan
        self._gates = gates
        self._queues = queues
        self._taken: Counter[int] = Counter()  # by day

    def is_open_to(self, train: Train) -> bool:
        """Whether the train is at a junction, and the day's limit is not reached.

        The parallel line is no use to a train that ends on the way, or has a booked stop to make.
        """
        diversion = self._plan.diversion
        if not diversion.per_day or (train.direction, train.station) not in diversion.junctions:
            return False
        working = train.journey.working
        if working.goal != self._plan.stretches[train.direction][-1].goal:
            return False
        ahead = {stretch.origin for stretch in train.journey.stretches[len(train.journey.tracks) + 1 :]}
        if any(stop.stands and stop.station in ahead for stop in working.stops):
            return False
        return self._taken[_today(train)] < diversion.per_day

    def take(self, train: Train) -> None:
        """Count a train that is diverted against the day's limit."""
        self._taken[_today(train)] += 1

    def wait_ahead_s(self, train: Train) -> float:
        """The worst delay among the trains that wait ahead of it, or a standstill that it would run into."""
        given = len(train.journey.tracks)
        lone_s = train.lone.halts_s
        now_s = train.model.now_s
        waits_s = [0.0]
        gate = self._gates.get((train.direction, train.station))
        if gate and not given:
            waits_s += [first.waited_s for first in gate.firsts(now_s)]
        for index, stretch in enumerate(train.journey.stretches[given:], given):
            for other in self._queues[stretch.section].waiting:
                if other.direction == train.direction:
                    waits_s.append(other.late_s + other.waited_s - train.late_s)
            spans = self._plan.standstills[stretch.section]
            clears_s = now_s + lone_s[index + 1] - lone_s[given]
            begun = bisect_left(spans, (clears_s,))
            if begun:
                _, opens_s = spans[begun - 1]
                comes_s = now_s + lone_s[index] - lone_s[given]
                waits_s.append(opens_s - comes_s)
        return max(waits_s)


def _today(train: Train) -> int:
    return int(train.model.now_s // DAY_S)

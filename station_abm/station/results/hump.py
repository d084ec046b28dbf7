"""The work of a station's hump, read from its trace: each humping, and the figures that follow."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from station_abm.files.times import DAY_S
from station_abm.norms.jobs import hump_capacity, humping_s, pushing_up_s
from station_abm.station.plan import StationPlan
from station_abm.station.trace import Spell, StationTrace
from station_abm.trace.record import Order, Roll


class HumpedTrain(NamedTuple):
    """One train over the hump, or the wagons of one track that go over it again."""

    train: str  # or that track
    locomotive: str
    is_again: bool
    wagons: int
    cuts: int
    wagons_set: int  # by the locomotive, since they may not or could not roll
    start_s: float  # when the locomotive set out for it
    coupled_s: float
    pushed_s: float  # when it began to push it to the crest
    crest_s: float  # when its first cut was there
    end_s: float
    norm_s: float  # from `crest_s` to `end_s`, by the norm


class HumpResults:
    """What the hump has done between two times."""

    def __init__(self, plan: StationPlan, trace: StationTrace, from_s: float, until_s: float) -> None:
        assert plan.bowl
        self._plan = plan
        self._bowl = plan.bowl
        self._trace = trace
        self._from_s = from_s
        self._until_s = until_s
        self.rolls = [roll for roll in trace.rolls if roll.kind == "hump"]

    @cached_property
    def humpings(self) -> list[HumpedTrain]:
        """Those that have ended, in their order over the crest."""
        orders: dict[Spell, list[Order]] = defaultdict(list)
        for order in self._trace.orders:
            _, job = self._trace.steps[order.step]
            if job.kind == "hump":
                orders[job].append(order)
        rolls = {roll.step: roll for roll in self.rolls}
        humpings = [self._humping(job, own, rolls) for job, own in orders.items()]
        return sorted(filter(None, humpings), key=lambda humping: humping.crest_s)

    @cached_property
    def trains(self) -> list[HumpedTrain]:
        """The humpings of trains that came in."""
        return [humping for humping in self.humpings if not humping.is_again]

    @cached_property
    def interval_s(self) -> float:
        """The mean time from one train at the crest to the next, while that was ready and the hump open."""
        ready_s = {work.subject: work.end_s for work in self._trace.work if work.kind == "inspection"}
        intervals_s = []
        for earlier, later in pairwise(self.trains):
            was_open = not self._bowl.hours.closed_within(earlier.crest_s, later.crest_s)
            if was_open and ready_s.get(later.train, 0) <= earlier.start_s:
                intervals_s.append(later.crest_s - earlier.crest_s)
        return mean_of(intervals_s)

    @cached_property
    def pushing_up_s(self) -> float:
        """The time that locomotives have spent on closing gaps, for each train humped."""
        jobs = [job for job in self._trace.jobs if job.kind == "push_up"]
        spent_s = sum(job.within_s(self._from_s, self._until_s) for job in jobs)
        return spent_s / len(self.trains) if self.trains else math.nan

    @property
    def wagons_in_a_train(self) -> float:
        """The mean of the trains humped."""
        return mean_of(train.wagons for train in self.trains)

    @property
    def pushing_up_norm_s(self) -> float:
        """What the norm allows for closing the gaps of a train."""
        return pushing_up_s(self.wagons_in_a_train) if self.trains else math.nan

    @property
    def capacity(self) -> float:
        """The wagons a day by the norm's formula, at the interval that was measured."""
        if math.isnan(self.interval_s):
            return math.nan
        week_s = 7 * DAY_S
        closed_s = (week_s - self._bowl.hours.open_s(0, week_s)) / 7
        return hump_capacity(self.wagons_in_a_train, self.interval_s, closed_s)

    def kpis(self) -> dict[str, float]:
        """The figures that the manual lists for a hump, but for its use and those of the rolls."""
        return {
            "trains_humped": len(self.trains),
            "wagons_humped": sum(train.wagons for train in self.trains),
            "wagons_humped_again": sum(each.wagons for each in self.humpings if each.is_again),
            "wagons_set": sum(humping.wagons_set for humping in self.humpings),
            "humping_min": mean_of(train.end_s - train.crest_s for train in self.trains) / 60,
            "humping_norm_min": mean_of(train.norm_s for train in self.trains) / 60,
            "hump_interval_min": self.interval_s / 60,
            "hump_capacity": self.capacity,
            "push_ups": sum(job.kind == "push_up" for job in self._trace.jobs),
        }

    def _humping(self, job: Spell, orders: Sequence[Order], rolls: dict[int, Roll]) -> HumpedTrain | None:
        """None for one that is under way, and for a train that its locomotive has left where it stood."""
        pull = next((order for order in orders if order.kind == "pull"), None)
        cuts = [order for order in orders if order.kind in ("hump", "set") and order.track in self._bowl.ends]
        wagons = [name for order in cuts for name in order.wagons]
        if not pull or len(wagons) < job.wagons:
            return None
        first = cuts[0]
        wagon_m = fmean(self._trace.vehicles[name].length_m for name in wagons)
        return HumpedTrain(
            train=job.subject,
            locomotive=job.place,
            is_again=pull.track in self._bowl.ends,
            wagons=len(wagons),
            cuts=len(cuts),
            wagons_set=sum(len(order.wagons) for order in cuts if order.kind == "set"),
            start_s=job.start_s,
            coupled_s=pull.end_s,
            pushed_s=first.start_s,
            crest_s=rolls[first.step].start_s if first.step in rolls else first.start_s,
            end_s=cuts[-1].end_s,
            norm_s=humping_s(len(wagons), len(cuts), self._plan.timing.rolling.humping_kmh, wagon_m),
        )


def mean_of(values: Iterable[float]) -> float:
    """The mean, or NaN of nothing."""
    return fmean(list(values) or [math.nan])

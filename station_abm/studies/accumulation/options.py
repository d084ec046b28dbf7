"""Settings of the policy, tried on the same arrivals, and the choice among them."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

from station_abm.accumulation.arrays import run_arrays
from station_abm.accumulation.figures import kpis
from station_abm.accumulation.record import AccumulationRecord
from station_abm.core.departures import MAX_SLOTS, POLICIES, Departures
from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.files.times import clock_time
from station_abm.scenario import Draft
from station_abm.scenario.accumulation import AccumulationSettings, PreparedAccumulation, prepare
from station_abm.scenario.accumulation.preparing import most_days
from station_abm.studies.intervals import Estimate, estimate, paired
from station_abm.studies.replications import seeded
from station_abm.studies.runner import run_all
from station_abm.texts import Text

_TIE = 0.001  # a policy that is harder to run must be cheaper by this share
_NEAR = 1.1  # slots that beat against closed hours make a curve uneven, so a near miss goes on
_PATIENCE = 4  # numbers of slots in a row that bring nothing


@dataclass(frozen=True, eq=False)
class TriedPolicy:
    """A setting of the policy, and its results."""

    departures: Departures
    kpis: Mapping[str, float]
    runs: Sequence[Mapping[str, float]] = field(default=(), repr=False)  # then `kpis` are their means

    @property
    def cost(self) -> float:
        """What its waiting and its trains cost in a year."""
        return self.kpis["cost_per_year"]

    @property
    def is_stable(self) -> bool:
        """Whether its queue has a steady state."""
        return bool(self.kpis["stable"])

    def meets(self, target: float) -> bool:
        """Whether it is stable, and at least as reliable as the target."""
        return self.is_stable and self.kpis["reliability"] >= target

    def interval(self, kpi: str) -> Estimate:
        """A KPI's mean over its runs, with the 95 % interval."""
        return estimate(self._values(kpi))

    def saving(self, other: "TriedPolicy") -> Estimate:
        """What it saves against `other` in a year, run by run on the same arrivals."""
        return paired(other._values("cost_per_year"), self._values("cost_per_year"))

    def _values(self, kpi: str) -> list[float]:
        return [run[kpi] for run in self.runs or [self.kpis]]


def cheapest(options: Iterable[TriedPolicy], target: float) -> TriedPolicy | None:
    """The cheapest that meets the target.

    Of those that cost all but the same, it is the simplest: the first policy, long trains, few slots.
    """
    fit = [option for option in options if option.meets(target)]
    least = min((option.cost for option in fit), default=0)
    tied = [option for option in fit if option.cost <= least * (1 + _TIE)]
    return min(tied, key=_effort, default=None)


def _effort(option: TriedPolicy) -> tuple[int, ...]:
    setting = option.departures
    return POLICIES.index(setting.policy), setting.least_wagons, -setting.train_wagons, setting.slots


def overrides(departures: Departures) -> dict[str, Any]:
    """The keys that give a scenario this setting."""
    return {
        "policy": departures.policy,
        "train_wagons": departures.train_wagons,
        "slots_per_day": departures.slots,
        "min_wagons": departures.least_wagons,
        "slot_times": [clock_time(time_s) for time_s in departures.slot_times],
    }


def adoption(settings: AccumulationSettings, departures: Departures) -> dict[str, Any]:
    """The keys that make a setting the scenario's own, and leave it all that the setting doesn't replace.

    A shorter train is no new limit, so the longest allowed stays. A key that is None is to be taken out.
    """
    keys = {key: value or None for key, value in overrides(departures).items()}
    if departures.policy == "norm":  # it has no slots, so the user's are kept for another policy
        keys = {"policy": "norm", "train_wagons": departures.train_wagons}
        keys["min_wagons"] = min(settings.min_wagons, departures.train_wagons)
    if departures.train_wagons < settings.longest_train_wagons:
        keys["max_train_wagons"] = settings.longest_train_wagons
    return keys


def prepared_accumulation(draft: Draft) -> PreparedAccumulation:
    """The scenario, prepared for a study. It must be of kind accumulation."""
    kind = draft.settings.kind
    if kind != "accumulation":
        cause = Text("this scenario is of kind {kind}. Give one of kind accumulation.", kind=kind)
        raise InputError(at(draft.document.place("kind"), cause))
    return prepare(draft.changed({"engine": "arrays"}))  # a study has no use for agents


class _Merit(NamedTuple):
    """The less, the better."""

    shortfall: float  # of the reliability, below its target
    cost: float


class PolicyTrials:
    """Tries settings on a scenario's arrivals, or on the first days of them if there are over `wagons`."""

    def __init__(self, prepared: PreparedAccumulation, wagons: int) -> None:
        self.prepared = prepared
        self.target = prepared.settings.reliability_target
        wagons_per_day = prepared.arrivals.wagons_per_day
        needed = prepared.departures.slots_needed(wagons_per_day)
        self.max_slots = prepared.settings.max_slots_per_day or min(max(48, 3 * needed), MAX_SLOTS)
        most_slots = max(self.max_slots, prepared.departures.slots)
        work_per_day = max(wagons_per_day, 9 * most_slots)  # a slot is the work of 9 wagons
        self.arrivals = prepared.arrivals.first(max(1, int(wagons / work_per_day)))
        self._tried: dict[Departures, TriedPolicy] = {}
        self.own = self.option()

    @property
    def tried(self) -> list[TriedPolicy]:
        """All the settings that have been tried, in that order."""
        return list(self._tried.values())

    def option(self, **keys: Any) -> TriedPolicy:
        """The scenario's own setting, with these keys changed."""
        departures = self.prepared.departures.model_copy(update=keys)
        plain: dict[str, Any] = {"slots_per_day": departures.slots, "min_wagons": departures.least_wagons}
        if departures.policy == "norm":  # it reads none of these, so all of them are one setting
            plain = {"slots_per_day": self.prepared.departures.slots, "min_wagons": 1, "slot_times": ()}
        departures = departures.model_copy(update=plain)
        if departures not in self._tried:
            figures = kpis(self.record(departures), self.prepared.settings.costs)
            self._tried[departures] = TriedPolicy(departures, figures)
        return self._tried[departures]

    def record(self, departures: Departures, days: int | None = None) -> AccumulationRecord:
        """The trains that a setting makes of the arrivals, or of their first `days`."""
        return run_arrays(self.arrivals.first(days or self.arrivals.days), departures)

    def scan(self, policy: str, size: int, least: int = 1, beyond: int = 0) -> Iterator[TriedPolicy]:
        """More and more even slots, until more can't win. It goes at least `beyond` the flow's need."""
        keys = {"policy": policy, "train_wagons": size, "min_wagons": least, "slot_times": ()}
        needed = self.prepared.departures.model_copy(update=keys).slots_needed(self.arrivals.wagons_per_day)
        slots = needed if policy == "rigid" else 1
        best = _Merit(math.inf, math.inf)
        tries_since_best = 0
        while slots <= self.max_slots:
            option = self.option(**keys, slots_per_day=slots)
            yield option
            merit = _Merit(max(0, self.target - option.kpis["reliability"]), option.cost)
            if merit < best or slots <= needed:
                best = merit
                tries_since_best = 0
            else:
                tries_since_best += 1
            is_hopeless = best.shortfall > 0 and least > 1  # more slots only pass more short trains over
            is_spent = tries_since_best >= _PATIENCE and (is_hopeless or option.cost > _NEAR * self.to_beat)
            if slots >= needed + beyond and (is_spent or option.kpis["train_cost_per_year"] > self.to_beat):
                return
            towards_need = min(needed // 12, needed - slots)
            slots += max(1, slots // 24, towards_need)

    @property
    def to_beat(self) -> float:
        """The least cost so far of a setting that meets the target."""
        return min((option.cost for option in self.tried if option.meets(self.target)), default=math.inf)

    @property
    def least_wagons(self) -> int:
        """For `rigid` with `min_wagons`: the scenario's own, or else four fifths of a train."""
        own = self.prepared.departures
        if own.min_wagons > 1:
            return own.min_wagons
        return max(1, round(0.8 * own.train_wagons))


def replicated(
    draft: Draft,
    prepared: PreparedAccumulation,
    options: Sequence[TriedPolicy],
    replications: range,
    workers: int,
    on_progress: ProgressCallback | None,
) -> list[TriedPolicy]:
    """Each option over the whole scenario, on the same seeds. If it is stopped, those that all finished."""
    days = prepared.arrivals.days
    for option in options:
        days = min(days, most_days("arrays", option.departures, prepared.arrivals.wagons_per_day))
    drafts = []
    for replication, option in product(replications, options):
        changes = overrides(option.departures) | {"engine": "arrays", "days": days}
        drafts.append(seeded(draft, replication).changed(changes))
    outcomes = run_all(drafts, workers, on_progress)
    for outcome in outcomes:
        if outcome.failure:
            raise InputError(outcome.failure)
    whole = len(outcomes) - len(outcomes) % len(options)
    if not whole:
        return list(options)
    results = []
    for index, option in enumerate(options):
        runs = [outcome.kpis for outcome in outcomes[index : whole : len(options)]]
        means = {kpi: fmean(run[kpi] for run in runs) for kpi in runs[0]}
        results.append(replace(option, kpis=means, runs=runs))
    return results

"""Capacity at saturation against the requirement, and how long the port may hold a train."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.files.times import HOUR_S
from station_abm.line.plan import DOWN, LinePlan
from station_abm.line.results import p_required
from station_abm.scenario import Draft
from station_abm.studies.line.trials import Kpis, LineTrials, prepared_line, without_works
from station_abm.texts import Text

OCCUPATIONS_H = (2.0, 4.0, 6.0, 8.0, 10.0)
LONGEST_H = 48.0  # as far as the critical occupation is sought
_STEP_H = 0.1
_LEAST_DAYS = 4
_USUAL_TRIES = 5  # in the search for a critical occupation


class _Case(NamedTuple):
    """What one row of the table is measured under."""

    windows: bool
    occupation_h: float


class Capacity(NamedTuple):
    """The down trains that the line delivers in a day at saturation, with or without its windows."""

    windows: bool
    occupation_h: float
    trains_per_day: float  # N
    sd: float  # σ
    required: float

    @property
    def probability(self) -> float:
        """The chance that a day's count meets the requirement."""
        return p_required(self.trains_per_day, self.sd, self.required)

    @property
    def is_enough(self) -> bool:
        """Whether the mean count is above the requirement."""
        return self.trains_per_day > self.required

    @property
    def is_sure(self) -> bool:
        """Whether the requirement lies three deviations or more below the mean count."""
        return self.is_enough and self.trains_per_day - 3 * self.sd >= self.required


class CapacityStudy(NamedTuple):
    """The capacity at each occupation of the port, and the longest occupation that leaves enough."""

    own: Capacity  # of the scenario as it is
    table: list[Capacity]
    critical_h: dict[bool, float | None]  # with windows and without; none, if no occupation is short enough
    days: int  # that are counted for each row


def capacity(
    draft: Draft,
    occupations_h: Sequence[float] = OCCUPATIONS_H,
    replications: int = 1,
    workers: int | None = 1,
    on_progress: ProgressCallback | None = None,
) -> CapacityStudy:
    """Offer down trains as fast as the line takes them. Up trains run as the scenario says."""
    days = max(prepared_line(draft).plan.days, _LEAST_DAYS)
    if prepared_line(draft.changed({"days": days})).has_uncounted_works:
        draft = draft.changed({"warm_up_days": 1})
    plan = prepared_line(draft).plan
    required = _required_per_day(draft, plan)
    counted_days = days if plan.warm_up_days else days - 1  # the first day of an empty line is no measure
    with_and_without = [True, False] if plan.has_works else [False]
    own = _Case(plan.has_works, plan.stations[-1].occupation_s / HOUR_S)
    hours_in_table = sorted(set(occupations_h))
    table = [_Case(windows, float(hours)) for windows in with_and_without for hours in hours_in_table]
    expected_cases = 1 + len(with_and_without) * (len(occupations_h) + _USUAL_TRIES)

    with LineTrials(expected_cases * replications, workers, on_progress) as trials:

        def measure(cases: list[_Case]) -> list[Capacity]:
            runs = trials.run([_saturated(draft, case, days) for case in cases], replications)
            rows = []
            for case, kpis in zip(cases, runs, strict=True):
                mean, sd = _pooled(kpis, counted_days)
                rows.append(Capacity(case.windows, case.occupation_h, mean, sd, required))
            return rows

        cases = list(dict.fromkeys([*table, own]))
        measured = dict(zip(cases, measure(cases), strict=True))
        critical_h = {}
        for windows in with_and_without:
            known = [row for row in measured.values() if row.windows == windows]
            while (hours := _next_to_try_h(known)) is not None:
                known += measure([_Case(windows, hours)])
            critical_h[windows], _ = _bracket_h(known)
    rows = [measured[case] for case in table]
    return CapacityStudy(measured[own], rows, critical_h, counted_days * replications)


def _required_per_day(draft: Draft, plan: LinePlan) -> float:
    if plan.required_per_day is not None:
        return plan.required_per_day
    traffic_per_day = plan.per_day[DOWN]  # then it is the traffic that has to pass
    if not traffic_per_day:
        cause = Text("this value is missing. Fill it in.")
        raise InputError(at(draft.document.place("required_per_day"), cause))
    return traffic_per_day


def _saturated(draft: Draft, case: _Case, days: int) -> Draft:
    changes = {"traffic.down": "saturated", "days": days, "occupation_h": case.occupation_h}
    if not case.windows:
        draft = without_works(draft)
    return draft.changed(changes)


def _pooled(replications: Sequence[Kpis], days: int) -> tuple[float, float]:
    """The mean and the deviation of all the days together."""
    mean = fmean(kpis["down_per_day"] for kpis in replications)
    squares = sum(
        (days - 1) * kpis["down_per_day_sd"] ** 2 + days * (kpis["down_per_day"] - mean) ** 2
        for kpis in replications
    )
    return mean, sqrt(squares / (days * len(replications) - 1))


def _bracket_h(known: list[Capacity]) -> tuple[float | None, float | None]:
    """The longest occupation that is short enough, and after it the shortest that is too long."""
    fails_h = min((row.occupation_h for row in known if not row.is_enough), default=None)
    enough = (row.occupation_h for row in known if fails_h is None or row.occupation_h < fails_h)
    return max(enough, default=None), fails_h


def _next_to_try_h(known: list[Capacity]) -> float | None:
    """The occupation that narrows the search for the critical one. None ends the search."""
    enough_h, fails_h = _bracket_h(known)
    if enough_h is None:
        return 0.0 if fails_h else None
    if fails_h is None:
        if enough_h >= LONGEST_H:
            return None
        return min(2 * enough_h + 1, LONGEST_H)
    if fails_h - enough_h <= 1.5 * _STEP_H:
        return None
    return round((enough_h + fails_h) / 2, 1)

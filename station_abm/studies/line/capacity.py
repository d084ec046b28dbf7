"""Capacity at saturation against the requirement, and how long the port may hold a train."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.line.results import p_required
from station_abm.scenario import Draft
from station_abm.studies.line.bench import Kpis, LineTrials, line_job
from station_abm.texts import Text

OCCUPATIONS_H = (2.0, 4.0, 6.0, 8.0, 10.0)
LONGEST_H = 48.0  # as far as the critical occupation is sought
_STEP_H = 0.1
_LEAST_DAYS = 4


class Capacity(NamedTuple):
    windows: bool
    occupation_h: float
    trains_per_day: float  # N
    sd: float  # σ
    required: float

    @property
    def probability(self) -> float:
        return p_required(self.trains_per_day, self.sd, self.required)

    @property
    def is_enough(self) -> bool:
        return self.trains_per_day > self.required

    @property
    def is_sure(self) -> bool:
        return self.is_enough and self.trains_per_day - 3 * self.sd >= self.required


class CapacityStudy(NamedTuple):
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
    """Down trains are offered as fast as the line takes them. Up trains run as the scenario says."""
    prepared = line_job(draft)
    required, days = prepared.plan.required_per_day, max(prepared.plan.days, _LEAST_DAYS)
    if required is None:  # then it is the traffic that has to pass
        required = prepared.plan.per_day["down"] or None
    if required is None:
        raise InputError(
            at(draft.document.place("required_per_day"), Text("this value is missing. Fill it in."))
        )
    cases = [True, False] if prepared.plan.closures else [False]
    with LineTrials(
        (1 + len(cases) * (len(occupations_h) + 5)) * replications, workers, on_progress
    ) as bench:

        def measure(rows: list[tuple[bool, float]]) -> list[Capacity]:
            drafts = [
                draft.changed({"traffic.down": "saturated", "days": days, "occupation_h": hours}).changed(
                    {} if windows else {"windows": []}
                )
                for windows, hours in rows
            ]
            results = zip(rows, bench.run(drafts, replications), strict=True)
            return [Capacity(*row, *_pooled(kpis, days - 1), required) for row, kpis in results]

        own = cases[0], prepared.plan.stations[-1].occupation_s / 3600
        rows = [(windows, float(hours)) for windows in cases for hours in sorted(set(occupations_h))]
        asked = list(dict.fromkeys([*rows, own]))
        found = dict(zip(asked, measure(asked), strict=True))
        critical_h = {}
        for windows in cases:
            known = [row for row in found.values() if row.windows == windows]
            while (hours := _next_to_try_h(known)) is not None:
                known += measure([(windows, hours)])
            critical_h[windows] = _bracket_h(known)[0]
    return CapacityStudy(found[own], [found[row] for row in rows], critical_h, (days - 1) * replications)


def _pooled(replications: Sequence[Kpis], days: int) -> tuple[float, float]:
    """The mean and the deviation of all the days together."""
    mean = fmean(kpis["down_per_day"] for kpis in replications)
    squares = sum(
        (days - 1) * kpis["down_per_day_sd"] ** 2 + days * (kpis["down_per_day"] - mean) ** 2
        for kpis in replications
    )
    return mean, sqrt(squares / (days * len(replications) - 1))


def _bracket_h(known: list[Capacity]) -> tuple[float | None, float | None]:
    """The shortest occupation that is too long, and before it the longest that is not."""
    fails_h = min((row.occupation_h for row in known if not row.is_enough), default=None)
    enough = (row.occupation_h for row in known if fails_h is None or row.occupation_h < fails_h)
    return max(enough, default=None), fails_h


def _next_to_try_h(known: list[Capacity]) -> float | None:
    enough_h, fails_h = _bracket_h(known)
    if enough_h is None:
        return 0.0 if fails_h else None
    if fails_h is None:
        return min(2 * enough_h + 1, LONGEST_H) if enough_h < LONGEST_H else None
    return round((enough_h + fails_h) / 2, 1) if fails_h - enough_h > 1.5 * _STEP_H else None

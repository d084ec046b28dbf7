"""The window planner: which length of window, which measures and which hour cost least for a given work."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import ceil
from statistics import fmean
from typing import Any, NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.files.times import clock_time
from station_abm.scenario import Draft
from station_abm.scenario.line import LineScenario
from station_abm.scenario.line.settings import TrackWorks
from station_abm.studies.intervals import Estimate, estimate, paired
from station_abm.studies.line.bench import Kpis, LineTrials, line_job
from station_abm.texts import Text

MEASURES = NONE, PACKETS, COUPLED = "none", "packets", "coupled"  # each has those before it
START_HOURS = range(0, 24, 3)
MAX_WINDOWS = 100
_CAPACITY_DAYS = 4


@dataclass(frozen=True)
class WindowOption:
    works: TrackWorks
    length_h: float
    is_combined: bool
    measures: str
    packet: int
    start_s: float

    @property
    def hours(self) -> list[float]:
        """Of each window. The last is only as long as the work that is left."""
        works, useful_h = self.works, self.length_h - self.works.setup_h
        work_h = works.work_h * (1 - saved_share(works) * self.is_combined)
        whole = ceil(round(work_h / useful_h, 6)) - 1
        return [*[self.length_h] * whole, round(max(work_h - whole * useful_h, 0.01) + works.setup_h, 3)]

    @property
    def days(self) -> list[int]:
        """The line fills on the first day. After a window of over 16 h it gets a day to recover."""
        every = max(self.works.every_days, 2 if self.length_h > 16 else 1)
        return [2 + i * every for i in range(len(self.hours))]

    def changes(self) -> dict[str, Any]:
        """What makes a scenario follow this option."""
        place = {"between": self.works.between, "track": self.works.track, "start": clock_time(self.start_s)}
        days: dict[float, list[int]] = {}
        for hours, day in zip(self.hours, self.days, strict=True):
            days.setdefault(hours, []).append(day)
        return {
            "days": self.days[-1] + 2,
            "windows": [place | {"hours": hours, "days": each} for hours, each in days.items()],
            "measures.wrong_line_signals": self.measures != NONE,
            "measures.packet": 1 if self.measures == NONE else self.packet,
            "measures.coupled_share": int(self.measures == COUPLED),
        }


class Priced(NamedTuple):
    option: WindowOption
    costs: list[float]  # in each replication
    lost_train_h: float
    diverted: float

    @property
    def cost(self) -> Estimate:
        return estimate(self.costs)

    def is_clearly_dearer_than(self, other: "Priced") -> bool:
        return paired(self.costs, other.costs).low > 0


class WindowPlan(NamedTuple):
    ranked: list[Priced]  # the cheapest first
    by_hour: list[Priced]  # that one, at each hour of starting
    capacity_left: dict[
        tuple[float, str], float
    ]  # down trains on a day with a window, by length and measures

    @property
    def best(self) -> Priced:
        """At its cheapest hour, if that is clearly cheaper than the scenario's own."""
        cheapest = min(self.by_hour, key=lambda each: each.cost.mean)
        return cheapest if self.ranked[0].is_clearly_dearer_than(cheapest) else self.ranked[0]


def saved_share(works: TrackWorks) -> float:
    """Of the work, by combining. The paper saves 2 windows of 8 h on 3 km of track, and 23 on 12 km."""
    if works.track_km is None:
        return works.combined_share
    windows = max(2 + (works.track_km - 3) * (23 - 2) / (12 - 3), 0)
    return min(windows * max(8 - works.setup_h, 0) / works.work_h, 0.9)


def plan_windows(
    draft: Draft, replications: int = 3, workers: int | None = 1, on_progress: ProgressCallback | None = None
) -> WindowPlan:
    """The works take the place of the scenario's own windows, and are priced against the open line."""
    options = _options(draft, line_job(draft).settings)
    horizon = {"days": max(option.changes()["days"] for option in options)}
    kinds = {(option.length_h, option.measures): option for option in options}
    with LineTrials(
        (1 + len(options) + len(START_HOURS)) * replications + len(kinds), workers, on_progress
    ) as bench:
        (calm,) = bench.run([draft.changed({"windows": [], **horizon})], replications)

        def priced(some: Sequence[WindowOption]) -> list[Priced]:
            runs = bench.run([draft.changed(each.changes() | horizon) for each in some], replications)
            return [_priced(option, kpis, calm) for option, kpis in zip(some, runs, strict=True)]

        ranked = sorted(priced(options), key=lambda each: each.cost.mean)
        by_hour = priced([replace(ranked[0].option, start_s=hour * 3600.0) for hour in START_HOURS])
        left = bench.run([_saturated(draft, option) for option in kinds.values()])
    return WindowPlan(
        ranked, by_hour, {key: runs[0]["down_per_day"] for key, runs in zip(kinds, left, strict=True)}
    )


def _options(draft: Draft, settings: LineScenario) -> list[WindowOption]:
    works, first, place = settings.works, next(iter(settings.windows), None), draft.document.place
    between, track = (
        works.between or (first and first.between),
        works.track or (first.track if first else "down"),
    )
    if not between:
        raise InputError(at(place("works", "between"), Text("this value is missing. Fill it in.")))
    if min(works.lengths_h) <= works.setup_h:
        cause = Text(
            "a window of {hours} h leaves no time for work. Shorten the setting up.",
            hours=min(works.lengths_h),
        )
        raise InputError(at(place("works", "setup_h"), cause))
    if works.work_h / (min(works.lengths_h) - works.setup_h) > MAX_WINDOWS:
        cause = Text("this work needs over {n} windows. Plan it in parts.", n=MAX_WINDOWS)
        raise InputError(at(place("works", "work_h"), cause))
    works = works.model_copy(update={"between": between, "track": track})
    packet = settings.measures.packet if settings.measures.packet > 1 else 3
    combining = (False, True) if saved_share(works) else (False,)
    return [
        WindowOption(works, *each, packet, first.start if first else 8 * 3600.0)
        for each in product(sorted(set(works.lengths_h)), combining, MEASURES)
    ]


def _priced(option: WindowOption, runs: Sequence[Kpis], calm: Sequence[Kpis]) -> Priced:
    works = option.works
    lost_h, diverted, coupled = (
        [run[key] - open_line[key] for run, open_line in zip(runs, calm, strict=True)]
        for key in ("delay_train_h", "trains_diverted", "trains_coupled")
    )
    fixed = sum(option.hours) * works.window_hour_cost + (option.measures != NONE) * works.signals_cost
    costs = [
        fixed
        + hours * works.train_hour_cost
        + gone * works.diverted_train_cost
        + joined * works.coupled_train_cost
        for hours, gone, joined in zip(lost_h, diverted, coupled, strict=True)
    ]
    return Priced(option, costs, fmean(lost_h), fmean(diverted))


def _saturated(draft: Draft, option: WindowOption) -> Draft:
    changes = option.changes()
    daily = changes["windows"][0] | {"hours": option.length_h, "days": None}
    return draft.changed(changes | {"windows": [daily], "days": _CAPACITY_DAYS, "traffic.down": "saturated"})

"""The window planner: which length of window, which measures and which hour cost least for a given work."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import ceil
from statistics import fmean
from typing import Any, NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.files.schema import PlaceNamer
from station_abm.files.times import HOUR_S, clock_time
from station_abm.scenario import Draft
from station_abm.scenario.line import PreparedLine
from station_abm.scenario.line.settings import TrackWorks
from station_abm.scenario.line.work_keys import Window
from station_abm.studies.intervals import Estimate, estimate, paired
from station_abm.studies.line.trials import Kpis, LineTrials, prepared_line
from station_abm.texts import Text

NONE = "none"
PACKETS = "packets"
COUPLED = "coupled"
MEASURES = (NONE, PACKETS, COUPLED)  # each has those before it
START_HOURS = range(0, 24, 3)
MAX_WINDOWS = 100
_CAPACITY_DAYS = 4
_USUAL_PACKET = 3
_USUAL_START_S = 8.0 * HOUR_S


@dataclass(frozen=True)
class WindowOption:
    """One way to get the work done: the length of its windows, their hour and the measures."""

    works: TrackWorks
    length_h: float
    is_combined: bool
    measures: str
    packet: int
    start_s: float

    @property
    def hours(self) -> list[float]:
        """The length of each window. The last is only as long as the work that is left."""
        works = self.works
        work_h = works.work_h
        if self.is_combined:
            work_h *= 1 - saved_share(works)
        useful_h = self.length_h - works.setup_h
        whole_windows = ceil(round(work_h / useful_h, 6)) - 1
        left_h = max(work_h - whole_windows * useful_h, 0.01)
        return [self.length_h] * whole_windows + [round(left_h + works.setup_h, 3)]

    @property
    def days(self) -> list[int]:
        """The day of each window. The line fills on the first day."""
        every_days = self.works.every_days
        if self.length_h > 16:  # the line gets a day to recover
            every_days = max(every_days, 2)
        return [2 + index * every_days for index in range(len(self.hours))]

    def changes(self) -> dict[str, Any]:
        """What makes a scenario follow this option."""
        place = {"between": self.works.between, "track": self.works.track, "start": clock_time(self.start_s)}
        days_by_length: dict[float, list[int]] = {}
        for hours, day in zip(self.hours, self.days, strict=True):
            days_by_length.setdefault(hours, []).append(day)
        return {
            "days": self.days[-1] + 2,
            "windows": [place | {"hours": hours, "days": days} for hours, days in days_by_length.items()],
            "windows_table": None,
            "measures.wrong_line_signals": self.measures != NONE,
            "measures.packet": 1 if self.measures == NONE else self.packet,
            "measures.coupled_share": int(self.measures == COUPLED),
        }


class Priced(NamedTuple):
    """An option, and what it costs against the open line."""

    option: WindowOption
    costs: list[float]  # in each replication
    lost_train_h: float
    diverted: float

    @property
    def cost(self) -> Estimate:
        """The mean cost, with its interval."""
        return estimate(self.costs)

    def is_clearly_dearer_than(self, other: "Priced") -> bool:
        """Whether the whole interval of the paired difference in cost lies above zero."""
        return paired(self.costs, other.costs).low > 0


class WindowPlan(NamedTuple):
    """All the options with their costs, and the capacity that each leaves."""

    ranked: list[Priced]  # the cheapest first
    by_hour: list[Priced]  # that one, at each hour of starting
    # Down trains on a day with a window, by the window's length and the measures.
    capacity_left: dict[tuple[float, str], float]

    @property
    def best(self) -> Priced:
        """The cheapest option: at its cheapest hour, if that is clearly cheaper than the scenario's own."""
        at_own_hour = self.ranked[0]
        at_cheapest_hour = min(self.by_hour, key=lambda priced: priced.cost.mean)
        if at_own_hour.is_clearly_dearer_than(at_cheapest_hour):
            return at_cheapest_hour
        return at_own_hour


def saved_share(works: TrackWorks) -> float:
    """The share of the work that combining saves.

    The paper saves 2 windows of 8 h on 3 km of track, and 23 on 12 km.
    """
    if works.track_km is None:
        return works.combined_share
    windows = max(2 + (works.track_km - 3) * (23 - 2) / (12 - 3), 0)
    saved_h = windows * max(8 - works.setup_h, 0)
    return min(saved_h / works.work_h, 0.9)


def plan_windows(
    draft: Draft, replications: int = 3, workers: int | None = 1, on_progress: ProgressCallback | None = None
) -> WindowPlan:
    """Price each option against the open line. The works take the place of the scenario's own windows."""
    options = _options(draft, prepared_line(draft))
    draft = draft.changed({"windows_table": None})
    horizon = {"days": max(option.changes()["days"] for option in options)}
    kinds = {(option.length_h, option.measures): option for option in options}
    expected_runs = (1 + len(options) + len(START_HOURS)) * replications + len(kinds)
    with LineTrials(expected_runs, workers, on_progress) as trials:
        (open_line,) = trials.run([draft.changed({"windows": [], **horizon})], replications)

        def price(tried: Sequence[WindowOption]) -> list[Priced]:
            runs = trials.run([draft.changed(option.changes() | horizon) for option in tried], replications)
            return [_priced(option, kpis, open_line) for option, kpis in zip(tried, runs, strict=True)]

        ranked = sorted(price(options), key=lambda priced: priced.cost.mean)
        by_hour = price([replace(ranked[0].option, start_s=float(hour * HOUR_S)) for hour in START_HOURS])
        saturated = trials.run([_saturated(draft, option) for option in kinds.values()])
    capacity_left = {kind: kpis["down_per_day"] for kind, (kpis,) in zip(kinds, saturated, strict=True)}
    return WindowPlan(ranked, by_hour, capacity_left)


def _options(draft: Draft, prepared: PreparedLine) -> list[WindowOption]:
    settings = prepared.settings
    first_window = next((window.keys for window in prepared.windows if window.keys.between), None)
    works = _placed_works(settings.works, first_window)
    _check_works(works, draft.document.place)
    packet = settings.measures.packet
    if packet == 1:
        packet = _USUAL_PACKET
    start_s = _USUAL_START_S
    if first_window:
        start_s = first_window.start
    combining = [False]
    if saved_share(works):
        combining.append(True)
    return [
        WindowOption(works, length_h, is_combined, measures, packet, start_s)
        for length_h, is_combined, measures in product(sorted(set(works.lengths_h)), combining, MEASURES)
    ]


def _placed_works(works: TrackWorks, first: Window | None) -> TrackWorks:
    """The works are where the first window is, unless they say otherwise."""
    if not first:
        return works.model_copy(update={"track": works.track or "down"})
    place = {"between": works.between or first.between, "track": works.track or first.track}
    return works.model_copy(update=place)


def _check_works(works: TrackWorks, place: PlaceNamer) -> None:
    if not works.between:
        raise InputError(at(place("works", "between"), Text("this value is missing. Fill it in.")))
    shortest_h = min(works.lengths_h)
    if shortest_h <= works.setup_h:
        cause = Text(
            "a window of {hours} h leaves no time for work. Shorten the setting up.", hours=shortest_h
        )
        raise InputError(at(place("works", "setup_h"), cause))
    if works.work_h / (shortest_h - works.setup_h) > MAX_WINDOWS:
        cause = Text("this work needs over {n} windows. Plan it in parts.", n=MAX_WINDOWS)
        raise InputError(at(place("works", "work_h"), cause))


def _priced(option: WindowOption, runs: Sequence[Kpis], open_line: Sequence[Kpis]) -> Priced:
    def added(kpi: str) -> list[float]:
        return [run[kpi] - open_run[kpi] for run, open_run in zip(runs, open_line, strict=True)]

    works = option.works
    lost_h = added("delay_train_h")
    diverted = added("trains_diverted")
    coupled = added("trains_coupled")
    fixed_cost = sum(option.hours) * works.window_hour_cost
    if option.measures != NONE:
        fixed_cost += works.signals_cost
    costs = []
    for replication in range(len(runs)):
        delay_cost = lost_h[replication] * works.train_hour_cost
        diversion_cost = diverted[replication] * works.diverted_train_cost
        coupling_cost = coupled[replication] * works.coupled_train_cost
        costs.append(fixed_cost + delay_cost + diversion_cost + coupling_cost)
    return Priced(option, costs, fmean(lost_h), fmean(diverted))


def _saturated(draft: Draft, option: WindowOption) -> Draft:
    changes = option.changes()
    daily = changes["windows"][0] | {"hours": option.length_h, "days": None}
    return draft.changed(changes | {"windows": [daily], "days": _CAPACITY_DAYS, "traffic.down": "saturated"})

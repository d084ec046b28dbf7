"""KPIs, times and places, all read from the record."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from station_abm.files.times import HOUR_S
from station_abm.line.motion import FIGURES, PLACE, TIME
from station_abm.line.plan import DAY_S, DIRECTIONS, DOWN, SIGN, SINGLE, UP, LinePlan
from station_abm.line.punctuality import punctuality
from station_abm.line.record import CAUSES, ROOT_KINDS, Journey, LineRecord
from station_abm.line.root_results import root_delays_s

_NEAR_M = 1e-6
_TRACK_SPACING_M = 5.3
_OPEN_LINE_ASIDE = {DOWN: 0.5, UP: -0.5, SINGLE: 0.0}  # in track spacings from the line's axis


def p_required(mean: float, sd: float, required: float) -> float:
    """The chance that a day's count is enough: `1 - Φ((required - N) / σ)`.

    >>> round(p_required(71.66, 1.8, 72), 2)
    0.43
    """
    if not sd:
        return float(mean >= required)
    return 1 - NormalDist(mean, sd).cdf(required)


def daily_counts(record: LineRecord, direction: str) -> list[int]:
    """The deliveries of each whole day."""
    counts: Counter[int] = Counter()
    for journey in record.journeys:
        if journey.direction == direction and journey.delivered_s is not None:
            counts[int(journey.delivered_s // DAY_S)] += 1
    whole_days = min(int(record.until_s // DAY_S), record.plan.days)
    return [counts[day] for day in range(whole_days)]


def delays_s(record: LineRecord) -> dict[tuple[str, int], float]:
    """The time that all trains have lost, by cause and station."""
    lost_s: dict[tuple[str, int], float] = defaultdict(float)
    for journey in record.journeys:
        for delay in record.delays(journey):
            lost_s[delay.cause, delay.station] += delay.lost_s
    return dict(lost_s)


def kpis(record: LineRecord) -> dict[str, float]:
    """The run's trains, delays and daily counts, under the names that `docs/line.md` lists."""
    figures = _train_counts(record) | _delays_h(record) | _root_delays_h(record)
    on_time_share = punctuality(record, record.journeys).on_time_share
    figures["on_time_share"] = 1.0 if on_time_share is None else on_time_share
    for direction in DIRECTIONS:
        mean, sd = _per_day(record, direction)
        figures[f"{direction}_per_day"] = mean
        figures[f"{direction}_per_day_sd"] = sd
    plan = record.plan
    if plan.required_per_day is not None:
        loaded = loaded_direction(plan)
        mean = figures[f"{loaded}_per_day"]
        sd = figures[f"{loaded}_per_day_sd"]
        figures["p_required"] = p_required(mean, sd, plan.required_per_day)
    return figures


def loaded_direction(plan: LinePlan) -> str:
    """The direction that the requirement is for: down, unless only up trains run."""
    flowing = {direction for direction in DIRECTIONS if plan.per_day.get(direction, 0) != 0}
    timetabled = {train.direction for train in plan.timetable}
    if flowing | timetabled == {UP}:
        return UP
    return DOWN


def _train_counts(record: LineRecord) -> dict[str, float]:
    journeys = record.journeys
    delivered = sum(journey.delivered_s is not None for journey in journeys)
    diverted = sum(journey.is_diverted for journey in journeys)
    return {
        "trains_offered": len(journeys),
        "trains_delivered": delivered,
        "trains_diverted": diverted,
        "trains_remaining": len(journeys) - delivered - diverted,
        "trains_coupled": 2 * sum(len(journey.pulls) for journey in journeys),
    }


def _delays_h(record: LineRecord) -> dict[str, float]:
    delays = delays_s(record)
    figures = {"delay_train_h": round(sum(delays.values()) / HOUR_S, 9)}
    for cause in CAUSES:
        total_s = sum(lost_s for (its_cause, _), lost_s in delays.items() if its_cause == cause)
        figures[f"delay_{cause}_h"] = round(total_s / HOUR_S, 9)
    return figures


def _root_delays_h(record: LineRecord) -> dict[str, float]:
    kinds_s = dict.fromkeys(ROOT_KINDS, 0.0)
    for root, lost_s in root_delays_s(record).items():
        kinds_s[root.kind] += lost_s
    return {f"root_{kind}_h": round(lost_s / HOUR_S, 9) for kind, lost_s in kinds_s.items()}


def _per_day(record: LineRecord, direction: str) -> tuple[float, float]:
    """The mean and the standard deviation of the daily deliveries."""
    counts = daily_counts(record, direction)
    if not counts:
        return 0.0, 0.0
    if len(counts) > 1 and record.started_s >= 0:
        del counts[0]  # the line starts empty, so its first day is no measure
    if len(counts) == 1:
        return fmean(counts), 0.0
    return fmean(counts), stdev(counts)


def pieces_of(journey: Journey) -> NDArray[np.float64]:
    """A train's motion as rows of start time, place, speed and acceleration."""
    return np.array(journey.pieces).reshape(-1, FIGURES)


def times_s(pieces: NDArray[np.float64], places_m: ArrayLike, leaving: bool = False) -> NDArray[np.float64]:
    """When the head reaches each place, or moves on from it. Infinite, if that is not planned yet."""
    places = np.asarray(places_m, dtype=float)
    margin_m = _NEAR_M if leaving else -_NEAR_M
    rows = np.searchsorted(pieces[:, PLACE], places + margin_m) - 1
    start_s, start_m, speed_ms, acceleration_ms2 = pieces[np.maximum(rows, 0)].T
    way_m = np.where(places - start_m > _NEAR_M, places - start_m, 0)
    end_speed_ms = np.sqrt(np.maximum(speed_ms**2 + 2 * acceleration_ms2 * way_m, 0))
    mean_speed_ms = (speed_ms + end_speed_ms) / 2
    running_s = np.divide(way_m, mean_speed_ms, out=np.zeros_like(way_m), where=mean_speed_ms > 0)
    return np.where(rows == len(pieces) - 1, np.inf, start_s + running_s)


def head_m(pieces: NDArray[np.float64], at_s: float) -> float:
    """Where the head is at a time, in the train's own metres."""
    row = int(np.searchsorted(pieces[:, TIME], at_s, "right")) - 1
    start_s, start_m, speed_ms, acceleration_ms2 = pieces[max(row, 0)]
    running_s = at_s - start_s
    return float(start_m + (speed_ms + acceleration_ms2 * running_s / 2) * running_s)


class StretchTimes(NamedTuple):
    """A train's times on each stretch that it has been given."""

    journey: Journey
    enter_s: NDArray[np.float64]  # its head leaves one exit signal
    leave_s: NDArray[np.float64]  # and reaches the next


def passages(record: LineRecord) -> Iterator[StretchTimes]:
    """The times of each train that has left its first station."""
    exits_m = {direction: np.array(record.plan.exits_m(direction)) for direction in DIRECTIONS}
    for journey in record.journeys:
        if not journey.tracks:
            continue
        pieces = pieces_of(journey)
        first_step = journey.stretches[0].step
        places_m = exits_m[journey.direction][first_step : first_step + len(journey.tracks) + 1]
        enter_s = times_s(pieces, places_m[:-1], leaving=True)
        leave_s = times_s(pieces, places_m[1:])
        yield StretchTimes(journey, enter_s, leave_s)


def positions(record: LineRecord, at_s: float) -> pd.DataFrame:
    """The middle of each train that is on the line at a time.

    `x_m` runs with the km. Down tracks lie at positive `y_m`, and up tracks at negative.
    """
    rows = []
    for journey in record.journeys:
        left_s = record.until_s if journey.left_s is None else journey.left_s
        if journey.entered_s is None or not journey.entered_s <= at_s <= left_s:
            continue
        middle_m = head_m(pieces_of(journey), at_s) - journey.length_m / 2
        x_m = SIGN[journey.direction] * middle_m
        y_m = _tracks_aside(journey, middle_m) * _TRACK_SPACING_M
        rows.append((journey.name, x_m, y_m))
    return pd.DataFrame(rows, columns=["vehicle", "x_m", "y_m"]).astype({"x_m": float, "y_m": float})


def _tracks_aside(journey: Journey, middle_m: float) -> float:
    """How many track spacings from the line's axis a train is, with its middle at this place."""
    sign = SIGN[journey.direction]
    aside = sign * (journey.berths[0] + 0.5)
    for stretch, track, berth in zip(journey.stretches, journey.tracks, journey.berths[1:], strict=False):
        if middle_m > stretch.entry_m:
            aside = sign * (berth + 0.5)
        elif middle_m > stretch.start_m:
            aside = _OPEN_LINE_ASIDE[track]
    return aside

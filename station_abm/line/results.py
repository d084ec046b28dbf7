"""KPIs, tables and places, all read from the record."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from station_abm.line.plan import DAY_S, DIRECTIONS, DOWN, SIGN, SINGLE, UP, LinePlan
from station_abm.line.record import CAUSES, Journey, LineRecord

Floats = NDArray[np.float64]
_NEAR_M = 1e-6
_TRACK_SPACING_M = 5.3


def p_required(mean: float, sd: float, required: float) -> float:
    """The chance that a day's count is enough: `1 - Φ((required - N) / σ)`.

    >>> round(p_required(71.66, 1.8, 72), 2)
    0.43
    """
    return 1 - NormalDist(mean, sd).cdf(required) if sd else float(mean >= required)


def daily_counts(record: LineRecord, direction: str) -> list[int]:
    """The deliveries of each whole day."""
    arrivals_s = (j.delivered_s for j in record.journeys if j.direction == direction)
    counts = Counter(int(at_s // DAY_S) for at_s in arrivals_s if at_s is not None)
    return [counts[day] for day in range(min(int(record.until_s // DAY_S), record.plan.days))]


def delays_s(record: LineRecord) -> dict[tuple[str, int], float]:
    """By cause and station."""
    lost: dict[tuple[str, int], float] = defaultdict(float)
    for journey in record.journeys:
        for delay in record.delays(journey):
            lost[delay.cause, delay.station] += delay.lost_s
    return dict(lost)


def kpis(record: LineRecord) -> dict[str, float]:
    plan, journeys, lost_s = record.plan, record.journeys, delays_s(record)
    delivered = sum(journey.delivered_s is not None for journey in journeys)
    diverted = sum(journey.is_diverted for journey in journeys)
    figures: dict[str, float] = {
        "trains_offered": len(journeys),
        "trains_delivered": delivered,
        "trains_diverted": diverted,
        "trains_remaining": len(journeys) - delivered - diverted,
        "trains_coupled": 2 * sum(len(journey.pulls) for journey in journeys),
        "delay_train_h": round(sum(lost_s.values()) / 3600, 9),
    }
    for cause in CAUSES:
        figures[f"delay_{cause}_h"] = round(sum(s for (c, _), s in lost_s.items() if c == cause) / 3600, 9)
    for direction in DIRECTIONS:
        counts = daily_counts(record, direction)
        counts = counts[1:] or counts or [0]  # the line starts empty, so its first day is no measure
        figures[f"{direction}_per_day"] = fmean(counts)
        figures[f"{direction}_per_day_sd"] = stdev(counts) if len(counts) > 1 else 0.0
    if plan.required_per_day is not None:
        way = loaded_direction(plan)
        mean, sd = figures[f"{way}_per_day"], figures[f"{way}_per_day_sd"]
        figures["p_required"] = p_required(mean, sd, plan.required_per_day)
    return figures


def loaded_direction(plan: LinePlan) -> str:
    """The one that the requirement is for: down, unless only up trains run."""
    runs = {way for way in DIRECTIONS if plan.per_day.get(way, 0) != 0} | {
        d.direction for d in plan.timetable
    }
    return UP if runs == {UP} else DOWN


def pieces_of(journey: Journey) -> Floats:
    """Rows of start time, place, speed and acceleration."""
    return np.array(journey.pieces).reshape(-1, 4)


def times_s(pieces: Floats, places_m: ArrayLike, leaving: bool = False) -> Floats:
    """When the head reaches each place, or moves on from it. Infinite, if that is not planned yet."""
    places = np.asarray(places_m, dtype=float)
    found = np.searchsorted(pieces[:, 1], places + (_NEAR_M if leaving else -_NEAR_M)) - 1
    start_s, start_m, speed, acceleration = pieces[np.maximum(found, 0)].T
    way_m = np.where(places - start_m > _NEAR_M, places - start_m, 0)
    mean_speed = (speed + np.sqrt(np.maximum(speed**2 + 2 * acceleration * way_m, 0))) / 2
    at_s = start_s + np.divide(way_m, mean_speed, out=np.zeros_like(way_m), where=mean_speed > 0)
    return np.where(found == len(pieces) - 1, np.inf, at_s)


def head_m(pieces: Floats, at_s: float) -> float:
    start_s, start_m, speed, acceleration = pieces[
        max(int(np.searchsorted(pieces[:, 0], at_s, "right")) - 1, 0)
    ]
    return float(start_m + (speed + acceleration * (at_s - start_s) / 2) * (at_s - start_s))


class StretchTimes(NamedTuple):
    """A train's times on each stretch that it has been given."""

    journey: Journey
    enter_s: Floats  # its head leaves one exit signal
    leave_s: Floats  # and reaches the next


def passages(record: LineRecord) -> Iterator[StretchTimes]:
    stretches = record.plan.stretches
    exits_m = {
        way: np.array([s[0].signals_m[0], *(each.end_m for each in s)]) for way, s in stretches.items()
    }
    for journey in record.journeys:
        if steps := len(journey.tracks):
            pieces, places_m = pieces_of(journey), exits_m[journey.direction][: steps + 1]
            yield StretchTimes(
                journey, times_s(pieces, places_m[:-1], leaving=True), times_s(pieces, places_m[1:])
            )


def positions(record: LineRecord, at_s: float) -> pd.DataFrame:
    """`x_m` runs with the km. Down tracks lie at positive `y_m`, and up tracks at negative."""
    rows = []
    for journey in record.journeys:
        left_s = record.until_s if journey.left_s is None else journey.left_s
        if journey.entered_s is None or not journey.entered_s <= at_s <= left_s:
            continue
        sign, middle_m = SIGN[journey.direction], head_m(pieces_of(journey), at_s) - journey.length_m / 2
        side = sign * (journey.berths[0] + 0.5)
        for stretch, track in zip(record.plan.stretches[journey.direction], journey.tracks, strict=False):
            if middle_m > stretch.signals_m[-1]:
                side = sign * (journey.berths[stretch.step + 1] + 0.5)
            elif middle_m > stretch.signals_m[0]:
                side = 0 if track == SINGLE else SIGN[track] / 2
        rows.append((journey.name, sign * middle_m, side * _TRACK_SPACING_M))
    return pd.DataFrame(rows, columns=["vehicle", "x_m", "y_m"]).astype({"x_m": float, "y_m": float})

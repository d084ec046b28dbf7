"""Each wagon's stay in the station, and the mean stay."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from station_abm.station.trace import STAGES, StationTrace


@dataclass(slots=True)
class Stay:
    """One wagon's time in the station."""

    entered_s: float
    left_s: float  # infinite while it is there
    stages_s: list[float]  # in the order of `STAGES`
    stage: int  # the index of its last
    since_s: float


def stays_in(trace: StationTrace, until_s: float) -> dict[str, Stay]:
    """The stay of each wagon that has been in the station."""
    stays: dict[str, Stay] = {}
    for at_s, stage, wagons, _ in trace.changes:
        index = 0 if stage == "left" else STAGES.index(stage)
        for wagon in wagons:
            stay = stays.get(wagon)
            if stay is None:
                stays[wagon] = Stay(at_s, math.inf, [0.0] * len(STAGES), index, at_s)
                continue
            stay.stages_s[stay.stage] += at_s - stay.since_s
            stay.stage = index
            stay.since_s = at_s
            if stage == "left":
                stay.left_s = at_s
    for stay in stays.values():
        if stay.left_s == math.inf:
            stay.stages_s[stay.stage] += until_s - stay.since_s
    return stays


def mean_stages_s(stays: Sequence[Stay]) -> list[float]:
    """The mean time in each stage, or NaN if no stay has ended.

    The wagons that have left are the quick ones, so their mean alone would flatter a blocked station.
    A wagon still on hand is therefore taken to end like those that have stayed longer than it has so far.
    That is Kaplan and Meier's estimate, up to the longest stay.
    """
    stages_s = np.array([stay.stages_s for stay in stays])
    has_ended = np.array([stay.left_s for stay in stays]) < math.inf
    if not has_ended.any():
        return [math.nan] * len(STAGES)
    by_length = np.lexsort((~has_ended, stages_s.sum(axis=1)))
    counts = has_ended[by_length]
    counts[-1] = True
    share_of_rest = counts / np.arange(len(counts), 0, -1)  # of those that have stayed at least as long
    rest = np.cumprod(np.append(1, 1 - share_of_rest[:-1]))
    return np.average(stages_s[by_length], axis=0, weights=rest * share_of_rest).tolist()

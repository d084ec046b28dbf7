"""Each wagon's stay in the station, and the mean stay."""

import math
from collections.abc import Iterable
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

    @property
    def has_ended(self) -> bool:
        """Whether the wagon has left."""
        return self.left_s < math.inf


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
        if not stay.has_ended:
            stay.stages_s[stay.stage] += until_s - stay.since_s
    return stays


def mean_stages_s(stays: Iterable[Stay]) -> list[float]:
    """The mean time in each stage, or NaN if no stay has ended.

    The wagons that have left are the quick ones, so their mean alone would flatter a blocked station.
    A wagon still on hand is therefore taken to end like those that have stayed longer than it has so far.
    That is Kaplan and Meier's estimate, up to the longest stay.
    """
    by_length = sorted(stays, key=lambda stay: (sum(stay.stages_s), not stay.has_ended))
    if not any(stay.has_ended for stay in by_length):
        return [math.nan] * len(STAGES)
    weights = []
    to_share = 1.0
    for index, stay in enumerate(by_length):
        weight = 0.0
        if stay.has_ended or stay is by_length[-1]:
            weight = to_share / (len(by_length) - index)
        weights.append(weight)
        to_share -= weight
    return np.average([stay.stages_s for stay in by_length], axis=0, weights=weights).tolist()

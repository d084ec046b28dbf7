"""Random trains are humped into tracks that are filled at random, in still air."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count

from station_abm.core.chance import stream
from station_abm.norms.rolling import GAP_M, HARD_KMH
from station_abm.rolling.descent import Descent, HumpedCut, TooClose
from station_abm.rolling.faults import RollFault
from station_abm.rolling.runner import runner_of
from station_abm.rolling.siding import RollTrack
from station_abm.studies.hump_design.runners import WAGON_M, DesignRunners
from station_abm.trace.record import Vehicle

# The traffic is assumed.
_CUTS_IN_TRAIN = 28
_MEAN_WAGONS = 2  # in a cut
_MOST_WAGONS = 10
_EMPTY_SHARE = 0.35
_EMPTY_T = 23
_LOADED_T = 55, 90
_LEAST_FREE_SHARE = 0.4  # of a track, before a train


@dataclass
class HumpTrial:
    """What became of the cuts."""

    cuts: int = 0  # that rolled
    wagons: int = 0
    hard: int = 0  # coupled too fast
    gaps: int = 0  # stopped short
    gaps_m: float = 0
    strays: int = 0  # followed the cut ahead to the wrong track
    stops: int = 0  # of the hump, to keep two cuts apart or for want of room
    refused: int = 0  # would have stalled, rolled back or run away

    def share(self, cuts: int) -> float:
        """So many cuts as a share of all that rolled."""
        return cuts / max(self.cuts, 1)


def hump_trial(runners: DesignRunners) -> HumpTrial:
    """Hump as many cuts as the question asks for."""
    trains = _RandomTrains(runners)
    wanted = runners.question.trial_cuts
    for done in range(0, wanted, _CUTS_IN_TRAIN):
        waiting = trains.cuts(min(_CUTS_IN_TRAIN, wanted - done))
        while waiting:
            waiting = trains.hump(waiting)
    return trains.trial


class _RandomTrains:
    def __init__(self, runners: DesignRunners) -> None:
        self.trial = HumpTrial()
        self._runners = runners
        self._chance = stream(runners.question.seed, "hump trial")
        self._numbers = count(1)

    def cuts(self, wanted: int) -> list[HumpedCut]:
        """Neighbours go to different tracks, if there are two."""
        cuts: list[HumpedCut] = []
        tracks = list(self._runners.routes)
        for _ in range(wanted):
            others = [track for track in tracks if not cuts or track != cuts[-1].track] or tracks
            cuts.append(self._cut(others[self._chance.integers(len(others))]))
        return cuts

    def _cut(self, track: str) -> HumpedCut:
        fitting = int(_LEAST_FREE_SHARE * self._runners.routes[track].track.length_m / WAGON_M)
        size = min(self._chance.geometric(1 / _MEAN_WAGONS), _MOST_WAGONS, max(fitting, 1))
        mass_t = _EMPTY_T if self._chance.random() < _EMPTY_SHARE else self._chance.uniform(*_LOADED_T)
        wagons = [Vehicle(str(next(self._numbers)), WAGON_M, track, mass_t) for _ in range(size)]
        runner = runner_of(wagons, self._runners.still_air, self._runners.question.seed)
        return HumpedCut(runner, track, errors=cache(lambda retarder: float(self._chance.standard_normal())))

    def hump(self, cuts: Sequence[HumpedCut]) -> list[HumpedCut]:
        """Hump cuts until the hump has to stop, and give those that still wait."""
        free_m = {}
        for name, route in self._runners.routes.items():
            free_m[name] = max(self._chance.uniform(_LEAST_FREE_SHARE, 1) * route.track.length_m, WAGON_M)
        rolled = len(cuts)
        while True:
            descent = Descent(
                self._runners.still_air,
                self._runners.bowl.course,
                lambda track: RollTrack(free_m[track], is_empty=False),
            )
            try:
                descent.roll(cuts[:rolled])
                break
            except (TooClose, RollFault) as stop:
                rolled = min(stop.cut, rolled - 1)
        self._count(descent, cuts)
        if not rolled:  # not even with the hump to itself
            self.trial.refused += 1
            return list(cuts[1:])
        self.trial.stops += rolled < len(cuts)
        return list(cuts[rolled:])

    def _count(self, descent: Descent, cuts: Sequence[HumpedCut]) -> None:
        trial = self.trial
        for rolled, humped in zip(descent.cuts, cuts, strict=False):
            trial.cuts += 1
            trial.wagons += round(humped.runner.length_m / WAGON_M)
            trial.hard += rolled.coupling_kmh > HARD_KMH
            trial.gaps += rolled.gap_m > GAP_M
            trial.gaps_m += rolled.gap_m
            trial.strays += rolled.track.name != humped.track

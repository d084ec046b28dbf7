"""The keys of a scenario that set the pace of shunting. A record of sorting and making up tells of them."""

from abc import ABC, abstractmethod
from statistics import median
from typing import Any

from station_abm.scenario.station import PreparedStation
from station_abm.studies.station.check.comparison import Comparison, Stage, is_biased
from station_abm.studies.station.check.events import ARRIVAL, DEPARTURE
from station_abm.studies.station.check.matching import CoursePair

_SORTING = Stage(ARRIVAL, "sort_start", "sort_end")
_MAKING_UP = Stage(DEPARTURE, "make_up_start", "made_up")


class ShuntingPace(ABC):
    """A search for one figure, with which shunting takes the longer the greater it is.

    How much longer only a run can tell, so each guess is drawn through the two best runs so far.
    """

    key: str
    _least: float
    _most: float

    def __init__(self) -> None:
        self._ratios: dict[float, float] = {}  # the model's time over the record's, by the figure tried

    def stages(self, comparison: Comparison) -> dict[Stage, list[CoursePair]]:
        """The stages of shunting that the record has, with their pairs."""
        timed = self._timed_stages(has_a_hump=comparison.station.admission.routing.plan.bowl is not None)
        return {stage: comparison.stages[stage] for stage in timed if stage in comparison.stages}

    def value_in(self, station: PreparedStation) -> Any:
        """What the key holds, as it would be typed."""
        return self._typed(self._figure(station), station)

    def is_wrong(self, comparison: Comparison) -> bool:
        """Whether the model is quicker or slower than the record by more than chance explains."""
        errors_min = []
        for stage, pairs in self.stages(comparison).items():
            errors_min += [(stage.length_s(model) - stage.length_s(record)) / 60 for record, model in pairs]
        return is_biased(errors_min)

    def better_value(self, comparison: Comparison) -> Any:
        """The next guess, given one more run."""
        ratios = []
        for stage, pairs in self.stages(comparison).items():
            ratios += [
                max(60, stage.length_s(model)) / max(60, stage.length_s(record)) for record, model in pairs
            ]
        self._ratios[self._figure(comparison.station)] = median(ratios or [1])
        return self._typed(min(max(self._guess(), self._least), self._most), comparison.station)

    def _timed_stages(self, has_a_hump: bool) -> list[Stage]:
        """The stages whose length the key sets."""
        return [_MAKING_UP] if has_a_hump else [_SORTING, _MAKING_UP]

    def _guess(self) -> float:
        best, *others = sorted(self._ratios, key=lambda figure: abs(self._ratios[figure] - 1))
        for other in others:
            slope = (self._ratios[other] - self._ratios[best]) / (other - best)
            if slope > 0:
                return best + (1 - self._ratios[best]) / slope
        return self._first_guess(best, self._ratios[best])

    @abstractmethod
    def _figure(self, station: PreparedStation) -> float: ...

    @abstractmethod
    def _typed(self, figure: float, station: PreparedStation) -> Any: ...

    @abstractmethod
    def _first_guess(self, figure: float, ratio: float) -> float: ...


class ShuntingSpeed(ShuntingPace):
    """One speed limit for all shunting. Its figure is the hours that a kilometre takes."""

    key = "timing.speed_kmh"
    _least = 1 / 60
    _most = 1 / 3

    def value_in(self, station: PreparedStation) -> Any:
        """The limit, or None if the usual ones apply."""
        return station.settings.timing.speed_kmh

    def _figure(self, station: PreparedStation) -> float:
        timing = station.settings.timing
        return 1 / (timing.speed_kmh or timing.limits.pushing_kmh)

    def _typed(self, figure: float, station: PreparedStation) -> Any:
        return round(1 / figure, 1)

    def _first_guess(self, figure: float, ratio: float) -> float:
        return figure / ratio**2  # about half of the time goes in running at the limit


class HumpingSpeed(ShuntingPace):
    """The speed at which a train goes over the crest. Its figure is the hours that a kilometre takes."""

    key = "timing.rolling.humping_kmh"
    _least = 1 / 12
    _most = 1

    def _timed_stages(self, has_a_hump: bool) -> list[Stage]:
        return [_SORTING] if has_a_hump else []

    def _figure(self, station: PreparedStation) -> float:
        return 1 / station.settings.timing.rolling.humping_kmh

    def _typed(self, figure: float, station: PreparedStation) -> Any:
        return round(1 / figure, 1)

    def _first_guess(self, figure: float, ratio: float) -> float:
        return figure / ratio


class ReversalTime(ShuntingPace):
    """The pause at each change of direction, which stands for all the standing that the norms leave out."""

    key = "timing.operations"
    _least = 0
    _most = 30

    def _figure(self, station: PreparedStation) -> float:
        return station.settings.timing.operations.reverse_min

    def _typed(self, figure: float, station: PreparedStation) -> Any:
        """The whole table, since a key set under `operations: none` would bring the standard one back."""
        operations = station.settings.timing.operations
        return operations.model_dump(exclude_defaults=True) | {"reverse_min": round(figure, 2)}

    def _first_guess(self, figure: float, ratio: float) -> float:
        return figure + 2 * (1 / ratio - 1)  # a locomotive reverses about every two minutes

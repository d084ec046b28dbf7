"""What a season's delays and closures cost, and which trains are protected."""

import re
from collections import defaultdict
from collections.abc import Iterable

from station_abm.errors import Problems, not_a_choice
from station_abm.files.schema import PlaceNamer
from station_abm.files.times import HOUR_S
from station_abm.line.plan import TimetabledTrain
from station_abm.line.record import Journey
from station_abm.scenario.line import PreparedLine

KEPT = "kept"
RETIME = "retime"
DIVERT = "divert"
CANCEL = "cancel"
_STOPPED_TO_LATE = 20  # how much worse it is to lose a protected train than to make it late


class SeasonTariff:
    """The scenario's prices, put on what happens to a train."""

    def __init__(self, prepared: PreparedLine, place: PlaceNamer) -> None:
        """Raises `InputError` if the scenario protects a train or a category that it doesn't have."""
        self._season = prepared.settings.season
        self._prices = prepared.settings.works
        self._protected = set(self._season.protected or ())
        self._check_protected(prepared, place("season", "protected"))
        self.on_time_s = self._season.on_time_min * 60
        dearest = max(
            self._prices.train_hour_cost,
            self._prices.diverted_train_cost,
            self._prices.window_hour_cost,
            self._season.cancelled_train_cost,
            self._season.timetabled_hour_cost,
            1,
        )
        self.breach = 1000 * dearest  # no saving makes up for a protected train that is late

    def is_protected(self, train: TimetabledTrain) -> bool:
        """Whether the scenario names a train, its number or its category."""
        return not self._protected.isdisjoint([train.name, train_number(train), train.category.name])

    def closing(self, closed_s: float) -> float:
        """The cost of a closure itself."""
        return closed_s / HOUR_S * self._prices.window_hour_cost

    def freight(self, lost_s: float, diverted: int = 0) -> float:
        """The cost of delaying and diverting trains that have no timetable."""
        return lost_s / HOUR_S * self._prices.train_hour_cost + diverted * self._prices.diverted_train_cost

    def fate(self, later_s: float, is_diverted: bool = False) -> str:
        """What must be done with a timetabled train that the works would make so much later."""
        if is_diverted:
            return DIVERT
        if later_s > self._season.cancel_min * 60:
            return CANCEL
        if later_s > self.on_time_s:
            return RETIME
        return KEPT

    def timetabled(self, later_s: float, fate: str) -> float:
        """The cost of that."""
        if fate == DIVERT:
            return self._prices.diverted_train_cost
        if fate == CANCEL:
            return self._season.cancelled_train_cost
        return later_s / HOUR_S * self._season.timetabled_hour_cost

    def penalty(self, train: TimetabledTrain, fate: str) -> float:
        """What keeps the search away from protected trains. It is no part of a plan's cost."""
        if fate == KEPT or not self.is_protected(train):
            return 0.0
        if fate == RETIME:
            return self.breach
        return _STOPPED_TO_LATE * self.breach

    def weight(self, train: TimetabledTrain, later_s: float, is_diverted: bool = False) -> float:
        """A timetabled train's cost and penalty together."""
        fate = self.fate(later_s, is_diverted)
        return self.timetabled(later_s, fate) + self.penalty(train, fate)

    def _check_protected(self, prepared: PreparedLine, place: str) -> None:
        trains = prepared.plan.timetable
        offered = [*dict.fromkeys(train.category.name for train in trains)]
        offered += dict.fromkeys(map(train_number, trains))
        known = {*offered, *(train.name for train in trains)}
        problems = Problems()
        for name in self._season.protected or ():
            if name not in known:
                problems.add(place, not_a_choice(name, offered))
        problems.check()


def train_number(train: TimetabledTrain) -> str:
    """Its name without the day."""
    return re.sub(r"/-?\d+$", "", train.name)


class TimetableIndex:
    """Tells which of a timetable's trains a journey is."""

    def __init__(self, trains: Iterable[TimetabledTrain]) -> None:
        self._by_start: dict[int, list[TimetabledTrain]] = defaultdict(list)
        for train in trains:
            self._by_start[round(train.at_s)].append(train)

    def train_of(self, journey: Journey) -> TimetabledTrain | None:
        """None for a train of the traffic. A name that was in use has got a number in brackets."""
        for train in self._by_start.get(round(journey.offered_s), ()):
            if journey.name == train.name or journey.name.startswith(f"{train.name} ("):
                return train
        return None

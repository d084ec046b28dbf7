"""Trains that wait outside and shunting that waits to be started, each recorded with its cause."""

from collections import deque
from collections.abc import Mapping

from station_abm.station.agents.state import StationState
from station_abm.station.agents.trains import Arrival
from station_abm.station.dispatching.needs import Need
from station_abm.station.trace import Spell


class EntranceQueue:
    """The trains outside one entrance. An overloaded station has thousands, so only changes are touched."""

    def __init__(self, state: StationState, entrance: str) -> None:
        self.trains: deque[Arrival] = deque()
        self._state = state
        self._entrance = entrance
        self._waits: deque[Spell] = deque()  # of the first trains

    def let_in(self) -> None:
        """The first train has been given a track."""
        self.trains.popleft()
        if self._waits:
            self._waits.popleft().end_s = self._state.model.now_s

    def hold(self, cause: str) -> None:
        """From now on, all the trains wait for this cause."""
        state = self._state
        while self._waits and self._waits[0].kind != cause:
            self._waits.popleft().end_s = state.model.now_s
        for index in range(len(self._waits), len(self.trains)):
            record = self.trains[index].record
            self._waits.append(
                state.begin(state.trace.waits, cause, self._entrance, record.name, record.wagons)
            )


class WaitingWork:
    """A need's wait goes on in the trace until its cause or its wagons change."""

    def __init__(self, state: StationState) -> None:
        self._state = state
        self._waits: dict[tuple[str, str, str, str, int], Spell] = {}

    def note(self, causes: Mapping[Need, str]) -> None:
        """These needs wait now, and no others."""
        state = self._state
        waits = {}
        for need, cause in causes.items():
            facts = cause, need.place, need.subject, need.wagons
            key = need.kind, *facts
            if key in self._waits:
                waits[key] = self._waits.pop(key)
            else:
                waits[key] = state.begin(state.trace.waits, *facts)
        for wait in self._waits.values():
            wait.end_s = state.model.now_s
        self._waits = waits

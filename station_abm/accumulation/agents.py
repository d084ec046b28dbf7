"""The `agents` engine: each wagon on the track is a Mesa agent, and a dispatcher sends the trains."""

from array import array
from collections import deque
from collections.abc import Generator

import numpy as np
import simpy

from station_abm.accumulation.arrivals import WagonArrivals
from station_abm.accumulation.record import AccumulationRecord
from station_abm.core.departures import Departures
from station_abm.core.model import Agent, Model
from station_abm.files.times import HOUR_S


class WaitingWagon(Agent):
    """It is an agent from its arrival to its departure. After that the record has all there is to know."""

    model: "AccumulationModel"

    def __init__(self, model: "AccumulationModel", index: int, arrived_s: float) -> None:
        super().__init__(model)
        self.index, self.arrived_s = index, arrived_s

    @property
    def name(self) -> str:
        return self.model.arrivals.name(self.index)

    @property
    def wait_h(self) -> float:
        return (self.model.now_s - self.arrived_s) / HOUR_S


class DepartureDispatcher(Agent):
    model: "AccumulationModel"

    def __init__(self, model: "AccumulationModel", departures: Departures) -> None:
        super().__init__(model)
        self.departures = departures
        self.track: deque[WaitingWagon] = deque()  # from the exit signal back
        self.leave_s, self.wagons = array("d"), array("q")  # of each train that has left

    def work(self) -> Generator[simpy.Event, None, None]:
        """Wakes when wagons come and when the policy may let a train go, until the run ends."""
        model, departures, track = self.model, self.departures, self.track
        coming_s, end_s = model.arrivals.times_s.data, model.arrivals.end_s
        now_s = previous_s = model.now_s
        come, total = sum(self.wagons), len(coming_s)
        while True:
            while come < total and coming_s[come] <= now_s:
                track.append(WaitingWagon(model, come, coming_s[come]))
                come += 1
            while wagons := departures.leaving(now_s, previous_s, len(track)):
                self._send(wagons)
                previous_s = now_s
            if now_s == end_s:
                return
            chance_s = departures.next_chance_s(now_s, previous_s, len(track))
            next_s = min(chance_s, coming_s[come] if come < total else end_s, end_s)
            yield model.clock.timeout(next_s - now_s)
            now_s = next_s

    def _send(self, wagons: int) -> None:
        for _ in range(wagons):
            self.track.popleft().remove()
        self.leave_s.append(self.model.now_s)
        self.wagons.append(wagons)


class AccumulationModel(Model):
    step_s = 600.0

    def __init__(self, arrivals: WagonArrivals, departures: Departures, seed: int = 0) -> None:
        super().__init__(seed, {"queue_wagons": "queue_wagons", "trains": "trains"})
        self.arrivals = arrivals
        self.dispatcher = DepartureDispatcher(self, departures)
        self.clock.process(self.dispatcher.work())

    @classmethod
    def at_the_end_of(cls, record: AccumulationRecord, seed: int) -> "AccumulationModel":
        """The model as it would stand after this run. Only the time since the last train is played."""
        model = cls(record.arrivals, record.departures, seed)
        model.dispatcher.leave_s.extend(record.leave_s.tolist())
        model.dispatcher.wagons.extend(record.wagons.tolist())
        model.clock = simpy.Environment(float(record.leave_s.max(initial=0)))
        model.clock.process(model.dispatcher.work())
        model.advance()
        return model

    @property
    def queue_wagons(self) -> int:
        return len(self.dispatcher.track)

    @property
    def trains(self) -> int:
        return len(self.dispatcher.wagons)

    def record(self) -> AccumulationRecord:
        dispatcher = self.dispatcher
        leave_s, wagons = np.array(dispatcher.leave_s, float), np.array(dispatcher.wagons, np.int64)
        return AccumulationRecord(self.arrivals, dispatcher.departures, leave_s, wagons)

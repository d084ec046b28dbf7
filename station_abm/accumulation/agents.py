"""The `agents` engine: each wagon on the track is a Mesa agent, and a dispatcher sends the trains."""

from array import array
from collections import deque

import numpy as np
import simpy

from station_abm.accumulation.arrivals import WagonArrivals
from station_abm.accumulation.record import AccumulationRecord
from station_abm.core.departures import Departures
from station_abm.core.model import Agent, Model, Process
from station_abm.files.times import HOUR_S


class WaitingWagon(Agent):
    """A wagon from its arrival to its departure. After that the record has all there is to know."""

    model: "AccumulationModel"

    def __init__(self, model: "AccumulationModel", index: int, arrived_s: float) -> None:
        super().__init__(model)
        self.index = index
        self.arrived_s = arrived_s

    @property
    def name(self) -> str:
        """Its name in the log, or else its number in the order of arrival."""
        return self.model.arrivals.name(self.index)

    @property
    def wait_h(self) -> float:
        """How long it has stood so far."""
        return (self.model.now_s - self.arrived_s) / HOUR_S


class DepartureDispatcher(Agent):
    """Takes arriving wagons on to the track, and sends a train whenever the policy lets one go."""

    model: "AccumulationModel"

    def __init__(self, model: "AccumulationModel", departures: Departures) -> None:
        super().__init__(model)
        self.departures = departures
        self.track: deque[WaitingWagon] = deque()  # from the exit signal back
        self.leave_s = array("d")  # of each train that has left
        self.wagons = array("q")  # likewise

    def work(self) -> Process[None]:
        """Wakes when wagons come and when the policy may let a train go, until the run ends."""
        model = self.model
        departures = self.departures
        track = self.track
        coming_s = model.arrivals.times_s.data  # indexed as plain floats, which is quicker than numpy's
        total = len(coming_s)
        end_s = model.arrivals.end_s
        now_s = model.now_s
        previous_s = now_s
        come = sum(self.wagons)
        while True:
            while come < total and coming_s[come] <= now_s:
                track.append(WaitingWagon(model, come, coming_s[come]))
                come += 1
            while wagons := departures.leaving(now_s, previous_s, len(track)):
                self._send(wagons)
                previous_s = now_s
            if now_s == end_s:
                return
            next_wagon_s = coming_s[come] if come < total else end_s
            chance_s = departures.next_chance_s(now_s, previous_s, len(track))
            next_s = min(chance_s, next_wagon_s, end_s)
            yield model.clock.timeout(next_s - now_s)
            now_s = next_s

    def take_over(self, record: AccumulationRecord) -> None:
        """Count a record's trains as its own, so that its work begins after them."""
        self.leave_s.extend(record.leave_s.tolist())
        self.wagons.extend(record.wagons.tolist())

    def _send(self, wagons: int) -> None:
        for _ in range(wagons):
            self.track.popleft().remove()
        self.leave_s.append(self.model.now_s)
        self.wagons.append(wagons)


class AccumulationModel(Model):
    """One track on which wagons gather, and its dispatcher."""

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
        model.dispatcher.take_over(record)
        model.clock = simpy.Environment(float(record.leave_s.max(initial=0)))
        model.clock.process(model.dispatcher.work())
        model.advance()
        return model

    @property
    def queue_wagons(self) -> int:
        """How many wagons stand on the track."""
        return len(self.dispatcher.track)

    @property
    def trains(self) -> int:
        """How many trains have left."""
        return len(self.dispatcher.wagons)

    def record(self) -> AccumulationRecord:
        """The trains that have left so far."""
        leave_s = np.array(self.dispatcher.leave_s, float)
        wagons = np.array(self.dispatcher.wagons, np.int64)
        return AccumulationRecord(self.arrivals, self.dispatcher.departures, leave_s, wagons)

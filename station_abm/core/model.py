"""The Mesa model that all agents live in. One SimPy clock runs it from event to event."""

import math
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary

import mesa
import simpy

from station_abm.core.chance import stream


class Model(mesa.Model):
    step_s = 10.0  # what one `step()` advances; results don't depend on it

    def __init__(self, seed: int, reporters: Mapping[str, Any] | None = None) -> None:
        """`reporters` are what the data collector records beside the time, as Mesa takes them."""
        super().__init__(rng=int(stream(seed, "mesa").integers(2**31)))
        self.clock = simpy.Environment()
        self.datacollector = mesa.DataCollector(model_reporters={"time_s": "now_s", **(reporters or {})})

    @property
    def now_s(self) -> float:
        return float(self.clock.now)

    def step(self) -> None:
        """Advance by `step_s`, or to the end of the work, and collect data."""
        self.advance(self.now_s + self.step_s)

    def advance(self, until_s: float = math.inf) -> None:
        while self.clock.peek() < until_s:
            self.clock.step()
        self.running = self.clock.peek() < math.inf
        if self.running:
            self.clock.run(until_s)
        self.datacollector.collect(self)


class _Counters(WeakKeyDictionary[mesa.Model, Iterator[int]]):
    def __getitem__(self, model: mesa.Model) -> Iterator[int]:
        return self.setdefault(model, count(1))


class Agent(mesa.Agent):
    model: Model
    _ids = _Counters()  # Mesa 3.3 keeps its own counters, and with them every model, for ever

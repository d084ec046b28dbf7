"""The Mesa model that all agents live in. One SimPy clock runs it from event to event."""

import math
from collections.abc import Callable, Generator, Iterator, Mapping
from itertools import count
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import mesa
import simpy
from simpy.events import EventPriority

from station_abm.core.chance import stream
from station_abm.core.decision import Decision

Result = TypeVar("Result")
Process = Generator[simpy.Event, Any, Result]  # an agent's work: it yields whatever it waits for
Policy = Callable[[Decision[Any]], Any]  # answers a decision

_BEFORE_ALL_ELSE = EventPriority(-1)


class Model(mesa.Model):
    """A clock with agents on it. It runs until a dispatcher must choose, and is answered from outside.

    While it has a `policy`, that answers. Without one, `advance` returns at each `decision`.
    """

    step_s = 10.0  # what one `step()` advances; results don't depend on it

    def __init__(
        self,
        seed: int,
        reporters: Mapping[str, Any] | None = None,
        policy: Policy | None = None,
        start_s: float = 0.0,
    ) -> None:
        """`reporters` are what the data collector records beside the time, as Mesa takes them.

        A model that warms up before its first day has a negative `start_s`.
        """
        super().__init__(rng=int(stream(seed, "mesa").integers(2**31)))
        self.clock = simpy.Environment(start_s)
        self.datacollector = mesa.DataCollector(model_reporters={"time_s": "now_s", **(reporters or {})})
        self.policy = policy
        self._question: _OpenDecision | None = None

    @property
    def now_s(self) -> float:
        """The seconds since the run began."""
        return self.clock.now

    @property
    def decision(self) -> Decision[Any] | None:
        """The decision at which the clock stands still, if there is one."""
        if self._question is None:
            return None
        return self._question.decision

    def ask(self, decision: Decision[Any]) -> simpy.Event:
        """The event that a dispatcher yields to get the answer. Nothing else happens until then."""
        self._question = _OpenDecision(self.clock, decision)
        return self._question

    def answer(self, choice: Any) -> None:
        """Answer the open decision. The dispatcher acts on it when the model is next advanced."""
        if self._question is None:
            raise ValueError("no decision is open")
        self._question.answer(choice)
        self._question = None

    def step(self) -> None:
        """Advance by `step_s`, or to the end of the work, and collect data."""
        self.advance(self.now_s + self.step_s)

    def advance(self, until_s: float = math.inf) -> None:
        """Run up to `until_s`, to the end of the work, or to a decision that no policy answers."""
        clock = self.clock
        while self._question or clock.peek() < until_s:
            if self._question is None:
                clock.step()
            elif self.policy:
                self.answer(self.policy(self._question.decision))
            else:
                return
        self.running = clock.peek() < math.inf
        if self.running and until_s > clock.now:
            clock.run(float(until_s))
        self.datacollector.collect(self)


class _OpenDecision(simpy.Event):
    """A decision that waits for its answer."""

    def __init__(self, clock: simpy.Environment, decision: Decision[Any]) -> None:
        super().__init__(clock)
        self.decision = decision

    def answer(self, choice: Any) -> None:
        """As `succeed`, but ahead of the other events of this instant, which could outdate the answer."""
        self._ok = True
        self._value = choice
        self.env.schedule(self, _BEFORE_ALL_ELSE)


class _Counters(WeakKeyDictionary[mesa.Model, Iterator[int]]):
    def __getitem__(self, model: mesa.Model) -> Iterator[int]:
        return self.setdefault(model, count(1))


class Agent(mesa.Agent):
    """A Mesa agent that lets its model go once the run is dropped."""

    model: Model
    _ids = _Counters()  # Mesa 3.3 keeps its own counters, and with them every model, for ever

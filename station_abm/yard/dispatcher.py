"""The shunting dispatcher: asks its policy for the next step, books the route and gives the order."""

from collections.abc import Callable, Mapping
from functools import partial

import simpy

from station_abm.core.decision import Decision
from station_abm.core.model import Agent, Model, Process
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.trace.record import Failure, Operation, Trace
from station_abm.yard.interlocking import Booking, Interlocking
from station_abm.yard.locomotive import Locomotive

YardPolicy = Callable[[Decision[Yard]], Step | None]  # None: nothing more to give out now


class Dispatcher(Agent):
    def __init__(
        self,
        model: Model,
        trace: Trace,
        site: Site,
        yard: Yard,
        policy: YardPolicy,
        interlocking: Interlocking,
        locomotives: Mapping[str, Locomotive],
    ) -> None:
        super().__init__(model)
        self.yard = yard  # as it will be once every order given is carried out
        self.answers: list[Step] = []
        self._trace, self._site, self._policy = trace, site, policy
        self._interlocking = interlocking
        self._orders = {name: simpy.Store(model.clock) for name in locomotives}
        self._open = dict.fromkeys(locomotives, 0)  # orders given and not yet carried out
        for locomotive in locomotives.values():
            model.clock.process(self._supervise(locomotive))

    def give_out_work(self) -> None:
        """Decide until every locomotive has an order. After a refusal, no more are given."""
        trace = self._trace
        while not trace.failure and (idle := [name for name, orders in self._open.items() if not orders]):
            try:
                step = self._policy(Decision(self.model.now_s, "step", tuple(idle), self.yard))
                if step is None:
                    return
                move = work_out(self._site, self.yard, step)
            except Refusal as refusal:
                trace.failure = Failure(refusal.step.number, refusal.cause, refusal.path, refusal.vehicles)
                return
            self.yard = move.yard
            self.answers.append(step)
            self._open[step.locomotive] += 1
            self._orders[step.locomotive].put(self._interlocking.book(move))

    def _supervise(self, locomotive: Locomotive) -> Process[None]:
        while True:
            booking = yield self._orders[locomotive.name].get()
            yield from self._get_route(booking)
            yield from locomotive.carry_out(booking.move, partial(self._interlocking.release, booking))
            self._open[locomotive.name] -= 1
            self.give_out_work()

    def _get_route(self, booking: Booking) -> Process[None]:
        step, asked_s, holder = booking.move.step, self.model.now_s, self._interlocking.request(booking)
        yield booking.granted
        if holder and self.model.now_s > asked_s:
            wait = Operation(step.number, step.locomotive, "wait", asked_s, self.model.now_s, 0, (holder,))
            self._trace.operations.append(wait)

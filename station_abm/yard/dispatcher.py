"""A sorting's dispatcher: asks for the next step, books its route and gives the order."""

from collections.abc import Mapping

import simpy

from station_abm.core.decision import Decision
from station_abm.core.model import Agent, Process
from station_abm.interlocking.interlocking import Interlocking
from station_abm.interlocking.passage import Passage
from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.trace.record import Failure, Operation
from station_abm.yard.live import LiveYard
from station_abm.yard.locomotive import Locomotive


class Dispatcher(Agent):
    """Its decisions are of the kind `step`, and their state is a `Yard`.

    The answer is a `Step`; or None, if there is nothing more to give out now; or a `Refusal`, to stop.
    """

    def __init__(
        self, live: LiveYard, site: Site, interlocking: Interlocking, locomotives: Mapping[str, Locomotive]
    ) -> None:
        super().__init__(live.model)
        self.answers: list[Step] = []
        self._live = live
        self._site = site
        self._interlocking = interlocking
        self._locomotives = locomotives
        self._orders = {name: simpy.Store(self.model.clock) for name in locomotives}
        self._open = dict.fromkeys(locomotives, 0)  # orders given and not yet carried out
        self._last_move: Move | None = None
        self.wake()
        for locomotive in locomotives.values():
            self.model.clock.process(self._supervise(locomotive))

    @property
    def yard(self) -> Yard:
        """The yard as it will be once every order given is carried out."""
        if self._last_move and any(self._open.values()):
            return self._last_move.yard
        consists = {name: locomotive.consist for name, locomotive in self._locomotives.items()}
        return Yard(self._live.groups(self._live.cuts), consists, dict(self._interlocking.positions))

    def wake(self) -> None:
        """Look for locomotives without an order, in this instant."""
        self.model.clock.process(self._give_out_work())

    def _give_out_work(self) -> Process[None]:
        """Decide until every locomotive has an order. After a refusal, no more are given."""
        trace = self._live.trace
        while not trace.failure and not all(self._open.values()):
            idle = tuple(name for name, orders in self._open.items() if not orders)
            yard = self.yard
            answer = yield self.model.ask(Decision(self.model.now_s, "step", idle, yard))
            if answer is None:
                return
            try:
                self._order(answer, yard)
            except Refusal as refusal:
                trace.failure = Failure(refusal.step.number, refusal.cause, refusal.path, refusal.vehicles)

    def _order(self, answer: Step | Refusal, yard: Yard) -> None:
        if isinstance(answer, Refusal):
            raise answer
        self._last_move = work_out(self._site, yard, answer)
        self.answers.append(answer)
        self._open[answer.locomotive] += 1
        passage = Passage(self._interlocking.table, answer.locomotive)
        self._interlocking.book(passage, [self._last_move])
        self._orders[answer.locomotive].put(passage)

    def _supervise(self, locomotive: Locomotive) -> Process[None]:
        while True:
            passage = yield self._orders[locomotive.name].get()
            move = yield from self._get_route(passage)
            yield from locomotive.carry_out(move, passage)
            self._interlocking.finish(passage)
            self._open[locomotive.name] -= 1
            yield from self._give_out_work()

    def _get_route(self, passage: Passage) -> Process[Move]:
        asked_s = self.model.now_s
        holders: list[str] = []
        passage.on_held = holders.append
        move = yield self._interlocking.request(passage)
        if holders and self.model.now_s > asked_s:
            wait = Operation(
                move.step.number, passage.name, "wait", asked_s, self.model.now_s, 0, (holders[0],)
            )
            self._live.trace.operations.append(wait)
        return move

"""The shunting dispatcher: asks its policy for the next step, books the route and gives the order."""

from collections.abc import Callable, Mapping

from station_abm.core.decision import Decision
from station_abm.core.model import Agent, Model
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.trace.record import Failure, Trace
from station_abm.yard.interlocking import Interlocking
from station_abm.yard.locomotive import Locomotive

Policy = Callable[[Decision[Yard]], Step | None]  # None: nothing more to give out now


class Dispatcher(Agent):
    def __init__(
        self,
        model: Model,
        trace: Trace,
        site: Site,
        yard: Yard,
        policy: Policy,
        interlocking: Interlocking,
        locomotives: Mapping[str, Locomotive],
    ) -> None:
        super().__init__(model)
        self.yard = yard  # as it will be once every order given is carried out
        self.answers: list[Step] = []
        self._trace, self._site, self._policy = trace, site, policy
        self._interlocking, self._locomotives = interlocking, locomotives

    def give_out_work(self) -> None:
        """Decide until every locomotive has an order. After a refusal, no more are given."""
        trace = self._trace
        while not trace.failure and (
            idle := [name for name, each in self._locomotives.items() if not each.orders]
        ):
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
            self._locomotives[step.locomotive].take_order(self._interlocking.book(move), self.give_out_work)

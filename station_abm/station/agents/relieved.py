"""A transit train whose group is at its head, since the yard can't be worked from its tail.

Its locomotive goes on ahead to make room for the shunting, and another takes the train out.
"""

from collections.abc import Sequence

from station_abm.core.model import Process
from station_abm.shunting.move import Move
from station_abm.station.agents.through import ThroughTrain
from station_abm.station.inputs.waybills import Waybill


class RelievedTrain(ThroughTrain):
    """It comes in like any through train, and leaves like one that is made up here."""

    @property
    def work_end(self) -> str:
        """The end of its track from which it is shunted."""
        return self.way.head_end

    def come_in(self) -> Process[None]:
        """Run in and stop, and let its locomotive go."""
        yield from super().come_in()
        move = yield from self._route_for(self.model.now_s)
        yield from self._duty.carry_out(self._locomotive, move)
        self._locomotive.leave()

    def go_out(self) -> Process[None]:
        """Call a locomotive in time for the end of its stop, and leave."""
        self._change_engine()
        way = yield from self._way_out(self.work_end, self.passing.exit)
        early_s = self.record.due_out_s - way.moves[0].duration_s - self.model.now_s
        if early_s > 0:
            yield self.model.clock.timeout(early_s)
            way = yield from self._way_out(self.work_end, self.passing.exit)
        self._locomotive = yield from self._be_coupled(way, self._job("through", 0), self._on_let_go)
        self.record.set_out_s = self.model.now_s
        yield from self._duty.carry_out_all(self._locomotive)

    def _in_order(self, own: Sequence[Waybill], dropped: Sequence[Waybill]) -> list[Waybill]:
        return [*dropped, *own]

    def _short_of_the_post_m(self) -> float:
        """It leaves room for the wagons that it gains."""
        plan = self._state.plan
        spare_m = plan.lengths_m[self.way.track] - self._length_m
        return max(0, min(spare_m, self.passing.gain_wagons * plan.fleet.longest_m))

    def _moves_in(self) -> list[Move]:
        (coming_in,) = super()._moves_in()
        alone = coming_in.tasks[-1].path.part(0, self.engine.length_m)
        return [coming_in, self._move(self.passing.exit, [self._going_out(alone, 0)])]

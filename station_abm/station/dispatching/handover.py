"""Takes wagons over where a job has left them, and sees them through their next stage."""

from collections.abc import Callable, Sequence
from itertools import groupby
from operator import attrgetter

import simpy

from station_abm.core.model import Process
from station_abm.station.agents.fronts import CargoFront, LoadingPlan
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.agents.trains import Departure
from station_abm.station.dispatching.bowl_watch import BowlWatch
from station_abm.station.dispatching.needs import TO_CLEAR, GroupToAttach, Needs, TrackToClear
from station_abm.station.dispatching.orders import OrderedTrain
from station_abm.station.trace import TrainRecord
from station_abm.station.ways.admission import Transfer

_AT_REST_S = 0.01  # after its end, a cut has surely coupled to those that it touches


class Handover:
    """`on_departure` is told of each train that has left. `inbound` is the reception's."""

    def __init__(
        self,
        state: StationState,
        needs: Needs,
        loading: LoadingPlan,
        inbound: dict[str, Transfer],
        wake: Callable[[], None],
    ) -> None:
        self.fronts = {name: CargoFront(state, name, loading) for name in state.plan.fronts}
        self.on_departure: Callable[[TrainRecord], None] = lambda train: None
        self._state = state
        self._plan = state.plan
        self._needs = needs
        self._inbound = inbound
        self._wake = wake

    def take_over(self, train: OrderedTrain | GroupToAttach | None, track: str) -> None:
        """A job is done with a track. It may have made up a `train` there, or added to one."""
        if self._is_held_for_rolling_cuts(track):
            return
        wagons = self._state.stock.on(track)
        brought = [wagon for wagon in wagons if wagon.stage == "shunting"]
        if self._needs.watch:
            brought = self._without_strays(self._needs.watch, wagons, brought, track)
        if track in self._needs.to_clear and not any(wagon.stage in TO_CLEAR for wagon in wagons):
            self._is_cleared(track)
        if not brought:
            pass
        elif track in self._plan.destinations_on:
            self.leave_to_wait(brought, track)
        elif track in self._plan.front_on:
            self.have_worked(brought, track)
        elif isinstance(train, OrderedTrain):
            self.have_sent(train, brought, track)
        elif train:
            self._state.stock.advance(brought, "departure", track)
            train.attached.succeed()
        self._wake()

    def leave_to_wait(self, wagons: Sequence[StationWagon], track: str) -> None:
        """Wagons on their sorting track wait for their front or their train."""
        for destination, alike in groupby(wagons, attrgetter("destination")):
            stage = "to_place" if destination in self.fronts else "accumulation"
            self._state.stock.advance(list(alike), stage, track)

    def have_worked(self, wagons: Sequence[StationWagon], track: str) -> None:
        """Wagons stand at their front."""
        self._state.stock.advance(wagons, "front", track)
        self._state.model.clock.process(self._work_at_the_front(wagons, track))

    def have_sent(self, order: OrderedTrain, wagons: Sequence[StationWagon], track: str) -> None:
        """A train stands made up."""
        self._state.stock.advance(wagons, "departure", track)
        keeps_time = order.is_timetabled or self._plan.outbound[order.service.name].policy == "rigid"
        self._state.model.clock.process(
            self._see_off(Departure(self._state, order.record, track, keeps_time))
        )

    def _is_held_for_rolling_cuts(self, track: str) -> bool:
        """Hold a track until its last cut stands. The next train's cuts may follow before then."""
        state = self._state
        rolls = [roll for roll in state.live.rolling if roll.track == track]
        if not rolls:
            return False
        roll = max(rolls, key=attrgetter("end_s"))

        def release(rest: simpy.Event) -> None:
            if state.settling.get(track) is rest:
                del state.settling[track]
                del state.holders[track]
                state.has_changed()
                self.take_over(None, track)

        state.holders[track] = roll.locomotive
        state.settling[track] = state.model.clock.timeout(roll.end_s + _AT_REST_S - state.model.now_s)
        state.settling[track].callbacks.append(release)
        return True

    def _without_strays(
        self, watch: BowlWatch, wagons: Sequence[StationWagon], brought: list[StationWagon], track: str
    ) -> list[StationWagon]:
        """Those of the wagons just brought that belong on their track. The others are to be sorted again."""
        if track not in watch.post.bowl.ends:
            return brought
        watch.look_at(track)
        own = self._plan.destinations_on.get(track, ())
        strays = [wagon for wagon in brought if wagon.destination not in own]
        if strays:
            self._state.stock.advance(strays, "to_sort", track)
        to_sort = [wagon for wagon in wagons if wagon.stage == "to_sort"]
        if to_sort:  # they may lie deeper than before
            clearing = self._needs.to_clear.get(track, TrackToClear("", track, self._state.model.now_s))
            self._needs.to_clear[track] = clearing._replace(kind=watch.kind_of_job(track, to_sort))
        return [wagon for wagon in brought if wagon.destination in own]

    def _is_cleared(self, track: str) -> None:
        clearing = self._needs.to_clear.pop(track)
        if clearing.cleared:
            clearing.cleared.succeed()
        else:
            self._inbound.pop(track, None)

    def _work_at_the_front(self, wagons: Sequence[StationWagon], track: str) -> Process[None]:
        front = self.fronts[self._plan.front_on[track]]
        yield from front.work(wagons, track)
        if not self._needs.orders.send_back_whole(wagons, track):
            self._needs.to_clear[track] = TrackToClear("collect", front.name, self._state.model.now_s)
        self._wake()

    def _see_off(self, train: Departure) -> Process[None]:
        yield from train.leave(lambda track: self._wake())
        self.on_departure(train.record)

"""The cargo fronts, and the loading plan by which they call for empty wagons."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from station_abm.core.chance import stream
from station_abm.core.model import Agent, Process
from station_abm.files.times import DAY_S
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.inputs.settings import Front
from station_abm.station.trace import CallMet


class LoadingPlan:
    """Sends empty wagons to the fronts that have called for their type today."""

    def __init__(self, state: StationState) -> None:
        self._state = state
        self._sent: Counter[tuple[int, str, int]] = Counter()  # by day, front and line of its plan

    def offer(self, wagons: Sequence[StationWagon], source: str | None) -> None:
        """These have been worked at the front `source`; or with None, they have come in."""
        state = self._state
        day = int((state.model.now_s - state.plan.settings.start) // DAY_S)
        for front in state.plan.formation.callers(source):
            for line, call in enumerate(front.loading):
                wagon_type = state.plan.wagon_types.name_of(call.type)
                wanted = call.wagons_per_day - self._sent[day, front.name, line]
                empties = [wagon for wagon in wagons if self._can_be_sent(wagon, front, wagon_type)][:wanted]
                if not empties:
                    continue
                then = state.traffic.onward(front.name, "call", empties[0].name, mix=call.then)
                for _, alike in groupby(empties, attrgetter("destination")):
                    state.stock.redirect(list(alike), front.name, then)
                self._sent[day, front.name, line] += len(empties)
                state.trace.calls.append(CallMet(state.model.now_s, front.name, wagon_type, len(empties)))
                wagons = [wagon for wagon in wagons if wagon not in empties]

    def _can_be_sent(self, wagon: StationWagon, front: Front, wagon_type: str) -> bool:
        has_other_work = wagon.outbound or wagon.block_train
        if has_other_work or not wagon.waybill.is_empty or wagon.waybill.type != wagon_type:
            return False
        return wagon.destination == front.name or wagon.destination not in self._state.plan.fronts


class CargoFront(Agent):
    """Works the wagons placed on each of its tracks, all together."""

    def __init__(self, state: StationState, name: str, loading: LoadingPlan) -> None:
        super().__init__(state.model)
        self.name = name
        self._state = state
        self._given = state.plan.fronts[name]
        self._loading = loading
        self._hours = self._given.working_hours
        self._chance = stream(state.seed, "front", name)

    def work(self, wagons: Sequence[StationWagon], track: str) -> Process[None]:
        """Work the wagons, until they are ready to be collected. Outside its hours the work rests."""
        state = self._state
        facts = track, self.name, len(wagons)
        left_s = self._given.work.draw_s(len(wagons), self._chance)
        yield from state.crew_on_duty(*facts)
        for opens_s, closes_s in self._periods_from_now():
            yield from state.wait_until(opens_s, "front_hours", *facts)
            spent_s = min(left_s, closes_s - self.model.now_s)
            work = state.begin(state.trace.work, "cargo", *facts)
            yield self.model.clock.timeout(spent_s)
            work.end_s = self.model.now_s
            left_s -= spent_s
            if left_s <= 0:
                break
        self._load_or_unload(wagons)
        for then, alike in groupby(wagons, attrgetter("waybill.then")):
            state.stock.redirect(list(alike), then[0], then[1:])
        self._loading.offer(wagons, self.name)
        state.stock.advance(wagons, "to_collect", track)

    def _periods_from_now(self) -> Iterator[tuple[float, float]]:
        if self._hours == [(0, DAY_S)]:
            yield self.model.now_s, float("inf")
        midnight_s = self.model.now_s // DAY_S * DAY_S
        while True:
            for opens_s, closes_s in self._hours:
                if midnight_s + closes_s > self.model.now_s:
                    yield midnight_s + opens_s, midnight_s + closes_s
            midnight_s += DAY_S

    def _load_or_unload(self, wagons: Sequence[StationWagon]) -> None:
        for waybill, alike in groupby(wagons, attrgetter("waybill")):
            is_for_this_front = self._given.loads if waybill.is_empty else self._given.unloads
            if not is_for_this_front:
                continue
            worked = self._state.plan.wagon_types.worked(waybill, is_loaded=waybill.is_empty)
            for wagon in alike:
                wagon.waybill = worked
                if worked.mass_t != waybill.mass_t:
                    wagon.reweigh(worked.mass_t)

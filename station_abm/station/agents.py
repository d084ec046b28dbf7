"""The shunting locomotives and the cargo fronts. The dispatcher gives them work, and waits for its end."""

from collections.abc import Callable, Sequence

from station_abm.core.chance import stream
from station_abm.core.model import Agent, Process
from station_abm.shunting.state import Yard
from station_abm.station.duty import Duty
from station_abm.station.jobs import Trip, job_moves, tracks_of
from station_abm.station.policies import Offer
from station_abm.station.state import StationState
from station_abm.station.stock import StationWagon
from station_abm.station.trace import Spell
from station_abm.yard.locomotive import Locomotive


class Shunter(Locomotive):
    """Takes one job at a time, and goes back to its own track after each."""

    def __init__(self, state: StationState, name: str) -> None:
        engine = state.plan.engines[name]
        super().__init__(
            state.live, state.interlocking, engine, state.plan.home_path(name).part(0, engine.length_m)
        )
        self.lead: str | None = None  # from which it is working
        self.faults = 0  # disruptions that keep it out of service
        self._state = state

    @property
    def is_idle(self) -> bool:
        """Whether it could take a job."""
        return self.lead is None and not self.faults

    def take(
        self, offer: Offer, trips: Sequence[Trip], subject: str, on_let_go: Callable[[str], None]
    ) -> Duty:
        """Plan a job and take its tracks. Raises `Refusal` if the rules don't pass it."""
        state = self._state
        tracks = tracks_of(trips)
        reach = state.routing.reach
        closed = reach.closed_to(self.name, tracks)
        yard = Yard(
            state.live.groups(tracks), {self.name: self.consist}, state.interlocking.positions, closed
        )
        moves = job_moves(reach, offer.lead, yard, trips, state.next_step)
        for source in dict.fromkeys(trip.source for trip in trips):
            staying = {wagon.name for wagon in moves[-1].yard.wagons_on(source, "A")}
            taken = [wagon for wagon in state.stock.on(source) if wagon.name not in staying]
            state.stock.advance(taken, "shunting", source)
        self.lead = offer.lead
        job = Spell(offer.kind, self.name, subject, offer.wagons, self.model.now_s)
        return Duty(state, job, moves, is_train=False, on_let_go=on_let_go)

    def work(self, duty: Duty) -> Process[None]:
        """Do the job that it has taken."""
        move = yield from duty.route()
        yield from duty.carry_out(self, move)
        self.lead = None


class CargoFront(Agent):
    """Loads or unloads the wagons placed on its track, all together."""

    def __init__(self, state: StationState, name: str) -> None:
        super().__init__(state.model)
        self.name = name
        self.track = state.plan.front_tracks[name]
        self._state = state
        self._chance = stream(state.seed, "front", name)

    def work(self, wagons: Sequence[StationWagon]) -> Process[None]:
        """Work the wagons, until they are ready to be collected."""
        state = self._state
        duration_s = state.plan.fronts[self.name].work.draw_s(len(wagons), self._chance)
        yield from state.spend("cargo", self.track, self.name, len(wagons), duration_s)
        state.stock.send_on(wagons)
        state.stock.advance(wagons, "to_collect", self.track)

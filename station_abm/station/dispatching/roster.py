"""The shunting locomotives: which are idle, their breaks, and getting them out of each other's way."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count

import simpy

from station_abm.core.model import Process
from station_abm.files.times import DAY_S
from station_abm.station.agents.hump import HumpPost
from station_abm.station.agents.humper import Humper
from station_abm.station.agents.shunter import Shunter
from station_abm.station.agents.state import StationState
from station_abm.station.policies import Offer
from station_abm.track.path import EPS_M


class Roster:
    """`wake` has the dispatcher look at the station again."""

    def __init__(self, state: StationState, wake: Callable[[], None], post: HumpPost | None) -> None:
        engines = state.plan.settings.locomotives
        stabled: dict[str, Shunter] = {}
        for engine in reversed(engines):  # the first is in front
            if post and engine.name in state.plan.able["hump"]:
                stabled[engine.name] = Humper(state, engine, post)
            else:
                stabled[engine.name] = Shunter(state, engine)
        self.shunters = {engine.name: stabled[engine.name] for engine in engines}
        self._state = state
        self._wake = wake
        self._aside: set[str] = set()  # those that have left a shared track for one behind them
        # How often one has stood aside on each track, since the last job.
        self._tried: Counter[str] = Counter()
        self._home_events: dict[str, simpy.Event] = {}
        for engine in engines:
            shunter = self.shunters[engine.name]
            if shunter.status == "between":  # it starts on a lead, and takes the first job or gives way
                shunter.has_way_home()
            for start_s, end_s in engine.breaks:
                state.model.clock.process(self._breaks(shunter, start_s, (end_s - start_s) % DAY_S or DAY_S))

    def idle(self) -> list[Shunter]:
        """Those that could take a job."""
        return [
            shunter
            for shunter in self.shunters.values()
            if shunter.is_idle and shunter.name not in self._aside
        ]

    def supervise(self, shunter: Shunter) -> None:
        """Let a locomotive do the job that it has taken."""
        if shunter.name not in self._aside:
            self._tried.clear()
        self._state.model.clock.process(self._work(shunter))

    def send_the_rest_home(self) -> None:
        """Those that have ended a job, and have been given no other."""
        for shunter in self.shunters.values():
            if shunter.status == "between" and shunter.name not in self._aside and shunter.has_way_home():
                shunter.status = "returning"
                self._state.model.clock.process(self._go_home(shunter))

    def shut_in(self) -> list[Shunter]:
        """Those that could take a job, but for other locomotives in front of them on their track."""
        stabled = [shunter for shunter in self.shunters.values() if shunter.status == "stabled"]
        in_front_of = self._state.stabling.in_front_of
        return [shunter for shunter in stabled if in_front_of(shunter.name) and not shunter.stoppages]

    def make_way(self, offers: Sequence[Offer]) -> None:
        """Let out the locomotives that are shut in, and have these offers of work."""
        shut_in = [self.shunters[name] for name in dict.fromkeys(offer.locomotive for offer in offers)]
        needed = {track for offer in offers for track in offer.tracks}
        for name in list(self._aside):
            home = self.shunters[name].home
            if home not in self._state.holders and not any(shunter.home == home for shunter in shut_in):
                self._aside.remove(name)
        for shunter in shut_in:
            if not self._let_out(shunter, needed):
                self._aside -= {name for name in self._aside if self._is_aside_in_vain(name, shunter)}

    def _is_aside_in_vain(self, name: str, shut_in: Shunter) -> bool:
        return self.shunters[name].home == shut_in.home and shut_in.home not in self._state.holders

    def _let_out(self, shunter: Shunter, needed: set[str]) -> bool:
        """Send the outermost locomotive to an empty track, if there is one for each that is in the way."""
        state = self._state
        in_front = state.stabling.in_front_of(shunter.name)
        if not in_front:  # the last of them has just been sent off for another
            return True
        outermost = self.shunters[in_front[-1]]
        empty = filter(state.is_free, state.plan.work_tracks)
        free = [track for track in empty if state.reserved_m[track] < EPS_M]
        if not outermost.can_set_out or len(free) < len(in_front):
            return False
        free.sort(key=lambda track: (track not in state.plan.front_on, track in state.plan.destinations_on))
        free.sort(key=lambda track: track in needed)
        free += self._free_spurs()  # trains may bar the way to all the others
        free.sort(key=self._tried.__getitem__)  # it may have stood in the other's only way
        for track in free:
            if outermost.stand_aside(track, self._on_let_go):
                self._tried[track] += 1
                self._aside.add(outermost.name)
                self.supervise(outermost)
                return True
        return False

    def _free_spurs(self) -> list[str]:
        """The dead ends that have no use."""
        plan = self._state.plan
        in_use = {*plan.work_tracks, *plan.homes.values(), *plan.leads, *plan.entrances, *self._state.holders}
        spurs = [name for name, track in plan.layout.tracks.items() if len(plan.layout.entries(track)) == 1]
        return [name for name in spurs if name not in in_use and not plan.layout.rails[name].main]

    def _on_let_go(self, track: str) -> None:
        self._wake()

    def _work(self, shunter: Shunter) -> Process[None]:
        yield from shunter.work()
        self._wake()

    def _go_home(self, shunter: Shunter) -> Process[None]:
        yield from shunter.go_home()
        if shunter.name in self._home_events:
            self._home_events.pop(shunter.name).succeed()
        self._wake()

    def _breaks(self, shunter: Shunter, of_day_s: float, duration_s: float) -> Process[None]:
        """It ends the job that it has, and then takes the whole break on its own track."""
        state = self._state
        clock = state.model.clock
        for day in count():
            due_s = day * DAY_S + of_day_s
            if due_s < max(state.model.now_s, state.plan.settings.start):
                continue
            if due_s >= state.plan.settings.end_s:
                return
            yield clock.timeout(due_s - state.model.now_s)
            shunter.stoppages += 1
            while shunter.status != "stabled":
                yield self._home_events.setdefault(shunter.name, clock.event())
            spell = state.begin(state.trace.breaks, "break", shunter.name, "", 0)
            yield clock.timeout(duration_s)
            spell.end_s = state.model.now_s
            shunter.stoppages -= 1
            self._wake()

"""The hump while the station runs: who is on it, and who may have its tracks."""

from collections.abc import Callable

from station_abm.core.model import Agent, Process
from station_abm.station.agents.state import StationState
from station_abm.station.trace import Spell
from station_abm.station.ways.hump_ways import HumpWay

_SPARE_S = 300  # beside the humping itself, for pushing up to the crest


class HumpPost(Agent):
    """It lets one locomotive work on the hump at a time. `wake` has the dispatcher look at the station."""

    def __init__(self, state: StationState, wake: Callable[[], None]) -> None:
        super().__init__(state.model)
        assert state.plan.bowl
        self.bowl = state.plan.bowl
        self.user: str | None = None
        self.refused: set[str] = set()  # the tracks whose train the rules didn't pass, once it was coupled
        self._state = state
        self._wake = wake
        self._work: Spell | None = None
        self.model.clock.process(self._announce_openings())

    def opening_s(self, length_m: float) -> float:
        """When the hump is next open for long enough to hump so many metres of wagons."""
        humping_s = 3.6 * length_m / self._state.plan.timing.rolling.humping_kmh
        return self.bowl.hours.opening_s(self.model.now_s, humping_s + _SPARE_S)

    def why_not(self, length_m: float) -> str | None:
        """The cause for which no work may start on the hump now, if there is one."""
        if self.opening_s(length_m) > self.model.now_s:
            return "hump_closed"
        return "hump" if self.user else None

    def takes_in_advance(self, locomotive: str, track: str, way: HumpWay) -> bool:
        """Whether a locomotive couples to the train on a track before its turn, and can wait in the clear."""
        plan = self._state.plan
        consist_m = plan.engines[locomotive].length_m + self._state.live.length_m(track)
        return way.is_in_line and track not in self.refused and consist_m <= plan.lengths_m[track]

    def shuts(self, tracks: tuple[str, ...]) -> bool:
        """Whether one of some tracks is closed with the hump now."""
        if not self._state.plan.settings.hump.closes_tracks or self.bowl.ends.keys().isdisjoint(tracks):
            return False
        return self.bowl.hours.opening_s(self.model.now_s) > self.model.now_s

    def give_to(self, job: Spell) -> None:
        """A locomotive has its orders for the hump. No other gets any until it has done."""
        self.user = job.place
        self._work = self._state.begin(
            self._state.trace.hump_work, job.kind, job.place, job.subject, job.wagons
        )

    def take_back(self) -> None:
        """The locomotive has done. After a train, the hump rests for its pause."""
        assert self._work
        pause_min = self._state.plan.settings.hump.pause_min
        if pause_min and self._work.kind == "hump":
            self.model.clock.timeout(60 * pause_min).callbacks.append(lambda _: self._be_free())
        else:
            self._be_free()

    def _be_free(self) -> None:
        assert self._work
        self._work.end_s = self.model.now_s
        self.user = None
        self._tell_all()

    def _announce_openings(self) -> Process[None]:
        for _, opens_s in self.bowl.hours.closed_within(0):
            yield self.model.clock.timeout(opens_s - self.model.now_s)
            self._tell_all()

    def _tell_all(self) -> None:
        """The dispatcher hears first, so that a track can go to a trimming locomotive between two trains."""
        self._wake()
        self._state.has_changed()

"""All that a station's agents share while it runs."""

from collections import Counter
from collections.abc import Iterable

import simpy

from station_abm.core.model import Model, Process
from station_abm.core.open_hours import OpenHours
from station_abm.interlocking.granting import avoiding_traps
from station_abm.interlocking.interlocking import Interlocking
from station_abm.station.routing import Routing
from station_abm.station.stock import Stock
from station_abm.station.trace import Spell, StationTrace
from station_abm.yard.live import LiveYard


class StationState:
    """The live yard, its interlocking, the crews, and who holds each track."""

    def __init__(self, model: Model, usual: Routing, seed: int) -> None:
        plan = usual.plan
        self.model = model
        self.plan = plan
        self.seed = seed
        self.usual = usual
        self.routing = usual  # with the disruptions under way
        self.trace = StationTrace(plan.layout, plan.timing, entrances=frozenset(plan.entrances))
        self.live = LiveYard(model, self.trace)
        self.stock = Stock(self.live, self.trace, plan)
        self.interlocking = Interlocking(model.clock, self.trace, plan.route_table, avoiding_traps)
        self.holders: dict[str, str] = {}  # by track: the locomotive whose job has it
        self.inspectors = simpy.Resource(model.clock, plan.settings.inspection_crews)
        self.shifts = OpenHours(plan.settings.shift_changes)
        self.rerouted = model.clock.event()  # a track or a turnout is closed or opened
        self._out_of_use: Counter[tuple[str, str]] = Counter()  # by kind and name
        self._engine_names = set(plan.homes)

    @property
    def next_step(self) -> int:
        """The number of the next step that is booked."""
        return len(self.trace.steps) + 1

    def name_engine(self, train: str) -> str:
        """A name for a train's locomotive that no other has."""
        name = f"№ {train}"
        while name in self._engine_names:
            name += "′"
        self._engine_names.add(name)
        return name

    def is_free(self, track: str) -> bool:
        """Whether a track is empty, and no job holds it."""
        return not self.live.counts[track] and track not in self.holders

    def begin(self, spells: list[Spell], kind: str, place: str, subject: str, wagons: int) -> Spell:
        """Record that some work or a wait begins now."""
        spell = Spell(kind, place, subject, wagons, self.model.now_s)
        spells.append(spell)
        return spell

    def spend(self, kind: str, track: str, subject: str, wagons: int, duration_s: float) -> Process[None]:
        """Do some work on standing wagons. None starts during a change of shift."""
        opening_s = self.shifts.opening_s(self.model.now_s)
        if opening_s > self.model.now_s:
            self.begin(self.trace.waits, "shift", track, subject, wagons).end_s = opening_s
            yield self.model.clock.timeout(opening_s - self.model.now_s)
        work = self.begin(self.trace.work, kind, track, subject, wagons)
        yield self.model.clock.timeout(duration_s)
        work.end_s = self.model.now_s

    def record_count(self, track: str) -> None:
        """Record how many wagons stand on a track now."""
        self.trace.counts[track].append((self.model.now_s, self.live.counts[track]))

    def take_out_of_use(self, kind: str, name: str) -> None:
        """Keep new jobs off a track or a turnout."""
        self._out_of_use[kind, name] += 1
        self._reroute()

    def return_to_use(self, kind: str, name: str) -> None:
        """Undo one `take_out_of_use`."""
        self._out_of_use[kind, name] -= 1
        self._reroute()

    def _reroute(self) -> None:
        faults = list(+self._out_of_use)
        self.routing = self.usual
        if faults:
            self.routing = Routing(self.plan, _named("track", faults), _named("turnout", faults))
        self.rerouted.succeed()
        self.rerouted = self.model.clock.event()


def _named(wanted: str, faults: Iterable[tuple[str, str]]) -> list[str]:
    return [name for kind, name in faults if kind == wanted]

"""All that a station's agents share while it runs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import count

import simpy

from station_abm.core.model import Model, Process
from station_abm.core.open_hours import OpenHours
from station_abm.interlocking.granting import avoiding_traps
from station_abm.interlocking.interlocking import Interlocking
from station_abm.shunting.move import CannotRoll
from station_abm.station.agents.stabling import Stabling
from station_abm.station.agents.stock import Stock
from station_abm.station.trace import Spell, StationTrace
from station_abm.station.traffic import Traffic
from station_abm.station.ways.routing import Routing
from station_abm.texts import Text
from station_abm.yard.live import LiveYard


class StationState:
    """The live yard, its interlocking, the crews, and who holds each track."""

    def __init__(self, model: Model, usual: Routing, traffic: Traffic, seed: int) -> None:
        plan = usual.plan
        self.model = model
        self.plan = plan
        self.seed = seed
        self.traffic = traffic
        self.usual = usual
        self.routing = usual  # with the disruptions under way
        self.trace = StationTrace(plan.layout, plan.timing, entrances=frozenset(plan.entrances))
        self.live = LiveYard(model, self.trace)
        self.stock = Stock(self.live, self.trace, traffic.listed_numbers)
        self.stabling = Stabling(plan)
        self.interlocking = Interlocking(model.clock, self.trace, plan.route_table, avoiding_traps)
        self.holders: dict[str, str] = {}  # by track: the locomotive whose job has it
        # The tracks that a job has done with, but that stay held until the cuts on them have come to rest.
        self.settling: dict[str, simpy.Event] = {}
        self.reserved_m: dict[str, float] = defaultdict(float)  # by track, for wagons on their way
        self.crews = {name: simpy.Resource(model.clock, size) for name, size in plan.crews.items()}
        self.shifts = OpenHours(plan.settings.shift_changes)
        self.roll_faults: dict[str, Text] = {}  # the first cut that had to be set, for each kind of fault
        self.step_numbers = count(1)
        self._change: simpy.Event | None = None
        self._out_of_use: Counter[tuple[str, str]] = Counter()  # by kind and name
        self._engine_names = set(plan.homes)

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

    def free_through_tracks(self) -> frozenset[str]:
        """The working tracks that a locomotive could run through now."""
        return frozenset(filter(self.is_free, self.plan.through_tracks))

    def room_m(self, track: str, lead: str) -> float:
        """The length of the wagons that can still be set on a track from a lead."""
        plan = self.plan
        if plan.sets_deep:
            return self.live.free_at_end_m(track, plan.sites[lead].throat_ends[track])
        return plan.lengths_m[track] - self.live.length_m(track) - self.reserved_m[track]

    def next_change(self) -> simpy.Event:
        """The event of the next step that ends, or of the next track that is closed or opened."""
        if self._change is None:
            self._change = self.model.clock.event()
        return self._change

    def has_changed(self) -> None:
        """Wake those that wait for `next_change`."""
        if self._change is not None:
            self._change.succeed()
            self._change = None

    def begin(self, spells: list[Spell], kind: str, place: str, subject: str, wagons: int) -> Spell:
        """Record that some work or a wait begins now."""
        spell = Spell(kind, place, subject, wagons, self.model.now_s)
        spells.append(spell)
        return spell

    def wait_until(self, at_s: float, cause: str, track: str, subject: str, wagons: int) -> Process[None]:
        """Record a wait whose end is known, and wait it out."""
        if at_s > self.model.now_s:
            self.begin(self.trace.waits, cause, track, subject, wagons).end_s = at_s
            yield self.model.clock.timeout(at_s - self.model.now_s)

    def crew_on_duty(self, track: str, subject: str, wagons: int) -> Process[None]:
        """No work starts during a change of shift."""
        return self.wait_until(self.shifts.opening_s(self.model.now_s), "shift", track, subject, wagons)

    def note_fault(self, refusal: CannotRoll) -> None:
        """Remember a fault of the profile or the retarders, for which a cut is set instead."""
        if refusal.reason in ("stalls", "rolls_back", "runs_away"):
            cause = Text("Some cuts could not roll, and were set. The first: {cause}", cause=refusal.cause)
            self.roll_faults.setdefault(refusal.reason, cause)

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
        self.has_changed()


def _named(wanted: str, faults: Iterable[tuple[str, str]]) -> list[str]:
    return [name for kind, name in faults if kind == wanted]

"""The station behind the panel: it takes orders, keeps the locks, and records what the panel shows."""

from dataclasses import dataclass
from typing import NamedTuple

from station_abm.core.model import Model, Process
from station_abm.interlocking.route_locks import DARK, PASSED_BY_CALL_ON, RouteLocks, SetRoute
from station_abm.interlocking.sections import track_section
from station_abm.interlocking.signals import SignalRoute, StationSignal
from station_abm.texts import Text
from station_abm.training.game import Refused
from station_abm.training.panel.orders import PanelOrder, rule_of, slip
from station_abm.training.panel.plan import PanelPlan
from station_abm.training.panel.settings import PanelFailure

SETTING_S = 6  # the norm for a route set from a panel
CALL_ON_S = 60  # to make sure that the way is clear, and to tell the driver
# A cancelled route stays locked for as long as a movement that has seen its signal open may need to stop.
RELEASE_S, SHUNTING_RELEASE_S, TRAIN_RELEASE_S = 6, 60, 180
UNSEEN_S = 30  # an obstacle that is newer than this may not have been on the screen


class Indication(NamedTuple):
    """From this time on, the panel shows one thing in another state."""

    at_s: float
    kind: str  # section, signal or turnout
    name: str
    state: str
    route: SignalRoute | None = None  # along which a section is lit
    occupant: str = ""


@dataclass
class Outage:
    """A failure that has begun."""

    failure: PanelFailure
    start_s: float
    end_s: float


class PanelStation:
    """Its trains and shunting locomotives wait for its `changed` event, and look at their signals."""

    def __init__(self, plan: PanelPlan) -> None:
        self.plan = plan
        self.model = Model(0)
        self.locks = RouteLocks(plan.signalling)
        self.changed = self.model.clock.event()
        self.indications: list[Indication] = []
        self.outages: list[Outage] = []
        self.calls = 0  # how often something has come to need the dispatcher's attention
        self._shown: dict[tuple[str, str], Indication] = {}
        for failure in plan.settings.failures:
            self.fail(failure, plan.since_start_s(failure.time))
        self.indicate()

    def give(self, order: PanelOrder) -> None:
        """Carry out an order now. Raises `Refused`, and then has changed nothing."""
        if order.do == "cancel":
            self._cancel(self._signal(order))
        elif order.do in ("set", "call_on"):
            self._set(self.route_of(order), is_call_on=order.do == "call_on")
        self.indicate()

    def fail(self, failure: PanelFailure, start_s: float) -> None:
        """Have a failure begin at a time that is yet to come."""
        self.model.clock.process(self._outage(failure, start_s))

    def route_of(self, order: PanelOrder) -> SignalRoute:
        """The route that an order names. Raises `Refused` if the table has none."""
        route = self.plan.signalling.routes_from(self._signal(order)).get(order.track)
        if route is None:
            rule = Text(
                "no route leads from signal {name} to track {track}.", name=order.signal, track=order.track
            )
            raise slip(rule)
        return route

    def release_s(self, set_route: SetRoute) -> float:
        """How long a route would stay locked if it were cancelled now."""
        route = set_route.route
        before_signal = track_section(route.signal.track.name)
        if before_signal not in self.locks.occupied:
            return RELEASE_S
        return TRAIN_RELEASE_S if route.is_for_trains else SHUNTING_RELEASE_S

    def indicate(self) -> None:
        """Record whatever the panel now shows otherwise, and wake those who wait."""
        for indication in self._picture():
            key = indication.kind, indication.name
            before = self._shown.get(key)
            if before is None or before._replace(at_s=indication.at_s) != indication:
                self._shown[key] = indication
                self.indications.append(indication)
        self.changed.succeed()
        self.changed = self.model.clock.event()

    def _picture(self) -> list[Indication]:
        now_s = self.model.now_s
        locks = self.locks
        picture = [Indication(now_s, "turnout", name, lies) for name, lies in locks.positions.items()]
        for name, signal in self.plan.signalling.signals.items():
            picture.append(Indication(now_s, "signal", name, locks.aspect(signal)))
        sections = {
            each.name: self._released(each) for each in self._shown.values() if each.kind == "section"
        }
        for name, holder in locks.locked.items():
            state = "cancelled" if holder.is_cancelled else "locked"
            sections[name] = Indication(now_s, "section", name, state, holder.route)
        for cause, name in locks.failed:
            if cause == "track":
                sections[name] = Indication(now_s, "section", name, "occupied")
        for name, occupant in locks.occupied.items():
            sections[name] = Indication(now_s, "section", name, "occupied", occupant.route, occupant.name)
        return [*picture, *sections.values()]

    def _released(self, before: Indication) -> Indication:
        """How a section is shown once nothing holds it: along the route that it was last lit for."""
        return before._replace(at_s=self.model.now_s, state="released", occupant="")

    def _signal(self, order: PanelOrder) -> StationSignal:
        signal = self.plan.signalling.signals.get(order.signal)
        if signal is None:
            raise slip(Text("Choose a signal, and then the track on which the route ends."))
        return signal

    def _set(self, route: SignalRoute, is_call_on: bool) -> None:
        standing = self.locks.at_signal.get(route.signal.name)
        if standing and standing.route is route and not standing.is_cancelled:
            if not is_call_on or standing.is_call_on or self.locks.open_route(route.signal):
                raise slip(Text("this route is set already."))
            bars = self.locks.failures_on(route)
        else:
            bars = self.locks.bars(route)
        for bar in bars:
            if not (is_call_on and bar.cause in PASSED_BY_CALL_ON):
                was_shown = self.model.now_s - bar.since_s >= UNSEEN_S or bar.holder is not None
                raise Refused(
                    rule_of(bar), bar, is_violation=was_shown and bar.cause not in PASSED_BY_CALL_ON
                )
        if is_call_on and not bars:
            raise slip(Text("nothing has failed on this route. Set it in the usual way."))
        set_route = SetRoute(route, self.model.now_s, is_call_on)
        self.locks.lock(set_route)
        self.model.clock.process(self._clearing(set_route))

    def _clearing(self, set_route: SetRoute) -> Process[None]:
        yield self.model.clock.timeout(CALL_ON_S if set_route.is_call_on else SETTING_S)
        set_route.is_ready = True
        self.indicate()

    def _cancel(self, signal: StationSignal) -> None:
        set_route = self.locks.at_signal.get(signal.name)
        if set_route is None or set_route.is_cancelled:
            raise slip(Text("signal {name} has no route to cancel.", name=signal.name))
        if set_route.user:
            raise slip(
                Text("{name} has taken this route, and can't stop before the signal.", name=set_route.user)
            )
        set_route.is_cancelled = True
        self.model.clock.process(self._releasing(set_route, self.release_s(set_route)))

    def _releasing(self, set_route: SetRoute, after_s: float) -> Process[None]:
        yield self.model.clock.timeout(after_s)
        self.locks.release(set_route)
        self.calls += 1
        self.indicate()

    def _outage(self, failure: PanelFailure, start_s: float) -> Process[None]:
        clock = self.model.clock
        yield clock.timeout(start_s - clock.now)
        self.outages.append(Outage(failure, clock.now, clock.now + 60 * failure.minutes))
        place = failure.name if failure.kind == DARK else f"{failure.kind} {failure.name}"
        begun_s = self.locks.failed.setdefault((failure.kind, place), [])
        begun_s.append(clock.now)
        self.calls += 1
        self.indicate()
        yield clock.timeout(60 * failure.minutes)
        begun_s.pop()
        if not begun_s:
            del self.locks.failed[failure.kind, place]
        self.calls += 1
        self.indicate()

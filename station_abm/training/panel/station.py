"""The station behind the panel: it takes the orders to its signal box, and has its failures."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain, count

from station_abm.core.model import Model, Process
from station_abm.interlocking.granting import avoiding_traps
from station_abm.interlocking.interlocking import Interlocking
from station_abm.interlocking.sections import track_section
from station_abm.interlocking.signal_box import DARK, PASSED_BY_CALL_ON, RouteBar, SetRoute, SignalBox
from station_abm.interlocking.signal_routes import SignalRoute
from station_abm.interlocking.signals import StationSignal
from station_abm.texts import Text
from station_abm.trace.record import Trace
from station_abm.training.game import Refused
from station_abm.training.panel.driving import PANEL_TIMING
from station_abm.training.panel.lamps import Occupancy, PanelLamps
from station_abm.training.panel.orders import PanelOrder, rule_of, slip
from station_abm.training.panel.plan import PanelPlan
from station_abm.training.panel.settings import PanelFailure
from station_abm.yard.live import LiveYard

SETTING_S = 6  # the norm for a route set from a panel
CALL_ON_S = 60  # to make sure that the way is clear, and to tell the driver
# A cancelled route stays locked for as long as a movement that has seen its signal open may need to stop.
RELEASE_S, SHUNTING_RELEASE_S, TRAIN_RELEASE_S = 6, 60, 180
UNSEEN_S = 30  # an obstacle that is newer than this may not have been on the screen


@dataclass
class Outage:
    """A failure that has begun."""

    failure: PanelFailure
    start_s: float
    end_s: float


class PanelStation:
    """Its trains and shunting locomotives wait for its `changed` event, and look at their signals."""

    def __init__(self, plan: PanelPlan, is_shown: bool) -> None:
        """A run that only gives a forecast is not shown, and saves the work of its lamps."""
        self.plan = plan
        self.model = Model(0)
        self.trace = Trace(plan.layout, PANEL_TIMING, entrances=frozenset(plan.ways.entry_signals))
        self.live = LiveYard(self.model, self.trace)
        self.interlocking = Interlocking(self.model.clock, self.trace, plan.signalling.table, avoiding_traps)
        self.box = SignalBox(self.interlocking)
        self.lamps = PanelLamps(plan.signalling, self.box)
        self.track_circuits: list[Callable[[], Iterable[Occupancy]]] = []  # each finds one movement
        self.approaching_since_s: dict[str, float] = {}  # by train
        self.exits: dict[str, str] = {}  # of the trains that are here or approaching
        self.step_numbers = count(1)
        self.changed = self.model.clock.event()
        self.outages: list[Outage] = []
        self.calls = 0  # how often something has come to need the dispatcher's attention
        self._is_shown = is_shown
        for failure in plan.settings.failures:
            self.fail(failure, plan.since_start_s(failure.time))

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
        if not self.box.is_occupied(before_signal):
            return RELEASE_S
        return TRAIN_RELEASE_S if route.is_for_trains else SHUNTING_RELEASE_S

    def indicate(self) -> None:
        """Record whatever the panel now shows otherwise, and wake those who wait."""
        if self._is_shown:
            self.lamps.show(self.model.now_s, chain.from_iterable(find() for find in self.track_circuits))
        self.changed.succeed()
        self.changed = self.model.clock.event()

    def _signal(self, order: PanelOrder) -> StationSignal:
        signal = self.plan.signalling.signals.get(order.signal)
        if signal is None:
            raise slip(Text("Choose a signal, and then the track on which the route ends."))
        return signal

    def _set(self, route: SignalRoute, is_call_on: bool) -> None:
        set_route = self.box.at_signal.get(route.signal.name)
        if set_route and set_route.route is route and not set_route.is_cancelled:
            if not is_call_on or set_route.is_call_on or self.box.open_route(route.signal):
                raise slip(Text("this route is set already."))
            self._check_passable(self.box.failures_on(route), is_call_on)
        else:
            self._check_passable(self.box.bars(route), is_call_on)
            set_route = self.box.lock(route, next(self.step_numbers))
        set_route.is_call_on = is_call_on
        set_route.is_ready = False
        self.model.clock.process(self._clearing(set_route))

    def _check_passable(self, bars: list[RouteBar], is_call_on: bool) -> None:
        for bar in bars:
            needs_call_on = bar.cause in PASSED_BY_CALL_ON
            if not (is_call_on and needs_call_on):
                raise Refused(rule_of(bar), bar, is_violation=self._was_shown(bar) and not needs_call_on)
        if is_call_on and not bars:
            raise slip(Text("nothing has failed on this route. Set it in the usual way."))

    def _was_shown(self, bar: RouteBar) -> bool:
        """A route is the dispatcher's own doing. Only a failure or a train that approaches comes unasked."""
        if bar.holder:
            return True
        since_s = self.approaching_since_s.get(bar.occupant, bar.since_s)
        return self.model.now_s - since_s >= UNSEEN_S

    def _clearing(self, set_route: SetRoute) -> Process[None]:
        is_call_on = set_route.is_call_on
        yield self.model.clock.timeout(CALL_ON_S if is_call_on else SETTING_S)
        if set_route.is_call_on == is_call_on:  # else a call-on has been ordered since, and takes longer
            set_route.is_ready = True
            self.indicate()

    def _cancel(self, signal: StationSignal) -> None:
        set_route = self.box.at_signal.get(signal.name)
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
        self.box.release(set_route)
        self.calls += 1
        self.indicate()

    def _outage(self, failure: PanelFailure, start_s: float) -> Process[None]:
        clock = self.model.clock
        yield clock.timeout(start_s - clock.now)
        self.outages.append(Outage(failure, clock.now, clock.now + 60 * failure.minutes))
        place = failure.name if failure.kind == DARK else f"{failure.kind} {failure.name}"
        begun_s = self.box.failed.setdefault((failure.kind, place), [])
        begun_s.append(clock.now)
        self.calls += 1
        self.indicate()
        yield clock.timeout(60 * failure.minutes)
        begun_s.pop()
        if not begun_s:
            del self.box.failed[failure.kind, place]
        self.calls += 1
        self.indicate()

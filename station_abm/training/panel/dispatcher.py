"""The built-in dispatcher at a panel, which plays par and gives the hints."""

from station_abm.interlocking.signal_box import PASSED_BY_CALL_ON, SetRoute
from station_abm.interlocking.signal_routes import SignalRoute
from station_abm.training.panel.movers import WEIGHTS, Mover
from station_abm.training.panel.orders import PanelOrder
from station_abm.training.panel.run import PanelRun
from station_abm.training.panel.trains import PanelTrainAgent

# By its name, for how long before a passenger train is due a dispatcher keeps others off its way.
GUARDS_S = {"at once": 0, "careful": 240, "very careful": 420}
_AHEAD_S = 90  # a route is set this long before it is needed: time enough for a call-on
_BRAKING_S = 150  # the same, for a train that is to run through without slowing
_SOON_S = 900  # within which a train that is expected has a claim on the tracks that it can't do without


class PanelDispatcher:
    """Serves the weightiest movement first, sets no route too early, and keeps scarce tracks free."""

    def __init__(self, run: PanelRun, guard_s: float) -> None:
        self._run = run
        self._box = run.station.box
        self._guard_s = guard_s

    def next_order(self) -> PanelOrder | None:
        """What it would order now, if anything."""
        active = [mover for mover in self._run.movers if mover.errand and mover.state != "expected"]
        for set_route in self._box.at_signal.values():
            if self._is_useless(set_route):
                return PanelOrder(do="cancel", signal=set_route.route.signal.name)
        active.sort(key=lambda mover: (-WEIGHTS[mover.category], mover.ready_s))
        for mover in active:
            order = self._order_for(mover) if self._needs_a_route(mover) else None
            if order:
                return order
        return None

    def _is_useless(self, set_route: SetRoute) -> bool:
        """Whether the movement that is next at its signal can't take it, or none is on its way there."""
        if set_route.user or set_route.is_cancelled:
            return False
        route = set_route.route
        for mover in sorted(self._run.movers, key=lambda mover: mover.state == "expected"):
            if route.signal in mover.signals:
                return not mover.suits(route)
        return not any(other.route.onward == route.signal for other in self._box.at_signal.values())

    def _needs_a_route(self, mover: Mover) -> bool:
        left_s = mover.ready_s - self._run.model.now_s
        if mover.state == "running":
            is_running_through = isinstance(mover, PanelTrainAgent) and not mover.stop_s
            return is_running_through and left_s < _BRAKING_S
        return left_s < _AHEAD_S

    def _order_for(self, mover: Mover) -> PanelOrder | None:
        assert mover.errand
        for signal in mover.signals:
            standing = self._box.at_signal.get(signal.name)
            if standing:
                return self._call_on_if_failed(standing)
        ways = self._run.plan.ways.ways_from(mover.errand, mover.signals)
        fewest = min((len(way) for way in ways), default=0)
        usable = [way for way in ways if len(way) == fewest and self._may_take(mover, way)]
        if not usable:
            return None
        route = min(usable, key=lambda way: self._drawbacks(mover, way))[0]
        do = "call_on" if self._box.bars(route) else "set"
        return PanelOrder.model_validate({"do": do, "signal": route.signal.name, "track": route.track.name})

    def _call_on_if_failed(self, standing: SetRoute) -> PanelOrder | None:
        route = standing.route
        if standing.is_call_on or standing.is_cancelled or standing.user or not self._box.failures_on(route):
            return None
        return PanelOrder(do="call_on", signal=route.signal.name, track=route.track.name)

    def _may_take(self, mover: Mover, way: list[SignalRoute]) -> bool:
        if any(bar.cause not in PASSED_BY_CALL_ON for bar in self._box.bars(way[0])):
            return False
        if mover.category == "shunting" and self._box.is_occupied(way[-1].sections[-1]):
            return False  # it would only stand on the lead
        return mover.category == "passenger" or self._kept_for_passengers().isdisjoint(way[0].sections)

    def _kept_for_passengers(self) -> set[str]:
        """The next route of each passenger train that is nearly due at its signal, and could then have it."""
        kept: set[str] = set()
        for train in self._run.trains:
            left_s = train.ready_s + train.stop_s - self._run.model.now_s
            if train.category != "passenger" or not train.errand or not 0 < left_s < self._guard_s:
                continue
            ways = self._run.plan.ways.ways_from(train.errand, train.signals)
            clear = [way for way in ways if not self._box.is_occupied(way[0].sections[-1])]
            if clear:
                kept.update(min(clear, key=lambda way: way[0].is_diverging)[0].sections)
        return kept

    def _drawbacks(self, mover: Mover, way: list[SignalRoute]) -> tuple[float, ...]:
        """What speaks against a way, the gravest first."""
        route = way[0]
        is_shut_in = any(bar.cause == "turnout" for onward in way[1:] for bar in self._box.bars(onward))
        stands_there = isinstance(mover, PanelTrainAgent) and mover.train.stop_min > 0
        return (
            is_shut_in,
            self._claims_on(route.track.name, mover),
            bool(self._box.bars(route)),
            route.is_diverging != stands_there,
            route.berth_m,
        )

    def _claims_on(self, track: str, mover: Mover) -> float:
        """How badly the others that are to come need a track: most, if it is the only one for them."""
        claims = 0.0
        for other in self._run.trains:
            is_coming = other.state in ("expected", "approaching", "waiting") and other.errand is not None
            if other is mover or not is_coming or other.ready_s > self._run.model.now_s + _SOON_S:
                continue
            assert other.errand
            tracks = [way[0].track.name for way in self._run.plan.ways.ways_from(other.errand, other.signals)]
            if tracks == [track]:
                claims += WEIGHTS[other.category]
        for shunter in self._run.shunters:
            moves = shunter.shunter.moves[shunter.moves_done :]
            if shunter is not mover and moves and moves[0].to == track:
                claims += WEIGHTS[shunter.category]
        return claims

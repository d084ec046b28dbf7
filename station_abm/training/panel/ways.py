"""The routes by which a train or a shunting locomotive can reach its goal."""

from collections import deque
from collections.abc import Collection
from typing import NamedTuple

from station_abm.interlocking.signal_routes import Signalling, SignalRoute
from station_abm.interlocking.signals import ENTRY, StationSignal


class PanelErrand(NamedTuple):
    """Where a train or a shunting locomotive must get to, and what may be in its way."""

    goal: str
    length_m: float
    is_train: bool
    via: tuple[str, ...] | None = None  # it has yet to take one of these tracks, or any if there are none
    turns_back: bool = False  # a train leaves that track by the end at which it came

    def ends_its_way_in(self, route: SignalRoute) -> bool:
        """Whether a route leads to the track on which a train makes its stop."""
        if self.via is None or not (route.onward or self.turns_back):
            return False
        return not self.via or route.track.name in self.via

    def after(self, route: SignalRoute) -> "PanelErrand":
        """What is left of it at the end of a route."""
        if self.ends_its_way_in(route):
            return self._replace(via=None)
        return self


class PanelWays:
    """A way is a list of routes, each from where the last one ends. It keeps those that it has found."""

    def __init__(self, signalling: Signalling) -> None:
        self.signalling = signalling
        signals = signalling.signals.values()
        # By the tracks on which trains come and go. No shunting goes there.
        self.entry_signals = {signal.track.name: signal for signal in signals if signal.kind == ENTRY}
        self._ways: dict[tuple[PanelErrand, SignalRoute], list[SignalRoute]] = {}

    def way(self, errand: PanelErrand, first: SignalRoute) -> list[SignalRoute]:
        """The fewest routes that begin with this one and do an errand. None may do it."""
        if (errand, first) not in self._ways:
            self._ways[errand, first] = self._search(errand, first)
        return self._ways[errand, first]

    def ways_from(self, errand: PanelErrand, signals: Collection[StationSignal]) -> list[list[SignalRoute]]:
        """A way for each route from these signals by which an errand can be done."""
        routes = [route for signal in signals for route in self.signalling.routes_from(signal).values()]
        return [way for way in (self.way(errand, route) for route in routes) if way]

    def signals_after(self, errand: PanelErrand, route: SignalRoute) -> list[StationSignal]:
        """The signals by which a movement may go on from the end of a route, given its errand before it."""
        signals = self.signalling.on_track(route.track.name)
        if not errand.is_train:
            return signals
        if errand.turns_back and errand.ends_its_way_in(route):
            return [signal for signal in signals if signal != route.onward]
        return [route.onward] if route.onward else []

    def _search(self, errand: PanelErrand, first: SignalRoute) -> list[SignalRoute]:
        seen = {(errand, first)}
        queue = deque([(errand, [first])])
        while queue:
            before, way = queue.popleft()
            route = way[-1]
            left = before.after(route)
            if not self._may_take(errand, route):
                continue
            if route.track.name == errand.goal:
                if left.via is None:
                    return way
                continue  # a train can't go on from its exit
            for onward in self._routes_after(route, before):
                if (left, onward) not in seen:
                    seen.add((left, onward))
                    queue.append((left, [*way, onward]))
        return []

    def _may_take(self, errand: PanelErrand, route: SignalRoute) -> bool:
        if route.berth_m < errand.length_m:
            return False
        is_entrance = route.track.name in self.entry_signals
        if not errand.is_train:
            return not is_entrance
        return route.is_for_trains and (route.track.name == errand.goal or not is_entrance)

    def _routes_after(self, route: SignalRoute, errand: PanelErrand) -> list[SignalRoute]:
        signals = self.signals_after(errand, route)
        return [onward for signal in signals for onward in self.signalling.routes_from(signal).values()]

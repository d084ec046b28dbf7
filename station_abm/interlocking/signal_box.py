"""Where a person works the interlocking: routes set from signal to signal, what bars them, and the aspects.

It keeps no locks of its own. The `Interlocking` holds and releases every section, as it does for a station.
"""

from dataclasses import dataclass
from typing import NamedTuple

from station_abm.interlocking.interlocking import Interlocking
from station_abm.interlocking.passage import Passage
from station_abm.interlocking.sections import turnout_section
from station_abm.interlocking.signal_routes import SignalRoute
from station_abm.interlocking.signals import StationSignal
from station_abm.shunting.move import lying_otherwise

# Why a route can't be set.
LOCKED, OCCUPIED, PROTECTING = "locked", "occupied", "protecting"
STUCK, FALSELY_OCCUPIED, DARK, UNPROTECTED = "turnout", "track", "signal", "unprotected"
PASSED_BY_CALL_ON = (FALSELY_OCCUPIED, DARK, UNPROTECTED)


@dataclass(eq=False)
class SetRoute:
    """A route from the moment that it is ordered until its last section is released."""

    route: SignalRoute
    passage: Passage  # that holds its sections: its own, and then that of the movement which takes it
    is_call_on: bool = False  # its signal stays at stop, and a white light calls the driver past it
    is_ready: bool = False  # its turnouts are thrown
    user: str = ""  # who has accepted it, after which it can't be cancelled
    is_cancelled: bool = False  # its sections stay locked for a time


class RouteBar(NamedTuple):
    """What keeps a route from being set."""

    cause: str
    place: str  # a section, or the signal that has failed
    holder: SetRoute | None = None
    occupant: str = ""
    since_s: float = 0  # when a failure began


class SignalBox:
    """A route gets all its sections or none, and its flank turnouts with them."""

    def __init__(self, interlocking: Interlocking) -> None:
        self.interlocking = interlocking
        self.routes: list[SetRoute] = []
        self.at_signal: dict[str, SetRoute] = {}  # until a movement passes it, or the route is released
        self.failed: dict[tuple[str, str], list[float]] = {}  # when each began, by its cause and its place

    def bars(self, route: SignalRoute) -> list[RouteBar]:
        """All that keeps a route from being set, with what a call-on may pass at the end."""
        to_throw = lying_otherwise(route.all_positions, self.interlocking.positions)
        bars = self._held([*route.sections, *map(turnout_section, to_throw)])
        for turnout in to_throw:
            bars += self._protecting(turnout)
            if turnout in route.positions:
                bars += self._failure(STUCK, turnout_section(turnout))
        return bars + self.failures_on(route)

    def failures_on(self, route: SignalRoute) -> list[RouteBar]:
        """The failures that hold a route's signal at stop, even once the route is set."""
        if not self.failed:
            return []
        bars = self._failure(DARK, route.signal.name)
        for section in route.sections:
            bars += self._failure(FALSELY_OCCUPIED, section)
        for flank in route.flanks:
            if self.interlocking.positions[flank.name] != flank.position:
                stuck = self._failure(STUCK, turnout_section(flank.name))
                bars += [bar._replace(cause=UNPROTECTED) for bar in stuck]
        return bars

    def lock(self, route: SignalRoute, step: int) -> SetRoute:
        """Lock a route that nothing bars, and throw its turnouts. `step` numbers it in the trace."""
        from_the_post = route.path.part(route.signal.setback_m, route.path.length_m)
        passage = self.interlocking.reserve(route_name(route), step, from_the_post, frozenset(route.sections))
        to_throw = lying_otherwise(route.all_positions, self.interlocking.positions)
        working = [turnout for turnout in to_throw if (STUCK, turnout_section(turnout)) not in self.failed]
        self.interlocking.lay(passage, route.all_positions, working)
        set_route = self.at_signal[route.signal.name] = SetRoute(route, passage)
        self.routes.append(set_route)
        return set_route

    def release(self, set_route: SetRoute) -> None:
        """Let go of all that a cancelled route holds."""
        self.interlocking.give_up(set_route.passage)
        self.routes.remove(set_route)
        del self.at_signal[set_route.route.signal.name]

    def hand_over(self, set_route: SetRoute, passage: Passage) -> None:
        """Give a route to a movement, which must ask the interlocking for it in the same instant."""
        self.interlocking.give_up(set_route.passage)
        set_route.passage = passage

    def locked_for(self, set_route: SetRoute) -> list[str]:
        """The sections of a route that are not yet released."""
        sections = set_route.route.sections
        return [section for section in sections if self.interlocking.holds(set_route.passage, section)]

    def is_occupied(self, section: str) -> bool:
        """Whether a movement is on a section, or on its way there."""
        return any(
            passage.rest or passage.tasks for passage in self.interlocking.holders(frozenset([section]))
        )

    def open_route(self, signal: StationSignal | None) -> SetRoute | None:
        """The route into which a signal now lets a movement, if there is one."""
        set_route = self.at_signal.get(signal.name) if signal else None
        if not set_route or not set_route.is_ready or set_route.is_cancelled:
            return None
        if self.failures_on(set_route.route) and not (set_route.is_call_on or set_route.user):
            return None
        return set_route

    def aspect(self, signal: StationSignal) -> str:
        """What a signal shows. Yellow warns of a stop ahead, and two yellows of a diverging route."""
        set_route = self.open_route(signal)
        if not set_route:
            if (DARK, signal.name) in self.failed:
                return "dark"
            return signal.at_stop
        route = set_route.route
        if set_route.is_call_on:
            return "call-on"
        if not route.is_for_trains:
            return "white"
        if route.onward is None:
            return "green"
        if route.is_diverging:
            return "two-yellows"
        return "green" if self.open_route(route.onward) else "yellow"

    def _held(self, sections: list[str]) -> list[RouteBar]:
        holders = self.interlocking.holders(frozenset(sections))
        bars = []
        for section in dict.fromkeys(sections):
            for passage in holders:
                if self.interlocking.holds(passage, section):
                    bars.append(self._bar_of(passage, section))
        return bars

    def _bar_of(self, passage: Passage, section: str) -> RouteBar:
        for set_route in self.routes:
            if set_route.passage is passage and section in set_route.route.sections:
                return RouteBar(LOCKED, section, holder=set_route)
        return RouteBar(OCCUPIED, section, occupant=passage.name)

    def _protecting(self, turnout: str) -> list[RouteBar]:
        """A bar for each route whose flank a turnout guards as it lies."""
        bars = []
        for set_route in self.routes:
            for flank in set_route.route.flanks:
                guards = flank.name == turnout and flank.position == self.interlocking.positions[turnout]
                if guards and self.interlocking.holds(set_route.passage, turnout_section(flank.protects)):
                    bars.append(RouteBar(PROTECTING, turnout_section(turnout), holder=set_route))
        return bars

    def _failure(self, cause: str, place: str) -> list[RouteBar]:
        begun_s = self.failed.get((cause, place))
        return [RouteBar(cause, place, since_s=begun_s[0])] if begun_s else []


def route_name(route: SignalRoute) -> str:
    """A route by its two ends."""
    return f"{route.signal.name} → {route.track.name}"

"""Routes that a person sets from signal to signal: what they lock, what bars them, and what signals show."""

from dataclasses import dataclass
from typing import NamedTuple

from station_abm.interlocking.sections import turnout_section
from station_abm.interlocking.signals import SHUNTING, Signalling, SignalRoute, StationSignal

# Why a route can't be set.
LOCKED, OCCUPIED, STUCK, FALSELY_OCCUPIED, DARK = "locked", "occupied", "turnout", "track", "signal"
PASSED_BY_CALL_ON = (FALSELY_OCCUPIED, DARK)


@dataclass(eq=False)
class SetRoute:
    """A route from the moment that it is ordered until its last section is released."""

    route: SignalRoute
    set_s: float
    is_call_on: bool = False  # its signal stays at stop, and a white light calls the driver past it
    is_ready: bool = False  # its turnouts are thrown
    user: str = ""  # who has accepted it, after which it can't be cancelled

    is_cancelled: bool = False  # its sections stay locked for a time


class Occupant(NamedTuple):
    """Who is on a section."""

    name: str
    since_s: float
    route: SignalRoute | None  # by which it came


class RouteBar(NamedTuple):
    """What keeps a route from being set."""

    cause: str
    since_s: float
    place: str  # a section, or the signal that has failed
    holder: SetRoute | None = None
    occupant: str = ""


class RouteLocks:
    """A route gets all its sections or none. Each is released as the movement's tail leaves it."""

    def __init__(self, signalling: Signalling) -> None:
        self.positions = dict(signalling.layout.normal_positions)
        self.locked: dict[str, SetRoute] = {}  # by section
        self.occupied: dict[str, Occupant] = {}
        self.at_signal: dict[str, SetRoute] = {}  # until it is entered or released
        self.failed: dict[tuple[str, str], list[float]] = {}  # when each began, by its cause and its place

    def bars(self, route: SignalRoute) -> list[RouteBar]:
        """All that keeps a route from being set, with what a call-on may pass at the end."""
        bars = []
        for section in route.sections:
            holder = self.locked.get(section)
            occupant = self.occupied.get(section)
            if holder:
                bars.append(RouteBar(LOCKED, holder.set_s, section, holder=holder))
            elif occupant:
                bars.append(RouteBar(OCCUPIED, occupant.since_s, section, occupant=occupant.name))
        for turnout, position in route.positions.items():
            if self.positions[turnout] != position:
                bars += self._failure(STUCK, turnout_section(turnout))
        return bars + self.failures_on(route)

    def failures_on(self, route: SignalRoute) -> list[RouteBar]:
        """The failures that hold a route's signal at stop, even once the route is set."""
        if not self.failed:
            return []
        bars = self._failure(DARK, route.signal.name)
        for section in route.sections:
            bars += self._failure(FALSELY_OCCUPIED, section)
        return bars

    def lock(self, set_route: SetRoute) -> None:
        """Throw a route's turnouts, and lock its sections."""
        route = set_route.route
        self.positions.update(route.positions)
        self.locked.update(dict.fromkeys(route.sections, set_route))
        self.at_signal[route.signal.name] = set_route

    def release(self, set_route: SetRoute) -> None:
        """Let go of all that a cancelled route holds."""
        for section in set_route.route.sections:
            del self.locked[section]
        del self.at_signal[set_route.route.signal.name]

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
            return "blue" if signal.kind == SHUNTING else "red"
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

    def _failure(self, cause: str, place: str) -> list[RouteBar]:
        return [RouteBar(cause, since_s, place) for since_s in self.failed.get((cause, place), [])[:1]]

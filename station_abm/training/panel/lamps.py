"""The lamps of a panel: what they show of the interlocking, and a record of each change."""

from collections.abc import Iterable
from typing import NamedTuple

from station_abm.interlocking.signal_box import FALSELY_OCCUPIED, SignalBox
from station_abm.interlocking.signal_routes import Signalling, SignalRoute


class Indication(NamedTuple):
    """From this time on, the panel shows one thing in another state."""

    at_s: float
    kind: str  # section, signal or turnout
    name: str
    state: str
    route: SignalRoute | None = None  # along which a section is lit
    occupant: str = ""


class Occupancy(NamedTuple):
    """A section with a train or a locomotive on it."""

    section: str
    name: str
    route: SignalRoute | None  # by which it came


class PanelLamps:
    """They only show: nothing that is locked or moves depends on them."""

    def __init__(self, signalling: Signalling, box: SignalBox) -> None:
        self.indications: list[Indication] = []
        self._signals = signalling.signals
        self._box = box
        self._shown: dict[tuple[str, str], Indication] = {}

    def show(self, now_s: float, occupancies: Iterable[Occupancy]) -> None:
        """Record whatever the panel now shows otherwise."""
        positions = self._box.interlocking.positions
        picture = [Indication(now_s, "turnout", name, lies) for name, lies in positions.items()]
        for name, signal in self._signals.items():
            picture.append(Indication(now_s, "signal", name, self._box.aspect(signal)))
        for indication in [*picture, *self._sections(now_s, occupancies)]:
            key = indication.kind, indication.name
            before = self._shown.get(key)
            if before is None or before._replace(at_s=now_s) != indication:
                self._shown[key] = indication
                self.indications.append(indication)

    def _sections(self, now_s: float, occupancies: Iterable[Occupancy]) -> Iterable[Indication]:
        """One that nothing holds any more is shown along the route that it was last lit for."""
        sections = {}
        for before in self._shown.values():
            if before.kind == "section" and before.state != "released":
                sections[before.name] = Indication(now_s, "section", before.name, "released", before.route)
        for set_route in self._box.routes:
            state = "cancelled" if set_route.is_cancelled else "locked"
            for name in self._box.locked_for(set_route):
                sections[name] = Indication(now_s, "section", name, state, set_route.route)
        for cause, name in self._box.failed:
            if cause == FALSELY_OCCUPIED:
                sections[name] = Indication(now_s, "section", name, "occupied")
        for name, occupant, route in occupancies:
            sections[name] = Indication(now_s, "section", name, "occupied", route, occupant)
        return sections.values()

"""What the root causes of a run's delays are called."""

from station_abm.line.plan import LinePlan
from station_abm.line.record import MEETING, PORT, SLOWED, TRAFFIC, WINDOW, RootCause
from station_abm.report.line.words import CAUSE_COLOURS, CAUSE_NAMES
from station_abm.texts import Text

ROOT_KIND_NAMES = {
    WINDOW: Text("windows"),
    SLOWED: Text("temporary speed limits"),
    PORT: CAUSE_NAMES[PORT],
    MEETING: CAUSE_NAMES[MEETING],
    TRAFFIC: Text("other trains"),
}
ROOT_COLOURS = CAUSE_COLOURS | {TRAFFIC: "#8d99a6"}


class RootNames:
    """A window that the user has not named has only a number, so each is told with its place."""

    def __init__(self, plan: LinePlan) -> None:
        places: dict[str, dict[str, None]] = {}
        for window in plan.windows:
            places.setdefault(window.name, {})[plan.section_name(window.section)] = None
        for closure in plan.station_windows:
            places.setdefault(closure.name, {})[plan.stations[closure.station].name] = None
        self._places = {name: ", ".join(its_places) for name, its_places in places.items()}

    def place_of(self, name: str) -> str:
        """Where the windows of a name lie. It is empty for a speed limit that follows none."""
        return self._places.get(name, "")

    def of_works(self, name: str) -> str:
        """What a window together with its limit is called, or else a limit that follows none."""
        return self.of(RootCause(WINDOW if name in self._places else SLOWED, name))

    def of(self, root: RootCause) -> str:
        """The name of one root cause."""
        place = self.place_of(root.name)
        if root.kind == WINDOW:
            return Text("window {name}, {place}", name=root.name, place=place)
        if root.kind == SLOWED and place:
            return Text("window {name}: its speed limit, {place}", name=root.name, place=place)
        if root.kind == SLOWED:
            return Text("speed limit {name}", name=root.name)
        return ROOT_KIND_NAMES[root.kind]

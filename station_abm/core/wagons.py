"""Wagons, and the cuts that they are coupled into."""

from collections.abc import Iterable

from station_abm.core.model import Agent, Model
from station_abm.trace.record import Movement, Trace, Vehicle
from station_abm.track.path import Path


class RollingStock(Agent):
    """A vehicle on the layout. Its place and history are read from the trace, the only record of them."""

    def __init__(self, model: Model, trace: Trace, vehicle: Vehicle, place: Path) -> None:
        super().__init__(model)
        self.name, self.length_m = vehicle.name, vehicle.length_m
        self._trace = trace
        comes_later = model.clock.active_process is not None  # than the model is set up
        trace.enter(vehicle, place, model.now_s if comes_later else None)

    @property
    def place(self) -> Path:
        return self._trace.place(self.name, self.model.now_s)

    @property
    def track(self) -> str:
        return self._trace.track_under(self.name, self.model.now_s)

    @property
    def history(self) -> list[Movement]:
        return self._trace.rides(self.name)

    def leave(self) -> None:
        """Go off the layout, and out of the model."""
        self._trace.left_s[self.name] = self.model.now_s
        self.remove()


class Wagon(RollingStock):
    cut: "Cut"

    def __init__(self, model: Model, trace: Trace, vehicle: Vehicle, place: Path) -> None:
        super().__init__(model, trace, vehicle, place)
        self.destination = vehicle.destination


class Cut(Agent):
    """Wagons coupled together, in their order along the track."""

    def __init__(self, model: Model, wagons: Iterable[Wagon]) -> None:
        super().__init__(model)
        self.wagons: list[Wagon] = []
        self._take(wagons)

    def join(self, own: Wagon, other: Wagon) -> None:
        """Couple our end wagon `own` to `other`, an end wagon of another cut, and take that cut in."""
        theirs = other.cut
        if theirs is self or own not in self._ends() or other not in theirs._ends():
            raise ValueError(f"{own.name} and {other.name} are not free ends of two cuts")
        if self.wagons[-1] is not own:
            self.wagons.reverse()
        self._take(theirs.wagons if theirs.wagons[0] is other else theirs.wagons[::-1])
        theirs.remove()

    def split(self, kept: Wagon, parted: Wagon) -> "Cut":
        """Uncouple two neighbours. `parted` and the wagons beyond it become a new cut."""
        stays, goes = self.wagons.index(kept), self.wagons.index(parted)
        if abs(stays - goes) != 1:
            raise ValueError(f"{kept.name} and {parted.name} are not coupled to each other")
        at = max(stays, goes)
        first, second = self.wagons[:at], self.wagons[at:]
        self.wagons, gone = (first, second) if stays < goes else (second, first)
        return Cut(self.model, gone)

    def _ends(self) -> tuple[Wagon, Wagon]:
        return self.wagons[0], self.wagons[-1]

    def _take(self, wagons: Iterable[Wagon]) -> None:
        for wagon in wagons:
            wagon.cut = self
            self.wagons.append(wagon)

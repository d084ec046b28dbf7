"""Wagons, and the cuts that they are coupled into."""

from dataclasses import dataclass

from station_abm.core.model import Agent, Model
from station_abm.shunting.state import Group, length_of
from station_abm.trace.record import Movement, Trace, Vehicle
from station_abm.track.path import Path


@dataclass(slots=True)
class Footprint:
    """The track under coupled vehicles. A locomotive and its cut share one."""

    path: Path  # at their last standstill, in the order in which they are listed
    movement: Movement | None = None  # under way
    is_forward: bool = True  # whether that is in the direction of `path`

    def at(self, now_s: float) -> Path:
        """The track under them now."""
        if self.movement is None:
            return self.path
        tail_m = self.movement.travelled_m(now_s)
        return self._part(self.movement.path, tail_m)

    def stop(self) -> None:
        """Come to stand at the end of the movement."""
        assert self.movement
        self.path = self._part(self.movement.path, self.movement.length_m)
        self.movement = None

    def _part(self, swept: Path, tail_m: float) -> Path:
        part = swept.part(tail_m, tail_m + self.path.length_m)
        return part if self.is_forward else part.flipped()


class RollingStock(Agent):
    """A vehicle on the layout."""

    def __init__(self, model: Model, trace: Trace, vehicle: Vehicle) -> None:
        super().__init__(model)
        self.vehicle = vehicle
        self.name = vehicle.name
        self.length_m = vehicle.length_m
        self._trace = trace

    @property
    def place(self) -> Path:
        """The track under it now."""
        raise NotImplementedError

    @property
    def track(self) -> str:
        """The name of the rail under its middle."""
        return self.place.middle_rail().name

    @property
    def history(self) -> list[Movement]:
        """The movements that it has taken part in."""
        return self._trace.rides(self.name)


class Wagon(RollingStock):
    """A wagon. It is always in a cut, if only by itself, and is wherever that is."""

    cut: "Cut"

    def __init__(self, model: Model, trace: Trace, vehicle: Vehicle) -> None:
        super().__init__(model, trace, vehicle)
        self.destination = vehicle.destination

    @property
    def place(self) -> Path:
        """The track under it now."""
        ahead = self.cut.wagons[: self.cut.wagons.index(self)]
        from_m = sum(wagon.length_m for wagon in ahead)
        return self.cut.place.part(from_m, from_m + self.length_m)

    def reweigh(self, mass_t: float) -> None:
        """It has been loaded or unloaded."""
        self.vehicle = self.vehicle._replace(mass_t=mass_t)
        self.cut.vehicles = tuple([wagon.vehicle for wagon in self.cut.wagons])
        self._trace.masses_t[self.name].append((self.model.now_s, mass_t))


class Cut(Agent):
    """Wagons coupled together, in their order along the track. They fill the far end of its footprint."""

    def __init__(
        self, model: Model, wagons: list[Wagon], vehicles: tuple[Vehicle, ...], footprint: Footprint
    ) -> None:
        """`vehicles` are its `wagons` as the rules see them."""
        super().__init__(model)
        self.footprint = footprint
        self.wagons: list[Wagon] = []
        self.vehicles: tuple[Vehicle, ...] = ()
        self._take(wagons, vehicles)

    @property
    def place(self) -> Path:
        """The track under it now."""
        under = self.footprint.at(self.model.now_s)
        return under.part(under.length_m - length_of(self.vehicles), under.length_m)

    @property
    def group(self) -> Group:
        """A cut that stands by itself, as the rules see it."""
        return Group(self.footprint.path, self.vehicles)

    def list_from(self, wagon: Wagon) -> None:
        """List a standing cut from one of its end wagons on."""
        if wagon is self.wagons[0]:
            return
        if wagon is not self.wagons[-1]:
            raise ValueError(f"{wagon.name} is not at a free end of its cut")
        self.wagons.reverse()
        self.vehicles = self.vehicles[::-1]
        self.footprint = Footprint(self.footprint.path.flipped())

    def join(self, wagon: Wagon) -> None:
        """Couple our last wagon to an end wagon of another cut, and take that cut in."""
        other = wagon.cut
        if other is self:
            raise ValueError(f"{wagon.name} is in this cut already")
        other.list_from(wagon)
        self._take(other.wagons, other.vehicles)
        other.remove()

    def split(self, wagon: Wagon, footprint: Footprint) -> "Cut":
        """Uncouple in front of a wagon. It and those behind it become a new cut, on `footprint`."""
        index = self.wagons.index(wagon)
        parted = Cut(self.model, self.wagons[index:], self.vehicles[index:], footprint)
        del self.wagons[index:]
        self.vehicles = self.vehicles[:index]
        return parted

    def _take(self, wagons: list[Wagon], vehicles: tuple[Vehicle, ...]) -> None:
        for wagon in wagons:
            wagon.cut = self
        self.wagons += wagons
        self.vehicles += vehicles

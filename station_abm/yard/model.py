"""A yard as a Mesa model."""

from station_abm.core.model import Model
from station_abm.core.wagons import Cut, Wagon
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, lined_up
from station_abm.trace.record import Trace
from station_abm.yard.dispatcher import Dispatcher, YardPolicy
from station_abm.yard.interlocking import Interlocking
from station_abm.yard.locomotive import Locomotive


class YardModel(Model):
    def __init__(self, site: Site, yard: Yard, policy: YardPolicy, seed: int = 0) -> None:
        super().__init__(seed, {"movements": lambda model: len(model.trace.movements)})
        self.trace = Trace(site.layout, site.timing)
        self.interlocking = Interlocking(site.layout, self.clock)
        self.wagons: dict[str, Wagon] = {}
        self.locomotives = {
            name: Locomotive(self, self.trace, consist, self.wagons)
            for name, consist in yard.consists.items()
        }
        for groups in yard.groups.values():
            for group in groups:
                cut = Cut(
                    self, (Wagon(self, self.trace, *placed) for placed in lined_up(group.wagons, group.place))
                )
                self.wagons |= {wagon.name: wagon for wagon in cut.wagons}
        self.dispatcher = Dispatcher(
            self, self.trace, site, yard, policy, self.interlocking, self.locomotives
        )
        self.dispatcher.give_out_work()

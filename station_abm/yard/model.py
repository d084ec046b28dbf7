"""A single sorting as a Mesa model."""

from station_abm.core.model import Model, Policy
from station_abm.interlocking.granting import InBookedOrder
from station_abm.interlocking.interlocking import Interlocking
from station_abm.interlocking.route_table import RouteTable
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.trace.record import Trace
from station_abm.yard.dispatcher import Dispatcher
from station_abm.yard.live import LiveYard
from station_abm.yard.locomotive import Locomotive
from station_abm.yard.wagons import Wagon


class YardModel(Model):
    """Locomotives and wagons that start as `yard` has them, and a dispatcher."""

    def __init__(self, site: Site, yard: Yard, policy: Policy | None = None, seed: int = 0) -> None:
        super().__init__(seed, {"movements": lambda model: len(model.trace.movements)}, policy)
        layout = site.layout
        self.trace = Trace(layout, site.timing)
        self.interlocking = Interlocking(self.clock, self.trace, RouteTable(layout), InBookedOrder(layout))
        self.live = LiveYard(self, self.trace)
        self.wagons = self.live.wagons
        self.locomotives = {
            name: Locomotive(self.live, self.interlocking, consist.locomotive, consist.body)
            for name, consist in yard.consists.items()
        }
        for groups in yard.groups.values():
            for group in groups:
                wagons = [Wagon(self, self.trace, vehicle) for vehicle in group.wagons]
                self.live.stand(self.live.bring(wagons, group.place))
        self.dispatcher = Dispatcher(self.live, site, self.interlocking, self.locomotives)

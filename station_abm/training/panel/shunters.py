"""A shunting locomotive of a panel shift."""

from station_abm.core.model import Process
from station_abm.trace.record import Operation
from station_abm.training.panel.driving import shunting_drive
from station_abm.training.panel.movers import Mover
from station_abm.training.panel.settings import PanelShunter
from station_abm.training.panel.station import PanelStation
from station_abm.training.panel.ways import PanelErrand


class PanelShunterAgent(Mover):
    """It asks for each of its moves in turn, and reverses wherever it is sent."""

    def __init__(self, station: PanelStation, shunter: PanelShunter) -> None:
        """It stands in the middle of its track, and couples to its wagons as the shift begins."""
        super().__init__(station, shunter.name, "shunting", shunter.track, shunter.length_m)
        self.shunter = shunter
        self.moves_done = 0
        self.state = "idle"
        self.signals = station.plan.signalling.on_track(self.track)
        berth = station.plan.signalling.berth(self.track)
        from_m = (berth.length_m - self.length_m) / 2
        body = berth.part(from_m, from_m + self.length_m)
        self._come_onto(body)
        station.interlocking.stand(self._passage, body)
        if self._wagons:
            station.trace.operations.append(Operation(0, self.name, "couple", 0, 0))

    def work(self) -> Process[None]:
        """Make each move when it is due and the one before it is done."""
        assert self._locomotive
        for move in self.shunter.moves:
            self.state = "idle"
            self.ready_s = self.plan.since_start_s(move.time)
            yield from self._until(self.ready_s)
            self.errand = PanelErrand(move.to, self.length_m, is_train=False)
            while self.track != move.to:
                set_route = yield from self._route_when_open()
                self._accept(set_route)
                drive = shunting_drive(set_route, self._locomotive.footprint.path, self._wagons)
                yield from self._run(set_route, [drive])
            self.errand = None
            self.moves_done += 1
        self._become("done")

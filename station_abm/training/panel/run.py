"""One run of a panel shift: the station with all that moves in it."""

from station_abm.trace.audit import audit
from station_abm.trace.finding import Finding
from station_abm.training.panel.movers import WEIGHTS, Mover
from station_abm.training.panel.plan import PanelPlan
from station_abm.training.panel.shunters import PanelShunterAgent
from station_abm.training.panel.station import PanelStation
from station_abm.training.panel.trains import PanelTrainAgent


class PanelRun:
    """It stands at its model's present time."""

    def __init__(self, plan: PanelPlan, is_shown: bool = True) -> None:
        self.plan = plan
        self.station = PanelStation(plan, is_shown)
        self.model = self.station.model
        self.trains = [PanelTrainAgent(self.station, train) for train in plan.settings.trains]
        self.shunters = [PanelShunterAgent(self.station, shunter) for shunter in plan.settings.shunting]
        self.movers: list[Mover] = [*self.trains, *self.shunters]
        self.station.indicate()

    def audit(self) -> list[Finding]:
        """Whatever in its trace could not happen on a railway."""
        return audit(self.station.trace)

    @property
    def cost_min(self) -> float:
        """The minutes lost at signals so far, each movement's by its weight."""
        return sum(WEIGHTS[mover.category] * mover.delay_s() for mover in self.movers) / 60

    @property
    def share_done(self) -> float:
        """The share of the trains and the shunting moves that have reached their goals."""
        done = sum(train.state == "done" for train in self.trains)
        done += sum(shunter.moves_done for shunter in self.shunters)
        moves = sum(len(shunter.shunter.moves) for shunter in self.shunters)
        return done / (len(self.trains) + moves)

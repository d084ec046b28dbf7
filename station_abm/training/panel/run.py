"""One run of a panel shift: the station with all that moves in it."""

from station_abm.training.panel.movers import RUNNING_NORMS, Mover, PanelShunterAgent, PanelTrainAgent
from station_abm.training.panel.plan import PanelPlan
from station_abm.training.panel.station import PanelStation


class PanelRun:
    """It stands at its model's present time."""

    def __init__(self, plan: PanelPlan) -> None:
        self.plan = plan
        self.station = PanelStation(plan)
        self.model = self.station.model
        self.trains = [PanelTrainAgent(self.station, train) for train in plan.settings.trains]
        self.shunters = [PanelShunterAgent(self.station, shunter) for shunter in plan.settings.shunting]
        self.movers: list[Mover] = [*self.trains, *self.shunters]
        self.station.indicate()

    @property
    def cost_min(self) -> float:
        """The minutes lost at signals so far, each movement's by its weight."""
        return sum(RUNNING_NORMS[mover.category].weight * mover.delay_s() for mover in self.movers) / 60

    @property
    def share_done(self) -> float:
        """The share of the trains and the shunting moves that have reached their goals."""
        done = sum(train.state == "done" for train in self.trains)
        done += sum(shunter.moves_done for shunter in self.shunters)
        moves = sum(len(shunter.shunter.moves) for shunter in self.shunters)
        return done / (len(self.trains) + moves)

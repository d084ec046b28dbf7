"""The time of sorting a train on a lead, after Shmulevich and Starikov (2016)."""

from dataclasses import dataclass

from station_abm.norms.half_run import USUAL_TRACTION, Traction


@dataclass(frozen=True)
class SortingFormula:
    wagons: int
    cuts: int
    speed_kmh: float
    throat_m: float  # from the first points to the farthest clearance post
    train_m: float  # from the first points to the train
    wagon_m: float = 14
    traction: Traction = USUAL_TRACTION

    def time_s(self, parts: float) -> float:
        """T(x): the classic method's time with the train taken in `parts`."""
        alpha = self.traction.locomotive_s_per_kmh * self.speed_kmh / 2
        beta = 3.6 / self.speed_kmh
        gamma = self.traction.wagon_s_per_kmh * self.speed_kmh / 2
        per_part = alpha + beta * (self.train_m + self.wagon_m * self.wagons / 2)
        per_wagon_and_cut = beta * self.wagon_m + gamma
        return (
            2 * per_part * parts
            + gamma * self.wagons
            + per_wagon_and_cut * self.wagons * self.cuts / parts
            + 2 * (alpha + beta * self.throat_m) * self.cuts
        )

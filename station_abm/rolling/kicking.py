"""A kick: the consist speeds up and brakes, and the cut that was uncoupled beforehand rolls on."""

import math
from typing import NamedTuple

from station_abm.norms.physics import Traction
from station_abm.rolling.coasting import Coaster, RollState
from station_abm.rolling.cut import RollingCut
from station_abm.trace.motion import Piece

_CLEARING_MS = 1.0  # at which a kicked cut should pass its post, at least
_TRIES = 4


class Kicker(NamedTuple):
    """How a consist gains speed with its cut, and loses it without."""

    gaining_ms2: float
    braking_ms2: float

    @classmethod
    def of(cls, traction: Traction, wagons: int, kicked: int) -> "Kicker":
        """A consist of so many wagons that kicks some of them."""
        return cls(traction.rate_ms2(wagons), traction.rate_ms2(wagons - kicked))

    def run_m(self, speed_ms: float) -> float:
        """How far it runs in a kick."""
        return speed_ms**2 / 2 * (1 / self.gaining_ms2 + 1 / self.braking_ms2)

    def fastest_ms(self, room_m: float) -> float:
        """The hardest kick that fits into some room."""
        return math.sqrt(max(0, room_m) / self.run_m(1))

    def letting_go(self, speed_ms: float) -> RollState:
        """The moment at which it starts to brake."""
        return RollState(speed_ms / self.gaining_ms2, speed_ms**2 / (2 * self.gaining_ms2), speed_ms)

    def pieces(self, speed_ms: float) -> tuple[Piece, ...]:
        """Its motion."""
        return Piece(0, 0, 0, self.gaining_ms2), Piece(*self.letting_go(speed_ms), -self.braking_ms2)

    def duration_s(self, speed_ms: float) -> float:
        """How long a kick takes."""
        return speed_ms / self.gaining_ms2 + speed_ms / self.braking_ms2

    def kicked(self, coaster: Coaster, speed_ms: float) -> RollingCut:
        """The cut, as far as it is pushed."""
        free = self.letting_go(speed_ms)
        return RollingCut(coaster, 0, [Piece(0, 0, 0, self.gaining_ms2)], free, free)

    def speed_to_reach_ms(self, coaster: Coaster, goal_m: float, arrival_ms: float) -> float:
        """The kick that brings a cut to a place. Where it is let go depends on the speed, so we try again."""
        speed_ms = 0.0
        for _ in range(_TRIES):
            from_m = min(goal_m, self.letting_go(speed_ms).at_m)
            needed_ms = math.sqrt(coaster.square_needed(arrival_ms**2, from_m, goal_m, arrival_ms**2))
            speed_ms = (speed_ms + 2 * needed_ms) / 3 if speed_ms else needed_ms
        return speed_ms

    def speed_to_clear_ms(self, coaster: Coaster) -> float:
        """The gentlest kick that brings a cut safely past its post."""
        return self.speed_to_reach_ms(coaster, coaster.course.clear_m, _CLEARING_MS)

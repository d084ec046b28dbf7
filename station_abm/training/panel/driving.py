"""How a panel's trains and shunting locomotives run over a route, by the rules of speed of every model."""

import math

from station_abm.interlocking.signal_box import SetRoute
from station_abm.norms.physics import Traction
from station_abm.norms.timing import Timing
from station_abm.shunting.move import Drive
from station_abm.shunting.speed import TimedMotion, Timer, limits_along
from station_abm.trace.motion import quickest_pieces
from station_abm.trace.record import THROUGH
from station_abm.track.path import EPS_M, Path

DIVERGING_KMH, SHUNTING_KMH, CALL_ON_KMH = 40, 25, 20
TRAIN_KMH = {"passenger": 80, "freight": 60}
# With these, 800 m of freight train gain and lose 0.2 m/s², and 400 m of coaches 0.4. They are assumed.
PANEL_TIMING = Timing(speed_kmh=SHUNTING_KMH, traction=Traction(wagon_s_per_kmh=0.035))
_TIMER = Timer(PANEL_TIMING)


def signalled_kmh(set_route: SetRoute) -> float:
    """The most that a route's signal allows."""
    if set_route.is_call_on:
        return CALL_ON_KMH
    return DIVERGING_KMH if set_route.route.is_diverging else math.inf


def shunting_drive(set_route: SetRoute, body: Path, wagons: int) -> Drive:
    """The half-run of a consist that stands on `body`, until it is behind the signal that leads back."""
    route = set_route.route
    is_pushing = body.ways[0] == route.signal.way
    facing = body if is_pushing else body.flipped()
    path = Path(route.path.ways, facing.start_m, route.path.end_m - route.berth_m + body.length_m)
    length_m = path.length_m - body.length_m
    motion = _TIMER.half_run(path, length_m, wagons, min(SHUNTING_KMH, signalled_kmh(set_route)))
    return Drive("push" if is_pushing else "pull", motion.duration_s, path, length_m, is_pushing, motion)


class TrainRunning:
    """One train's run over one route, until its head is at the route's end."""

    def __init__(
        self, set_route: SetRoute, category: str, facing: Path, wagons: int, is_pushing: bool = False
    ) -> None:
        """`facing` is the track under it before the signal, from its tail to its head."""
        along = set_route.route.path
        self.path = Path(along.ways, facing.start_m, along.end_m)
        self._train_m = facing.length_m
        self._is_pushing = is_pushing
        self._limit_kmh = min(TRAIN_KMH[category], signalled_kmh(set_route))
        self._rate_ms2 = PANEL_TIMING.traction.rate_ms2(wagons)

    def most_at_the_start_kmh(self, end_kmh: float) -> float:
        """The highest speed at which it may enter the route, if it is to end that at a given one."""
        return _start_kmh(self.drive(self.path, math.inf, end_kmh))

    def to_a_stop(self, start_kmh: float) -> list[Drive]:
        """The drive up to where it must begin to brake, unless that is at once, and then its braking."""
        whole = self.drive(self.path, start_kmh, 0)
        pieces = list(whole.motion.pieces)
        braking = pieces.pop()
        while pieces and pieces[-1].acceleration_ms2 < 0:
            braking = pieces.pop()
        if braking.start_m < EPS_M:
            return [whole]
        braking_kmh = 3.6 * braking.speed_ms
        return [
            self.drive(self.path.part(0, self._train_m + braking.start_m), start_kmh, braking_kmh),
            self.drive(self.path.part(braking.start_m, self.path.length_m), braking_kmh, 0),
        ]

    def run_on(self, braking: Drive, most_kmh: float) -> float:
        """Change a braking that has yet to begin, to pass the signal ahead. Gives its speed there."""
        braking.motion = self.drive(braking.path, _start_kmh(braking), most_kmh).motion
        braking.duration_s = braking.motion.duration_s
        last = braking.motion.pieces[-1]
        return 3.6 * (last.speed_ms + last.acceleration_ms2 * (braking.duration_s - last.start_s))

    def drive(self, path: Path, start_kmh: float, end_kmh: float) -> Drive:
        """The quickest run over a part of its path, between speeds as near to these as the limits allow."""
        length_m = path.length_m - self._train_m
        limits = limits_along(path, length_m, self._limit_kmh)
        pieces, duration_s = quickest_pieces(limits, self._rate_ms2, start_kmh, end_kmh)
        motion = TimedMotion(duration_s, pieces, min(limit.speed_kmh for limit in limits))
        return Drive(THROUGH, duration_s, path, length_m, self._is_pushing, motion)


def _start_kmh(drive: Drive) -> float:
    return 3.6 * drive.motion.pieces[0].speed_ms

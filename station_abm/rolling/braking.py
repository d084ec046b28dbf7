"""How hard each retarder brakes a cut, and where a shunter lays his shoe."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from station_abm.norms.rolling import AXLES, SHOE
from station_abm.rolling.course import RetarderZone
from station_abm.rolling.cut import RollingCut
from station_abm.trace.record import Braking

Errors = Callable[[str], float]  # a standard normal error for each retarder's name, or for SHOE

_PLANNED_SHARE = 0.6  # of a later retarder's strength that is counted on; the rest mends errors
_CLEARING_MS = 0.5  # no cut is braked so hard that it would pass its post more slowly
_RUNNING_MS = 3.0  # nor so that it would leave a retarder among the turnouts more slowly
_HARDER_M = 0.1  # the energy height by which a cut is held back, at each try
_SKID = 170  # N/kN on the axle that rides a shoe
_WAGONS_FOR_A_SHOE = 4


class NotBefore(NamedTuple):
    """The cut should not have run `at_m` before `open_s`, because of one ahead."""

    at_m: float
    open_s: float


def no_error(name: str) -> float:
    """The `Errors` of brakes that are exact."""
    return 0


def pass_retarders(cut: RollingCut, aim_m: float, gates: Sequence[NotBefore], errors: Errors) -> None:
    """Roll a cut into its last retarder. Each is set so that the cut will couple gently at `aim_m`.

    The later ones do as much as they can, so that it is soon through the turnouts.
    All but the one on its own track brake harder if it would come to a gate too early.
    """
    coaster = cut.coaster
    zones = [_once_free(zone, cut) for zone in coaster.course.retarders]
    zones = [zone for zone in zones if cut.end.at_m <= zone.from_m < min(zone.to_m, aim_m)]
    planned = [_braking(zone, _PLANNED_SHARE * zone.retarder.height_m) for zone in zones]
    exits_m = [min(zone.to_m, aim_m) for zone in zones]
    wanted_squares = _exit_squares(cut, exits_m, aim_m, coaster.rolling.aim_kmh / 3.6, planned)
    least_squares = _exit_squares(cut, exits_m, coaster.course.clear_m, _CLEARING_MS, ())
    for index, zone in enumerate(zones):
        cut.coast_to(zone.from_m)
        later = planned[index + 1 :]
        if later:
            least_squares[index] = max(least_squares[index], _RUNNING_MS**2)
        height_to_leave_m = partial(_height_to_leave_m, cut, zone, exits_m[index], later)
        exit_ms = (
            math.sqrt(wanted_squares[index]) + errors(zone.retarder.name) * zone.retarder.error_kmh / 3.6
        )
        height_m = height_to_leave_m(max(least_squares[index], max(0, exit_ms) ** 2))
        next_m = zones[index + 1].to_m if later else coaster.course.clear_m
        ahead = [gate for gate in gates if zone.from_m < gate.at_m <= next_m]
        while _is_early(cut, _braking(zone, height_m), ahead):
            harder_m = min(height_to_leave_m(least_squares[index]), height_m + _HARDER_M)
            if harder_m <= height_m:
                break
            height_m = harder_m
        if height_m > 0:
            cut.brakings.append(_braking(zone, height_m))


def lay_shoe(cut: RollingCut, aim_m: float, errors: Errors) -> None:
    """Brake a cut that would come too fast with a shoe, as late as will do, but not before the post."""
    coaster = cut.coaster
    runner = coaster.runner
    first_m = max(cut.end.at_m, coaster.course.clear_m - runner.length_m)
    aim_square = (coaster.rolling.aim_kmh / 3.6) ** 2
    unbraked_square = coaster.square_ahead(cut.end.speed_ms**2, cut.end.at_m, aim_m, cut.brakings)
    spare_square = unbraked_square - aim_square
    if spare_square <= 0 or first_m >= aim_m:
        return
    shoes = math.ceil(runner.axles / AXLES / _WAGONS_FOR_A_SHOE)
    skid = _SKID * shoes / runner.axles
    from_m = max(first_m, aim_m - 1000 * coaster.height_m(spare_square) / skid)
    cut.coast_to(from_m)
    if 3.6 * cut.end.speed_ms > coaster.rolling.shoe_kmh:
        return
    grip = max(0, 1 + coaster.rolling.shoe_error * errors(SHOE))  # 1 is what the shunter reckons with
    height_m = skid * (aim_m - from_m) / 1000 * grip
    shoe = Braking(SHOE, from_m, aim_m, height_m)
    clear_m = coaster.course.clear_m
    lacking_square = _CLEARING_MS**2 - coaster.square_ahead(cut.end.speed_ms**2, from_m, clear_m, [shoe])
    if from_m < clear_m and lacking_square > 0:  # he takes the shoe out rather than leave the cut foul
        eased_m = coaster.height_m(lacking_square) * (aim_m - from_m) / (clear_m - from_m)
        shoe = shoe._replace(height_m=height_m - eased_m)
    if shoe.height_m > 0:
        cut.brakings.append(shoe)


def _once_free(zone: RetarderZone, cut: RollingCut) -> RetarderZone:
    """The front of a long cut passes unbraked, or it would fall back on the consist that pushed it."""
    from_m = max(zone.from_m, cut.free.at_m, cut.coaster.runner.length_m / 2)
    share = (zone.to_m - from_m) / (zone.to_m - zone.from_m)
    return RetarderZone(zone.retarder._replace(height_m=share * zone.retarder.height_m), from_m, zone.to_m)


def _braking(zone: RetarderZone, height_m: float) -> Braking:
    return Braking(zone.retarder.name, zone.from_m, zone.to_m, height_m)


def _height_to_leave_m(
    cut: RollingCut, zone: RetarderZone, exit_m: float, later: Sequence[Braking], square: float
) -> float:
    """How hard a retarder must brake, as far as it can, for a cut to leave it with this square of speed."""
    share = (exit_m - zone.from_m) / (zone.to_m - zone.from_m)  # that the cut gets through
    height_m = 0.0
    for _ in range(1 if later else 2):  # the air takes less from a braked cut, which the last must allow for
        brakings = [*cut.brakings, _braking(zone, height_m), *later]
        over = cut.coaster.square_ahead(cut.end.speed_ms**2, zone.from_m, exit_m, brakings) - square
        height_m = max(0, height_m + cut.coaster.height_m(over) / share)
    return min(height_m, zone.retarder.height_m)


def _exit_squares(
    cut: RollingCut, exits_m: Sequence[float], goal_m: float, goal_ms: float, planned: Sequence[Braking]
) -> list[float]:
    """The square of the speed at each retarder's exit with which the cut gets to a place at a speed."""
    least = goal_ms**2
    square = least
    squares = []
    for index in reversed(range(len(exits_m))):
        square = cut.coaster.square_needed(square, exits_m[index], goal_m, least, planned[index + 1 :])
        goal_m = min(goal_m, exits_m[index])
        squares.append(square)
    return squares[::-1]


def _is_early(cut: RollingCut, braking: Braking, gates: Sequence[NotBefore]) -> bool:
    """Whether the cut, braked so, would come to one of some gates before it opens."""
    moment = cut.end
    brakings = [*cut.brakings, braking]
    for gate in gates:
        if cut.start_s + moment.at_s < gate.open_s:
            _, moment = cut.coaster.coast(moment, gate.at_m, brakings)
            if moment.speed_ms and cut.start_s + moment.at_s < gate.open_s:
                return True
    return False

"""The norms for whole jobs on a lead or a hump, for m wagons in g cuts. See docs/norms.md."""

from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.norms.half_run import number
from station_abm.texts import Text

PUSHING_UP_MIN = 0.06  # for each wagon: closing the gaps after kicks, or trimming under a hump
UNCOUPLING_MIN = 3.2  # for each uncoupling in finishing a train
UNCOUPLING_WAGON_MIN = 0.2  # and for each wagon with each uncoupling
PUBLISHED_UNCOUPLINGS = 0.5  # those two are published for this many, and assumed for any other
GATHERING_MIN = 1.8  # for each track from which a pick-up train's groups are gathered
GATHERING_WAGON_MIN = 0.3  # and for each wagon that is moved in that
USABLE_SHARE = 0.97  # of a hump's day: hostile movements take the rest
DAY_MIN = 1440

_LEVEL_PERMILLE = 1.5  # a lead and a throat that fall less than this count as level
_STEEP_PERMILLE = 4
_STEEPEST_PERMILLE = 100


class BreakupCoefficients(NamedTuple):
    """The A and B of breaking a train up on a lead."""

    a_min: float  # for each cut
    b_min: float  # for each wagon
    is_assumed: bool = False  # of the usual size, but not read in a source

    def time_s(self, wagons: float, cuts: float) -> float:
        """60 (A g + B m)."""
        wagons, cuts = checked_train(wagons, cuts)
        return 60 * (self.a_min * cuts + self.b_min * wagons)


PUSHING_BACK = BreakupCoefficients(0.81, 0.40)  # on a level lead


def breakup_coefficients(gradient_permille: float = 0, kicks: bool = False) -> BreakupCoefficients:
    """A and B for a lead and a throat that fall this much towards the tracks."""
    fall_permille = number("gradient_permille", gradient_permille, least=-_STEEPEST_PERMILLE)
    if not kicks:  # they are published for the level, and a locomotive that holds on gains nothing by a fall
        return PUSHING_BACK._replace(is_assumed=fall_permille >= _LEVEL_PERMILLE)
    if fall_permille < _LEVEL_PERMILLE:
        return BreakupCoefficients(0.73, 0.34)
    if fall_permille <= _STEEP_PERMILLE:
        return BreakupCoefficients(0.41, 0.32, is_assumed=True)
    return BreakupCoefficients(0.34, 0.30, is_assumed=True)


def breakup_s(wagons: float, cuts: float, gradient_permille: float = 0, kicks: bool = False) -> float:
    """Seconds to break a train up on a lead, by kicks or by pushing back. Pushing up is left out.

    >>> round(breakup_s(65, 8, kicks=True) / 60, 2)
    27.94
    """
    return breakup_coefficients(gradient_permille, kicks).time_s(wagons, cuts)


def pushing_up_s(wagons: float, wagon_min: float = PUSHING_UP_MIN) -> float:
    """Seconds to close the gaps that a train's cuts have left."""
    return 60 * wagon_min * number("wagons", wagons, least=0)


def finishing_s(
    wagons: float,
    uncouplings: float,
    uncoupling_min: float = UNCOUPLING_MIN,
    wagon_min: float = UNCOUPLING_WAGON_MIN,
) -> float:
    """Seconds to finish a train of one group, which needs so many uncouplings on average."""
    wagons = number("wagons", wagons, least=0)
    uncouplings = number("uncouplings", uncouplings, least=0)
    return 60 * uncouplings * (uncoupling_min + wagon_min * wagons)


def gathering_s(wagons: float, groups: float) -> float:
    """Seconds to gather the groups of a pick-up train, once it has been broken up."""
    wagons = number("wagons", wagons, least=0)
    groups = number("groups", groups, least=1)
    moved_wagons = wagons * (groups - 1) / groups
    return 60 * (GATHERING_MIN * (groups - 1) + GATHERING_WAGON_MIN * moved_wagons)


def humping_s(wagons: float, cuts: float, speed_kmh: float, wagon_m: float = 14) -> float:
    """Seconds to push a train over the crest. It ends when the middle of the last cut is there.

    >>> round(humping_s(57, 28, 7.44, wagon_m=15) / 60, 2)
    6.77
    """
    wagons, cuts = checked_train(wagons, cuts)
    train_m = wagons * number("wagon_m", wagon_m, least=1)
    return 3.6 * train_m / number("speed_kmh", speed_kmh, least=0.1) * (1 - 1 / (2 * cuts))


def hump_capacity(
    wagons: float, interval_s: float, breaks_s: float = 0, share: float = USABLE_SHARE
) -> float:
    """The wagons a day of a hump that takes one train in each interval."""
    working_s = 60 * DAY_MIN * share - number("breaks_s", breaks_s, least=0)
    return max(working_s, 0) * number("wagons", wagons, least=0) / number("interval_s", interval_s, least=1)


def checked_train(wagons: float, cuts: float) -> tuple[float, float]:
    """The numbers of wagons and cuts. Raises `InputError` if no train could have them."""
    wagons = number("wagons", wagons, least=1)
    cuts = number("cuts", cuts, least=1)
    if cuts > wagons:
        cause = Text("{count} wagons can't make {cuts} cuts. Lower cuts.", count=wagons, cuts=cuts)
        raise InputError(cause)
    return wagons, cuts

"""The weights of the terms in the beam search's estimate of the work that is left.

They were tuned by an evolution strategy, on tasks of the benchmarks' kinds with other seeds.
"""

import random
from dataclasses import astuple, dataclass

_VARIATION = 0.3


@dataclass(slots=True)
class Weights:
    """Each is a multiple of what its term would cost alone."""

    chain: float  # going from each cut's track to the next one's
    pull: float  # a cut's share in a later pull
    drawn: float  # a wagon still to be drawn out, and carried
    carry: float  # a wagon in the consist, for each cut before it
    clear: float  # a track that must be visited to clear it
    block: float  # and which takes no delivery until then
    depth: float  # loose wagons that stand deep, for each cut of them
    deepest: float  # the most times that depth is counted
    deepen: float  # a cut placed deep is harder to place deeper yet
    slack: float  # how far behind the next level a node may be and still be followed up
    own: float  # a loose cut on a track that must be built up in order
    loads: float  # and each full consist of such cuts
    next_block: float  # two neighbours that are neighbours in the goal too
    rising: float  # two that are in the goal's order, with blocks missing between them
    rising_apart: float  # and the more are missing, the worse
    falling: float  # two that are in the wrong order
    falling_apart: float
    cover: float  # a standing cut in front of one that must be delivered before it
    cover_wagon: float  # and each of its wagons
    away: float  # a standing cut's share in the way from its track to its own
    spread: float  # a standing cut among those of blocks far from its own
    tall: float  # a standing cut, for the root of the number of cuts behind it
    held_rising: float  # neighbours in the consist, against standing ones
    held_falling: float
    held_cover: float  # the same in the consist
    held_wagon: float  # a wagon in the consist, however many cuts are before it


# For a track to each destination, where no block has to wait for another.
SORTING = Weights(
    chain=1.09,
    pull=0.24,
    drawn=2.52,
    carry=2.07,
    clear=0.25,
    block=0.3,
    depth=0.29,
    deepest=2.6,
    deepen=0.3,
    slack=0.7,
    own=0.0,
    loads=0.0,
    next_block=0.0,
    rising=0.0,
    rising_apart=0.0,
    falling=0.0,
    falling_apart=0.0,
    cover=0.0,
    cover_wagon=0.0,
    away=0.01,
    spread=0.0,
    tall=0.01,
    held_rising=1.0,
    held_falling=1.0,
    held_cover=0.0,
    held_wagon=0.01,
)
# For trains in block order.
ORDERING = Weights(
    chain=1.13,
    pull=0.47,
    drawn=0.65,
    carry=1.82,
    clear=0.05,
    block=0.32,
    depth=1.22,
    deepest=5.28,
    deepen=0.53,
    slack=0.7,
    own=0.95,
    loads=1.92,
    next_block=0.73,
    rising=0.71,
    rising_apart=0.72,
    falling=0.36,
    falling_apart=0.3,
    cover=0.46,
    cover_wagon=0.03,
    away=0.13,
    spread=0.14,
    tall=0.03,
    held_rising=0.93,
    held_falling=1.83,
    held_cover=0.63,
    held_wagon=0.01,
)


def varied(weights: Weights, seed: int) -> Weights:
    """Somewhat other weights, with which a further pass finds another plan."""
    chance = random.Random(seed)
    return Weights(*(weight * (1 + _VARIATION * (2 * chance.random() - 1)) for weight in astuple(weights)))

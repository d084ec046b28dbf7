"""The records of the beam search. They refer to each other by their index in a flat array.

The same search runs on lists of these classes and, compiled, on arrays with the same fields.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from station_abm.planner.beam.weights import Weights
from station_abm.planner.costs import PriceList, Securing

PULL, DRAW_UP, SET, SET_DEEPER = range(4)  # a node's actions
NOTHING = 0  # the index of the empty pile, and of no node
NO_BLOCK = -1
KEY_MASK = 2**61 - 1  # keys have few enough bits to be the same with and without the compiler
BITS = 60  # in a set of groups or tracks


@dataclass(slots=True)
class Terms:
    """What holds for the whole of a search."""

    tracks: int
    start_track: int  # `tracks`, if the consist starts on none of them
    start_tip_m: float
    source: int  # the track with the most wagons to move
    move_s: float
    may_push_up: bool
    tonnage_t: float
    always_m: float  # the length of wagons that can be taken anywhere
    metre_s: float  # a metre more of a half-run
    wagon_s: float  # a wagon more, on the way from one track to another
    visit_s: float  # the quickest way to the source, with the work there


@dataclass(slots=True)
class Siding:
    """A track, as it is worked from one end."""

    holds_m: float
    longest_m: float  # the most that can be taken off it
    nearest_s: float  # the quickest way to it, with the work there
    home_s: float  # from its post
    wanted_from: int  # where its part of `Search.wanted` starts
    wanted: int  # how many wagons it must hold; -1 outside the goal
    is_ordered: bool
    start_gap_m: float  # from its post to its wagons
    bit: int


@dataclass(slots=True)
class Hop:
    """The way from one track to another. See `Link`."""

    room_m: float  # for wagons; below 0 if there is no way
    out_m: float
    in_m: float
    between_s: float
    out_kmh: float
    in_kmh: float
    passes: int  # the bits of the tracks that must be empty
    usual_s: float  # with a light load, and the work at its end


@dataclass(slots=True)
class Block:
    """The wagons for one destination. On one track, the block with the higher index stands deeper."""

    home: int
    bit: int
    sooner: int  # the bits of the blocks that must be delivered before it


@dataclass(slots=True)
class CutPiece:
    """Neighbouring wagons of one block, which the search never parts."""

    block: int
    wagons: int
    length_m: float
    mass_t: float
    careful: int
    track: int  # on which it starts
    is_settled: bool  # there


@dataclass(slots=True)
class Pile:
    """A piece on top of another pile, with the totals of both. Nodes share their piles.

    The top of a track's pile is at the throat, and that of the consist at its far end.
    """

    piece: int = 0
    block: int = NO_BLOCK
    below: int = NOTHING
    wagons: int = 0
    length_m: float = 0.0
    mass_t: float = 0.0
    careful: int = 0
    cuts: int = 0  # that are not yet in their final place
    blocks: int = 0  # the bits of those cuts
    block_sum: int = 0  # and the sum of their blocks
    left_s: float = 0.0  # the estimate of the work in them
    key: int = 0


@dataclass(slots=True)
class Node:
    """A yard after a step. It describes the track that the step changed; its `row` finds the others."""

    parent: int = NOTHING
    action: int = PULL
    track: int = 0
    wagons: int = 0
    drawn_up: int = 0  # the wagons that `DRAW_UP` leaves at the post
    deeper_m: float = 0.0  # by which `SET_DEEPER` moves the earlier visits in
    spent_s: float = 0.0
    whole_s: float = 0.0  # with the estimate of the rest
    tip_m: float = 0.0  # the consist's far end, past the post
    held: int = NOTHING

    pile: int = NOTHING
    gap_m: float = 0.0  # from the post to the pile
    visits: int = 0  # that hindsight may move deeper
    push_m: float = 0.0  # the push with which those began, if any
    push_wagons: int = 0

    standing_s: float = 0.0  # these four sum up all tracks
    standing_cuts: int = 0
    standing_key: int = 0
    occupied: int = 0

    key: int = 0
    level: int = 0
    slot: int = 0  # in its level's heap, while it waits there, and -1 afterwards
    row: int = 0


@dataclass(slots=True)
class Tally:
    """How far one pass has got."""

    width: int = 1
    stride: int = 1  # the room for each level in `Search.heaps`
    index_mask: int = 0
    level: int = 0
    is_stuck: bool = False
    work: int = 0
    draft: int = NOTHING  # the node that is filled in next
    nodes: int = 1  # so many are in use, as of the next two
    piles: int = 1
    rows: int = 0
    kept_piles: int = 1  # those that some waiting node needs
    most_nodes: int = 0
    most_piles: int = 0
    most_rows: int = 0


@dataclass(slots=True)
class BeamLevel:
    """The nodes that have so many cuts left to deliver, and compete with each other."""

    waiting: int = 0
    cutoff_s: float = float("inf")  # what a node must beat, once the level is full


class Search(NamedTuple):
    """All that a pass reads and writes."""

    prices: PriceList
    weights: Weights
    terms: Terms
    tally: Tally
    sidings: Sequence[Siding]
    securing: Sequence[Securing]
    hops: Sequence[Hop]  # from each track, and then from the start, to each track
    blocks: Sequence[Block]
    pieces: Sequence[CutPiece]  # those of each pile from its bottom
    wanted: Sequence[int]  # for each track of the goal, the block of each wagon from its far end
    piles: Sequence[Pile]
    nodes: Sequence[Node]
    levels: Sequence[BeamLevel]
    heaps: Any  # these three hold indices of nodes. A heap has its worst node first,
    rows: Any  # a row has the node that last changed each track,
    index: Any  # and the index finds a node by its key

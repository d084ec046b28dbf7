"""Piles of wagons, each with an estimate of the work that is left in it."""

import math

from station_abm.planner.beam.records import KEY_MASK, NO_BLOCK, Pile, Search
from station_abm.planner.sketch import FREE

_SHORTEST_LOAD_M = 14.0


def mixed(one: int, other: int) -> int:
    """A key for two numbers."""
    key = ((one * 0x1F3D5B79A2C4E687 & KEY_MASK) + other + 1) * 0x0B58476D1CE4E5B9 & KEY_MASK
    key ^= key >> 29
    return (key * 0x14D049BB133111EB & KEY_MASK) ^ (key >> 17)


def stacked(search: Search, below_index: int, piece_index: int) -> int:
    """A new pile with one more piece. It has no more work in it than the one below."""
    below = search.piles[below_index]
    piece = search.pieces[piece_index]
    index = search.tally.piles
    search.tally.piles += 1
    pile = search.piles[index]
    pile.piece = piece_index
    pile.block = piece.block
    pile.below = below_index
    pile.wagons = below.wagons + piece.wagons
    pile.length_m = below.length_m + piece.length_m
    pile.mass_t = below.mass_t + piece.mass_t
    pile.careful = below.careful | piece.careful
    pile.cuts = below.cuts
    pile.blocks = below.blocks
    pile.block_sum = below.block_sum
    pile.left_s = below.left_s
    # Two pieces of one block cancel the term between them, so the key doesn't tell how a cut is pieced.
    pile.key = below.key ^ mixed(piece.block, below.wagons) ^ mixed(piece.block, pile.wagons)
    return index


def coupled(search: Search, held_index: int, piece_index: int) -> int:
    """The consist with one more piece at its far end."""
    weights = search.weights
    terms = search.terms
    index = stacked(search, held_index, piece_index)
    below = search.piles[held_index]
    pile = search.piles[index]
    piece = search.pieces[piece_index]
    block = search.blocks[piece.block]
    pile.blocks |= block.bit
    pile.left_s += (terms.metre_s + search.prices.walk_s_per_m) * piece.length_m
    pile.left_s += weights.held_wagon * terms.wagon_s * piece.wagons
    if piece.block == below.block:
        pile.left_s += weights.carry * terms.wagon_s * piece.wagons
        return index
    pile.cuts += 1
    pile.left_s += weights.carry * terms.wagon_s * pile.wagons
    if below.blocks & block.sooner:
        pile.left_s += weights.held_cover * terms.visit_s
    if below.cuts:
        weight = weights.held_rising if piece.block > below.block else weights.held_falling
        pile.left_s += weight * neighbours_s(search, below.block, piece.block)
    else:
        pile.left_s += usual_s(search, block.home, terms.source)
    return index


def placed(search: Search, standing_index: int, piece_index: int, track: int) -> int:
    """A track's wagons with one more piece at the throat, which is in its final place if it can be."""
    below = search.piles[standing_index]
    if not below.cuts and search.pieces[piece_index].block == next_wanted(search, below, track):
        return stacked(search, standing_index, piece_index)
    return parked(search, standing_index, piece_index, track)


def next_wanted(search: Search, settled: Pile, track: int) -> int:
    """The block that belongs in front of wagons that are in their final place."""
    siding = search.sidings[track]
    if siding.wanted < 0:
        return FREE
    if settled.wagons < siding.wanted:
        return search.wanted[siding.wanted_from + settled.wagons]
    return NO_BLOCK


def parked(search: Search, standing_index: int, piece_index: int, track: int) -> int:
    """A track's wagons with one more piece at the throat, which must move again."""
    weights = search.weights
    terms = search.terms
    index = stacked(search, standing_index, piece_index)
    below = search.piles[standing_index]
    pile = search.piles[index]
    piece = search.pieces[piece_index]
    block = search.blocks[piece.block]
    siding = search.sidings[track]
    own_s = weights.own * siding.nearest_s if siding.is_ordered else 0.0
    covers = below.blocks & block.sooner != 0
    pile.blocks |= block.bit
    pile.left_s += 2 * (terms.metre_s + search.prices.walk_s_per_m) * piece.length_m
    pile.left_s += weights.drawn * 2 * terms.wagon_s * piece.wagons
    pile.left_s += weights.loads * own_s * piece.length_m / max(terms.always_m, _SHORTEST_LOAD_M)
    if covers:
        pile.left_s += weights.cover_wagon * terms.wagon_s * piece.wagons
    if below.cuts and piece.block == below.block:
        return index
    pile.cuts += 1
    pile.block_sum += piece.block
    pile.left_s += own_s + weights.pull * terms.visit_s + weights.away * usual_s(search, track, block.home)
    if covers and below.block != piece.block + 1:
        pile.left_s += weights.cover * terms.visit_s
    if below.cuts:
        pile.left_s += neighbours_s(search, piece.block, below.block)
        pile.left_s += weights.tall * terms.visit_s * math.sqrt(below.cuts)
        if search.sidings[block.home].is_ordered:
            pile.left_s += weights.spread * terms.visit_s * abs(piece.block - below.block_sum / below.cuts)
    else:
        pile.left_s += clearing_s(search, track, block.home)
    return index


def usual_s(search: Search, start: int, track: int) -> float:
    """What it usually takes to get from one track to another and to work there."""
    return search.hops[start * search.terms.tracks + track].usual_s


def clearing_s(search: Search, track: int, home: int) -> float:
    """The estimate for the deepest loose cut on a track, which is bound for `home`."""
    siding = search.sidings[track]
    weight = search.weights.clear
    if siding.wanted > 0:
        weight += search.weights.block
    reach_s = max(siding.nearest_s, usual_s(search, search.terms.source, track))
    onward_s = 2 * siding.nearest_s if home == track else usual_s(search, track, home)
    return onward_s + weight * reach_s


def neighbours_s(search: Search, near: int, far: int) -> float:
    """The estimate for two blocks that stand next to each other, as seen from the locomotive."""
    weights = search.weights
    home = search.blocks[near].home
    far_home = search.blocks[far].home
    if home != far_home:
        return weights.chain * usual_s(search, far_home, home)
    if far == near + 1:
        visits = weights.next_block
    elif far > near:
        visits = weights.rising + weights.rising_apart * math.sqrt(far - near)
    else:
        visits = weights.falling + weights.falling_apart * math.sqrt(near - far)
    return visits * search.sidings[home].nearest_s


def standing_s(search: Search, pile: Pile, gap_m: float) -> float:
    """The estimate for a track. Loose wagons cost the more, the deeper they stand."""
    if not pile.cuts:
        return 0.0
    times = min(1 + search.weights.depth * pile.cuts, search.weights.deepest)
    return pile.left_s + times * gap_m * search.terms.metre_s


def standing_key(track: int, pile: Pile, gap_m: float) -> int:
    """A key for what stands on a track, and where."""
    if not pile.wagons:
        return 0
    return mixed(pile.key + track, int(gap_m + 0.5) * 65536 + int(pile.length_m + 0.5))

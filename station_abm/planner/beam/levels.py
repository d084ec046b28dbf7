"""Keeps the best nodes of each level, and one node of each yard."""

import math

from station_abm.planner.beam.piles import mixed, standing_key, standing_s, usual_s
from station_abm.planner.beam.records import Node, Search

_HASTE = 0.7  # the share of its time that a node is forgiven while nothing brings the goal nearer


def offer(search: Search, parent_index: int) -> None:
    """Let the draft wait in its level, if it is among the best there and its yard is new."""
    tally = search.tally
    tally.work += 1
    node = search.nodes[tally.draft]
    parent = search.nodes[parent_index]
    before = search.nodes[search.rows[parent.row + node.track]]
    old_pile = search.piles[before.pile]
    pile = search.piles[node.pile]
    held = search.piles[node.held]
    node.standing_s = parent.standing_s - standing_s(search, old_pile, before.gap_m)
    node.standing_s += standing_s(search, pile, node.gap_m)
    node.standing_cuts = parent.standing_cuts - old_pile.cuts + pile.cuts
    node.level = min(node.standing_cuts + held.cuts, tally.level)
    node.whole_s = node.spent_s + node.standing_s + held.left_s + onward_s(search, node)
    if tally.is_stuck and node.level == tally.level:
        node.whole_s -= _HASTE * node.spent_s  # or every cheap step would be tried before one that helps
    if node.whole_s >= search.levels[node.level].cutoff_s:
        return
    node.parent = parent_index
    node.standing_key = parent.standing_key ^ standing_key(node.track, old_pile, before.gap_m)
    node.standing_key ^= standing_key(node.track, pile, node.gap_m)
    bit = search.sidings[node.track].bit
    node.occupied = parent.occupied | bit if pile.wagons else parent.occupied & ~bit
    admit(search, node, mixed(node.standing_key ^ held.key, node.track) or 1)


def onward_s(search: Search, node: Node) -> float:
    """The estimate for the way to where the consist is likely to go next."""
    terms = search.terms
    held = search.piles[node.held]
    siding = search.sidings[node.track]
    out_s = node.tip_m * terms.metre_s
    if not node.level:
        return out_s + siding.home_s
    if not held.wagons:
        return out_s + usual_s(search, node.track, terms.source)
    home = search.blocks[held.block].home
    if home == node.track:
        return out_s + 2 * siding.nearest_s
    hop = search.hops[node.track * terms.tracks + home]
    if 0 <= hop.room_m < held.length_m:  # it must first leave some wagons
        return out_s + hop.usual_s + 2 * siding.nearest_s
    return out_s + hop.usual_s


def admit(search: Search, node: Node, key: int) -> None:
    """Put the draft in its level's heap: in place of a slower twin, in a free slot, or in the worst's."""
    tally = search.tally
    level = search.levels[node.level]
    first = node.level * tally.stride
    twin = search.nodes[search.index[key & tally.index_mask]]
    is_twin = twin.key == key
    if is_twin and twin.spent_s <= node.spent_s + 1e-9:
        return
    admitted = tally.draft
    node.key = key
    search.index[key & tally.index_mask] = admitted
    tally.kept_piles = tally.piles
    takes_twins_slot = is_twin and twin.slot >= 0 and twin.level == node.level
    if takes_twins_slot or level.waiting >= tally.width:
        slot = twin.slot if takes_twins_slot else 0
        tally.draft = search.heaps[first + slot]  # nothing refers to a node that is still waiting
        search.nodes[tally.draft].key = 0
        sink(search, first, level.waiting, slot, admitted)
    else:
        tally.draft = tally.nodes
        tally.nodes += 1
        rise(search, first, level.waiting, admitted)
        level.waiting += 1
    if level.waiting >= tally.width:
        level.cutoff_s = search.nodes[search.heaps[first]].whole_s


def rise(search: Search, first: int, slot: int, node_index: int) -> None:
    """Put a node in the heap that starts at `first`, at `slot` or above it."""
    whole_s = search.nodes[node_index].whole_s
    while slot > 0:
        above = (slot - 1) // 2
        other = search.heaps[first + above]
        if search.nodes[other].whole_s >= whole_s:
            break
        search.heaps[first + slot] = other
        search.nodes[other].slot = slot
        slot = above
    search.heaps[first + slot] = node_index
    search.nodes[node_index].slot = slot


def sink(search: Search, first: int, size: int, slot: int, node_index: int) -> None:
    """Put a node in the heap that starts at `first`, at `slot` or below it."""
    whole_s = search.nodes[node_index].whole_s
    while 2 * slot + 1 < size:
        below = 2 * slot + 1
        other = search.heaps[first + below]
        if below + 1 < size:
            second = search.heaps[first + below + 1]
            if search.nodes[second].whole_s > search.nodes[other].whole_s:
                below += 1
                other = second
        if search.nodes[other].whole_s <= whole_s:
            break
        search.heaps[first + slot] = other
        search.nodes[other].slot = slot
        slot = below
    search.heaps[first + slot] = node_index
    search.nodes[node_index].slot = slot


def take_level(search: Search, into: int) -> int:
    """Empty the current level into `heaps`, from index `into` on and best first. Returns how many it had."""
    level = search.levels[search.tally.level]
    first = search.tally.level * search.tally.stride
    count = level.waiting
    while level.waiting:
        level.waiting -= 1
        worst = search.heaps[first]
        sink(search, first, level.waiting, 0, search.heaps[first + level.waiting])
        search.heaps[into + level.waiting] = worst
        search.nodes[worst].slot = -1
    level.cutoff_s = math.inf
    return count

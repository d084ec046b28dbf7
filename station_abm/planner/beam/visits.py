"""The steps that the beam search tries from a node: a pull or a set on each track in reach.

How deep to set a cut is decided in hindsight. When the next cut comes, it either pushes the earlier ones up,
or they count as having been set deeper, to leave room for it.
"""

import math

from station_abm.planner import costs
from station_abm.planner.beam.levels import offer
from station_abm.planner.beam.piles import coupled, placed
from station_abm.planner.beam.records import DRAW_UP, NOTHING, PULL, SET, SET_DEEPER, Node, Search
from station_abm.track.path import EPS_M

_MOST_PULLED = 8  # cuts in one pull, unless it takes all that are loose
_MOST_PARKED = 3


def expand(search: Search, node_index: int) -> None:
    """Offer every step from a node."""
    prices = search.prices
    tally = search.tally
    node = search.nodes[node_index]
    held = search.piles[node.held]
    careful = held.careful != 0
    pulling_kmh = costs.limit_kmh(prices, held.wagons, False, careful)
    pushing_kmh = costs.limit_kmh(prices, held.wagons, True, careful)
    for track in range(search.terms.tracks):
        has_loose = search.piles[search.nodes[search.rows[node.row + track]].pile].cuts > 0
        if not (has_loose or held.wagons):
            continue
        hop = search.hops[node.track * search.terms.tracks + track]
        arrive_s = node.spent_s + search.terms.move_s
        if held.length_m <= hop.room_m and not hop.passes & node.occupied:
            arrive_s += hop.between_s
            if hop.out_m >= 0:
                out_kmh = min(pulling_kmh, hop.out_kmh)
                arrive_s += costs.half_run_s(prices, node.tip_m + hop.out_m, held.wagons, out_kmh)
                arrive_s += prices.reverse_s
            in_m = hop.in_m
            kmh = min(pushing_kmh, hop.in_kmh)
        elif track == node.track and (not held.wagons or node.parent == NOTHING):
            in_m = -node.tip_m
            kmh = pushing_kmh
        else:
            continue
        if has_loose:
            try_pulls(search, node_index, track, arrive_s, in_m, kmh)
            tally.piles = tally.kept_piles
        if held.wagons:
            try_sets(search, node_index, track, arrive_s, in_m, kmh)
            tally.piles = tally.kept_piles


def drafted(search: Search, action: int, track: int, held: int, pile: int, gap_m: float) -> Node:
    """The draft, for a step that leaves the consist at the near end of the track's wagons."""
    draft = search.nodes[search.tally.draft]
    draft.action = action
    draft.track = track
    draft.held = held
    draft.pile = pile
    draft.tip_m = gap_m
    draft.gap_m = gap_m
    draft.visits = 1
    draft.push_m = 0.0
    draft.push_wagons = 0
    return draft


def follow_visits(draft: Node, before: Node) -> None:
    """The visit moves deeper whenever the earlier ones to its track do."""
    draft.visits = before.visits + 1 if before.visits else 0
    draft.push_m = before.push_m
    draft.push_wagons = before.push_wagons


def try_pulls(search: Search, node_index: int, track: int, arrive_s: float, in_m: float, kmh: float) -> None:
    """Offer to take each number of cuts: leaving the rest where they are, or drawing them up to the post."""
    prices = search.prices
    terms = search.terms
    securing = search.securing[track]
    node = search.nodes[node_index]
    before = search.nodes[search.rows[node.row + track]]
    whole = search.piles[before.pile]
    arrived = search.piles[node.held]
    coupled_s = arrive_s + costs.closing_up_s(prices, in_m + before.gap_m, arrived.wagons, kmh)
    coupled_s += costs.coupling_s(prices, securing, whole.wagons)
    all_taken_s = coupled_s + costs.brake_test_s(prices, whole.wagons)
    if securing.at_far_end:
        all_taken_s += costs.far_end_walk_s(prices, whole.length_m)
    can_draw_up = arrived.mass_t + whole.mass_t <= terms.tonnage_t
    drawing_kmh = costs.limit_kmh(prices, 1, False, arrived.careful | whole.careful != 0)
    held_index = node.held
    rest_index = before.pile
    cuts = 0
    while search.piles[rest_index].cuts and cuts < _MOST_PULLED:
        held_index = coupled(search, held_index, search.piles[rest_index].piece)
        rest_index = search.piles[rest_index].below
        held = search.piles[held_index]
        rest = search.piles[rest_index]
        if held.length_m > search.sidings[track].longest_m or held.mass_t > terms.tonnage_t:
            return
        if rest.cuts and rest.block == held.block:
            piece = search.pieces[rest.piece]
            fits = held.length_m + piece.length_m <= terms.always_m
            if fits and held.mass_t + piece.mass_t <= terms.tonnage_t:
                continue  # a cut is parted only where it must be
        cuts += 1
        taken = whole.wagons - rest.wagons
        taken_m = whole.length_m - rest.length_m
        tip_m = before.gap_m + taken_m
        draft = drafted(search, PULL, track, held_index, rest_index, tip_m)
        draft.wagons = taken
        draft.spent_s = all_taken_s
        if rest.wagons:
            draft.spent_s = coupled_s + costs.leaving_s(prices, securing, rest.wagons, taken_m)
            draft.spent_s += costs.brake_test_s(prices, taken)
            follow_visits(draft, before)
        offer(search, node_index)
        if rest.cuts and can_draw_up:
            draft = drafted(search, DRAW_UP, track, held_index, rest_index, 0.0)
            draft.wagons = taken
            draft.drawn_up = rest.wagons
            draft.visits = 0
            draft.spent_s = all_taken_s + terms.move_s
            draft.spent_s += costs.half_run_s(prices, tip_m, arrived.wagons + whole.wagons, drawing_kmh)
            walk_m = costs.drawn_up_walk_m(prices, rest.length_m, taken_m)
            draft.spent_s += costs.leaving_s(prices, securing, rest.wagons, walk_m)
            offer(search, node_index)


def try_sets(search: Search, node_index: int, track: int, arrive_s: float, in_m: float, kmh: float) -> None:
    """Offer to leave each number of cuts."""
    node = search.nodes[node_index]
    before = search.nodes[search.rows[node.row + track]]
    siding = search.sidings[track]
    arrived = search.piles[node.held]
    free_m = siding.holds_m - search.piles[before.pile].length_m
    may_draw_up = node.parent == NOTHING and track == node.track  # it starts with the whole train in hand
    held_index = node.held
    pile_index = before.pile
    parked = 0
    while held_index != NOTHING:
        held = search.piles[held_index]
        if parked >= _MOST_PARKED and held.length_m <= siding.longest_m and not may_draw_up:
            return
        pile_index = placed(search, pile_index, held.piece, track)
        held_index = held.below
        kept = search.piles[held_index]
        cut_m = arrived.length_m - kept.length_m
        if cut_m > free_m:
            return
        if kept.block == held.block and arrived.length_m <= search.terms.always_m:
            next_m = search.pieces[kept.piece].length_m
            if cut_m + next_m <= free_m:
                continue  # a cut is parted only where it must be
        if search.piles[pile_index].cuts:
            parked += 1
        draft = drafted(search, SET, track, held_index, pile_index, 0.0)
        draft.wagons = arrived.wagons - kept.wagons
        draft.spent_s = arrive_s + setting_s(search, draft, node, cut_m, in_m, kmh)
        if draft.spent_s < math.inf:
            offer(search, node_index)


def setting_s(search: Search, draft: Node, node: Node, cut_m: float, in_m: float, kmh: float) -> float:
    """From the last reversal until the cut is left. It notes in the draft how the cut gets its room."""
    prices = search.prices
    securing = search.securing[draft.track]
    before = search.nodes[search.rows[node.row + draft.track]]
    standing = search.piles[before.pile]
    arrived = search.piles[node.held]
    work_s = costs.leaving_s(prices, securing, draft.wagons + standing.wagons, cut_m)
    if not standing.wagons:
        return work_s + costs.half_run_s(prices, abs(in_m + cut_m), arrived.wagons, kmh)
    work_s += costs.coupling_s(prices, securing, standing.wagons)
    short_m = cut_m - before.gap_m
    if short_m < EPS_M:
        draft.gap_m = max(-short_m, 0.0)
        draft.tip_m = draft.gap_m
        follow_visits(draft, before)
        return work_s + costs.closing_up_s(prices, in_m + before.gap_m, arrived.wagons, kmh)

    push_kmh = min(kmh, costs.limit_kmh(prices, 1, True, standing.careful != 0))
    push_wagons = arrived.wagons + standing.wagons
    pushing_s = math.inf
    if search.terms.may_push_up and arrived.mass_t + standing.mass_t <= search.terms.tonnage_t:
        pushing_s = costs.closing_up_s(prices, in_m + before.gap_m, arrived.wagons, kmh)
        pushing_s += costs.half_run_s(prices, short_m, push_wagons, push_kmh)
        pushing_s += costs.far_end_walk_s(prices, standing.length_m)
    if before.visits:
        deeper_s = costs.closing_up_s(prices, in_m + cut_m, arrived.wagons, kmh)
        deeper_s += deepening_s(search, before, short_m, push_kmh)
        later_s = search.weights.deepen * search.terms.metre_s * short_m * before.visits
        if deeper_s + later_s < pushing_s:
            draft.action = SET_DEEPER
            draft.deeper_m = short_m
            follow_visits(draft, before)
            if before.push_m:
                draft.push_m += short_m
            return work_s + deeper_s
    draft.push_m = short_m
    draft.push_wagons = push_wagons
    return work_s + pushing_s


def deepening_s(search: Search, before: Node, deeper_m: float, push_kmh: float) -> float:
    """What it adds to the earlier visits to a track, that each goes in and out so much farther."""
    one_way_s = search.terms.metre_s * deeper_m
    if not before.push_m:
        return 2 * before.visits * one_way_s
    longer_s = costs.half_run_s(search.prices, before.push_m + deeper_m, before.push_wagons, push_kmh)
    shorter_s = costs.half_run_s(search.prices, before.push_m, before.push_wagons, push_kmh)
    return (2 * before.visits - 1) * one_way_s + longer_s - shorter_s

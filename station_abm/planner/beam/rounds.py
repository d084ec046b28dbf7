"""The beam search's outer loop. It works through the levels, from the most cuts left to none."""

from station_abm.planner.beam.levels import take_level
from station_abm.planner.beam.piles import coupled, parked, stacked, standing_key, standing_s
from station_abm.planner.beam.records import NOTHING, Node, Search
from station_abm.planner.beam.visits import expand

_ROUNDS = 3  # steps in a row that deliver nothing
_MOST_ROUNDS = 40  # where nothing else helps
HELD = -1  # the track of a piece that starts in the consist


def advance(search: Search, work: int) -> None:
    """Go on until about so much more work is done. The level is 0 once there is a plan, and -1 if none."""
    tally = search.tally
    if tally.draft == NOTHING:
        start(search)
    until = tally.work + work
    while tally.level > 0 and tally.work < until:
        for done in range(_MOST_ROUNDS):
            tally.is_stuck = done >= _ROUNDS
            if not search.levels[tally.level].waiting or (tally.is_stuck and next_level(search) >= 0):
                break
            one_round(search)
        tally.level = next_level(search)


def next_level(search: Search) -> int:
    """The highest level below the current one in which a node waits, or -1."""
    level = search.tally.level - 1
    while level >= 0 and not search.levels[level].waiting:
        level -= 1
    return level


def one_round(search: Search) -> None:
    """Try each step from the nodes that wait in the current level."""
    tally = search.tally
    batch = (tally.level + 1) * tally.stride  # the level above is done with
    count = take_level(search, batch)
    slack_s = search.weights.slack * search.terms.visit_s
    for rank in range(min(count, tally.width)):
        node_index = search.heaps[batch + rank]
        node = search.nodes[node_index]
        if node.whole_s > search.levels[tally.level - 1].cutoff_s + slack_s:
            return  # no step is likely to make up for so much
        if not has_room(search):
            return
        if node.parent != NOTHING:
            write_row(search, node, node_index)
        expand(search, node_index)


def has_room(search: Search) -> bool:
    """Whether one more node can be expanded. The beam narrows when three quarters of its memory is used."""
    tally = search.tally
    used = max(tally.nodes / tally.most_nodes, tally.piles / tally.most_piles, tally.rows / tally.most_rows)
    if used > 0.75:
        tally.width = min(tally.width, max(1, tally.stride // 16))
    return used < 1


def write_row(search: Search, node: Node, node_index: int) -> None:
    """Give a node the row of its parent, with itself for the track that it changed."""
    parent_row = search.nodes[node.parent].row
    node.row = search.tally.rows
    search.tally.rows += search.terms.tracks
    for track in range(search.terms.tracks):
        search.rows[node.row + track] = search.rows[parent_row + track]
    search.rows[node.row + node.track] = node_index


def start(search: Search) -> None:
    """Pile the pieces up as they stand, and let the first node wait."""
    tally = search.tally
    terms = search.terms
    root_index = terms.tracks + 1  # before it, there is a node for each track
    root = search.nodes[root_index]
    root.track = terms.start_track
    root.tip_m = terms.start_tip_m
    for index in range(len(search.pieces)):
        piece = search.pieces[index]
        if piece.track == HELD:
            root.held = coupled(search, root.held, index)
            continue
        node = search.nodes[piece.track + 1]
        if piece.is_settled:
            node.pile = stacked(search, node.pile, index)
        else:
            node.pile = parked(search, node.pile, index, piece.track)
    for track in range(terms.tracks):
        node = search.nodes[track + 1]
        node.gap_m = search.sidings[track].start_gap_m
        pile = search.piles[node.pile]
        search.rows[track] = track + 1
        root.standing_s += standing_s(search, pile, node.gap_m)
        root.standing_cuts += pile.cuts
        root.standing_key ^= standing_key(track, pile, node.gap_m)
        if pile.wagons:
            root.occupied |= search.sidings[track].bit
    tally.level = root.standing_cuts + search.piles[root.held].cuts
    tally.rows = terms.tracks
    tally.kept_piles = tally.piles
    tally.draft = root_index + 1
    tally.nodes = root_index + 2
    search.levels[tally.level].waiting = 1
    search.heaps[tally.level * tally.stride] = root_index

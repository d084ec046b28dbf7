"""Turns a sketch into the tables that the beam search reads."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from station_abm.planner import costs
from station_abm.planner.beam.records import BITS, Block, CutPiece, Hop, Siding, Terms
from station_abm.planner.beam.rounds import HELD
from station_abm.planner.sketch import FREE, Sketch
from station_abm.planner.wishes import Wishes
from station_abm.shunting.links import Link

_NO_WAY_S = 10_000.0  # what the estimate charges for a way that doesn't exist


class Tables(NamedTuple):
    """The part of a `Search` that stays the same from pass to pass."""

    terms: Terms
    sidings: list[Siding]
    securing: Sequence[costs.Securing]
    hops: list[Hop]
    blocks: list[Block]
    pieces: list[CutPiece]
    wanted: list[int]


def tables_of(sketch: Sketch, wishes: Wishes) -> Tables:
    """The tables for a search with these wishes."""
    prices = sketch.prices
    count = len(sketch.names)
    stop_s = _stop_s(sketch) + wishes.move_s
    hops = []
    for start, links in enumerate(sketch.links):
        for track in range(count):
            hops.append(_hop(sketch, links[track], stop_s, is_own=start == track))
    sidings = []
    wanted: list[int] = []
    for track in range(count):
        sidings.append(_siding(sketch, track, hops, stop_s, wanted_from=len(wanted)))
        wanted += sketch.wanted[track] or ()
    settled = [_settled(sketch, track, wishes) for track in range(count)]
    source = max(range(count), key=lambda track: len(sketch.stacks[track]) - settled[track])
    kmh = prices.pushing_kmh
    eight_more_s = costs.half_run_s(prices, 80, 12, kmh) - costs.half_run_s(prices, 80, 4, kmh)
    terms = Terms(
        tracks=count,
        start_track=sketch.at,
        start_tip_m=sketch.tip_m,
        source=source,
        move_s=wishes.move_s,
        may_push_up=wishes.may_push_up,
        tonnage_t=sketch.engine.tonnage_t,
        always_m=min((hop.room_m for hop in hops if hop.room_m > 0), default=0.0),
        metre_s=3.6 / kmh,
        wagon_s=max(0.0, 2 * eight_more_s / 8),
        visit_s=sidings[source].nearest_s,
    )
    pieces = _pieces(sketch, sketch.held, HELD, False, terms.always_m)
    for track, row in enumerate(sketch.rows):
        from_far_end = row[::-1]
        pieces += _pieces(sketch, from_far_end[: settled[track]], track, True, math.inf)
        pieces += _pieces(sketch, row[: len(row) - settled[track]], track, False, terms.always_m)[::-1]
    return Tables(terms, sidings, sketch.securing, hops, _blocks(sketch, hops, source), pieces, wanted)


def _stop_s(sketch: Sketch) -> float:
    """The work at a usual visit."""
    prices = sketch.prices
    securing = sketch.securing[0]
    handling_s = costs.coupling_s(prices, securing, 1) + costs.leaving_s(prices, securing, 1, walk_m=0)
    return prices.reverse_s + costs.creep_s(prices, prices.creep_m, math.inf) + handling_s


def _hop(sketch: Sketch, link: Link | None, stop_s: float, is_own: bool) -> Hop:
    if link is None:
        return Hop(-1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0, 0.0 if is_own else _NO_WAY_S + stop_s)
    prices = sketch.prices
    out_s = costs.half_run_s(prices, link.out_m, 0, prices.pushing_kmh)
    in_s = costs.half_run_s(prices, link.in_m, 0, prices.pushing_kmh)
    room_m = link.room_m - sketch.engine.length_m
    passes = 0
    for name in link.passes.intersection(sketch.names):
        passes |= _bit(sketch.names.index(name))
    usual_s = out_s + link.between_s + in_s + stop_s
    return Hop(room_m, link.out_m, link.in_m, link.between_s, link.out_kmh, link.in_kmh, passes, usual_s)


def _bit(track: int) -> int:
    """Beyond so many tracks, only the rules find out that one is in the way."""
    return 1 << track if track < BITS else 0


def _siding(sketch: Sketch, track: int, hops: Sequence[Hop], stop_s: float, wanted_from: int) -> Siding:
    count = len(sketch.names)
    from_here = hops[track * count : (track + 1) * count]
    to_here = [hops[start * count + track] for start in range(count) if start != track]
    wanted = sketch.wanted[track]
    stack = sketch.stacks[track]
    return Siding(
        holds_m=sketch.holds_m[track],
        longest_m=max(hop.room_m for hop in from_here),
        nearest_s=min((hop.usual_s for hop in to_here), default=stop_s),
        home_s=sketch.home_s(track, 0),
        wanted_from=wanted_from,
        wanted=-1 if wanted is None else len(wanted),
        is_ordered=len(set(wanted or ())) > 1,
        start_gap_m=stack[0].at_m if stack else 0.0,
        bit=_bit(track),
    )


def _settled(sketch: Sketch, track: int, wishes: Wishes) -> int:
    """Wagons that may not be pushed up must be drawn out, unless the rest fit in front of them."""
    row = sketch.rows[track]
    settled = sketch.settled(track, row)
    wanted = sketch.wanted[track]
    if wishes.may_push_up or not settled or not wanted:
        return settled
    all_m = sketch.length_m([kind for kind in sketch.wagons if sketch.kinds[kind].block in wanted])
    to_come_m = all_m - sketch.length_m(row[-settled:])
    return settled if to_come_m <= sketch.stacks[track][-settled].at_m + 1e-6 else 0


def _pieces(
    sketch: Sketch, kinds: Sequence[int], track: int, is_settled: bool, most_m: float
) -> list[CutPiece]:
    """Neighbours of one block, in pieces that the locomotive can take anywhere."""
    pieces: list[CutPiece] = []
    for kind in kinds:
        wagon = sketch.kinds[kind]
        last = pieces[-1] if pieces else None
        if (
            last is None
            or last.block != wagon.block
            or last.length_m + wagon.length_m > most_m
            or last.mass_t + wagon.mass_t > sketch.engine.tonnage_t
        ):
            last = CutPiece(wagon.block, 0, 0.0, 0.0, 0, track, is_settled)
            pieces.append(last)
        last.wagons += 1
        last.length_m += wagon.length_m
        last.mass_t += wagon.mass_t
        last.careful |= wagon.careful
    return pieces


def _blocks(sketch: Sketch, hops: Sequence[Hop], source: int) -> list[Block]:
    count = len(sketch.names)

    def unfitness(track: int) -> tuple[bool, bool, float]:
        return sketch.wanted[track] is not None, track == source, hops[source * count + track].usual_s

    homes = {FREE: min(range(count), key=unfitness)} | sketch.homes
    blocks = [Block(homes[block], 1 << block % BITS, 0) for block in range(len(homes))]
    for block in reversed(range(FREE + 1, len(blocks) - 1)):
        deeper = blocks[block + 1]
        if deeper.home == blocks[block].home:
            blocks[block].sooner = deeper.sooner | deeper.bit
    return blocks

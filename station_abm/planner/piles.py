"""Piles of cuts that the beam search's states share, each with an estimate of the work left in it."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from station_abm.planner.sketch import FREE, Sketch


class Weights(NamedTuple):
    """Of the estimate's terms, as multiples of what each would cost alone.

    They were tuned by coordinate descent on random trains, none of which is in the benchmark.
    """

    chain: float = 1.13  # going from each cut's track to the next one's
    pull: float = 0.38  # a cut's share in a later pull
    drawn: float = 1.95  # a wagon still to be drawn out, and carried
    carry: float = 1.88  # a wagon in the consist, for each cut before it
    clear: float = 0.45  # a track that must be visited to clear it
    block: float = 0.3  # and which takes no delivery until then
    depth: float = 0.5  # loose wagons that stand deep, for each cut of them
    deepest: float = 2.5  # the most times that depth is counted
    deepen: float = 0.3  # a cut placed deep is harder to place deeper yet
    slack: float = 0.7  # how far behind the next layer a state may be and still be followed up
    own: float = 1.5  # a loose cut on a track that must be built up in order
    loads: float = 1.0  # and each full consist of such cuts
    order: float = 0.3  # two neighbours that are already in the order of the goal
    disorder: float = 1.0  # two that are not
    cover: float = 2.0  # a cut in front of one that must be delivered before it
    apart: float = 1.0  # and the farther apart they belong, the worse


class SketchCut(NamedTuple):
    group: int
    wagons: int
    length_m: float
    mass_t: float
    careful: int


# A pile is a tuple, for speed: (top cut, the pile below, and totals of
# wagons, length, mass, careful cuts, runs of one group, estimate, hash, and a bit for each group in it).
Pile = tuple[Any, Any, int, float, float, int, int, float, int, int]
EMPTY: Pile = (SketchCut(-1, 0, 0, 0, 0), None, 0, 0.0, 0.0, 0, 0, 0.0, 0, 0)


class Piler:
    """`step_s` is what a step costs beyond its time; a large one puts the number of moves first."""

    def __init__(self, sketch: Sketch, weights: Weights, step_s: float) -> None:
        self.sketch, self.weights = sketch, weights
        norms, tracks = sketch.site.timing.operations, range(len(sketch.names))
        kmh = sketch.limit_kmh(1, True, False)
        self.metre_s = 3.6 / kmh
        self.wagon_s = max(0, sketch.run_s(80, 12, kmh) - sketch.run_s(80, 4, kmh)) / 4  # there and back
        stop_min = norms.reverse_min + norms.couple_min + norms.uncouple_min + 2 * norms.shoe_min
        stop_s = step_s + 60 * stop_min + 3.6 * norms.closing_up_m / norms.closing_up_kmh

        def hop_s(i: int, j: int) -> float:
            way = sketch.links[i][j]
            if way is None:
                return 0 if i == j else 1e4 + stop_s
            return sketch.run_s(way.out_m, 0, kmh) + way.between_s + sketch.run_s(way.in_m, 0, kmh) + stop_s

        self.hops_s = [[hop_s(i, j) for j in tracks] for i in range(len(tracks) + 1)]
        self.nearest_s = [min((self.hops_s[i][j] for i in tracks if i != j), default=stop_s) for j in tracks]
        self.source = max(
            tracks, key=lambda t: len(kinds := [k for _, k in sketch.stacks[t]]) - sketch.settled(t, kinds)
        )
        spare = min(
            tracks,
            key=lambda t: (sketch.wanted[t] is not None, t == self.source, self.hops_s[self.source][t]),
        )
        self.homes = {FREE: spare} | {group: t for t in tracks for group in sketch.wanted[t] or ()}
        self._pairs_s = {a: {b: self._pair_s(a, b) for b in self.homes} for a in self.homes}
        self._sooner = {
            a: sum(1 << b for b in self.homes if b > a and self.homes[b] == self.homes[a]) for a in self.homes
        }
        self._covering_s = weights.cover * self.nearest_s[self.source]
        self._own_s = [
            weights.own * self.nearest_s[t] * (len(set(sketch.wanted[t] or ())) > 1) for t in tracks
        ]
        rooms_m = [way.room_m for way in sketch.links[self.source][:-1] if way]
        self._loads_per_m = weights.loads / max(min(rooms_m, default=0) - sketch.engine.length_m, 14)
        self._cut_s = weights.pull * self.nearest_s[self.source]
        self._drawn_s = weights.drawn * 2 * self.wagon_s
        self._walk_s = 60 * norms.walk_min_per_m

    def cuts(self, kinds: Sequence[int], longest_m: float) -> list[SketchCut]:
        """Neighbours of one group, in pieces that the locomotive can take anywhere."""
        sketch, cuts = self.sketch, list[SketchCut]()
        for group, wagons in groupby((sketch.kinds[kind] for kind in kinds), key=lambda kind: kind.group):
            cuts.append(SketchCut(group, 0, 0, 0, 0))
            for _, length_m, mass_t, careful in wagons:
                last = cuts[-1]
                if last.wagons and (
                    last.length_m + length_m > longest_m or last.mass_t + mass_t > sketch.engine.tonnage_t
                ):
                    cuts.append(last := SketchCut(group, 0, 0, 0, 0))
                cuts[-1] = SketchCut(
                    group,
                    last.wagons + 1,
                    last.length_m + length_m,
                    last.mass_t + mass_t,
                    last.careful | careful,
                )
        return cuts

    def coupled(self, pile: Pile, cut: SketchCut) -> Pile:
        """A consist with one more cut at its far end."""
        top, _, wagons, length_m, mass_t, careful, runs, left_s, key, groups = pile
        group, count, cut_m, cut_t, care = cut
        wagons += count
        if group == top[0]:
            left_s += self.weights.carry * self.wagon_s * count
        else:
            runs += 1
            left_s += self.weights.carry * self.wagon_s * wagons
            left_s += self._covering_s if groups & self._sooner[group] else 0
            left_s += (
                self._pairs_s[top[0]][group] if runs > 1 else self.hops_s[self.homes[group]][self.source]
            )
        left_s += (self.metre_s + self._walk_s) * cut_m
        key, groups = hash((key, cut)), groups | 1 << group
        return cut, pile, wagons, length_m + cut_m, mass_t + cut_t, careful + care, runs, left_s, key, groups

    def parked(self, pile: Pile, cut: SketchCut, track: int) -> Pile:
        """A track's loose wagons, with one more cut at the throat."""
        top, _, wagons, length_m, mass_t, careful, runs, left_s, key, groups = pile
        group, count, cut_m, cut_t, care = cut
        if group != top[0]:
            runs += 1
            left_s += self._covering_s if groups & self._sooner[group] and top[0] != group + 1 else 0
            left_s += self._own_s[track]
            left_s += self._cut_s + (
                self._pairs_s[group][top[0]] if runs > 1 else self._clearing_s(track, group)
            )
        left_s += 2 * (self.metre_s + self._walk_s) * cut_m + self._drawn_s * count
        left_s += self._own_s[track] * cut_m * self._loads_per_m
        key, groups, wagons = hash((key, cut, track)), groups | 1 << group, wagons + count
        return cut, pile, wagons, length_m + cut_m, mass_t + cut_t, careful + care, runs, left_s, key, groups

    def _clearing_s(self, track: int, group: int) -> float:
        weights = self.weights
        blocks = weights.block if self.sketch.wanted[track] else 0
        reach_s = max(self.nearest_s[track], self.hops_s[self.source][track])
        return (self.hops_s[track][self.homes[group]] or 2 * self.nearest_s[track]) + (
            weights.clear + blocks
        ) * reach_s

    def _pair_s(self, near: int, far: int) -> float:
        track, weights = self.homes[near], self.weights
        if track != self.homes[far]:
            return weights.chain * self.hops_s[self.homes[far]][track]
        return self.nearest_s[track] * (
            weights.order
            if far == near + 1
            else weights.disorder + weights.apart * math.sqrt(abs(far - near))
        )

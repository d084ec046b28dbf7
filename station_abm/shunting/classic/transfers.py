"""Takes all the wagons of one track to another: straight, or by running round them on a loop."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby, islice, product
from typing import NamedTuple

from station_abm.shunting.move import Move, Refusal, time_of
from station_abm.shunting.nearby import spares_near
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import worked
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, length_of
from station_abm.trace.record import Vehicle

_LOOPS_PER_END = 2  # of the two tracks, that are tried for running round


class _TrackEnd(NamedTuple):
    track: str
    end: str


class _Transit(NamedTuple):
    taken_from: _TrackEnd
    loop: _TrackEnd | None  # the wagons are set by this end, and pulled by the other
    set_into: _TrackEnd


class TrackTransfer:
    """From `source` to `target`, by the quickest way that leaves the locomotive its run home."""

    def __init__(self, site: Site, source: str, target: str, run_home: Step) -> None:
        self.site = site
        self.source = source
        self.target = target
        self._run_home = run_home

    def moves(self, yard: Yard) -> list[Move] | None:
        """The wagons go whole if they can, and else in ever shorter pieces. None if there is no way."""
        most = len(yard.wagons_on(self.source, "A"))
        while True:
            for loops in [None], self._loops(yard, most):
                passed = list(self._passed(yard, loops, most))
                if passed:
                    return min(passed, key=time_of)[:-1]
            if most == 1:
                return None
            most = math.ceil(most / 2)

    def _passed(self, yard: Yard, loops: Sequence[_TrackEnd | None], most: int) -> Iterator[list[Move]]:
        """The moves of each transit that the rules pass, with the run home."""
        locomotive_m = yard.consists[self._run_home.locomotive].locomotive.length_m
        for ends in product(self._ends_of(self.source), loops, self._ends_of(self.target)):
            for clear_m in 0, locomotive_m:  # it may need the track's first metres, to reverse or to stand
                steps = self._steps(yard, _Transit(*ends), most, clear_m)
                with suppress(Refusal):
                    yield worked(self.site, yard, [*steps, self._run_home])
                    break

    def _steps(self, yard: Yard, transit: _Transit, most: int, clear_m: float) -> list[Step]:
        wagons = yard.wagons_on(self.source, transit.taken_from.end)
        at_m = clear_m + length_of(wagons)  # each piece leaves room for those that follow
        steps = []
        for piece in _pieces(wagons, most):
            at_m -= length_of(piece)
            steps.append(self._step("pull", transit.taken_from, piece))
            if transit.loop:
                (far_end,) = (end for end in self._ends_of(transit.loop.track) if end != transit.loop)
                steps.append(self._step("set", transit.loop, piece))
                steps.append(self._step("pull", far_end, piece))
            steps.append(self._step("set", transit.set_into, piece, max(0.0, round(at_m, 6))))
        return steps

    def _step(self, action: str, place: _TrackEnd, wagons: Sequence[Vehicle], at_m: float = 0.0) -> Step:
        end = place.end if self.site.named_end(place.track) else None
        return Step(0, self._run_home.locomotive, action, place.track, len(wagons), at_m, end)

    def _ends_of(self, track: str) -> list[_TrackEnd]:
        layout = self.site.layout
        return [_TrackEnd(track, end) for end in layout.entries(layout.tracks[track])]

    def _loops(self, yard: Yard, wagons: int) -> list[_TrackEnd]:
        """Both ends of the nearest empty through tracks that hold so many of the wagons."""
        tracks = self.site.layout.tracks
        length_m = length_of(yard.wagons_on(self.source, "A")[:wagons])

        def will_do(track: str) -> bool:
            is_through = self.site.named_end(track) is not None
            return is_through and not yard.groups.get(track) and tracks[track].length_m >= length_m

        loops: list[str] = []
        both = [self.source, self.target]
        for track, end in self._ends_of(self.source) + self._ends_of(self.target):
            way_in = tracks[track].entered(end).ways[0]
            nearby = spares_near(self.site, yard, self._run_home.locomotive, way_in, both, may_use_main=True)
            loops += islice((name for name, _ in nearby if will_do(name)), _LOOPS_PER_END)
        return [end for loop in dict.fromkeys(loops) for end in self._ends_of(loop)]


def _pieces(wagons: Sequence[Vehicle], most: int) -> Iterator[Sequence[Vehicle]]:
    """Pieces change places on the way, so each is of one block: the train then arrives turned about."""
    if len(wagons) <= most:
        yield wagons
        return
    for _, neighbours in groupby(wagons, lambda wagon: wagon.destination):
        block = list(neighbours)
        for start in range(0, len(block), most):
            yield block[start : start + most]

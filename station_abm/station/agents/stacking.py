"""Steps that take chosen wagons to their tracks, in order if need be, however they stand among others.

Each track is seen as a stack that is open at the throat. Wagons in the way are set back, or, where the
locomotive can't draw them all out at once, parked on a spare track and brought back at the end.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby

from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.station.inputs.fleet import Load
from station_abm.station.ways.instructions import Instruction
from station_abm.station.ways.reach import RunRound
from station_abm.trace.record import Vehicle

Batch = Mapping[str, str]  # the track for each of some wagons, by their numbers


def in_the_way(row: Sequence[str], ranks: Mapping[str, int]) -> list[str]:
    """Those of a track's wagons that stand in front of one that is needed sooner.

    >>> in_the_way("abcde", {"b": 0, "c": 1, "d": 0})
    ['a', 'c']
    """
    blocking = []
    soonest = math.inf
    for name in reversed(row):
        rank = ranks.get(name, math.inf)
        if rank > soonest:
            blocking.append(name)
        soonest = min(soonest, rank)
    return blocking[::-1]


class Stacker:
    """`pull` is the most that the locomotive takes at once, and `is_deep` says which tracks are set deep."""

    def __init__(
        self,
        site: Site,
        yard: Yard,
        pull: Load,
        spare: str | None,
        is_deep: Callable[[str], bool],
        run_round: Callable[[str, str], RunRound | None],
    ) -> None:
        self._site = site
        self._pull = pull
        self._spare = spare
        self._is_deep = is_deep
        self._run_round = run_round
        self._stacks = {track: yard.wagons_on(track, site.throat_ends[track]) for track in yard.groups}
        self._parked: dict[str, str] = {}  # the track from which each wagon on the spare one has come
        self._instructions: list[Instruction] = []

    def instructions(self, batches: Sequence[Batch]) -> list[Instruction]:
        """Each batch is delivered before the next, and so ends deeper in its track."""
        for batch in batches:
            self._deliver(batch)
        if self._parked:
            self._deliver(dict(self._parked))
        return self._instructions

    def _deliver(self, batch: Batch) -> None:
        for track in sorted(self._stacks, key=lambda track: track == self._spare):
            depth = self._depth(self._stacks[track], track, batch)
            sets_back = self._pull.fitting(self._stacks[track][:depth]) == depth
            while depth:
                self._deal(track, depth, batch, sets_back)
                depth = self._depth(self._stacks[track], track, batch)

    def _depth(self, wagons: Sequence[Vehicle], track: str, batch: Batch) -> int:
        """How many wagons there are up to the last that must leave the track."""
        for depth in range(len(wagons), 0, -1):
            if batch.get(wagons[depth - 1].name, track) != track:
                return depth
        return 0

    def _deal(self, track: str, depth: int, batch: Batch, sets_back: bool) -> None:
        """Pull as many wagons as the locomotive takes, and set each cut."""

        def target(wagon: Vehicle) -> str:
            if wagon.name in batch:
                return batch[wagon.name]
            if sets_back:
                return track
            return self._parked.get(wagon.name) or self._spare or track

        stack = self._stacks[track]
        pulled = stack[: max(1, self._pull.fitting(stack[:depth]))]
        cuts = [(to, list(cut)) for to, cut in groupby(reversed(pulled), target)]
        if all(to == track for to, _ in cuts):
            raise ValueError(f"the wagons on track {track} can't be dug out without a spare track")
        del stack[: len(pulled)]
        self._add("pull", track, len(pulled))
        to_run_round = []
        for to, wagons in cuts:
            run_round = None if to == track else self._run_round(track, to)
            if run_round:
                to_run_round.append((to, wagons))
                self._set_on_the_loop(run_round, len(wagons))
            else:
                self._add("set", to, len(wagons))
                self._stacks[to][:0] = wagons[::-1]
            if self._spare and to != track:
                self._note_parked(wagons, track, to, batch)
        if to_run_round:
            self._take_from_the_other_end(track, to_run_round)

    def _set_on_the_loop(self, run_round: RunRound, wagons: int) -> None:
        if self._instructions[-1].track == run_round.track:
            wagons += self._instructions.pop().wagons
        self._instructions.append(Instruction("set", run_round.track, wagons, end=run_round.set_end))

    def _take_from_the_other_end(self, source: str, cuts: Sequence[tuple[str, list[Vehicle]]]) -> None:
        """The cut that was set on the loop last is now the farthest from the locomotive."""
        run_round = self._run_round(source, cuts[0][0])
        assert run_round
        count = sum(len(wagons) for _, wagons in cuts)
        self._instructions.append(Instruction("pull", run_round.track, count, end=run_round.pull_end))
        for to, wagons in reversed(cuts):
            self._add("set", to, len(wagons))
            self._stacks[to][:0] = wagons

    def _note_parked(self, wagons: Sequence[Vehicle], source: str, target: str, batch: Batch) -> None:
        for wagon in wagons:
            if target == self._spare and wagon.name not in batch:
                self._parked[wagon.name] = source
            elif self._parked:
                self._parked.pop(wagon.name, None)

    def _add(self, action: str, track: str, wagons: int) -> None:
        is_deep = action == "set" and self._is_deep(track)
        self._instructions.append(
            Instruction(action, track, wagons, 0, self._site.throat_ends[track], is_deep)
        )

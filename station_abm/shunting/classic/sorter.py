"""Chooses the track for each wagon: first by its destination, and then by its place in the train."""

from collections.abc import Sequence
from itertools import chain

from station_abm.errors import InputError, at
from station_abm.shunting.classic.stacks import Stacks
from station_abm.shunting.classic.stages import lots_on_sidings
from station_abm.shunting.goal import Goal, homes, in_order
from station_abm.shunting.state import length_of
from station_abm.texts import Text
from station_abm.trace.record import Vehicle


def sort_to_goal(stacks: Stacks, goal: Goal, parts: int | None) -> None:
    """Deal out one track after another, and put each train in order. `goal` runs from the working ends."""
    sorter = _Sorter(stacks, goal)
    for track in list(stacks.on):
        sorter.sort(track, parts)
    for track, destinations in goal.items():
        if not in_order(stacks.on[track], destinations):
            sorter.put_in_order(track, destinations)


def order_whole_trains(stacks: Stacks, goal: Goal) -> None:
    """Put each train in order that stands together at the front of another track, without gathering it."""
    sorter = _Sorter(stacks, goal)
    for track, destinations in goal.items():
        holding = [name for name, wagons in stacks.on.items() if _count_for(wagons, destinations)]
        if len(destinations) < 2 or len(holding) != 1 or stacks.on[track]:
            continue
        wagons = stacks.on[holding[0]]
        count = _count_for(wagons, destinations)
        if _count_for(wagons[:count], destinations) == count:
            sorter.deliver_lots([(holding[0], count)], track, destinations)


def _count_for(wagons: Sequence[Vehicle], destinations: Sequence[str]) -> int:
    return sum(wagon.destination in destinations for wagon in wagons)


class _Sorter:
    def __init__(self, stacks: Stacks, goal: Goal) -> None:
        self.stacks = stacks
        self.goal = goal
        self.homes = homes(goal)

    def sort(self, track: str, parts: int | None) -> None:
        """Deal a track's wagons out to the tracks of their destinations."""
        wagons = self._to_sort(track)
        own = [wagon for wagon in wagons if self.homes.get(wagon.destination) == track]
        if len(own) == len(wagons):
            return
        spare = self._spare(track, [wagon for wagon in wagons if wagon.destination not in self.homes])
        siding = None
        if not self.stacks.can_take(wagons):
            siding = self._siding(own, avoid=spare)
        targets = self.homes | {wagon.destination: siding or track for wagon in own}
        self.stacks.deal(track, len(wagons), lambda wagon: targets.get(wagon.destination, spare), parts)
        if siding:
            self.stacks.deal(siding, len(own), lambda _: track)

    def put_in_order(self, track: str, destinations: Sequence[str]) -> None:
        """Deal a track's wagons out into lots, and each lot in turn, until all are back in order."""
        lots = self._part_lot(track, len(self.stacks.on[track]), track, destinations)
        self.deliver_lots(lots, track, destinations)

    def deliver_lots(self, lots: list[tuple[str, int]], track: str, destinations: Sequence[str]) -> None:
        """Bring lots to their track in order. Each is given as its siding and its size, the deepest first."""
        lots = lots[::-1]
        while lots:
            siding, count = lots.pop()
            wagons = self.stacks.on[siding][:count]
            if in_order(wagons, destinations) and self.stacks.can_take(wagons):
                self.stacks.deal(siding, count, lambda _: track, parts=1)
            else:
                lots += self._part_lot(siding, count, track, destinations)[::-1]

    def _part_lot(
        self, here: str, count: int, track: str, destinations: Sequence[str]
    ) -> list[tuple[str, int]]:
        """One stage for the first wagons on a track. Returns each lot's siding and size, deepest first."""
        by_destination: dict[str | None, list[Vehicle]] = {name: [] for name in reversed(destinations)}
        for wagon in self.stacks.on[here][:count]:
            by_destination[wagon.destination].append(wagon)
        blocks = [block for block in by_destination.values() if block]
        is_on_siding = here != track
        delivered = blocks.pop(0) if is_on_siding else []
        lots = self._lots(blocks, here, track)
        targets = dict.fromkeys(delivered, track)
        for siding, lot in lots.items():
            targets |= dict.fromkeys(lot, siding)
        self.stacks.deal(here, count, targets.__getitem__)
        return [(siding, len(lot)) for siding, lot in lots.items()]

    def _lots(self, blocks: Sequence[list[Vehicle]], here: str, track: str) -> dict[str, list[Vehicle]]:
        """On tracks with no finished wagons if there are enough, else on any; else back where they stand."""
        if not blocks:
            return {}
        sidings = [siding for siding in self.stacks.side.at_hand if siding not in (here, track)]
        sidings.sort(key=lambda siding: (bool(self.stacks.on[siding]), self.stacks.away_m(siding)))
        unfinished = [siding for siding in sidings if siding not in self.goal or not self.stacks.on[siding]]
        choices = [unfinished, sidings] if len(unfinished) > 1 else [sidings]
        for chosen in choices:
            lots = lots_on_sidings(blocks, {siding: self.stacks.free_m(siding) for siding in chosen})
            if lots:
                return lots
        if here == track:
            cause = Text("no other track has room to put track {track} in order. Give a plan.", track=track)
            raise InputError(at(self.stacks.source, cause))
        return {here: list(chain.from_iterable(blocks))}

    def _to_sort(self, track: str) -> list[Vehicle]:
        """Outside the goal, wagons that may stay and stand at the back are not touched."""
        wagons = list(self.stacks.on[track])
        if track not in self.goal:
            while wagons and wagons[-1].destination not in self.homes:
                wagons.pop()
        return wagons

    def _siding(self, wagons: Sequence[Vehicle], avoid: str) -> str | None:
        """An empty track outside the goal, where wagons can wait until their own track is cleared."""
        if not wagons:
            return None
        for track in self._with_room(length_of(wagons), other_than=avoid):
            if track not in self.goal and not self.stacks.on[track]:
                return track
        return None

    def _spare(self, track: str, unnamed: Sequence[Vehicle]) -> str:
        """Where wagons go that the goal doesn't name: another track with room, or else their own."""
        if not unnamed:
            return track
        with_room = self._with_room(length_of(unnamed), other_than=track)
        spares = [spare for spare in with_room if spare not in self.goal]
        if spares:
            return min(spares, key=lambda spare: (self._has_wagons_to_sort(spare), self.stacks.away_m(spare)))
        if track not in self.goal:
            return track
        cause = Text(
            "the goal can't be reached: no track outside it has room for {wagons}. "
            "Leave a track out of the goal, or add their destinations to it.",
            wagons=[wagon.name for wagon in unnamed],
        )
        raise InputError(at(self.stacks.source, cause))

    def _has_wagons_to_sort(self, track: str) -> bool:
        return any(wagon.destination in self.homes for wagon in self.stacks.on[track])

    def _with_room(self, length_m: float, other_than: str) -> list[str]:
        others = [track for track in self.stacks.side.at_hand if track != other_than]
        return [track for track in others if self.stacks.free_m(track) >= length_m]

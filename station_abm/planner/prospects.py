"""Estimates what is left to do in a yard whose tracks may be worked from both ends."""

from collections.abc import Iterable
from functools import cache
from itertools import groupby
from typing import NamedTuple

from station_abm.planner import costs
from station_abm.planner.doors import Door, Doors
from station_abm.planner.sketch import FREE
from station_abm.planner.task import PlanningTask
from station_abm.shunting.plan import Step
from station_abm.shunting.state import Yard
from station_abm.shunting.wagon_list import WAGON_M
from station_abm.trace.record import Vehicle

_CUT_SHARE = 0.25  # of its way to its track, which each cut is charged besides the longest such way
_STEPS_PER_WAGON = 6  # that no plan worth finding exceeds

BlockRow = tuple[int, ...]


class Arrangement(NamedTuple):
    """A yard without places. Each wagon is its block."""

    door: Door | None  # by which the locomotive would draw wagons out of the track that it is on
    held: BlockRow
    rows: tuple[BlockRow, ...]  # from end A


class _Fetch(NamedTuple):
    """The loose wagons on one track, as they would be drawn out by one of its doors."""

    door: Door
    cuts_s: float
    onward_s: float  # to the farthest of their tracks, and home


class Prospects:
    """The estimates are about right for short trains, and no bound."""

    def __init__(self, task: PlanningTask, doors: Doors) -> None:
        self.task = task
        self.doors = doors
        self._index = {track: index for index, track in enumerate(doors.tracks)}
        self._blocks: dict[str | None, int] = {}
        self._home_of: dict[int, str] = {}
        for track, destinations in task.goal.items():
            from_a = destinations if task.site.throat_ends[track] == "A" else destinations[::-1]
            for destination in from_a:
                self._blocks[destination] = len(self._blocks) + 1
                self._home_of[len(self._blocks)] = track
        start = self.arrangement(task.yard)
        self._wagons = sorted(sum(start.rows, start.held))
        self.most_steps = _STEPS_PER_WAGON * len(self._wagons) + 2
        prices = costs.prices_of(task.site)
        self._metre_s = 3.6 / prices.pushing_kmh
        self._walk_s_per_m = prices.walk_s_per_m
        self._visit_s = doors.visit_s + task.wishes.move_s
        self._errands = cache(self._errands_on)
        self._carried = cache(self._errand)

    def arrangement(self, yard: Yard) -> Arrangement:
        """What matters of a yard for the estimates."""
        consist = yard.consists[self.task.locomotive]
        rows = tuple(self._row(yard.wagons_on(track, "A")) for track in self.doors.tracks)
        way = consist.body.ways[-1]
        door = Door(way.rail.name, way.entry)
        return Arrangement(door if door in self.doors.all else None, self._row(consist.wagons), rows)

    def seen_from(self, arrangement: Arrangement, door: Door) -> BlockRow:
        """The wagons on a track, from one of its doors."""
        row = arrangement.rows[self._index[door.track]]
        return row if door.end == "A" else row[::-1]

    def after(self, before: Arrangement, door: Door, step: Step) -> Arrangement:
        """The arrangement that a step through this door is meant to bring about."""
        joined = before.held + self.seen_from(before, door)
        kept = len(before.held) + (step.wagons if step.action == "pull" else -step.wagons)
        rows = list(before.rows)
        rows[self._index[door.track]] = joined[kept:] if door.end == "A" else joined[kept:][::-1]
        return Arrangement(door, joined[:kept], tuple(rows))

    def way_s(self, now: Arrangement, door: Door) -> float:
        """To a door. Through an empty track, the consist can leave by either end."""
        if now.door is None or now.door == door:
            return 0
        if now.held and self.seen_from(now, now.door):
            return self.doors.loaded_s[now.door, door]
        if now.held:
            return self._through_s(now.door, door)
        return self.doors.light_s[now.door, door]

    def work_s(self, step: Step) -> float:
        """What a step takes on its track."""
        cut_m = WAGON_M * step.wagons
        return self.doors.work_s + self._metre_s * (cut_m + step.at_m) + self._walk_s_per_m * cut_m / 2

    def rest_s(self, now: Arrangement) -> float:
        """A visit for each loose cut, and the longest errand that must still be run."""
        doors = self.doors
        here = now.door or doors.all[0]
        cuts_s = 0.0
        longest_s = doors.home_s[here]
        if now.held:
            errand = self._carried(here, now.held)
            cuts_s += errand.cuts_s
            longest_s = errand.onward_s
        for track, row in zip(doors.tracks, now.rows, strict=True):
            errands = self._errands(track, row)
            if not errands:
                continue
            ways_s = [0 if errand.door == here else doors.light_s[here, errand.door] for errand in errands]
            wholes_s = [way_s + errand.onward_s for way_s, errand in zip(ways_s, errands, strict=True)]
            cuts_s += min(errand.cuts_s for errand in errands) + self._visit_s / 2
            longest_s = max(longest_s, min(wholes_s))
        return cuts_s + longest_s

    def _through_s(self, start: Door, door: Door) -> float:
        direct_s = self.doors.loaded_s[start, door]
        other = self.doors.opposite(start)
        return min(direct_s, self.doors.light_s[other, door]) if other else direct_s

    def _row(self, wagons: Iterable[Vehicle]) -> BlockRow:
        return tuple([self._blocks.get(wagon.destination, FREE) for wagon in wagons])

    def _errands_on(self, track: str, row: BlockRow) -> list[_Fetch]:
        """One for each door of the track, or none if its wagons may all stay."""
        errands = []
        for door in self.doors.of_track[track]:
            loose = self._loose(door, row if door.end == "A" else row[::-1])
            if not loose:
                return []
            errands.append(self._errand(door, loose))
        return errands

    def _loose(self, door: Door, row: BlockRow) -> BlockRow:
        """The wagons that must leave, if all work on their track is done through this door."""
        wanted = [FREE] * len(row)
        if door.track in self.task.goal:
            wanted = [block for block in self._wagons if self._home_of.get(block) == door.track]
            if door.end == "B":
                wanted.reverse()
        count = len(row)
        while count and wanted and row[count - 1] == wanted.pop():
            count -= 1
        return row[:count]

    def _errand(self, door: Door, row: BlockRow) -> _Fetch:
        doors = self.doors
        cuts_s = len(row) * WAGON_M * (self._metre_s + self._walk_s_per_m / 2)
        onward_s = doors.home_s[door]
        for block, _ in groupby(row):
            cuts_s += self._visit_s
            home = self._home_of.get(block)
            if home is None or home == door.track:
                continue
            carry_s = max(0, doors.carry_s[door, home] - doors.visit_s)
            cuts_s += _CUT_SHARE * carry_s
            home_s = min((doors.home_s[end] for end in doors.of_track[home]), default=0)
            onward_s = max(onward_s, (1 - _CUT_SHARE) * carry_s + home_s)
        return _Fetch(door, cuts_s, onward_s)

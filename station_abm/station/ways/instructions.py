"""A job's steps before they are worked out. They can be worked out again if the station changes meanwhile."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from station_abm.shunting.move import Drive, Move, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, length_of
from station_abm.track.path import Way

_LONG_RUN_S = 180  # a throat is not locked so far ahead, if the consist can stop short of it
_LEAST_FOR_ROLLING_M = 50  # of free track, for the cuts that follow


class Instruction(NamedTuple):
    """A step that has no number and no locomotive yet."""

    action: str
    track: str
    wagons: int = 0
    at_m: float = 0
    end: str | None = None
    is_deep: bool = False  # a `set` as far in as it goes without pushing other wagons
    closes_gaps: bool = False  # but if that leaves no room for cuts to roll in, it pushes them to the far end
    further: tuple["Instruction", ...] = ()  # the next cuts of the same humping


def worked_out(
    site: Site, yard: Yard, instructions: Iterable[Instruction], numbers: Iterator[int]
) -> list[Move]:
    """The moves of a yard's one locomotive. Raises `Refusal` if the rules don't pass one."""
    moves = []
    for instruction in instructions:
        moves.append(move_for(site, yard, instruction, numbers))
        yard = moves[-1].yard
    return moves


def move_for(site: Site, yard: Yard, instruction: Instruction, numbers: Iterator[int]) -> Move:
    """The move that carries out one instruction. It takes a number, and one for each further cut."""
    number = next(numbers)
    ((locomotive, consist),) = yard.consists.items()
    action, track, wagons, at_m, end, is_deep, closes_gaps, further = instruction
    if is_deep:
        cut_m = length_of(consist.wagons[-wagons:])
        free_m = free_at_end_m(site, yard, track, end)
        if closes_gaps and free_m < cut_m + _LEAST_FOR_ROLLING_M:
            free_m = site.layout.tracks[track].length_m - length_of(yard.wagons_on(track, "A"))
        at_m = max(0, free_m - cut_m)
    later = [Step(next(numbers), locomotive, cut.action, cut.track, cut.wagons) for cut in further]
    return work_out(
        site, yard, Step(number, locomotive, action, track, wagons, at_m, end, further=tuple(later))
    )


def free_at_end_m(site: Site, yard: Yard, track: str, end: str | None) -> float:
    """The length from a track's post to its first wagon, or to its other end."""
    end = end or site.throat_ends[track]
    useful = site.layout.tracks[track].entered(end)
    groups = yard.standing(track, end)
    if not groups:
        return useful.length_m
    return groups[0].place.start_m - useful.start_m


def with_a_stop(
    site: Site, yard: Yard, move: Move, instruction: Instruction, numbers: Iterator[int]
) -> list[Move]:
    """A move as it is; or, if it comes from afar, a run up to the station's signal and then the rest.

    A step locks its whole route, so a consist on a long branch would otherwise shut the throat all the way.
    """
    drive = next((task for task in move.tasks if type(task) is Drive), None)
    if drive is None or drive.duration_s < _LONG_RUN_S:
        return [move]
    consist = yard.consists[move.step.locomotive]
    way = _last_long_stretch(site, drive, consist.body.length_m)
    if way is None:
        return [move]
    at_m = site.track(way.rail.name).length_m - consist.body.length_m
    try:
        stop = move_for(
            site, yard, Instruction("go", way.rail.name, 0, at_m, way.entry), iter([move.step.number])
        )
        return [stop, move_for(site, stop.yard, instruction, numbers)]
    except Refusal:
        return [move]


def _last_long_stretch(site: Site, drive: Drive, consist_m: float) -> Way | None:
    """The last rail that holds the consist, among those that a drive passes from end to end."""
    path = drive.path
    for index in reversed(range(1, len(path.ways) - 1)):
        stretch = site.layout.long_stretches.get(path.ways[index].rail.name)
        if stretch is None or stretch.length_m < consist_m:
            continue
        if path.entry_m(index + 1) > consist_m + stretch.length_m / 2:  # or else it is nearly there already
            return path.ways[index]
    return None

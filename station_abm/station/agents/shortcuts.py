"""Leaves every wagon where some steps would, in fewer trips."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from station_abm.station.inputs.fleet import Load
from station_abm.station.ways.instructions import Instruction
from station_abm.trace.record import Vehicle


class _Round(NamedTuple):
    """Steps that begin and end with a light locomotive."""

    instructions: list[Instruction]
    wagons: list[Vehicle]  # that it pulls

    @property
    def is_one_delivery(self) -> bool:
        return [instruction.action for instruction in self.instructions].count("set") == 1

    @property
    def sources(self) -> set[str]:
        return {instruction.track for instruction in self.instructions if instruction.action == "pull"}


def shortened(
    instructions: Sequence[Instruction], stacks: Mapping[str, Sequence[Vehicle]], pull: Load
) -> list[Instruction]:
    """`stacks` are the wagons on each track from its throat, and `pull` is the most that is taken at once."""
    rounds: list[_Round] = []
    for later in _rounds(_netted(instructions), stacks):
        both = _gathered(rounds[-1], later, pull) if rounds else None
        if both:
            rounds[-1] = both
        else:
            rounds.append(later)
    return [instruction for each in rounds for instruction in each.instructions]


def _netted(instructions: Sequence[Instruction]) -> list[Instruction]:
    """Two steps in a row on one track are one step, or none."""
    netted: list[Instruction] = []
    for instruction in instructions:
        if not netted or netted[-1].track != instruction.track:
            netted.append(instruction)
            continue
        earlier = netted.pop()
        gain = _gain(earlier) + _gain(instruction)
        if gain:
            greater = max(earlier, instruction, key=lambda step: step.wagons)
            netted.append(greater._replace(wagons=abs(gain)))
    return netted


def _gain(instruction: Instruction) -> int:
    if instruction.action == "pull":
        return instruction.wagons
    return -instruction.wagons


def _rounds(instructions: Sequence[Instruction], stacks: Mapping[str, Sequence[Vehicle]]) -> Iterator[_Round]:
    standing = {track: list(wagons) for track, wagons in stacks.items()}
    held: list[Vehicle] = []
    current = _Round([], [])
    for instruction in instructions:
        stack = standing[instruction.track]
        count = instruction.wagons
        current.instructions.append(instruction)
        if instruction.action == "pull":
            held += stack[:count]
            current.wagons.extend(stack[:count])
            del stack[:count]
        else:
            stack[:0] = held[-count:]
            del held[-count:]
        if not held:
            yield current
            current = _Round([], [])


def _gathered(earlier: _Round, later: _Round, pull: Load) -> _Round | None:
    """One round for two from different tracks to the same one. What goes deepest is pulled last."""
    *early_pulls, early_set = earlier.instructions
    *late_pulls, late_set = later.instructions
    if not (earlier.is_one_delivery and later.is_one_delivery) or early_set.track != late_set.track:
        return None
    wagons = later.wagons + earlier.wagons
    share_a_track = not later.sources.isdisjoint([*earlier.sources, early_set.track])
    if share_a_track or pull.fitting(wagons) < len(wagons):
        return None
    return _Round([*late_pulls, *early_pulls, late_set._replace(wagons=len(wagons))], wagons)

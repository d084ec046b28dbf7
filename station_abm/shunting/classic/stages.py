"""How the classic method puts a train in block order: in stages, each of which parts a lot into smaller ones.

With k sidings, a stage deals a lot out into k runs of blocks. So g blocks take about log g / log k stages.
"""

import math
from collections.abc import Mapping, Sequence

from station_abm.trace.record import Vehicle
from station_abm.track.path import EPS_M


def lots_on_sidings(
    blocks: Sequence[Sequence[Vehicle]], free_m: Mapping[str, float]
) -> dict[str, list[Vehicle]] | None:
    """A run of blocks for each siding in turn, or None if the sidings can't hold them.

    The runs are as even as the sidings allow. A block is parted only where that is the one way to fit them.
    """
    return _whole_blocks(blocks, free_m) or _filled_up(blocks, free_m)


def _whole_blocks(
    blocks: Sequence[Sequence[Vehicle]], free_m: Mapping[str, float]
) -> dict[str, list[Vehicle]] | None:
    waiting = list(blocks)
    lots = {}
    for done, (siding, room_m) in enumerate(free_m.items()):
        lot: list[Vehicle] = []
        for _ in range(math.ceil(len(waiting) / (len(free_m) - done))):
            block_m = sum(wagon.length_m for wagon in waiting[0])
            if block_m > room_m + EPS_M:
                break
            room_m -= block_m
            lot += waiting.pop(0)
        if lot:
            lots[siding] = lot
    return None if waiting else lots


def _filled_up(
    blocks: Sequence[Sequence[Vehicle]], free_m: Mapping[str, float]
) -> dict[str, list[Vehicle]] | None:
    waiting: list[Vehicle] = []
    for block in reversed(blocks):
        waiting += block
    lots: dict[str, list[Vehicle]] = {}
    for siding, room_m in free_m.items():
        while waiting and waiting[-1].length_m <= room_m + EPS_M:
            room_m -= waiting[-1].length_m
            lots.setdefault(siding, []).append(waiting.pop())
    return None if waiting else lots

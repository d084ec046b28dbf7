"""The seeded tasks on which the planner is measured. Each is written into a folder of its own."""

import json
import random
from collections.abc import Sequence
from pathlib import Path
from typing import Any

WAGON_M = 14


def scenario(folder: Path, throat: str, tracks_m: Sequence[float], lead_m: float, **keys: Any) -> Path:
    tracks = [{"name": n, "length_m": length_m} for n, length_m in enumerate(tracks_m, 1)]
    layout = {"throat": throat, "lead": {"name": "L", "length_m": lead_m}, "tracks": tracks}
    usual = {"kind": "sorting", "layout": "yard.yaml", "locomotives": [{"name": "TEM2", "track": "L"}]}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "yard.yaml").write_text(json.dumps(layout))
    (folder / "sort.yaml").write_text(json.dumps(usual | keys))
    return folder / "sort.yaml"


def write_wagons(folder: Path, wagons: Sequence[tuple[object, str]]) -> str:
    """Each wagon is given as its track and its destination. Returns the file's name."""
    rows = [f"w{number},{track},{destination}" for number, (track, destination) in enumerate(wagons, 1)]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "wagons.csv").write_text("\n".join(["wagon,track,destination", *rows]), "utf-8")
    return "wagons.csv"


def train(folder: Path, wagons: int, cuts: int, seed: int, operations: str = "none") -> Path:
    """A train to be sorted onto a track for each destination: on a fan of four, or a ladder of eight."""
    throat, tracks = ("ladder", 8) if seed % 2 else ("fan", 4)
    length_m = WAGON_M * wagons + 20
    return scenario(
        folder / f"train-{wagons}-{cuts}-{seed}-{operations}",
        throat,
        [length_m] * tracks,
        length_m,
        wagons={"random": {"count": wagons, "cuts": cuts, "track": 1}},
        goal={track: f"to {track}" for track in range(2, tracks + 1)},
        timing={"speed_kmh": 15, "operations": operations},
        seed=seed,
    )


def blocks(folder: Path, seed: int, scale: int = 1) -> Path:
    """80 to 120 wagons on several of 5 to 12 tracks, to be put in the order of 7 to 13 blocks on track 1.

    With an even seed neighbours are bound for near blocks, as in the RAS problem; with an odd one, for any.
    """
    chance = random.Random(seed)
    count = scale * chance.randint(80, 120)
    block_count = chance.randint(7, 13)
    track_count = chance.randint(5, 12)
    sources = chance.randint(2, 4)
    block = chance.randrange(block_count)
    wagons = []
    for index in range(count):
        if seed % 2 == 0:
            block = (block + chance.choice([-2, -1, -1, 0, 0, 0, 1, 1, 2])) % block_count
        elif chance.random() < 0.7:
            block = chance.randrange(block_count)
        wagons.append((1 + index * sources // count, f"B{block + 1}"))
    tracks_m = [2000, 1600, 1400, 800] + [chance.choice([600, 700, 800]) for _ in range(track_count - 4)]
    folder = folder / f"blocks-{seed}-{scale}"
    return scenario(
        folder,
        "ladder",
        [scale * length_m for length_m in tracks_m],
        2000,
        wagons=write_wagons(folder, wagons),
        goal={1: [f"B{number}" for number in range(1, block_count + 1)]},
        timing={"speed_kmh": 16, "operations": "none"},
    )


def inglenook(folder: Path, start: str) -> Path:
    """The puzzle, from a start such as "67152/348"."""
    wagons = []
    for track, row in enumerate(start.split("/"), 1):
        wagons += [(track, wagon) for wagon in row]
    folder = folder / f"inglenook-{start.replace('/', '-')}"
    goal = {1: [*"12345"], 2: [*"678"]}
    keys = {"goal": goal, "reverse_at": "lead", "objective": "moves"}
    return scenario(folder, "ladder", [70, 42, 42], 59, wagons=write_wagons(folder, wagons), **keys)

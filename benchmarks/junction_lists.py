"""Invents the junction's train lists: `python benchmarks/junction_lists.py FOLDER DAYS`.

The shipped ones are its first two days.
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random

from station_abm.shunting.wagon_list import check_digit

TRAINS_PER_DAY = 24
TRAIN_M = 780
TRAIN_T = 4200
# By type: the first digit of its numbers, its length, its tare and its greatest load.
TYPES = {
    "covered": (2, 14.73, 25, 62),
    "flat": (4, 14.62, 21, 55),
    "open": (6, 13.92, 24, 69),
    "tank": (7, 12.02, 25, 60),
    "container": (9, 19.62, 22, 45),
}
# The weight of each flow among the groups of a train, its codes, and the types of its wagons.
ANY = ["covered", "flat", "open", "open", "tank", "container"]
LOCAL = [
    (3, range(5001, 5002), ["tank"]),  # the oil depot
    (4, range(5002, 5003), ["covered", "covered", "flat"]),  # the goods yard
    (3, range(5003, 5004), ["open"]),  # the coal yard
    (9, range(5101, 5105), ANY),  # the pick-up's four stations
]
FLOWS = {
    "West": [(48, range(7000, 7400), ANY), (30, range(8100, 8200), ANY), (4, range(3000, 3500), ANY), *LOCAL],
    "East": [(76, range(3000, 3500), ANY), (6, range(8100, 8200), ANY), *LOCAL],
}
COLUMNS = ["train", "day", "time", "entrance", "wagon", "type", "tare_t", "load_t", "destination", "marks"]


class Lists:
    """The same days come out however many are asked for."""

    def __init__(self) -> None:
        self._chance = Random(15)
        self._serials = iter(Random(0).sample(range(1_000_000), 100_000))

    def day(self, day: int) -> Iterator[tuple[str, list[object]]]:
        """Each row, with the name of its file."""
        for i in range(TRAINS_PER_DAY):
            entrance = "East" if i % 12 in (1, 3, 6, 8, 10) else "West"
            number = 2001 + 2 * i + (entrance == "West")
            minutes = 60 * i + self._chance.randrange(5, 55)
            for wagon in self._train(entrance):
                yield (
                    "junction-trains.csv",
                    [number, day, f"{minutes // 60:02}:{minutes % 60:02}", entrance, *wagon],
                )
        for _ in range(40):
            yield (
                "junction-coal.csv",
                [2601, day, "13:20", "East", self._number("open"), "open", 24, 69, 5003, ""],
            )

    def _train(self, entrance: str) -> Iterator[list[object]]:
        chance = self._chance
        flows = FLOWS[entrance]
        length_m = 0.0
        mass_t = 0
        while True:
            ((_, codes, types),) = chance.choices(flows, [weight for weight, _, _ in flows])
            code = chance.choice(codes)
            kind = chance.choice(types)
            _, wagon_m, tare_t, most_t = TYPES[kind]
            is_local = 5000 < code < 5100
            is_loaded = is_local or chance.random() < 0.65
            marks = "dangerous" if kind == "tank" and is_loaded and length_m else ""
            for _ in range(chance.randint(2, 10)):
                load_t = chance.randint(most_t - 8, most_t) if is_loaded else 0
                length_m += wagon_m
                mass_t += tare_t + load_t
                if length_m > TRAIN_M or mass_t > TRAIN_T:
                    return
                yield [self._number(kind), kind, tare_t, load_t, code, marks]

    def _number(self, kind: str) -> str:
        digits = f"{TYPES[kind][0]}{next(self._serials):06}"
        return digits + check_digit(digits)


def write_lists(folder: Path, days: int) -> None:
    """Write the lists of the ordinary trains and of the coal train."""
    lists = Lists()
    rows = [row for day in range(1, days + 1) for row in lists.day(day)]
    for name in "junction-trains.csv", "junction-coal.csv":
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(
                [COLUMNS, *(row for own, row in rows if own == name)]
            )


if __name__ == "__main__":
    write_lists(Path(sys.argv[1]), int(sys.argv[2]))

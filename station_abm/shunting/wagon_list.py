"""Wagon lists: read from a user's table, or drawn at random."""

import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from station_abm.core.chance import stream
from station_abm.errors import Problems, at, not_a_choice
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.values import MAX_LENGTH_M, Name, Number, Whole
from station_abm.texts import Text
from station_abm.trace.record import Vehicle

MAX_WAGONS = 10_000
WAGON_M = 14.0
_SHORTEST_M = 4
_DOUBLED = str.maketrans("0123456789", "0246813579")  # the sum of the digits of twice each digit

VehicleLength = Annotated[Number, Field(ge=1, le=200)]
WagonCount = Annotated[Whole, Field(ge=1, le=MAX_WAGONS)]

TRACK_WORDS = (
    "track no",
    "track number",
    "road",
    "путь",
    "номер пути",
    "№ пути",
    "колія",
    "номер колії",
    "№ колії",
)
_SYNONYMS = {
    "wagon": (
        *(f"{what} {word}" for what in ("wagon", "car") for word in ("", "no", "nr", "number", "id")),
        *("вагон", "номер вагона", "номер вагону", "№ вагона", "№ вагону"),
    ),
    "track": TRACK_WORDS,
    "destination": ("dest", "назначение", "станция назначения", "призначення", "станція призначення"),
    "length_m": tuple(
        f"{length} {unit}"
        for length in (
            "length",
            "wagon length",
            "car length",
            "длина",
            "длина вагона",
            "довжина",
            "довжина вагона",
        )
        for unit in ("", "m", "м")
    ),
    "mass_t": (
        "mass",
        "weight",
        "gross weight",
        "масса",
        "масса, т",
        "вес",
        "вес, т",
        "маса",
        "маса, т",
        "вага",
    ),
    "marks": ("mark", "отметки", "особые отметки", "позначки", "особливі позначки"),
    "at_m": ("от столбика, м", "від стовпчика, м"),
}


_MARKS = {
    **dict.fromkeys(
        ("dangerous", "dangerous goods", "dg", "опасный", "опасный груз", "небезпечний"), "dangerous"
    ),
    **dict.fromkeys(("people", "люди"), "people"),
}


class ListedWagon(Settings):
    wagon: Name
    track: Name
    destination: Name
    length_m: VehicleLength = WAGON_M
    at_m: Annotated[Number, Field(ge=-MAX_LENGTH_M, le=MAX_LENGTH_M)] | None = None
    mass_t: Annotated[Number, Field(ge=0, le=1000)] = 0
    marks: tuple[str, ...] = ()

    @property
    def vehicle(self) -> Vehicle:
        return Vehicle(self.wagon, self.length_m, self.destination, self.mass_t, self.marks)

    @field_validator("marks", mode="before")
    @classmethod
    def _known_marks(cls, typed: str) -> tuple[str, ...]:
        """A mark that we didn't understand might have been a warning, so it is refused."""
        words = [" ".join(word.split()) for word in re.split(r"[,;+/]", typed.lower()) if word.strip(" -—")]
        for word in words:
            if word not in _MARKS:
                raise ValueError(not_a_choice(word, _MARKS))
        return tuple(sorted({_MARKS[word] for word in words}))

    @field_validator("wagon")
    @classmethod
    def _not_rounded(cls, number: str) -> str:
        if re.fullmatch(r"\d[.,]\d+E\+\d+", number, re.IGNORECASE):
            cause = Text("Excel has rounded the number to {value}. Format the column as text.", value=number)
            raise ValueError(cause)
        return number


class RandomTrain(Settings):
    count: WagonCount
    cuts: WagonCount
    track: Name

    @model_validator(mode="after")
    def _enough_wagons(self) -> Self:
        if self.cuts > self.count:
            cause = Text(
                "{count} wagons can't make {cuts} cuts. Lower cuts.", count=self.count, cuts=self.cuts
            )
            raise ValueError(cause)
        return self


def read_wagons(file: File, problems: Problems) -> list[Row[ListedWagon]]:
    return list(read_table(file, ListedWagon, _SYNONYMS, MAX_WAGONS, problems))


def random_wagons(train: RandomTrain, destinations: Sequence[str], seed: int) -> Iterator[ListedWagon]:
    """Exactly `train.cuts` cuts. Every way to divide the train is equally likely."""
    chance = stream(seed, "random train", train.track)
    new_cuts = set(chance.choice(range(1, train.count), train.cuts - 1, replace=False).tolist())
    destination = int(chance.integers(len(destinations)))
    for i, serial in enumerate(chance.choice(10**6, train.count, replace=False).tolist()):
        if i in new_cuts:
            destination = (destination + int(chance.integers(1, len(destinations)))) % len(destinations)
        digits = f"5{serial:06}"
        yield ListedWagon(
            wagon=digits + check_digit(digits), track=train.track, destination=destinations[destination]
        )


def check_digit(digits: str) -> str:
    """The last digit of an 8-digit or a 12-digit wagon number.

    >>> check_digit("5240000")
    '9'
    """
    weighted = digits[-1::-2].translate(_DOUBLED) + digits[-2::-2]
    return str(-sum(map(int, weighted)) % 10)


def wagon_doubts(rows: Sequence[Row[ListedWagon]]) -> Iterator[str]:
    for place, row in [each for each in rows if each.values.length_m < _SHORTEST_M][:1]:
        cause = Text(
            "{length:g} m is very short for a wagon. If these are conventional wagons, multiply them by 14.",
            length=row.length_m,
        )
        yield at(place, cause)
    for place, row in rows:
        digits = re.sub(r"[ -]", "", row.wagon)
        if re.fullmatch(r"[0-9]{8}|[0-9]{12}", digits) and (due := check_digit(digits[:-1])) != digits[-1]:
            cause = Text(
                "the check digit of wagon {wagon} should be {due}. Check it.", wagon=row.wagon, due=due
            )
            yield at(place, cause)

"""Wagon lists: read from a user's table, or drawn at random."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from station_abm.core.chance import stream
from station_abm.errors import Problems, at, not_a_choice
from station_abm.files.columns import columns_of
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.usual_columns import (
    AT,
    CONVENTIONAL_LENGTH,
    MARKS,
    MASS,
    TRACK,
    WAGON,
    WAGON_DESTINATION,
    WAGON_LENGTH,
)
from station_abm.files.values import MAX_LENGTH_M, Name, Number, SerialNumber, Whole
from station_abm.texts import Plural, Text, joined
from station_abm.texts.names import name_letters
from station_abm.trace.record import Vehicle

MAX_WAGONS = 10_000
WAGON_M = 14.0
_SHORTEST_M = 4
_DOUBLED = str.maketrans("0123456789", "0246813579")  # the sum of the digits of twice each digit

VehicleLength = Annotated[Number, Field(ge=1, le=200)]
ConventionalLength = Annotated[Number, Field(ge=0.1, le=14)]  # in wagons of `WAGON_M`
WagonCount = Annotated[Whole, Field(ge=1, le=MAX_WAGONS)]

_DANGEROUS = (
    "dangerous|dangerous goods|dg|hazmat|hazardous|опасный|опасный груз|опасные грузы|ог|"
    "небезпечний|небезпечний вантаж|небезпечні вантажі"
)
_PEOPLE = "people|люди|с людьми|з людьми"
_NO_ROLL = (
    "no_roll|no roll|no-roll|no_hump|no hump|no-hump|do not hump|no_kick|no kick|not to be rolled|"
    "out of gauge|out-of-gauge|не спускать с горки|с горки не спускать|не спускать|без толчков|негабарит|"
    "не спускати з гірки|з гірки не спускати|не спускати|без поштовхів"
)
_DANGEROUS_TO_ROLL = (
    "explosives|liquefied gas|вм|взрывчатые материалы|сжиженный газ|вибухові матеріали|скраплений газ"
)
_MARKS = {
    **dict.fromkeys(_DANGEROUS.split("|"), ("dangerous",)),
    **dict.fromkeys(_PEOPLE.split("|"), ("people",)),
    **dict.fromkeys(_NO_ROLL.split("|"), ("no_roll",)),
    **dict.fromkeys(_DANGEROUS_TO_ROLL.split("|"), ("dangerous", "no_roll")),
}


def _known_marks(typed: Any) -> tuple[str, ...]:
    """A mark that we didn't understand might have been a warning, so it is refused."""
    if isinstance(typed, list | tuple):
        typed = ",".join(map(str, typed))
    marks: set[str] = set()
    for part in re.split(r"[,;+/]", str(typed).lower()):
        word = " ".join(part.split()).rstrip(".")
        if word in _MARKS:
            marks.update(_MARKS[word])
        elif word.strip(" -—"):
            raise ValueError(not_a_choice(word, _MARKS))
    return tuple(sorted(marks))


def _not_rounded(number: str) -> str:
    if re.fullmatch(r"\d[.,]\d+E\+\d+", number, re.IGNORECASE):
        cause = Text("Excel has rounded the number to {value}. Format the column as text.", value=number)
        raise ValueError(cause)
    return number


Marks = Annotated[tuple[str, ...], BeforeValidator(_known_marks)]
WagonNumber = Annotated[SerialNumber, AfterValidator(_not_rounded)]
WagonMass = Annotated[Number, Field(ge=0, le=1000)]


class ListedWagon(Settings):
    """A row of a sorting's wagon list."""

    wagon: WagonNumber
    track: Name
    destination: Name
    length_m: VehicleLength = WAGON_M
    conventional_length: ConventionalLength | None = None
    at_m: Annotated[Number, Field(ge=-MAX_LENGTH_M, le=MAX_LENGTH_M)] | None = None
    mass_t: WagonMass = 0
    marks: Marks = ()

    def in_metres(self) -> Self:
        """The wagon with the length that its conventional one gives, unless its row has both."""
        if self.conventional_length is None or "length_m" in self.model_fields_set:
            return self
        return self.model_copy(update={"length_m": WAGON_M * self.conventional_length})

    @property
    def vehicle(self) -> Vehicle:
        """The wagon as the rules see it."""
        return Vehicle(self.wagon, self.length_m, self.destination, self.mass_t, self.marks)


_OF_A_WAGON = WAGON, WAGON_DESTINATION, WAGON_LENGTH, CONVENTIONAL_LENGTH, AT, MASS, MARKS
WAGON_COLUMNS = columns_of(ListedWagon, TRACK.heading_groups(), *_OF_A_WAGON)


class _TrainWagon(ListedWagon):
    """A train's list need not name a track, since all its wagons stand on one."""

    track: Name = ""


TRAIN_COLUMNS = columns_of(_TrainWagon, TRACK, *_OF_A_WAGON)


class RandomTrain(Settings):
    """A train that is drawn from the seed."""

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


def read_wagons(
    file: File, problems: Problems, track: str | None = None, layout_tracks: Collection[str] = ()
) -> list[Row[ListedWagon]]:
    """The sound rows of a wagon list, all on `track` if that is given. Faulty ones go to `problems`."""
    known = {"track": layout_tracks}
    if track is None:
        listed = read_table(file, ListedWagon, WAGON_COLUMNS, MAX_WAGONS, problems, known=known)
        return [Row(place, wagon.in_metres()) for place, wagon in listed]
    rows = list(read_table(file, _TrainWagon, TRAIN_COLUMNS, MAX_WAGONS, problems, known=known))
    named = sorted({wagon.track for _, wagon in rows} - {"", track})
    if named:
        cause = Text(
            "the list names track {named}, but the task has its wagons on {track}.", named=named, track=track
        )
        problems.warnings.append(at(file.name, cause))
    return [Row(place, wagon.in_metres().model_copy(update={"track": track})) for place, wagon in rows]


def listed_tracks(file: File) -> set[str]:
    """The tracks that a wagon list names, if any."""
    rows = read_table(file, _TrainWagon, TRAIN_COLUMNS, MAX_WAGONS, Problems())
    return {wagon.track for _, wagon in rows if wagon.track}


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
    """Warnings of lengths, numbers and destinations that are likely to be mistyped."""
    yield from _spelling_doubts(rows)
    yield from length_doubts((place, row.length_m) for place, row in rows)
    yield from number_doubts((place, row.wagon) for place, row in rows)


def _spelling_doubts(rows: Sequence[Row[ListedWagon]]) -> Iterator[str]:
    """A warning of each destination that looks the same as an earlier one, and is not."""
    first_places: dict[str, str] = {}
    for place, row in rows:
        first_places.setdefault(row.destination, place)
    first_spellings: dict[str, str] = {}
    for destination, place in first_places.items():
        first = first_spellings.setdefault(name_letters(destination), destination)
        if first != destination:
            cause = Text(
                "“{other}” counts as another destination than “{name}”.", other=destination, name=first
            )
            way_out = Text("If they are one, spell them alike, in one case and one alphabet.")
            yield at(place, joined(cause, way_out))


def length_doubts(lengths_m: Iterable[tuple[str, float]]) -> Iterator[str]:
    """A warning of the first of some lengths, each with its place, that is too short for a wagon."""
    for place, length_m in lengths_m:
        if length_m < _SHORTEST_M:
            cause = Text(
                "{length:g} m is very short for a wagon. "
                "If these are conventional wagons, multiply them by 14.",
                length=length_m,
            )
            yield at(place, cause)
            return


def number_doubts(numbers: Iterable[tuple[str, str]]) -> Iterator[str]:
    """One warning of all those of some numbers, each with its place, whose check digit is wrong."""
    wrong: dict[str, str] = {}  # a wagon may be listed many times
    for place, number in numbers:
        digits = re.sub(r"[ -]", "", number)
        if re.fullmatch(r"[0-9]{8}|[0-9]{12}", digits):
            due = check_digit(digits[:-1])
            if due != digits[-1] and number not in wrong:
                cause = Text(
                    "the check digit of wagon {wagon} should be {due}. Check it.", wagon=number, due=due
                )
                wrong[number] = at(place, cause)
    if not wrong:
        return
    first, *others = wrong
    if not others:
        yield wrong[first]
        return
    more = Plural(
        "{n} more number has a wrong check digit: {wagons}",
        "{n} more numbers have a wrong check digit: {wagons}",
        n=len(others),
        wagons=others,
    )
    yield joined(wrong[first], more)

"""The columns that a table may have, and which of them a user's heading names."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from enum import IntEnum
from typing import NamedTuple

from station_abm.files.schema import Settings
from station_abm.texts import Text
from station_abm.texts.names import folded, squeezed

IGNORE = "ignore"  # assigned to a heading, it passes its column over without a warning
_LONGEST_HEADING = 100  # characters

# How each unit is written after a heading.
METRES = "m|м|metres|meters|метры|метров|метрах|метри|метрів"
KILOMETRES = "km|км"
KMH = "km/h|kph|км/ч|км/час|км/год"
TONNES = "t|т|tonnes|tons|тн|тонн|тонны|тоннах|тонни"
SECONDS = "s|с|sec|secs|seconds|сек|секунд|секунды|секунди|секундах|m:ss|mm:ss|мм:сс|мин:с|мин:сек|хв:с"
MINUTES = "min|mins|minutes|мин|минут|минуты|минутах|хв|хвилин|хвилини|хвилинах"
HOURS = "h|hours|ч|час|часов|часах|год|годин|годинах"
PIECES = "pcs|шт|ваг|ед|од"
CLOCK = "h:mm|hh:mm|hh:mm:ss|ч:мм|чч:мм|чч:мм:сс|ч:мин|час:мин|гг:хх|год:хв|local|местное|мск"


class _OfferedHeading(Text):
    """A column's own name in English, and its label in any other language."""

    def template_in(self, language: str) -> str:
        return "«{label}»"


@dataclass(frozen=True)
class Column:
    """A column that a reader knows."""

    name: str
    label: str  # a `Text`. In each language it is one of the headings, so a message can offer it.
    headings: str = ""  # what else people call it, parted by |
    unit: str = ""  # what may follow a heading, parted by |
    holds_times: bool = False  # whether Excel's dates and times belong in it
    is_required: bool = False
    stand_in: str = ""  # another column that will do, where this one is required and missing

    @property
    def offered(self) -> Text:
        """The heading that a message offers for it."""
        return _OfferedHeading("{name}", name=self.name, label=self.label)

    def also(self, headings: str) -> "Column":
        """The same column with further headings."""
        return replace(self, headings=f"{self.headings}|{headings}")

    def or_else(self, stand_in: str) -> "Column":
        """The same column, required unless the table has the one named `stand_in`."""
        return replace(self, is_required=True, stand_in=stand_in)


Columns = Sequence[Column]


def columns_of(schema: type[Settings], *known: Column) -> Columns:
    """The column for each field of a row. Of two with one name, the later is taken."""
    by_name = {column.name: column for column in known}
    columns = []
    for name, field in schema.model_fields.items():
        column = by_name[name]
        columns.append(replace(column, is_required=column.is_required or field.is_required()))
    return tuple(columns)


class Claim(IntEnum):
    """Why a heading is taken for a column. Of two headings, the one with the lower claim wins."""

    ASSIGNED = 0
    OWN_NAME = 1
    USUAL = 2
    SHORTENED = 3


class Meaning(NamedTuple):
    """The column that a heading names."""

    claim: Claim
    name: str


class _Spelling(NamedTuple):
    words: list[str]
    column: Column


class Vocabulary:
    """Tells which of a reader's columns a heading names."""

    def __init__(self, columns: Columns, assigned: Sequence[tuple[str, str]] = ()) -> None:
        """`assigned` pairs headings with the names of the columns that the user takes them for."""
        self._assigned = {plain_heading(heading): name for heading, name in assigned}
        self._exact: dict[str, Meaning] = {}
        self._by_initial: dict[str, list[_Spelling]] = defaultdict(list)
        self._units = {column.name: _units(column) for column in columns}
        for column in columns:
            for heading in filter(None, [column.label, *column.headings.split("|")]):
                self._add(heading, column)
        for column in columns:
            self._exact[squeezed(column.name)] = Meaning(Claim.OWN_NAME, column.name)

    def meaning(self, heading: str) -> Meaning | None:
        """The column that a heading names, if any."""
        assigned = self._assigned.get(plain_heading(heading))
        if assigned:
            return Meaning(Claim.ASSIGNED, assigned)
        if len(heading) > _LONGEST_HEADING:
            return None
        return self._known(heading) or self._in_two_languages(heading)

    def nearest(self, heading: str, names: Sequence[str]) -> str | None:
        """Which of the columns in `names` a heading that we don't know looks like, if any."""
        typed = squeezed(heading[:_LONGEST_HEADING])
        known = [usual for usual, meaning in self._exact.items() if len(usual) > 4 and meaning.name in names]
        alike = get_close_matches(typed, known, cutoff=0.8)
        if not alike:
            alike = [usual for usual in known if usual in typed]
        if not alike:
            return None
        return self._exact[alike[0]].name

    def _add(self, heading: str, column: Column) -> None:
        for unit in self._units[column.name]:
            self._exact[squeezed(heading) + unit] = Meaning(Claim.USUAL, column.name)
        words = _words(heading)
        if words:
            self._by_initial[words[0][0]].append(_Spelling(words, column))

    def _known(self, heading: str) -> Meaning | None:
        exact = self._exact.get(squeezed(heading.replace("#", "№")))
        if exact:
            return exact
        names = set(self._shortened(heading))
        if len(names) != 1:
            return None
        return Meaning(Claim.SHORTENED, names.pop())

    def _shortened(self, heading: str) -> Iterator[str]:
        """The columns with a heading that this one is short for, as `Ст. назн.` is."""
        typed = _words(heading)
        if not typed:
            return
        for words, column in self._by_initial.get(typed[0][0], ()):
            unit = "".join(typed[len(words) :])
            if len(typed) < len(words) or unit not in self._units[column.name]:
                continue
            if len(words) == 1 and "." not in heading:  # without its dot, `car` is not short for `cargo`
                continue
            if all(map(_is_short_for, typed, words)):
                yield column.name

    def _in_two_languages(self, heading: str) -> Meaning | None:
        """The column that each part of a heading such as `Вагон / Wagon` names."""
        parts = [part for part in re.split(r"[/\n()]", heading) if part.strip()]
        if len(parts) < 2:
            return None
        names = set()
        for part in parts:
            meaning = self._known(part)
            if not meaning:
                return None
            names.add(meaning.name)
        if len(names) > 1:
            return None
        return Meaning(Claim.SHORTENED, names.pop())


def plain_heading(heading: str) -> str:
    """A heading as it is compared with an assigned one: whatever its case, spaces and line breaks."""
    return " ".join(folded(heading).split())


def _units(column: Column) -> set[str]:
    """All that may follow one of the column's headings, squeezed. That includes nothing."""
    endings = {""}
    for unit in filter(None, column.unit.split("|")):
        for preposition in "", "in", "в", "у":
            endings.add(squeezed(preposition + unit))
    return endings


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(heading.replace("#", "№").replace("№", " № ")))


def _is_short_for(typed: str, word: str) -> bool:
    if typed == word:
        return True
    return len(typed) > 1 and typed.isalpha() and word.startswith(typed)

"""The columns that a table may have, and which of them a user's heading names."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from enum import IntEnum
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from station_abm.files.schema import Settings
from station_abm.texts import Text
from station_abm.texts.names import folded, squeezed

IGNORE = "ignore"  # assigned to a heading, it passes its column over without a warning
OVER = " › "  # parts the two rows of a heading
_LONGEST_HEADING = 100  # characters

# How each unit is written after a heading.
METRES = "m|м|metres|meters|метры|метров|метрах|метри|метрів"
KILOMETRES = "km|км"
KMH = "km/h|kph|км/ч|км/час|км/год"
TONNES = "t|т|tonnes|tons|тн|тонн|тонны|тоннах|тонни"
SECONDS = "s|с|sec|secs|seconds|сек|секунд|секунды|секунди|секундах|m:ss|mm:ss|мм:сс|мин:с|мин:сек|хв:с"
MINUTES = "min|mins|minutes|мин|минут|минуты|минутах|хв|хвилин|хвилини|хвилинах"
HOURS = "h|hours|ч|час|часов|часах|год|годин|годинах"
PIECES = "pcs|шт|ваг|ед|од|wagons|cars|вагон|вагона|вагонов|вагони|вагонів"
CLOCK = "h:mm|hh:mm|hh:mm:ss|ч:мм|чч:мм|чч:мм:сс|ч:мин|час:мин|гг:хх|год:хв|local|местное|мск"
_UNIT_TWICE = re.compile(r"(?<![^\W_])(?P<unit>[mмtтsсh]|min|мин|хв)\W+(?P=unit)\W*$", re.I)  # length_m (m)
_SYMBOL = re.compile(r" [A-Za-z](?= ?[,(] ?\w)")  # the L in “Длина L, м”
_THOUSANDTHS = {METRES: "mm|мм", TONNES: "kg|кг"}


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
    # If it may be typed once for a group of rows: the other columns that are then left empty with it.
    heads_group_with: tuple[str, ...] | None = None
    last_resort: str = ""  # headings that count only where the table has no other for it, parted by |

    @property
    def offered(self) -> Text:
        """The heading that a message offers for it."""
        return _OfferedHeading("{name}", name=self.name, label=self.label)

    def also(self, headings: str) -> "Column":
        """The same column with further headings."""
        return replace(self, headings=f"{self.headings}|{headings}")

    def failing_that(self, headings: str) -> "Column":
        """The same column, with headings that give way to any of its others."""
        return replace(self, last_resort=headings)

    def heading_groups(self, *companions: str) -> "Column":
        """The same column, which may be typed once for a group of rows, along with `companions`."""
        return replace(self, heads_group_with=companions)

    def or_else(self, stand_in: str) -> "Column":
        """The same column, required unless the table has the one named `stand_in`."""
        return replace(self, is_required=True, stand_in=stand_in)


Columns = tuple[Column, ...]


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
    LAST_RESORT = 4


class Meaning(NamedTuple):
    """The column that a heading names."""

    claim: Claim
    name: str
    is_in_thousandths: bool = False  # of its unit: in mm or kg


class _Spelling(NamedTuple):
    words: list[str]
    column: Column
    claim: Claim  # of a heading that is short for it


class Vocabulary:
    """Tells which of a reader's columns a heading names."""

    def __init__(self, columns: Columns, assigned: Sequence[tuple[str, str]] = ()) -> None:
        """`assigned` pairs headings with the names of the columns that the user takes them for."""
        self._assigned = {plain_heading(heading): name for heading, name in assigned}
        self._exact: dict[str, Meaning] = {}
        self._by_initial: dict[str, list[_Spelling]] = defaultdict(list)
        self._units = {column.name: unit_endings(column) for column in columns}
        for column in columns:
            for heading in filter(None, [column.label, *column.headings.split("|")]):
                self._add(heading, column, Claim.USUAL)
            for heading in filter(None, column.last_resort.split("|")):
                if squeezed(heading) not in self._exact:
                    self._add(heading, column, Claim.LAST_RESORT)
        for column in columns:
            self._exact[squeezed(column.name)] = Meaning(Claim.OWN_NAME, column.name)

    def meaning(self, heading: str) -> Meaning | None:
        """The column that a heading names, if any."""
        assigned = self._assigned.get(plain_heading(heading))
        if assigned:
            last_word = "".join(_words(heading)[-1:])
            is_in_thousandths = self._units.get(assigned, {}).get(last_word, False)
            return Meaning(Claim.ASSIGNED, assigned, is_in_thousandths)
        if len(heading) > _LONGEST_HEADING:
            return None
        if OVER in heading:
            return self._in_two_rows(heading)
        return (
            self._known(heading) or self._known(_SYMBOL.sub("", heading)) or self._in_two_languages(heading)
        )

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

    def _add(self, heading: str, column: Column, claim: Claim) -> None:
        letters = squeezed(heading)
        for unit, is_in_thousandths in self._units[column.name].items():
            self._exact[letters + unit] = Meaning(claim, column.name, is_in_thousandths)
        words = _words(heading)
        if words:
            self._by_initial[words[0][0]].append(_Spelling(words, column, max(claim, Claim.SHORTENED)))

    def _known(self, heading: str) -> Meaning | None:
        heading = _UNIT_TWICE.sub(r"\g<unit>", heading)
        exact = self._exact.get(squeezed(heading.replace("#", "№")))
        if exact:
            return exact
        meanings = set(self._shortened(heading))
        if len(meanings) != 1:
            return None
        return meanings.pop()

    def _shortened(self, heading: str) -> Iterator[Meaning]:
        """The columns with a heading that this one is short for, as `Ст. назн.` is."""
        typed = _words(heading)
        if not typed:
            return
        for words, column, claim in self._by_initial.get(typed[0][0], ()):
            unit = "".join(typed[len(words) :])
            if len(typed) < len(words) or unit not in self._units[column.name]:
                continue
            if len(words) == 1 and "." not in heading:  # without its dot, `car` is not short for `cargo`
                continue
            if all(map(_is_short_for, typed, words)):
                yield Meaning(claim, column.name, self._units[column.name][unit])

    def _in_two_languages(self, heading: str) -> Meaning | None:
        """The column that each part of a heading such as `Вагон / Wagon` names."""
        parts = [part for part in re.split(r"[/\n()]", heading) if part.strip()]
        if len(parts) < 2:
            return None
        meanings = [meaning for meaning in map(self._known, parts) if meaning]
        if len(meanings) < len(parts) or len({meaning.name for meaning in meanings}) > 1:
            return None
        is_in_thousandths = any(meaning.is_in_thousandths for meaning in meanings)
        return Meaning(Claim.SHORTENED, meanings[0].name, is_in_thousandths)

    def _in_two_rows(self, heading: str) -> Meaning | None:
        """The column under `Станция` and `назначения`, `Вагон` and `номер`, or `Масса, кг` and `брутто`."""
        upper, _, lower = heading.partition(OVER)
        together = self._known(f"{upper} {lower}") or self._known(f"{lower} {upper}")
        if together:
            return together
        with_upper_unit = f"{lower} {''.join(_words(upper)[-1:])}"
        alone = self._known(with_upper_unit) or self._known(lower)
        if not alone:
            return None
        return alone._replace(claim=max(alone.claim, Claim.SHORTENED))


@lru_cache(32)
def vocabulary_of(columns: Columns, assigned: tuple[tuple[str, str], ...] = ()) -> Vocabulary:
    """The vocabulary of a reader, which takes longer to make than a short table takes to read."""
    return Vocabulary(columns, assigned)


def plain_heading(heading: str) -> str:
    """A heading as it is compared with an assigned one: whatever its case, spaces and line breaks."""
    return " ".join(folded(heading).split())


def unit_endings(column: Column) -> dict[str, bool]:
    """All that may follow a heading of the column, squeezed, and whether it is a thousandth of its unit."""
    endings = {"": False}
    for units, is_in_thousandths in (column.unit, False), (_THOUSANDTHS.get(column.unit, ""), True):
        for unit, preposition in product(units.split("|"), ("", "in", "в", "у")):
            if unit:
                endings[squeezed(preposition + unit)] = is_in_thousandths
    return endings


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(heading.replace("#", "№").replace("№", " № ")))


def _is_short_for(typed: str, word: str) -> bool:
    if typed == word:
        return True
    return len(typed) > 1 and typed.isalpha() and word.startswith(typed)

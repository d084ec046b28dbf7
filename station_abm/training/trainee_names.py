"""Trainees' names: as they are typed, as they are pasted from a table, and in the order of the alphabet."""

import re
from collections.abc import Sequence

from pydantic import TypeAdapter, ValidationError

from station_abm.errors import InputError, at
from station_abm.files.values import MAX_NAME, Name
from station_abm.texts import Text
from station_abm.texts.names import by_spelling, folded, squeezed

_ROW_NUMBER = re.compile(r"^\s*\d+([.)]\s*|\t)(?=\s*([^\W\d]|$))")  # pasted along with a name, or without one
_NAME_HEADINGS = by_spelling(
    {
        "name": "full name|trainee|student|ФИО|Фамилия, имя, отчество|Фамилия, имя|Фамилия и инициалы|"
        "слушатель|студент|ПІБ|Прізвище, ім'я, по батькові|Прізвище та ініціали|слухач",
        "surname": "last name|фамилия|прізвище",
        "first name": "имя|ім'я|імʼя",
        "patronymic": "отчество|по батькові",
    }
)
_ALPHABET = "абвгґдеєжзиіїйклмнопрстуфхцчшщъыьэюя"  # Unicode has ґ, є, і, ї and ё after я
_IN_ORDER = {ord(letter): ord("а") + place for place, letter in enumerate(_ALPHABET)}


def checked_name(typed: str) -> str:
    """A name without stray spaces. It may be empty."""
    name = " ".join(typed.split())
    if not name:
        return ""
    try:
        return TypeAdapter(Name).validate_python(name)
    except ValidationError:
        cause = Text("a name has at most {n} printable characters. Shorten it.", n=MAX_NAME)
        raise InputError(cause) from None


def namesake_fault(name: str) -> Text:
    """Why a name can't be given to a second trainee."""
    return Text("Another trainee is called {name}. Add an initial.", name=name)


def alphabetical(name: str) -> str:
    """The key by which names sort as in a class register."""
    return name.casefold().replace("ё", "е").translate(_IN_ORDER)


def pasted_names(lines: Sequence[str]) -> list[str]:
    """The names in some lines, which may be the rows of a table with tabs between their cells."""
    names: dict[str, str] = {}
    for number, typed in _names_by_line(lines).items():
        place = Text("Line {n}", n=number)
        try:
            name = checked_name(_ROW_NUMBER.sub("", typed))
        except InputError as error:
            raise InputError(at(place, error.message)) from None
        if folded(name) in names:
            raise InputError(at(place, namesake_fault(name)))
        if name:
            names[folded(name)] = name
    return list(names.values())


def _names_by_line(lines: Sequence[str]) -> dict[int, str]:
    """Under a header, the cells of the columns that hold a name. Without one, the whole lines."""
    rows = dict(enumerate((line.split("\t") for line in lines), 1))
    for header_line, header in rows.items():
        columns = [column for column, cell in enumerate(header) if squeezed(cell) in _NAME_HEADINGS]
        if columns:
            return {number: _cells(row, columns) for number, row in rows.items() if number > header_line}
    return dict(enumerate(lines, 1))


def _cells(row: Sequence[str], columns: Sequence[int]) -> str:
    if len(row) == 1:  # a name that was typed under the table
        return row[0]
    return " ".join(cell for column, cell in enumerate(row) if column in columns)

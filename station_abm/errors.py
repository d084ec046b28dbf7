"""Errors that a user can mend. Each names a place, a cause and a way out."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from station_abm.texts import Plural, Text, joined
from station_abm.texts.names import folded

_MAX_SHOWN = 30  # problems in one message, or warnings in one report
_FEW_ROWS = 4  # with one cause; more are named in one sentence
MAX_PROBLEMS = 1000  # that are looked for in a document; wording each takes time


class InputError(Exception):
    """Bad input or an impossible plan. `problems` holds one sentence for each fault found."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    @property
    def message(self) -> Text:
        """The first problems, one to a line, and how many more there are."""
        return joined(*first_few(_each_cause_once(self.problems)), by="\n")

    def __str__(self) -> str:
        return str(self.message)


def at(place: str, cause: str) -> Text:
    """The text of a problem or a warning: where it is, and what it is."""
    return joined(place, cause, by=": ")


def first_few(sentences: Sequence[str]) -> list[str]:
    """The first of a long list of problems or warnings, and then how many are left out."""
    shown = list(sentences[:_MAX_SHOWN])
    if len(sentences) > _MAX_SHOWN:
        shown.append(Text("… and {n} more.", n=len(sentences) - _MAX_SHOWN))
    return shown


def too_large(name: str, limit_mb: int) -> InputError:
    """The error for a file that is over its limit."""
    return InputError(at(name, Text("the file is over the limit of {mb} MB. Split or crop it.", mb=limit_mb)))


def _each_cause_once(problems: Sequence[str]) -> list[str]:
    """The problems, with one sentence for all that have the same cause in many rows of a table."""
    alike: dict[Hashable, list[str]] = defaultdict(list)
    for index, problem in enumerate(problems):
        alike[_wording(problem) if _row_of(problem) else index].append(problem)
    sentences = []
    for first, *others in alike.values():
        if len(others) < _FEW_ROWS:
            sentences += [first, *others]
        else:
            rows = [Text("row {row}", row=_row_of(problem)) for problem in others]
            more = Plural(
                "The same goes for {n} more row: {rows}",
                "The same goes for {n} more rows: {rows}",
                n=len(rows),
                rows=rows,
            )
            sentences.append(joined(first, more))
    return sentences


def _row_of(text: str) -> int | None:
    """The row of a table with which a problem starts, if it does."""
    while isinstance(text, Text):
        if "row" in text.values:
            return text.values["row"]
        text = text.values.get("part0", "")
    return None


def _wording(text: Any) -> Hashable:
    """A problem without what tells one row from another: its numbers, and the cell that it quotes."""
    if not isinstance(text, Text):
        return str(text)
    parts = [_wording(part) for name, part in text.values.items() if name not in ("row", "n", "value")]
    return text.template, *parts


class Problems:
    """Gathers faults, so that a user hears of them all at once."""

    def __init__(self) -> None:
        self._faults: list[str] = []
        self.warnings: list[str] = []  # what is only doubtful

    def add(self, place: str, cause: str) -> None:
        """Keep a fault until `check` is called."""
        self._faults.append(at(place, cause))

    @property
    def is_full(self) -> bool:
        """Whether so many faults are known that looking for more is a waste of time."""
        return len(self._faults) >= MAX_PROBLEMS

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the problems that the block raises, and go on after it."""
        try:
            yield
        except InputError as error:
            self._faults.extend(error.problems)

    def check(self) -> None:
        """Raise one `InputError` with all the faults, if there are any."""
        if self._faults:
            raise InputError(*self._faults)


def suggestion(typed: str, known: Iterable[str]) -> Text:
    """The way out of a mistyped name: the nearest known one, or else all of them."""
    names = {folded(name): name for name in known}
    if not names:
        return joined()
    nearest = get_close_matches(folded(typed)[:100], list(names)[:500], n=1)
    if nearest:
        return Text("Did you mean “{name}”?", name=names[nearest[0]])
    return Text("Choose from: {names}.", names=list(names.values()))


def not_a_choice(typed: str, choices: Iterable[str]) -> Text:
    """The cause and the way out, for a value that is none of `choices`."""
    return joined(Text("“{value}” is not a choice here.", value=typed), suggestion(typed, choices))

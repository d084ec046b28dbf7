"""Errors that a user can mend. Each names a place, a cause and a way out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from station_abm.texts import Text, joined

_SHOWN = 30  # problems in one message
MAX_PROBLEMS = 1000  # that are looked for in a document; wording each takes time
_LOOKALIKES = str.maketrans("авекмнорстхі", "abekmhopctxi")  # Cyrillic letters, and their Latin twins


class InputError(Exception):
    """Bad input or an impossible plan. `problems` holds one sentence for each fault found."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    @property
    def message(self) -> Text:
        more = len(self.problems) - _SHOWN
        return joined(*self.problems[:_SHOWN], Text("… and {n} more.", n=more) if more > 0 else "", by="\n")

    def __str__(self) -> str:
        return str(self.message)


def at(place: str, cause: str) -> Text:
    """A problem or a warning: where, and what."""
    return joined(place, cause, by=": ")


class Problems:
    """Gathers faults, so that a user hears of them all at once."""

    def __init__(self) -> None:
        self._found: list[str] = []
        self.warnings: list[str] = []  # what is only doubtful

    def add(self, place: str, cause: str) -> None:
        self._found.append(at(place, cause))

    @property
    def is_full(self) -> bool:
        return len(self._found) >= MAX_PROBLEMS

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the problems that the block raises, and go on after it."""
        try:
            yield
        except InputError as error:
            self._found.extend(error.problems)

    def check(self) -> None:
        if self._found:
            raise InputError(*self._found)


def suggestion(typed: str, known: Iterable[str]) -> Text:
    """The way out of a mistyped name: the nearest known one, or else all of them."""
    names = {name.casefold().translate(_LOOKALIKES): name for name in known}
    nearest = get_close_matches(typed.casefold().translate(_LOOKALIKES)[:100], list(names)[:500], n=1)
    if nearest:
        return Text("Did you mean “{name}”?", name=names[nearest[0]])
    return Text("Choose from: {names}.", names=list(names.values())) if names else joined()


def not_a_choice(typed: str, choices: Iterable[str]) -> Text:
    return joined(Text("“{value}” is not a choice here.", value=typed), suggestion(typed, choices))

"""When two names that are typed differently are one name to the eye."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping

_LATIN_TWINS = str.maketrans("авекмнорстухіё", "abekmhopctyxie")  # of Cyrillic letters


def folded(name: str) -> str:
    """The name without its case, and with Latin letters for the Cyrillic ones that look the same.

    >>> folded("ПОРТ 2А") == folded("Пopт 2a")
    True
    """
    return unicodedata.normalize("NFKC", name).casefold().translate(_LATIN_TWINS)


def squeezed(name: str) -> str:
    """The folded name without its spaces and punctuation.

    >>> squeezed("Wagon No.") == squeezed("wagon_no")
    True
    """
    return re.sub(r"[\W_]+", "", folded(name))


def by_spelling(spellings: Mapping[str, str]) -> dict[str, str]:
    """Each word, under itself and its other spellings, squeezed. Those are given parted by |."""
    words = {}
    for word, others in spellings.items():
        for spelling in word, *others.split("|"):
            words[squeezed(spelling)] = word
    return words


def name_letters(name: str) -> str:
    """The folded name without all that a slip of the hand changes: spaces, punctuation and accents.

    >>> name_letters("Köln-Süd") == name_letters("KOLN SUD")
    True
    """
    decomposed = unicodedata.normalize("NFKD", folded(name))
    return "".join(filter(str.isalnum, decomposed)) or name


def without_decimals(name: str) -> str:
    """A whole number that a program has written as a decimal one, as it was typed. Any other name stays.

    >>> without_decimals("1.0"), without_decimals("2E+00"), without_decimals("1.10")
    ('1', '2', '1.10')
    """
    if not re.fullmatch(r"\d+[.,]0+|\d([.,]\d+)?[eE]\+?\d\d?", name):
        return name
    number = float(name.replace(",", "."))
    if not number.is_integer():
        return name
    return f"{number:.0f}"


class KnownNames:
    """Finds which of some names is meant by one that is typed a little differently."""

    def __init__(self, names: Iterable[str]) -> None:
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in dict.fromkeys(names):
            self._alike[_loosely(name)].append(name)

    def meant_by(self, typed: str) -> str:
        """The only name that differs from `typed` in case, lookalike letters or decimals; else `typed`.

        >>> KnownNames(["1", "2A"]).meant_by("1.0"), KnownNames(["1", "2A"]).meant_by("2а")
        ('1', '2A')
        """
        alike = self._alike.get(_loosely(typed), [])
        if len(alike) != 1:
            return typed
        return alike[0]


def _loosely(name: str) -> str:
    return folded(without_decimals(" ".join(name.split())))

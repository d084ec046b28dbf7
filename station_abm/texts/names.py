"""When two names that are typed differently are one name to the eye."""

import re
import unicodedata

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

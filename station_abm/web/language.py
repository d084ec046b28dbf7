"""The visitor's language. A reactive value at module level is kept for each visitor apart."""

import solara

from station_abm.texts import say

language = solara.reactive("en")


def tr(text: str) -> str:
    """A text in the visitor's language."""
    return say(text, language.value)

"""The visitor's language. A reactive value at module level is kept for each visitor apart."""

from contextvars import ContextVar

import solara
from babel import negotiate_locale

from station_abm.texts import LANGUAGES, say

language = solara.reactive("en")
served_language: ContextVar[str | None] = ContextVar("served_language", default=None)  # `serve --language`


def first_language(accepted: str) -> str:
    """The language for a visitor who has chosen none. `accepted` is their browser's `Accept-Language`."""
    wanted = [item.partition(";")[0].strip().lower() for item in accepted.split(",")]
    return served_language.get() or negotiate_locale(wanted, LANGUAGES, sep="-") or "en"


def tr(text: str) -> str:
    """A text in the visitor's language."""
    return say(text, language.value)

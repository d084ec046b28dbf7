"""Texts for people, in English, Russian and Ukrainian.

The translations are the gettext catalogues beside this file. They were made by a model.
"""

import re
from functools import cache
from gettext import GNUTranslations, NullTranslations
from importlib.resources import files
from io import BytesIO
from string import Formatter
from typing import Any, Self

LANGUAGES = {"en": "English", "ru": "Русский", "uk": "Українська"}
_LISTED = 12  # items of a list that a sentence spells out


class Text(str):
    """An English string that remembers how it was made, so that it can be said in another language.

    Floats keep one decimal at most, and lists are joined.

    >>> Text("{length} m on tracks {tracks}", length=42.0, tracks=["1", "2"])
    '42 m on tracks 1, 2'
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        """The English text, made by filling `values` into `template`."""
        text = super().__new__(cls, _Wording("en").format(template, **values))
        text.template = template
        text.values = values
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str, ...], dict[str, Any]]:
        return (self.template,), self.values

    def template_in(self, language: str) -> str:
        """The translation of its template, or the English one if the catalogue has none."""
        if not self.template:
            return ""  # under that key, gettext keeps a catalogue's header
        return _translations(language).gettext(self.template)


class Plural(Text):
    """A text whose wording depends on the number `n`.

    >>> Plural("{n} wagon", "{n} wagons", n=3)
    '3 wagons'
    """

    one: str
    many: str

    def __new__(cls, one: str, many: str, /, **values: Any) -> Self:
        """The English text, from the template `one` if `n` is 1, and else from `many`."""
        text = super().__new__(cls, one if values["n"] == 1 else many, **values)
        text.one = one
        text.many = many
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str, ...], dict[str, Any]]:
        return (self.one, self.many), self.values

    def template_in(self, language: str) -> str:
        """The form that `language` has for this number."""
        count = self.values["n"]
        if count != int(count):
            count = 2  # gettext counts in whole numbers, and "1.5 days" is worded as "2 days" is
        return _translations(language).ngettext(self.one, self.many, int(count))


def say(text: str, language: str) -> str:
    """`text` in `language`. A plain string, such as a name, stays as it is."""
    if language == "en" or not isinstance(text, Text):
        return str(text)
    return _Wording(language).format(text.template_in(language), **text.values)


def joined(*texts: str, by: str = " ") -> Text:
    """Several texts as one that can still be translated. Empty ones are left out."""
    parts = {f"part{i}": text for i, text in enumerate(texts) if text}
    return Text(by.join(f"{{{name}}}" for name in parts), **parts)


@cache
def _translations(language: str) -> NullTranslations:
    """A language's catalogue, compiled in memory so that a checkout needs no build step."""
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    if language not in LANGUAGES:
        return NullTranslations()
    compiled = BytesIO()
    with (files(__name__) / f"{language}.po").open("rb") as source:
        write_mo(compiled, read_po(source), use_fuzzy=False)
    compiled.seek(0)
    return GNUTranslations(compiled)


class _Wording(Formatter):
    """Writes the values of a text as a language does."""

    def __init__(self, language: str) -> None:
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, str):
            return say(value, self.language)
        if isinstance(value, list | tuple):
            return self._listed(value, format_spec)
        if isinstance(value, float):
            return self._decimal(value, format_spec)
        return format(value, format_spec)

    def _listed(self, items: list[Any] | tuple[Any, ...], format_spec: str) -> str:
        shown = [self.format_field(item, format_spec) for item in items[:_LISTED]]
        if len(items) > _LISTED:
            shown.append("…")
        return ", ".join(shown)

    def _decimal(self, value: float, format_spec: str) -> str:
        digits = format(value, format_spec) if format_spec else _short(value)
        if re.fullmatch(r"[-+][0.]+%?", digits):
            digits = digits[1:]  # what rounds to nothing has no sign
        digits = digits.replace("_", "\N{NO-BREAK SPACE}")  # a format with `_` groups the thousands
        if self.language == "en":
            return digits
        return digits.replace(".", ",")


def _short(value: float) -> str:
    if 0.0005 < abs(value) < 0.1:
        return f"{value:.1g}"  # "0 m short" would explain nothing
    return f"{round(value, 1) + 0.0:.1f}".removesuffix(".0")

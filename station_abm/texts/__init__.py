"""Texts for people, in English, Russian and Ukrainian.

`catalogue/` holds the translations, which were made by a model, in a file for each area of the product.
A plural has three forms there: for 1, for 2 to 4, and for 5.
"""

import tomllib
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any, Self

LANGUAGES = {"en": "English", "ru": "Русский", "uk": "Українська"}
_LISTED = 12  # items of a list that a sentence spells out


class Text(str):
    """An English string that remembers how it was made, so that it can be said in another language.

    A format with bars picks a plural. Floats keep one decimal at most, and lists are joined.

    >>> Text("{n} {n:wagon|wagons}, {length} m", n=3, length=42.0)
    '3 wagons, 42 m'
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        text = super().__new__(cls, _Wording("en").format(template, **values))
        text.template, text.values = template, values
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values


def say(text: str, language: str) -> str:
    """`text` in `language`. A plain string, such as a name, stays as it is."""
    if language == "en" or not isinstance(text, Text):
        return str(text)
    template = catalogue().get(text.template, {}).get(language, text.template)
    return _Wording(language).format(template, **text.values)


def joined(*texts: str, by: str = " ") -> Text:
    """Several texts as one that can still be translated. Empty ones are left out."""
    parts = {f"part{i}": text for i, text in enumerate(texts) if text}
    return Text(by.join(f"{{{name}}}" for name in parts), **parts)


@cache
def catalogue() -> dict[str, dict[str, str]]:
    areas = (tomllib.loads(file.read_text("utf-8")) for file in (files(__name__) / "catalogue").iterdir())
    return {template: translations for area in areas for template, translations in area.items()}


class _Wording(Formatter):
    def __init__(self, language: str) -> None:
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            return format_spec.split("|")[self._plural(value)]
        if isinstance(value, list | tuple):
            shown = [self.format_field(item, format_spec) for item in value[:_LISTED]]
            return ", ".join(shown) + (", …" if len(value) > _LISTED else "")
        if isinstance(value, float):
            digits = format(value, format_spec) if format_spec else _short(value)
            return digits if self.language == "en" else digits.replace(".", ",")
        return say(value, self.language) if isinstance(value, str) else format(value, format_spec)

    def _plural(self, count: int) -> int:
        if self.language == "en":
            return 0 if count == 1 else 1
        if count % 100 in range(11, 15):
            return 2
        return {1: 0, 2: 1, 3: 1, 4: 1}.get(count % 10, 2)


def _short(value: float) -> str:
    if 0.0005 < abs(value) < 0.1:
        return f"{value:.1g}"  # "0 m short" would explain nothing
    return f"{round(value, 1) + 0.0:.1f}".removesuffix(".0")

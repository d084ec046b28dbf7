"""One or two settings, each taken through a range."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple, Self

from station_abm.errors import InputError, at
from station_abm.files.source import File, legible
from station_abm.scenario import Draft
from station_abm.studies import changes
from station_abm.studies.moving import moved_to
from station_abm.studies.study import Variant
from station_abm.studies.variants import Faults, VariantWording, checked
from station_abm.texts import Text, joined

MAX_POINTS = 400
_NUMBER = r"\s*([+-]?\d{1,12}(?:[.,]\d{1,12})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}(?:\.{{2,3}}|…){_NUMBER}(?::{_NUMBER})?")
_DASHED_RANGE = re.compile(rf"{_NUMBER}[-–—]{_NUMBER}(?::{_NUMBER})?")


class Axis(NamedTuple):
    """A setting, and the values through which a sweep takes it, as they were typed."""

    key: str
    values: Sequence[str]

    @classmethod
    def read(cls, typed: str) -> Self:
        """Reads KEY=A,B,C or KEY=FROM..TO:STEP. A list with semicolons may have decimal commas.

        >>> Axis.read("d0=4.5..6:0.5").values, Axis.read("throat=fan, ladder").values
        (['4.5', '5', '5.5', '6'], ['fan', 'ladder'])
        """
        key, equals, text = (part.strip() for part in legible(typed).partition("="))
        if not key or not equals:
            cause = Text("write it as KEY=FROM..TO:STEP or KEY=A,B,C, such as lead_m=200..600:100.")
            raise InputError(at(typed[:200], cause))
        return cls.of(key, text, place=typed[:200])

    @classmethod
    def of(cls, key: str, text: str, place: str) -> Self:
        """A setting with the values of a range or a list, which was typed at `place`."""
        try:
            if key in changes.LABELS and _DASHED_RANGE.fullmatch(text):  # elsewhere 1-2 may name a track
                raise ValueError(_unreadable())
            return cls(key, _values(text))
        except ValueError as error:
            raise InputError(at(place, error.args[0])) from None

    @property
    def label(self) -> str:
        """The setting's name for people."""
        return changes.LABELS.get(self.key, self.key)

    @property
    def numbers(self) -> list[float] | None:
        """Its values as numbers, if all of them are. A frog number such as 9 is a name."""
        if self.key == "frog" or not all(re.fullmatch(_NUMBER, value) for value in self.values):
            return None
        return [float(value.replace(",", ".")) for value in self.values]


def swept(draft: Draft, axes: Sequence[Axis], layout: File | None = None) -> list[Variant]:
    """A variant for every combination, with the last axis running fastest."""
    keys = [axis.key for axis in axes]
    if len(keys) not in (1, 2) or len(set(keys)) < len(keys):
        raise InputError(Text("A sweep varies one setting, or two different ones."))
    if math.prod(len(axis.values) for axis in axes) > MAX_POINTS:
        raise InputError(at(joined(*(axis.label for axis in axes), by=" × "), _too_many()))
    _ = draft.settings  # its own faults are said first, and once
    notes: Sequence[str] = []
    if layout:
        draft, notes = moved_to(draft, layout)
    faults = Faults()
    variants = []
    points = list(product(*(axis.values for axis in axes)))
    for point in points:
        change = VariantWording(dict(zip(keys, point, strict=True)))
        with faults.of(change.title):
            variants.append(change.of(Variant("", draft, notes, point=change.values)))
    faults.check(len(points))
    return checked(variants)


def _values(text: str) -> list[str]:
    """Those of a range or a list, each once."""
    as_range = _RANGE.fullmatch(text)
    if as_range:
        first, last, step = as_range.groups()
        typed = _steps(first, last, step)
    elif ".." in text.replace("../", ""):  # a list may name files in other folders
        raise ValueError(_unreadable())
    elif ";" in text:
        typed = text.split(";")
    else:
        typed = text.split(",")
    values = [value.strip() for value in typed if value.strip()]
    if not values:
        raise ValueError(_empty())
    return list(dict.fromkeys(values))


def _steps(first: str, last: str, step: str | None) -> list[str]:
    """Without a step: every whole number of a short range, or else five values."""
    low = _decimal(first)
    high = _decimal(last)
    stride = _decimal(step or "1")
    if high < low or stride <= 0:
        raise ValueError(_empty())
    is_whole = low % 1 == 0 and high % 1 == 0
    if step or (is_whole and high - low <= 12):
        strides = (high - low) / stride
        if strides >= MAX_POINTS:
            raise ValueError(_too_many())
        values = [low + index * stride for index in range(int(strides) + 1)]
    else:
        decimals = 0 if is_whole else 12
        values = [round(low + quarter * (high - low) / 4, decimals) for quarter in range(5)]
    return [f"{value.normalize():f}" for value in values]


def _decimal(typed: str) -> Decimal:
    return Decimal(typed.replace(",", "."))


def _unreadable() -> Text:
    return Text("write a range with two dots and a step, such as 200..600:100.")


def _empty() -> Text:
    return Text("the range is empty. Put the lower end first and a step above zero, or list the values.")


def _too_many() -> Text:
    return Text("a sweep has at most {n} points. Take a longer step.", n=MAX_POINTS)

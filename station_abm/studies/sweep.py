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
from station_abm.studies import changes, layouts
from station_abm.studies.study import Variant
from station_abm.studies.variants import Faults, VariantWording, checked
from station_abm.texts import Text

MAX_POINTS = 400
_NUMBER = r"\s*([+-]?\d{1,12}(?:[.,]\d{1,12})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}(?:\.{{2,3}}|…){_NUMBER}(?::{_NUMBER})?")


class Axis(NamedTuple):
    key: str
    values: Sequence[str]

    @classmethod
    def read(cls, typed: str) -> Self:
        """A list, or FROM..TO:STEP. A list with semicolons may have decimal commas.

        >>> Axis.read("d0=4.5..6:0.5").values, Axis.read("throat=fan, ladder").values
        (['4.5', '5', '5.5', '6'], ['fan', 'ladder'])
        """
        key, equals, text = (part.strip() for part in legible(typed).partition("="))
        try:
            if not key or not equals or (".." in text.replace("../", "") and not _RANGE.fullmatch(text)):
                raise ValueError(
                    Text("write it as KEY=FROM..TO:STEP or KEY=A,B,C, such as lead_m=200..600:100.")
                )
            ends = _RANGE.fullmatch(text)
            values = _steps(*ends.groups()) if ends else text.split(";" if ";" in text else ",")
            if not (values := list(dict.fromkeys(filter(None, map(str.strip, values))))):
                raise ValueError(_empty())
        except ValueError as error:
            raise InputError(at(typed[:200], error.args[0])) from None
        return cls(key, values)

    @property
    def label(self) -> str:
        return changes.LABELS.get(self.key, self.key)

    @property
    def numbers(self) -> list[float] | None:
        """If all its values are numbers. A frog number such as 9 is a name."""
        if self.key == "frog" or not all(re.fullmatch(_NUMBER, value) for value in self.values):
            return None
        return [float(value.replace(",", ".")) for value in self.values]


def swept(draft: Draft, axes: Sequence[Axis], layout: File | None = None) -> list[Variant]:
    """Every combination, with the last axis running fastest."""
    if not 1 <= len({axis.key for axis in axes}) == len(axes) <= 2:
        raise InputError(Text("A sweep varies one setting, or two different ones."))
    if math.prod(len(axis.values) for axis in axes) > MAX_POINTS:
        raise InputError(at(" × ".join(axis.key for axis in axes), _too_many()))
    _ = draft.settings
    draft, notes = layouts.moved_to(draft, layout) if layout else (draft, [])
    faults, variants = Faults(), []
    points = list(product(*(axis.values for axis in axes)))
    for point in points:
        change = VariantWording({axis.key: value for axis, value in zip(axes, point, strict=True)})
        with faults.of(change.title):
            variants.append(change.of(Variant("", draft, notes, point=change.values)))
    faults.check(len(points))
    return checked(variants)


def _steps(first: str, last: str, step: str | None) -> list[str]:
    """Without a step: every whole number of a short range, or else five values."""
    low, high = (Decimal(end.replace(",", ".")) for end in (first, last))
    if high < low or (step and Decimal(step.replace(",", ".")) <= 0):
        raise ValueError(_empty())
    is_whole = low % 1 == high % 1 == 0
    if step or (is_whole and high - low <= 12):
        stride = Decimal((step or "1").replace(",", "."))
        if (high - low) / stride >= MAX_POINTS:
            raise ValueError(_too_many())
        values = [low + i * stride for i in range(int((high - low) / stride) + 1)]
    else:
        values = [round(low + i * (high - low) / 4, 0 if is_whole else 12) for i in range(5)]
    return [f"{value.normalize():f}" for value in values]


def _empty() -> Text:
    return Text("the range is empty. Put the lower end first and a step above zero, or list the values.")


def _too_many() -> Text:
    return Text("a sweep has at most {n} points. Take a longer step.", n=MAX_POINTS)

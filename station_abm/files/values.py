"""The types of the values in users' files."""

import os
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from station_abm.texts import Text
from station_abm.texts.names import without_decimals

MAX_NAME = 200
MAX_NAMES = 2000  # in a list
MAX_LENGTH_M = 1_000_000

_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")  # 1,234
_THOUSANDS_BY_COMMAS = re.compile(r"[+-]?\d{1,3}(,\d{3})+\.\d+")  # 1,234.5
_THOUSANDS_BY_POINTS = re.compile(r"[+-]?\d{1,3}(\.\d{3})+,\d+")  # 1.234,5
_THOUSANDS_GAP = re.compile(r"(?<=\d)[\s'](?=\d{3}(?!\d))")  # in 1 234 and 1'234
_WITH_ZERO_DECIMALS = re.compile(r"[1-9]\d{2,14}[.,]0+")  # 2001.0
_WITH_EXPONENT = re.compile(r"[1-9][.,](?P<decimals>\d{2,14})E\+(?P<power>\d\d)")  # 2.001E+03
_UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def plain_number(value: Any) -> Any:
    """Accept a decimal comma, spaces between thousands and a typographic minus."""
    if isinstance(value, bool):
        return str(value)
    if not isinstance(value, str):
        return value
    typed = value.strip().replace("\u2212", "-")
    if _AMBIGUOUS_COMMA.fullmatch(typed):
        raise ValueError(
            Text(
                "“{value}” could mean {whole} or {decimal}. Write one of those.",
                value=value,
                whole=typed.replace(",", ""),
                decimal=typed.replace(",", "."),
            )
        )
    if _THOUSANDS_BY_COMMAS.fullmatch(typed):
        return typed.replace(",", "")
    if _THOUSANDS_BY_POINTS.fullmatch(typed):
        typed = typed.replace(".", "")
    return _THOUSANDS_GAP.sub("", typed).replace(",", ".")


def _whole_number(value: Any) -> Any:
    number = plain_number(value)
    if isinstance(number, str):
        return without_decimals(number)
    return number


def _serial_number(name: str) -> str:
    """Undo the decimals that a program gives to a number or a code, as long as no digit is lost."""
    exponent = _WITH_EXPONENT.fullmatch(name)
    has_all_digits = exponent and len(exponent["decimals"]) == int(exponent["power"])
    if has_all_digits or _WITH_ZERO_DECIMALS.fullmatch(name):
        return without_decimals(name)
    return name


def _text(value: Any) -> Any:
    if isinstance(value, int | float):
        return str(value)
    return value


def _name(value: str) -> str:
    name = " ".join(value.replace("\u200b", "").split())
    if not name:
        raise ValueError(Text("the name is empty. Fill it in."))
    if len(name) > MAX_NAME or _UNPRINTABLE.search(name):
        raise ValueError(Text("a name has at most {n} printable characters. Shorten it.", n=MAX_NAME))
    return name


def _listed(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return value
    return [value]


def _lower(value: Any) -> Any:
    if isinstance(value, str):
        return value.strip().lower()
    return value


def _path_as_text(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value


Name = Annotated[str, BeforeValidator(_text), AfterValidator(_name)]
SerialNumber = Annotated[Name, AfterValidator(_serial_number)]
OneOrMore = BeforeValidator(_listed)  # one value may stand for a list of one
Names = Annotated[list[Name], Field(max_length=MAX_NAMES), OneOrMore]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(plain_number)]
Whole = Annotated[int, BeforeValidator(_whole_number)]
Distance = Annotated[Number, Field(ge=0, le=MAX_LENGTH_M)]
Length = Annotated[Number, Field(ge=0.001, le=MAX_LENGTH_M)]
Speed = Annotated[Number, Field(ge=0.1, le=400)]
FileName = Annotated[str, BeforeValidator(_path_as_text)]
Format = Annotated[Literal["1"], BeforeValidator(str)]
AnyCase = BeforeValidator(_lower)

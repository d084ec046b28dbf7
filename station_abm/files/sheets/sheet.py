"""A sheet of a workbook in any format, and the limits on its size."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from station_abm.files.sheets.cell import CellPlace

MAX_CELLS = 1_000_000  # in a workbook
_MAX_SPAN = 8 * MAX_CELLS  # with the empty ones between them, which take no room in the file but in memory


class TooManyCells(Exception):
    """A workbook is larger than we read."""


class CellAllowance:
    """Counts the cells that the sheets of a workbook span between them."""

    def __init__(self) -> None:
        self._left = _MAX_SPAN

    def take(self, rows: int, columns: int) -> None:
        """Raises `TooManyCells` if a block of this size is more than is left."""
        self._left -= rows * columns
        if self._left < 0:
            raise TooManyCells


class MergedDown(NamedTuple):
    """A cell that is merged with some below it."""

    top: CellPlace
    last_row: int


@dataclass
class StoredSheet:
    """A sheet's values, and all else that decides what the user sees in it."""

    rows: list[list[Any]] = field(default_factory=list)  # from A1 on; an empty cell is ""
    corrected: dict[CellPlace, Any] = field(default_factory=dict)  # take the place of values in `rows`
    number_formats: dict[CellPlace, str] = field(default_factory=dict)
    merged: list[MergedDown] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)


def xml_elements(stream: IO[bytes]) -> Iterator[Element]:
    """Each element of a workbook's part, once it is whole. Tags and attributes lose their namespace."""
    for _, element in ElementTree.iterparse(stream):
        element.tag = _local(element.tag)
        element.attrib = {_local(name): value for name, value in element.attrib.items()}
        yield element


def _local(name: str) -> str:
    _, _, local = name.rpartition("}")
    return local

"""Well-known binary, the geometry of a GeoPackage. Shapely reads no arcs, and tracks from CAD have them."""

import cmath
import math
import struct
from collections.abc import Iterator
from typing import NamedTuple

Position = tuple[float, ...]  # x, y, and the height if there is one

_POINT = 1
_LINE = 2
_ARCS = 8
_COLLECTIONS = 4, 5, 7, 9, 11  # of points, of lines, of anything; a compound curve, and several curves
_MAX_NESTING = 8
_ARC_STEP_DEG = 0.5  # a chord then stays within 1 cm of an arc of up to 1,000 m radius


class WkbShapes:
    """Reads one geometry. Raises `ValueError` or `struct.error` if it is damaged."""

    def __init__(self, data: bytes, offset: int) -> None:
        self._data = data
        self._offset = offset

    def parts(self, depth: int = 0) -> Iterator[list[Position]]:
        """Its lines, and its points as lines of one position. An area is an empty line, and ends it."""
        if depth > _MAX_NESTING:
            raise ValueError("WKB")
        (is_little_endian,) = self._unpack("B")
        order = "<" if is_little_endian else ">"
        (code,) = self._unpack(f"{order}I")
        dimensions, kind = divmod(code, 1000)
        has_heights = dimensions in (1, 3)
        has_measures = dimensions in (2, 3)
        layout = _PositionLayout(order, has_heights, has_measures)
        if kind == _POINT:
            point = self._positions(layout, 1)
            if not math.isnan(point[0][0]):  # which stands for an empty one
                yield point
            return
        (count,) = self._unpack(f"{order}I")
        if kind == _LINE:
            line = self._positions(layout, count)
            if len(line) > 1:
                yield line
        elif kind == _ARCS:
            yield from _arcs(self._positions(layout, count))
        elif kind in _COLLECTIONS:
            for _ in range(count):
                for part in self.parts(depth + 1):
                    yield part
                    if not part:
                        return
        else:
            yield []

    def _unpack(self, fields: str) -> tuple[int, ...]:
        values = struct.unpack_from(fields, self._data, self._offset)
        self._offset += struct.calcsize(fields)
        return values

    def _positions(self, layout: "_PositionLayout", count: int) -> list[Position]:
        fields = layout.order + "dd" + "d" * layout.has_heights + "8x" * layout.has_measures
        start = self._offset
        self._offset += count * struct.calcsize(fields)
        if self._offset > len(self._data):
            raise ValueError("WKB")
        return list(struct.iter_unpack(fields, self._data[start : self._offset]))


class _PositionLayout(NamedTuple):
    order: str  # of bytes, as `struct` writes it
    has_heights: bool
    has_measures: bool


def _arcs(positions: list[Position]) -> Iterator[list[Position]]:
    """Each arc passes through three positions, and the next begins at its last."""
    for first in range(0, len(positions) - 2, 2):
        yield _chords(*positions[first : first + 3])


def _chords(first: Position, middle: Position, last: Position) -> list[Position]:
    start = complex(*first[:2])
    to_middle = complex(*middle[:2]) - start
    to_end = complex(*last[:2]) - start
    bend = (to_middle.conjugate() * to_end).imag  # above 0 if it turns left
    if abs(bend) <= 1e-9 * abs(to_middle) * abs(to_end):
        return [first, middle, last]
    to_centre = (abs(to_middle) ** 2 * to_end - abs(to_end) ** 2 * to_middle) / (2j * bend)
    sweep = cmath.phase((to_end - to_centre) / -to_centre) % math.tau
    if bend < 0:
        sweep -= math.tau
    steps = math.ceil(abs(math.degrees(sweep)) / _ARC_STEP_DEG)
    positions = [first]
    for step in range(1, steps):
        share = step / steps
        place = start + to_centre * (1 - cmath.rect(1, share * sweep))
        heights = [low + share * (high - low) for low, high in zip(first[2:], last[2:], strict=True)]
        positions.append((place.real, place.imag, *heights))
    return [*positions, last]

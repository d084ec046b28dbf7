"""Keeps Python's garbage collector from reading a growing trace over and over."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_USUAL = gc.get_threshold()
_YOUNG_OBJECTS = 1_000_000  # between two collections; Python's own 700 cost a station a fifth of its time


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """For a long run, which keeps most of what it makes."""
    gc.set_threshold(_YOUNG_OBJECTS)
    try:
        yield
    finally:
        gc.set_threshold(*_USUAL)

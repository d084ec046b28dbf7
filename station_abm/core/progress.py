"""How long work tells of its progress, and is stopped."""

from collections.abc import Callable

# It is told the share that is done, and returns False to stop the work.
ProgressCallback = Callable[[float], bool]


class Stopped(Exception):
    """A study was told to stop. Half a table would mislead, so nothing is kept."""

"""How long work tells of its progress, and is stopped."""

from collections.abc import Callable

ProgressCallback = Callable[[float], bool]  # hears the share that is done, and returns False to stop the work

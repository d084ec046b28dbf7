"""Lets work that is slow only for large inputs say how far it has got, to whoever cares to listen."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from station_abm.texts import Text

StageListener = Callable[[str, float], None]  # is told a stage's name, and the share of it that is done

_PLANNING = Text("Searching for a plan")
_Item = TypeVar("_Item")
_listener: ContextVar[StageListener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: StageListener | None) -> Iterator[None]:
    """Within the block, this listener hears of the stages in place of any other."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell(stage: str, share: float) -> None:
    """Say how much of a stage is done. 1 ends it."""
    listener = _listener.get()
    if listener:
        listener(stage, share)


@contextmanager
def planning_stage() -> Iterator[Callable[[float], bool]]:
    """Gives the `on_progress` for a search that nobody can stop, which tells of it as a stage."""

    def on_progress(share: float) -> bool:
        tell(_PLANNING, share)
        return True

    try:
        yield on_progress
    finally:
        tell(_PLANNING, 1)


def counted(stage: str, items: Collection[_Item]) -> Iterator[_Item]:
    """The items, with the share that has been gone through told before each."""
    for done, item in enumerate(items):
        tell(stage, done / len(items))
        yield item
    tell(stage, 1)

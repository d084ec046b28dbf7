"""A visitor's sorting task. It outlives a change of page."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple
from uuid import uuid4

import solara

from station_abm.errors import InputError
from station_abm.scenario import Run
from station_abm.web.work import FIRST_EXAMPLE, Work


class Shown(NamedTuple):
    """The last work that ran. It stays in the picture while later work has faults."""

    work: Work
    run: Run
    key: str


_work: solara.Reactive[Work | None] = solara.reactive(None)
_shown: solara.Reactive[Shown | None] = solara.reactive(None)
problem = solara.reactive("")
busy = solara.reactive(False)


def work() -> Work:
    return _work.value or _first().work


def shown() -> Shown:
    return _shown.value or _first()


def apply(change: Callable[[Work], Work]) -> None:
    busy.set(True)
    try:
        changed = change(work())
        _ = changed.settings  # a value that the form refuses is not kept
        _work.set(changed)
        _shown.set(Shown(changed, changed.run(), uuid4().hex))
        problem.set("")
    except InputError as error:
        problem.set(error.message)
    finally:
        busy.set(False)


@cache
def _first() -> Shown:
    example = Work.open(FIRST_EXAMPLE)
    return Shown(example, example.run(), "first")

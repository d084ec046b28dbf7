"""A visitor's sorting task. It outlives a change of page."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple
from uuid import uuid4

import solara

from station_abm.errors import InputError
from station_abm.planner.effort import Watcher
from station_abm.report.comparison import is_better, verdict
from station_abm.report.words import assurance
from station_abm.scenario import Run
from station_abm.web.work import FIRST_EXAMPLE, Work


class Shown(NamedTuple):
    """The last work that ran. It stays in the picture while later work has faults."""

    work: Work
    run: Run
    key: str
    rival: Run | None = None  # the run that this one improves on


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


def find_better(watcher: Watcher) -> None:
    """The better plan becomes the visitor's plan, shown beside the one that it replaces."""
    before, task = shown(), work()
    planned = task.best_plan(watcher)
    if work() is not task:  # it was changed in the meantime
        return
    rival = before.run if before.work is task else None
    notice = verdict(planned, rival) if rival else assurance(planned, task.settings.objective)
    if rival and not is_better(planned, rival):
        found, rival = replace(task, notice=notice), None
    else:
        found = replace(task.with_found_plan(planned.steps), notice=notice)
    _work.set(found)
    _shown.set(Shown(found, found.run(), uuid4().hex, rival))
    problem.set("")


def end_comparison() -> None:
    _shown.set(shown()._replace(rival=None))


@cache
def _first() -> Shown:
    example = Work.open(FIRST_EXAMPLE)
    return Shown(example, example.run(), "first")

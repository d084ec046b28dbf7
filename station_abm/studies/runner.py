"""Runs many scenarios. Each sends back its KPIs alone."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from station_abm.core.progress import Watcher
from station_abm.errors import InputError
from station_abm.scenario import Draft


class Outcome(NamedTuple):
    kpis: Mapping[str, float]  # none, if it failed
    warnings: Sequence[str] = ()
    failure: str | None = None


def outcome(draft: Draft) -> Outcome:
    try:
        run = draft.job().run().checked()
    except InputError as error:
        return Outcome({}, failure=error.message)
    return Outcome(run.kpis, run.warnings)


def run_all(drafts: Sequence[Draft], workers: int = 1, watcher: Watcher | None = None) -> list[Outcome]:
    """In the order of `drafts`. If the watcher stops it, the list is as long as what was finished."""
    outcomes: list[Outcome] = []
    for draft in drafts:
        outcomes.append(outcome(draft))
        if watcher and not watcher(len(outcomes) / len(drafts)):
            break
    return outcomes

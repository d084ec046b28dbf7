"""From a scenario file to its run."""

import os
from collections.abc import Mapping
from typing import Any

from station_abm.files.source import Disk
from station_abm.scenario.base import PlanError, PreparedScenario, Run
from station_abm.scenario.draft import Draft


def simulate(
    scenario: str | os.PathLike[str], *, seed: int | None = None, overrides: Mapping[str, Any] | None = None
) -> Run:
    """Run a scenario file. `overrides` maps dotted keys, such as `timing.speed_kmh`, to values.

    Raises `InputError` for bad input, and its subclass `PlanError` for a plan that fails.
    """
    values = dict(overrides or {})
    if seed is not None:
        values["seed"] = seed
    draft = Draft.read(Disk().read(scenario)).changed(values)
    return draft.prepared().run().checked()


__all__ = ["Draft", "PlanError", "PreparedScenario", "Run", "simulate"]

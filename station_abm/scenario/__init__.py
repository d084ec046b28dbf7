"""From a scenario file to its run."""

import os
from collections.abc import Mapping
from typing import Any

from station_abm.files.document import read_document
from station_abm.files.source import Disk, File
from station_abm.scenario.job import Job, prepare
from station_abm.scenario.run import PlanError, Run


def simulate(
    scenario: str | os.PathLike[str], *, seed: int | None = None, overrides: Mapping[str, Any] | None = None
) -> Run:
    """Run a scenario file. `overrides` maps dotted keys, such as `timing.speed_kmh`, to values.

    Raises `InputError` for bad input, and its subclass `PlanError` for a plan that fails.
    """
    return Run(load_job(Disk().read(scenario), seed, overrides)).checked()


def load_job(
    file: File,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    files: Mapping[str, File] | None = None,
) -> Job:
    """`files` take the place of the scenario's `layout`, `wagons` or `plan`."""
    document, files = read_document(file), files or {}
    if isinstance(timing := document.data.get("timing"), str) and "." in timing:
        document.data["timing"] = {"model": timing}  # so that overriding one key keeps the file
    given = {**(overrides or {}), **{key: other.name for key, other in files.items()}}
    for key, value in (given if seed is None else given | {"seed": seed}).items():
        document.override(key, value)
    return prepare(document, file, files)


__all__ = ["Job", "PlanError", "Run", "load_job", "simulate"]

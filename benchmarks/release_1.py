"""Runs a scenario in this checkout and in release 1, each in a process of its own."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
COMMIT = "6eaeb21"
_SCRIPT = """
import json, resource, sys, time
import station_abm, station_abm.scenario.station
start_s = time.process_time()
run = station_abm.simulate(sys.argv[1], overrides=json.loads(sys.argv[2]))
cpu_s = time.process_time() - start_s
memory_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(json.dumps([cpu_s, memory_mb, run.kpis["wagons_in"]]))
"""


class Cost(NamedTuple):
    """Of one run, from its files to its KPIs. The time leaves the imports out."""

    cpu_s: float
    memory_mb: float
    wagons: int


@contextmanager
def release_1() -> Iterator[Path]:
    """A folder that holds release 1, taken from the repository's history."""
    archive = subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder)


def cost(checkout: Path, scenario: Path, tries: int = 3, **overrides: object) -> Cost:
    """The least of several runs."""
    command = [sys.executable, "-c", _SCRIPT, str(scenario), json.dumps(overrides)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    outputs = [subprocess.check_output(command, cwd=checkout, env=environment) for _ in range(tries)]
    return min(Cost(*json.loads(output)) for output in outputs)

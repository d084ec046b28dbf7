"""On a real cluster on this machine, started as the manual says."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from station_abm.files.source import Disk
from station_abm.scenario import Draft
from station_abm.studies import pools
from station_abm.studies.runner import Runner
from station_abm.studies.study import Precision
from tests.studies.support import GOAL, TRAIN, figures, study, variants
from tests.support import error_of, scenario_files, write

distributed = pytest.importorskip("distributed")
LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Its address, and a function that starts a worker."""
    folder, port = tmp_path_factory.mktemp("cluster"), free_port()
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def start(*arguments):
            line, env = (
                [sys.executable, "-m", "dask", *arguments, *LOCAL],
                os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)},
            )
            process = stack.enter_context(
                subprocess.Popen(line, cwd=folder, env=env, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", str(port))
        distributed.Client(address, timeout=60, set_as_default=False).close()
        yield address, lambda: start("worker", address, "--nthreads", "1", "--no-nanny")


def test_a_cluster_without_workers_says_so(cluster, monkeypatch):
    monkeypatch.setattr(pools, "WAIT_FOR_WORKERS_S", 0)
    assert "has no workers" in error_of(study, variants("d0=20"), 2, Runner(scheduler=cluster[0]))


@pytest.mark.slow
def test_the_same_numbers_with_no_shared_disk_and_a_worker_lost(cluster, tmp_path):
    address, start_worker = cluster
    workers = [start_worker(), start_worker()]
    own = Draft.read(Disk().read(write(tmp_path, scenario_files(TRAIN, goal=GOAL))))
    found = variants("frog=1/6", "lead_m=25", of=own)
    precision = Precision.read("1.5%")
    here = study(found, 300, precision=precision)
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)

    def sabotage(share):
        (tmp_path / "yard.yaml").unlink(missing_ok=True)
        if share * 300 > 2:
            workers[0].kill()
        return True

    there = study(found, 300, Runner(scheduler=address), sabotage, precision=precision)
    assert workers[0].wait(10) and workers[1].poll() is None
    assert here.replications > 10 and figures(there) == figures(here)


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr(pools, "CONNECT_S", 0.2)
    with socket.socket() as ours:  # it doesn't listen
        ours.bind(("127.0.0.1", 0))
        runner = Runner(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
        assert "no Dask scheduler answers" in error_of(study, variants("d0=20"), 2, runner)


@pytest.mark.slow
def test_without_dask_the_way_out_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "station-abm[cluster]" in error_of(pools.Cluster, "tcp://127.0.0.1:0")

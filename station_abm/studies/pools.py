"""Where batches of trials run: other processes on this computer, or a Dask cluster."""

import logging
import math
import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from typing import Any, Protocol

from station_abm.errors import InputError, at
from station_abm.studies.trial import run_batch
from station_abm.texts import Text

CONNECT_S = 10
WAIT_FOR_WORKERS_S = 60


class Pool(Protocol):
    """Workers that run batches of trials."""

    losses: tuple[type[BaseException], ...]  # what a batch raises if it was lost, and may be sent again

    def size(self) -> int:
        """How many batches run at once."""

    def submit(self, trials: bytes) -> Future[Any]:
        """Send a pickled batch. The future gives what `run_batch` returns."""

    def close(self) -> None:
        """Drops the work under way."""


class Processes:
    """Workers on this computer.

    They are spawned, never forked: Windows can't fork, and a server with threads must not.
    """

    losses: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._start()

    def size(self) -> int:
        """How many batches run at once."""
        return self._workers

    def submit(self, trials: bytes) -> Future[Any]:
        """Send a batch, to fresh workers if the old ones have died."""
        try:
            return self._executor.submit(run_batch, trials)
        except BrokenExecutor:  # one worker died, and took the pool with it
            self.close()
            self._start()
            return self._executor.submit(run_batch, trials)

    def close(self) -> None:
        """End the workers, and drop the work under way."""
        self._our_end.close()
        self._executor.shutdown(wait=False)

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        workers_end, self._our_end = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(self._workers, context, _end_with_pipe, (workers_end,))


def _end_with_pipe(pipe: Any) -> None:
    """A worker ends when the other end of the pipe closes: on Stop, or if the study's process is killed."""

    def wait_for_close() -> None:
        with suppress(OSError, EOFError):
            pipe.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_for_close, daemon=True).start()


class Cluster:
    """The workers of a Dask scheduler. Dask itself gives a lost worker's batches to another."""

    def __init__(self, address: str) -> None:
        self._place = f"--scheduler {address}"
        try:
            import distributed
        except ImportError:
            cause = Text("this needs Dask. Install it with: pip install “station-abm[cluster]”.")
            raise InputError(at(self._place, cause)) from None
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we say it, without a traceback
        self.losses: tuple[type[BaseException], ...] = (distributed.KilledWorker, CancelledError, OSError)
        try:
            self._client: Any = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise self._silent() from None
        self._executor = self._client.get_executor(pure=False)
        self._checked: set[str] = set()
        self._threads = 0
        self._asked_at_s = -math.inf
        self._staffed_at_s = time.monotonic()  # when it last had a worker

    def size(self) -> int:
        """How many batches run at once. Workers may come and go, so it asks again every second."""
        now_s = time.monotonic()
        if now_s > self._asked_at_s + 1:
            self._threads = sum(self._workers().values())
            self._asked_at_s = now_s
            if self._threads:
                self._staffed_at_s = now_s
            elif now_s > self._staffed_at_s + WAIT_FOR_WORKERS_S:
                cause = Text("the cluster has no workers. Start some with `dask worker`.")
                raise InputError(at(self._place, cause))
        return self._threads

    def submit(self, trials: bytes) -> Future[Any]:
        """Send a batch to the scheduler."""
        if self._client.status != "running":
            raise self._silent()
        return self._executor.submit(run_batch, trials)

    def close(self) -> None:
        """Leave the cluster, which drops our work and goes on running."""
        with suppress(OSError):
            self._client.close()

    def _workers(self) -> dict[str, int]:
        """The threads of each worker."""
        if self._client.status != "running":
            raise self._silent()
        try:
            threads = self._client.nthreads()
        except (OSError, CancelledError):
            raise self._silent() from None
        new_workers = sorted(threads.keys() - self._checked)
        if new_workers:
            self._check_release(new_workers)
            self._checked.update(new_workers)
        return threads

    def _check_release(self, workers: list[str]) -> None:
        """Another release of the program might give other numbers, so it is refused."""
        ours = version("station-abm")
        answers = self._client.run(version, "station-abm", workers=workers, on_error="return")
        for worker, theirs in answers.items():
            if theirs != ours and isinstance(theirs, str | ImportError):
                cause = Text(
                    "worker {worker} doesn't have station-abm {ours}. Install it there.",
                    worker=worker,
                    ours=ours,
                )
                raise InputError(at(self._place, cause))

    def _silent(self) -> InputError:
        cause = Text("no Dask scheduler answers here. Start `dask scheduler`, and give the address it shows.")
        return InputError(at(self._place, cause))

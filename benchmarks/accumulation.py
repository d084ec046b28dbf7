"""Both accumulation engines on the study's 4,500 days, beside plain SimPy with a process for each wagon.

Each is timed in a process of its own, by CPU time, as the best of three runs. Ours run from the scenario
file to the KPIs. It takes about ten minutes; `--days 450` gives a quick look.
"""

import argparse
import multiprocessing
import random
import sys
import time
import tracemalloc
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import simpy

FLOW, SIZE = 450, 50
POLICIES = {
    "norm": {"policy": "norm"},
    "rigid": {"policy": "rigid", "slots_per_day": 13},
    "rigid, min_wagons": {"policy": "rigid", "slots_per_day": 13, "min_wagons": 35},
    "flexible": {"policy": "flexible", "slots_per_day": 9},
}
Process = Generator[simpy.Event, Any, None]


def plain(days: int, policy: str, slots_per_day: int = 1, min_wagons: int = 1) -> float:
    """The mean wait in hours, which is all that this model works out."""
    clock, chance, interval_h = simpy.Environment(), random.Random(1), 24 / slots_per_day
    track: deque[simpy.Event] = deque()
    waits_h: list[float] = []
    previous_h = 0.0

    def depart() -> None:
        nonlocal previous_h
        previous_h = clock.now
        for _ in range(min(SIZE, len(track))):
            track.popleft().succeed()

    def wagon() -> Process:
        arrived_h = clock.now
        track.append(taken := clock.event())
        if policy != "rigid" and len(track) >= SIZE:
            depart()
        yield taken
        waits_h.append(clock.now - arrived_h)

    def source() -> Process:
        while True:
            yield clock.timeout(chance.expovariate(FLOW / 24))
            clock.process(wagon())

    def timetable() -> Process:
        while True:
            since_h = previous_h if policy == "flexible" else clock.now
            yield clock.timeout(since_h + interval_h - clock.now)
            if previous_h == since_h if policy == "flexible" else len(track) >= min_wagons:
                depart()

    clock.process(source())
    if policy != "norm":
        clock.process(timetable())
    clock.run(24 * days)
    return sum(waits_h) / len(waits_h)


def prepared(days: int, engine: str, **keys: Any) -> Any:
    from station_abm.files.source import Disk, examples_folder
    from station_abm.scenario import Draft

    draft = Draft.read(Disk(examples_folder()).read("transfer-trains/transfer-odesa.yaml"))
    return draft.changed({"days": days, "engine": engine, **keys}).prepared()


def ours(days: int, **keys: Any) -> float:
    return prepared(days, **keys).run().kpis["wait_h"]


def timed(model: Callable[..., float], days: int, keys: dict[str, Any]) -> tuple[float, float, float]:
    """The best CPU time, the mean wait, and the peak memory of the whole process in MB."""
    model(1, **keys)  # imports
    times_s = []
    for _ in range(3):
        start = time.process_time()
        wait_h = model(days, **keys)
        times_s.append(time.process_time() - start)
    return min(times_s), wait_h, peak_mb()


def peak_mb() -> float:
    try:
        import resource
    except ImportError:  # Windows
        return float("nan")
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def bytes_a_wagon() -> float:
    """What each further wagon adds to the peak of `agents`. Its wait takes 8 bytes; an agent, hundreds."""
    prepared(1, "agents").run()
    peaks = []
    for days in 100, 300:
        ready = prepared(days, "agents")
        tracemalloc.start()
        ready.run()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    return (peaks[1] - peaks[0]) / (200 * FLOW)


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=4500)
    days, missed = parser.parse_args().days, False
    for name, keys in POLICIES.items():
        peer_s, peer_h, peer_mb = apart(timed, plain, days, keys)
        arrays_s, wait_h, arrays_mb = apart(timed, ours, days, keys | {"engine": "arrays"})
        agents_s, _, agents_mb = apart(timed, ours, days, keys | {"engine": "agents"})
        print(
            f"{name}: wait {wait_h:.3f} h; SimPy {peer_h:.3f} h, in {peer_s:.1f} s and {peer_mb:.0f} MB\n"
            f"  arrays {arrays_s:.3f} s, {peer_s / arrays_s:.0f} times faster (>= 50), {arrays_mb:.0f} MB\n"
            f"  agents {agents_s:.1f} s, {agents_s / peer_s:.2f} of its time (<= 3), {agents_mb:.0f} MB",
            flush=True,
        )
        missed |= peer_s < 50 * arrays_s or arrays_mb > 500 or agents_s > 3 * peer_s
    growth = apart(bytes_a_wagon)
    print(f"agents: {growth:.0f} bytes for each wagon that has left (the records take about 10)")
    raise SystemExit(missed or growth > 32)


if __name__ == "__main__":
    main()

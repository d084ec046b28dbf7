"""A 70-wagon sort, beside a bare SimPy process that only waits out the same movements and operations."""

import time
from collections.abc import Callable, Generator

import simpy

import station_abm
from station_abm.files.source import examples_folder
from station_abm.track import load

SCENARIO = examples_folder() / "fan/sort-70.yaml"


def best_s(work: Callable[[], object], repeats: int = 7) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def from_files() -> station_abm.Run:
    load._cached.cache_clear()  # so that the layout is built again
    return station_abm.simulate(SCENARIO)


def main() -> None:
    run = from_files()
    durations_s = [each.duration_s for each in (*run.trace.movements, *run.trace.operations)]

    def bare() -> None:
        def locomotive() -> Generator[simpy.Event, None, None]:
            for duration_s in durations_s:
                yield clock.timeout(duration_s)

        clock = simpy.Environment()
        clock.process(locomotive())
        clock.run()

    ours_s, peer_s = best_s(from_files), best_s(bare)
    print(f"70 wagons, {len(durations_s)} events, from the files: {ours_s * 1000:.0f} ms (target 1000)")
    print(f"bare SimPy, with no track, routes or wagons: {peer_s * 1000:.2f} ms; ratio {ours_s / peer_s:.0f}")
    print(f"the audit: {best_s(run.audit) * 1000:.0f} ms")
    raise SystemExit(ours_s >= 1)


if __name__ == "__main__":
    main()

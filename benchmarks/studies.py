"""The shipped study on two workers beside one, and its memory after 1,000 replications beside 100.

Throughput is by the wall clock, start-up included, so it needs two idle cores. Two bare processes that only
count show what this machine can give at all. `python benchmarks/studies.py 10` takes 10 s instead of 60.
"""

import json
import subprocess
import sys
import time

import psutil

from station_abm.files.source import examples_folder

FILES = [examples_folder() / f"study/study{name}.yaml" for name in ("", "-ladder", "-fan", "-double-ended")]


def study(replications: int, workers: int) -> tuple[float, float, dict]:
    """Seconds, the peak memory of all its processes in MB, and the results."""
    options = ["--replications", str(replications), "--workers", str(workers), "--json"]
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, "-m", "station_abm", "compare", *FILES, *options], stdout=subprocess.PIPE
    ) as own:
        while True:
            try:
                peak = max(peak, sum(each.memory_info().rss for each in [own, *own.children()]))
                printed = own.communicate(timeout=0.5)[0]
                return time.perf_counter() - start, peak / 2**20, json.loads(printed)
            except (subprocess.TimeoutExpired, psutil.NoSuchProcess):
                continue


def counting_s(processes: int) -> float:
    start, line = time.perf_counter(), [sys.executable, "-c", "for i in range(60_000_000): pass"]
    for process in [subprocess.Popen(line) for _ in range(processes)]:
        process.wait()
    return time.perf_counter() - start


def main() -> None:
    wanted_s = float(sys.argv[1]) if sys.argv[1:] else 60
    growths = []
    for workers in 2, 1:
        (few_s, few_mb, _), (many_s, many_mb, _) = study(100, workers), study(1000, workers)
        growths.append(many_mb / few_mb)
        print(f"{workers} worker(s): {few_mb:.0f} MB at 100 replications and {many_mb:.0f} MB at 1,000")
    replications = round(wanted_s * 900 / (many_s - few_s))
    (one_s, _, one), (two_s, _, two) = study(replications, 1), study(replications, 2)
    print(f"memory grows {max(growths):.2f} times (target 1.2)")
    print(f"{3 * replications} runs: {one_s:.1f} s on one worker and {two_s:.1f} s on two")
    print(f"throughput: {one_s / two_s:.2f} times (target 1.7); the same results: {one == two}")
    print(f"two bare processes against one: {2 * counting_s(1) / counting_s(2):.2f} times")
    raise SystemExit(one != two or one_s / two_s < 1.7 or max(growths) > 1.2)


if __name__ == "__main__":
    main()

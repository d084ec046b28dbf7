"""What a user waits for at the command line: start-up, and each kind at its usual size and at ten times it.

Each run is a process of its own. The peer of start-up is a process that only imports Mesa.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from station_abm.files.source import examples_folder

LAYOUTS = examples_folder()
TRAIN = "wagons={{random: {{count: {0}, cuts: {1}, track: 1}}}}"
SIZES = {
    "sorting, 70 wagons": ["ladder/sort-on-ladder.yaml", TRAIN.format(70, 35), TRAIN.format(700, 350)],
    "station, 3 days": ["port-station/day.yaml", "days=3", "days=30"],
    "line, 10 days": ["port-line/windows.yaml", "days=10", "days=100"],
    "accumulation, 4,500 days": ["transfer-trains/transfer-odesa.yaml", "days=4500", "days=45000"],
}
LONG_LADDER = "throat: ladder\nlead: {name: 9, length_m: 550}\ntracks:\n" + "".join(
    f"  - {{name: {n}, length_m: 10000}}\n" for n in range(1, 9)
)


def measured(*arguments: str) -> tuple[float, float]:
    """Seconds, and the peak of memory in MB."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    assert process.returncode == 0, arguments
    return time.perf_counter() - start, peak / 2**20


def main() -> None:
    peer_s = min(measured("-c", "import mesa")[0] for _ in range(3))
    for arguments in ["--help"], ["run", str(LAYOUTS / "fan/sort-20.yaml")]:
        own_s = min(measured("-m", "station_abm", *arguments)[0] for _ in range(3))
        print(
            f"{arguments[0]}: {own_s:.2f} s, {own_s / peer_s:.2f} times the import of Mesa ({peer_s:.2f} s)"
        )
    with tempfile.TemporaryDirectory() as folder:
        (ladder := Path(folder) / "ladder.yaml").write_text(LONG_LADDER, "utf-8")
        for name, (scenario, *sizes) in SIZES.items():
            command = ["-m", "station_abm", "run", str(LAYOUTS / scenario), "--json"]
            command += ["--layout", str(ladder)] if name.startswith("sorting") else []
            (usual_s, usual_mb), (large_s, large_mb) = (measured(*command, "--set", size) for size in sizes)
            print(
                f"{name}: {usual_s:.1f} s and {usual_mb:.0f} MB; ten times: {large_s:.1f} s and "
                f"{large_mb:.0f} MB, {large_s / usual_s:.1f} times as long"
            )


if __name__ == "__main__":
    main()

"""The results of every shipped scenario, as release 1 gave them.

`release-1.json` was written by running this file in a checkout of release 1. It is never written again:
a result that has been corrected since is named in the test, and in `docs/upgrading.md`.
"""

import hashlib
import json
import sys

import pandas as pd

import station_abm
from station_abm.files.source import examples_folder

SORTINGS = [
    "double-ended/two-locomotives.yaml",
    "fan/sort-20.yaml",
    "fan/sort-50.yaml",
    "fan/sort-70.yaml",
    "ladder/sort-on-ladder.yaml",
    "study/study.yaml",
]
OTHERS = [
    "course/school-window.yaml",
    "port-line/branch.yaml",
    "port-line/windows.yaml",
    "transfer-trains/transfer-log.yaml",
    "transfer-trains/transfer-odesa.yaml",
    "transfer-trains/transfer-suburban.yaml",
]
STATIONS = [
    "port-station/day.yaml",
    "port-station/one-locomotive.yaml",
    "port-station/three-locomotives.yaml",
    "port-station/with-line.yaml",
]
CASES = {
    **{name: (name, {}) for name in SORTINGS + OTHERS},
    **{f"{name}, best": (name, {"method": "best", "effort": 3}) for name in SORTINGS[1:]},
    "study on two ends": ("study/study.yaml", {"layout": "study-double-ended.yaml"}),
    "accumulation by agents": ("transfer-trains/transfer-suburban.yaml", {"engine": "agents", "days": 60}),
}
STATION_DAYS, STATION_SEEDS = 10, range(5)


def digest(table):
    """Of a table's cells, with numbers to the thousandth."""
    columns = {
        name: pd.to_numeric(cells).round(3) + 0.0 if cells.dtype.kind == "f" else cells
        for name, cells in table.items()
    }
    return hashlib.sha256(pd.DataFrame(columns).to_csv(lineterminator="\n").encode()).hexdigest()[:16]


def run_case(case):
    name, overrides = CASES[case]
    return station_abm.simulate(examples_folder() / name, overrides=overrides)


def station_dwell_h(name, seed):
    overrides = {"days": STATION_DAYS}
    return station_abm.simulate(examples_folder() / name, seed=seed, overrides=overrides).kpis["dwell_h"]


def pinned(run):
    tables = {name: {"columns": list(table), "digest": digest(table)} for name, table in run.tables.items()}
    return {"kpis": run.kpis, "tables": tables}


if __name__ == "__main__":
    results = {case: pinned(run_case(case)) for case in CASES}
    dwells_h = {name: [station_dwell_h(name, seed) for seed in STATION_SEEDS] for name in STATIONS}
    json.dump({"results": results, "station_dwell_h": dwells_h}, sys.stdout, indent=1, default=float)

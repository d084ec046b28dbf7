"""What `run` prints and what `run --out` writes, for every kind of scenario."""

import math
from importlib import import_module
from types import ModuleType
from typing import Any

from station_abm.files.writing import csv_bytes, xlsx_bytes
from station_abm.report.sheet import Sheet
from station_abm.scenario import Run

_MOST_ROWS = 20_000


def summary(run: Run) -> Sheet:
    return _report(run).summary(run)


def result_files(run: Run, language: str = "en") -> dict[str, bytes]:
    return {
        **{f"{name}.csv": csv_bytes(rows) for name, rows in _sheets(run).items()},
        "results.xlsx": workbook(run),
        **_report(run).pages(run, language),
    }


def workbook(run: Run) -> bytes:
    """A table too long to be read in Excel is only named."""
    return xlsx_bytes(
        {
            name: rows
            if len(rows) <= _MOST_ROWS
            else [[f"{len(rows) - 1} rows: see {name}.csv of run --out"]]
            for name, rows in _sheets(run).items()
        }
    )


def _report(run: Run) -> ModuleType:
    """Each kind has a module beside this one, with `summary(run)` and `pages(run, language)`."""
    return import_module(f"station_abm.report.{run.prepared.settings.kind}")


def _sheets(run: Run) -> dict[str, list[Any]]:
    kpis = [(name, None if math.isnan(figure) else figure) for name, figure in run.kpis.items()]
    sheets: dict[str, list[Any]] = {"kpis": [("kpi", "value"), *kpis]}
    for name, table in run.tables.items():
        sheets[name] = [list(table.columns), *table.to_numpy(object, na_value=None).tolist()]
    return sheets

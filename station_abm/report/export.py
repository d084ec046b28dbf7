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
    """The sheet that `run` prints."""
    return _report(run).summary(run)


def result_files(run: Run, language: str = "en") -> dict[str, bytes]:
    """The files that `run --out` writes, by name."""
    files = {f"{name}.csv": csv_bytes(rows) for name, rows in _tables(run).items()}
    files["results.xlsx"] = workbook(run)
    return files | _report(run).pages(run, language)


def report_page(run: Run, language: str = "en") -> str:
    """The run's `report.html`."""
    return _report(run).pages(run, language)["report.html"].decode()


def workbook(run: Run) -> bytes:
    """The run's KPIs and tables as XLSX. A table too long to be read in Excel is only named."""
    tables = _tables(run)
    for name, rows in tables.items():
        if len(rows) > _MOST_ROWS:
            tables[name] = [[f"{len(rows) - 1} rows: see {name}.csv of run --out"]]
    return xlsx_bytes(tables)


def _report(run: Run) -> ModuleType:
    """Each kind has a module beside this one, with `summary(run)` and `pages(run, language)`."""
    return import_module(f"station_abm.report.{run.prepared.settings.kind}")


def _tables(run: Run) -> dict[str, list[Any]]:
    """The rows of each table, with its header first."""
    tables: dict[str, list[Any]] = {"kpis": [("kpi", "value")]}
    for name, figure in run.kpis.items():
        cell = None if math.isnan(figure) else figure
        tables["kpis"].append((name, cell))
    for name, table in run.tables.items():
        rows = table.to_numpy(object, na_value=None).tolist()
        tables[name] = [list(table.columns), *rows]
    return tables

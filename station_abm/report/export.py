"""Everything that `run --out` writes."""

from typing import Any

import pandas as pd

from station_abm.files.writing import csv_bytes, xlsx_bytes
from station_abm.report.norming import norming_sheet
from station_abm.report.pages import report_html, switch_list_html
from station_abm.scenario import Run


def result_files(run: Run, language: str = "en") -> dict[str, bytes]:
    norming = norming_sheet(run)
    return {
        "norming_sheet.xlsx": norming.xlsx(language),
        "norming_sheet.html": norming.html(language).encode(),
        **{f"{name}.csv": csv_bytes(rows) for name, rows in _sheets(run).items()},
        "results.xlsx": workbook(run),
        "switch_list.html": switch_list_html(run, language).encode(),
        "report.html": report_html(run, language).encode(),
    }


def workbook(run: Run) -> bytes:
    return xlsx_bytes(_sheets(run))


def _sheets(run: Run) -> dict[str, list[Any]]:
    return {"kpis": [("kpi", "value"), *run.kpis.items()]} | {
        name: _rows(t) for name, t in run.tables.items()
    }


def _rows(table: pd.DataFrame) -> list[Any]:
    return [list(table.columns), *table.itertuples(index=False, name=None)]

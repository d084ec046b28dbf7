"""A sheet: a few sentences, charts and tables. It is shown in the app, printed, or saved as XLSX."""

import html
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from station_abm.files.writing import xlsx_bytes
from station_abm.report.animation import Animation
from station_abm.report.html import render
from station_abm.texts import Text, joined, say

Words = Callable[[str], str]  # says a text in the reader's language, safe for a chart
Chart = Callable[[Words], Any]  # makes a plotly figure


class Marked(float):
    """A figure to which the reader's eye is drawn."""


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: Sequence[str] = (".2f",)  # of each column's floats; the last serves the rest

    def shown(self, language: str) -> Iterator[list[tuple[str, str]]]:
        """Each cell's text, and its look: `figure`, `figure marked` or none."""
        for row in self.rows:
            yield [self._cell(i, cell, language) for i, cell in enumerate(row)]

    def _cell(self, column: int, cell: Any, language: str) -> tuple[str, str]:
        if isinstance(cell, str | None):
            return say(cell or "", language), ""
        if isinstance(cell, float) and math.isnan(cell):
            return say(Text("unknown"), language), "figure"
        spec = self.formats[min(column, len(self.formats) - 1)] if isinstance(cell, float) else ""
        figure = say(Text(f"{{figure:{spec}}}", figure=cell), language)
        return figure, "figure marked" if isinstance(cell, Marked) else "figure"


@dataclass(frozen=True)
class Sheet:
    title: str
    sentences: Sequence[str]
    tables: Sequence[Table]
    charts: Sequence[Chart] = ()
    signed_by: Sequence[str] = ()

    def figures(self, language: str) -> list[Any]:
        return [chart(lambda text: html.escape(say(text, language), quote=False)) for chart in self.charts]

    def html(self, language: str = "en", animation: Animation | None = None) -> str:
        """One file that needs no network. The animation, if any, fills its first screen."""
        config = {"displaylogo": False, "showSendToCloud": False}
        charts = [
            figure.to_html(full_html=False, include_plotlyjs=i == 0, div_id=f"chart{i}", config=config)
            for i, figure in enumerate(self.figures(language))
        ]
        return render("sheet.html", language, sheet=self, charts=charts, animation=animation)

    def tables_html(self, language: str) -> str:
        return render("tables.html", language, sheet=self)

    def xlsx(self, language: str = "en") -> bytes:
        """All on one worksheet if it is to be signed, and else one for each table."""

        def said(row: Sequence[Any]) -> list[Any]:
            return [say(cell, language) if isinstance(cell, str) else cell for cell in row]

        def name(title: str) -> str:
            return re.sub(r"[\\/*?:\[\]']", " ", say(title, language))[:31]

        heading = [[self.title], *([sentence] for sentence in self.sentences)]
        tables: dict[str, Sequence[Sequence[Any]]] = {
            table.title: [table.header, *table.rows] for table in self.tables
        }
        if self.signed_by:
            rows = [row for table in tables.values() for row in ([], *table)]
            signatures = [[joined(role, "_" * 30)] for role in self.signed_by]
            tables = {self.title: [*heading, *rows, [], *signatures]}
        else:
            tables[Text("Notes")] = heading
        return xlsx_bytes({name(title): map(said, rows) for title, rows in tables.items()})

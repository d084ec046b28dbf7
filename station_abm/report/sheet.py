"""A sheet: a few sentences, charts and tables. It is shown in the app, printed, or saved as XLSX."""

import html
import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from station_abm.files.writing import xlsx_bytes
from station_abm.project.form_words import in_form_words
from station_abm.report.animation import Animation
from station_abm.report.html import render
from station_abm.texts import Text, joined, say

Words = Callable[[str], str]  # says a text in the reader's language, safe for a chart
Chart = Callable[[Words], Any]  # makes a plotly figure
_LONGEST_WORKSHEET_NAME = 31  # that Excel takes


class Marked(float):
    """A figure to which the reader's eye is drawn."""


@dataclass(frozen=True)
class Table:
    """Rows of texts and figures under a title. A cell that is None stays empty."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: Sequence[str] = (".2f",)  # of each column's floats; the last serves the rest

    def shown(self, language: str) -> Iterator[list[tuple[str, str]]]:
        """Each cell's text, and its look: `figure`, `figure marked` or none."""
        for row in self.rows:
            yield [self._cell(column, cell, language) for column, cell in enumerate(row)]

    def _cell(self, column: int, cell: Any, language: str) -> tuple[str, str]:
        if isinstance(cell, str | None):
            return say(cell or "", language), ""
        spec = ""
        if isinstance(cell, float):
            if math.isnan(cell):
                return say(Text("unknown"), language), "figure"
            spec = self.formats[min(column, len(self.formats) - 1)]
        figure = say(Text(f"{{figure:{spec}}}", figure=cell), language)
        if isinstance(cell, Marked):
            return figure, "figure marked"
        return figure, "figure"


@dataclass(frozen=True)
class Sheet:
    """The answer to one question, ready to be shown in any language."""

    title: str
    sentences: Sequence[str]
    tables: Sequence[Table]
    charts: Sequence[Chart] = ()
    signed_by: Sequence[str] = ()
    _json: dict[str, list[str]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def figures(self, language: str) -> list[Any]:
        """Its charts, as plotly figures."""

        def words(text: str) -> str:
            return html.escape(say(text, language), quote=False)

        separators = ".," if language == "en" else ", "  # of decimals, and of thousands
        return [chart(words).update_layout(separators=separators) for chart in self.charts]

    def figures_json(self, language: str) -> list[str]:
        """Its charts as plotly's JSON. They are drawn once, however many visitors see the sheet."""
        if language not in self._json:
            self._json[language] = [figure.to_json() for figure in self.figures(language)]
        return self._json[language]

    def html(self, language: str = "en", animation: Animation | None = None) -> str:
        """One file that needs no network. The animation, if any, fills its first screen."""
        config = {"displaylogo": False, "showSendToCloud": False}
        charts = [
            figure.to_html(full_html=False, include_plotlyjs=i == 0, div_id=f"chart{i}", config=config)
            for i, figure in enumerate(self.figures(language))
        ]
        return render("sheet.html", language, sheet=self, charts=charts, animation=animation)

    def tables_html(self, language: str) -> str:
        """Its tables alone, to go in another page."""
        return render("tables.html", language, sheet=self)

    def xlsx(self, language: str = "en") -> bytes:
        """A workbook: all on one worksheet if it is to be signed, and else one for each table."""
        if self.signed_by:
            worksheets = [(self.title, self._rows_to_sign(language))]
        else:
            worksheets = [(table.title, [table.header, *table.rows]) for table in self.tables]
            worksheets.append((Text("Notes"), self._heading_rows(language)))
        translated: dict[str, list[list[Any]]] = {}
        for title, rows in worksheets:
            name = _worksheet_name(say(title, language), taken=translated)
            translated[name] = [said_row(row, language) for row in rows]
        return xlsx_bytes(translated)

    def _heading_rows(self, language: str) -> list[Sequence[Any]]:
        return [[self.title], *([in_form_words(sentence, language)] for sentence in self.sentences)]

    def _rows_to_sign(self, language: str) -> list[Sequence[Any]]:
        rows = self._heading_rows(language)
        for table in self.tables:
            rows += [[], table.header, *table.rows]
        rows.append([])
        for role in self.signed_by:
            rows.append([joined(role, "_" * 30)])
        return rows


def said_row(row: Sequence[Any], language: str) -> list[Any]:
    """A table's row with its texts in `language`, and its figures as they are."""
    return [say(cell, language) if isinstance(cell, str) else cell for cell in row]


def _worksheet_name(title: str, taken: Collection[str]) -> str:
    """The title as Excel takes it. Two long titles may begin alike, so the later one gets a number."""
    allowed = re.sub(r"[\\/*?:\[\]']", " ", title)
    name = allowed[:_LONGEST_WORKSHEET_NAME]
    if name in taken:
        number = f" {len(taken) + 1}"
        name = allowed[: _LONGEST_WORKSHEET_NAME - len(number)] + number
    return name

"""A sheet in the app: its sentences, charts and tables."""

import solara

from station_abm.project.form_words import in_form_words
from station_abm.report.sheet import Sheet
from station_abm.web.language import language, tr
from station_abm.web.widgets import ChartWidget


@solara.component
def SheetView(sheet: Sheet) -> None:
    """Shows a sheet in the visitor's language."""
    code = language.value
    figures = sheet.figures_json(code)
    with solara.Div(classes=["sheet", "paper"]):
        solara.v.Html(tag="h1", children=[tr(sheet.title)])
        for sentence in sheet.sentences:
            solara.v.Html(tag="p", children=[in_form_words(sentence, code)])
        with solara.Div(classes=["charts"]):
            for figure in figures:
                ChartWidget.element(figure=figure)
        solara.HTML(unsafe_innerHTML=sheet.tables_html(code), classes=["tables"])  # escaped by its template

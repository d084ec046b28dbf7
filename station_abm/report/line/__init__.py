"""The results of a run on a line."""

from dataclasses import replace

from station_abm.errors import first_few
from station_abm.report.line.results import delays_sheet, on_open_line, summary
from station_abm.report.line.scene import animation, days_shown
from station_abm.scenario.line import LineRun
from station_abm.texts import Text

__all__ = ["animation", "pages", "report_html", "summary"]


def report_html(run: LineRun, language: str, open_run: LineRun | None = None) -> str:
    """The delays with the animation, as one page. `open_run` is the same run without its windows."""
    sheet = delays_sheet(run, open_run)
    sheet = replace(sheet, sentences=[*sheet.sentences, *_notes(run)])
    return sheet.html(language, animation(run, language))


def pages(run: LineRun, language: str) -> dict[str, bytes]:
    """The run's report, by its file's name."""
    return {"report.html": report_html(run, language, on_open_line(run)).encode()}


def _notes(run: LineRun) -> list[str]:
    notes: list[str] = []
    days = days_shown(run)
    if days < run.prepared.plan.days:
        notes.append(Text("The animation shows days 1 to {last}.", last=days))
    notes += first_few(run.warnings)
    return notes

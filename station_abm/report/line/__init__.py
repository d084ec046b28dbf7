"""The results of a run on a line."""

from dataclasses import replace

from station_abm.report.line.results import delays_sheet, summary
from station_abm.report.line.scene import animation, days_shown
from station_abm.scenario.line import LineRun
from station_abm.studies.line.stops import without_windows
from station_abm.texts import Text


def report_html(run: LineRun, language: str, calm: LineRun | None = None) -> str:
    """`calm` is the same run without its windows."""
    sheet = delays_sheet(run, calm)
    sheet = replace(sheet, sentences=[*sheet.sentences, *_notes(run)])
    return sheet.html(language, animation(run, language))


def pages(run: LineRun, language: str) -> dict[str, bytes]:
    calm = without_windows(run.prepared) if run.prepared.plan.closures else None
    return {"report.html": report_html(run, language, calm).encode()}


def _notes(run: LineRun) -> list[str]:
    days = days_shown(run)
    cut = Text("The animation shows days 1 to {last}.", last=days)
    return [*([cut] if days < run.prepared.plan.days else []), *run.warnings[:20]]


__all__ = ["animation", "pages", "report_html", "summary"]

"""The results of a run on a line."""

from station_abm.report.line.results import delays_sheet, summary
from station_abm.report.line.scene import animation
from station_abm.scenario.line import LineRun
from station_abm.studies.line.stops import without_windows


def report_html(run: LineRun, language: str, calm: LineRun | None = None) -> str:
    """`calm` is the same run without its windows."""
    return delays_sheet(run, calm).html(language, animation(run, language))


def pages(run: LineRun, language: str) -> dict[str, bytes]:
    calm = without_windows(run.job) if run.job.plan.closures else None
    return {"report.html": report_html(run, language, calm).encode()}


__all__ = ["animation", "pages", "report_html", "summary"]

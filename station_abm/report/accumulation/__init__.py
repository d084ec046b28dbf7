"""The results of an accumulation run."""

from station_abm.report.accumulation.scene import animation
from station_abm.report.accumulation.sheets import side_by_side_sheet, summary
from station_abm.scenario.accumulation import AccumulationRun
from station_abm.studies.accumulation import SideBySide, side_by_side

__all__ = ["pages", "report_html", "summary"]


def pages(run: AccumulationRun, language: str) -> dict[str, bytes]:
    """The files that set the run's policy beside the others, by name."""
    study = side_by_side(run.prepared)
    return {
        "policies.xlsx": side_by_side_sheet(study).xlsx(language),
        "report.html": report_html(study, language).encode(),
    }


def report_html(study: SideBySide, language: str) -> str:
    """The policies side by side with their animation, as a page that needs no server."""
    return side_by_side_sheet(study).html(language, animation(study, language))

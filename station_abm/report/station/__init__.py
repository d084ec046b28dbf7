"""The results of a station's day."""

from station_abm.report.animation import Animation
from station_abm.report.station.scene import PLAYER, scene
from station_abm.report.station.schedule import days_of, schedule_html
from station_abm.report.station.sheet import summary
from station_abm.scenario.station import StationRun

DAYS_PLAYED = 7  # by a page without a server


def report_html(run: StationRun, language: str = "en") -> str:
    first, *later = (scene(run, *day, language) for day in days_of(run)[:DAYS_PLAYED])
    return summary(run).html(language, Animation(PLAYER, "StationPlayer", first | {"later": later}))


def pages(run: StationRun, language: str) -> dict[str, bytes]:
    return {
        "plan_schedule.html": schedule_html(run, language).encode(),
        "report.html": report_html(run, language).encode(),
    }


__all__ = ["pages", "report_html", "summary"]

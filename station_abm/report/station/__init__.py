"""The results of a station's day."""

from dataclasses import replace

from station_abm.report.animation import Animation
from station_abm.report.station import fed_scene
from station_abm.report.station.scene import PLAYER, scene
from station_abm.report.station.schedule import days_of, schedule_html
from station_abm.report.station.sheet import summary
from station_abm.scenario.station import StationRun
from station_abm.texts import Text

DAYS_PLAYED = 7  # by a page without a server


def report_html(run: StationRun, language: str = "en") -> str:
    """The sheet of results under the animation of the first days, as one page that needs no network."""
    days = days_of(run)[:DAYS_PLAYED]
    make_scene, module, player = scene, PLAYER, "StationPlayer"
    if run.link:
        make_scene, module, player = fed_scene.scene, fed_scene.PLAYER, "FedStationPlayer"
    first, *later = [make_scene(run, day.from_s, day.to_s, language) for day in days]
    animation = Animation(module, player, first | {"later": later})
    sheet = summary(run)
    if len(days_of(run)) > DAYS_PLAYED:
        note = Text("The animation shows days 1 to {last}.", last=DAYS_PLAYED)
        sheet = replace(sheet, sentences=[*sheet.sentences, note])
    return sheet.html(language, animation)


def pages(run: StationRun, language: str) -> dict[str, bytes]:
    """The HTML files that are saved with a run's results, by name."""
    return {
        "plan_schedule.html": schedule_html(run, language).encode(),
        "report.html": report_html(run, language).encode(),
    }


__all__ = ["pages", "report_html", "summary"]

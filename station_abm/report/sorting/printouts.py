"""The pages that need no server: the report with its animation, and the switch list."""

from collections.abc import Iterator
from typing import Any

from station_abm.report.animation import Animation
from station_abm.report.common_words import say_labels
from station_abm.report.html import render
from station_abm.report.shunting_words import clock
from station_abm.report.sorting import words
from station_abm.report.sorting.scene import scene
from station_abm.report.titles import titled
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text

_LABELS = {
    "switch_list": Text("Switch list"),
    "step": Text("Step"),
    "locomotive": Text("Locomotive"),
    "order": Text("Order"),
    "wagons": Text("Wagons, from the locomotive"),
    "start": Text("Start"),
    "minutes": Text("Minutes"),
    "done": Text("Done?"),
    "track": Text("Track"),
    "final": Text("At the end, from the throat"),
    "results": Text("Results"),
    "warnings": Text("Warnings"),
    "planned_by": Text("Planned by"),
    "shunter": Text("Shunter"),
    "date": Text("Date"),
}


def report_html(run: SortingRun, language: str = "en") -> str:
    """The run's animation above its switch list."""
    animation = Animation("sorting/sorting_player.js", "SortingPlayer", scene(run, language))
    return _render(run, language, animation)


def switch_list_html(run: SortingRun, language: str = "en") -> str:
    """The steps as a shunter takes them out to the yard, with the results."""
    return _render(run, language, None)


def _render(run: SortingRun, language: str, animation: Animation | None) -> str:
    return render(
        "switch_list.html",
        language,
        run=run,
        task=titled(run.prepared.name),
        layout=titled(run.trace.layout.name),
        labels=say_labels(_LABELS, language),
        figures=words.figures(run),
        basis=words.basis(run),
        steps=list(_steps(run)),
        final={track: words.cuts(run, names) for track, names in run.final.items() if names},
        animation=animation,
    )


def _steps(run: SortingRun) -> Iterator[dict[str, Any]]:
    said = words.orders(run)
    for order in sorted(run.trace.orders, key=lambda order: order.step):
        yield {
            "number": order.step,
            "locomotive": order.locomotive,
            "order": said[order.step],
            "cuts": words.cuts(run, order.wagons),
            "start": clock(order.start_s),
            "minutes": Text("{minutes:.2f}", minutes=order.duration_s / 60),
        }

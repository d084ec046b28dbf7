"""The pages that need no server: the report with its animation, and the switch list."""

import re
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from station_abm.report import words
from station_abm.report.html import render
from station_abm.report.scene import scene
from station_abm.scenario import Run
from station_abm.texts import Text, say

_MODULES = ("dom", "replay", "view", "drawing", "rolling_stock", "diagram", "panel", "transport", "player")
_LABELS = {
    "switch_list": Text("Switch list"),
    "step": Text("Step"),
    "locomotive": Text("Locomotive"),
    "order": Text("Order"),
    "wagons": Text("Wagons, from the locomotive"),
    "start": Text("Start"),
    "minutes": Text("Minutes"),
    "done": Text("Done"),
    "track": Text("Track"),
    "final": Text("At the end, from the throat"),
    "results": Text("Results"),
    "warnings": Text("Warnings"),
    "planned_by": Text("Planned by"),
    "shunter": Text("Shunter"),
    "date": Text("Date"),
}


def report_html(run: Run, language: str = "en") -> str:
    return _render(
        "report.html", run, language, scene=scene(run, language), script=player_script(), style=player_style()
    )


def switch_list_html(run: Run, language: str = "en") -> str:
    return _render("switch_list.html", run, language)


def player_script(*more: str) -> str:
    """The player's modules, and `more`, as one: a widget and a lone HTML file can load only one."""
    modules = [_asset(f"{name}.js") for name in _MODULES]
    return re.sub(
        r"^import [^;]*;\n|^export (?!default)", "", "\n".join([*modules, *more]), flags=re.MULTILINE
    )


def player_style() -> str:
    return _asset("player.css")


def _asset(name: str) -> str:
    return (files(__package__) / "player" / name).read_text(encoding="utf-8")


def _render(template: str, run: Run, language: str, **more: Any) -> str:
    return render(
        template,
        language,
        run=run,
        labels={key: say(label, language) for key, label in _LABELS.items()},
        figures=words.figures(run),
        basis=words.basis(run),
        steps=list(_steps(run)),
        final={track: words.cuts(run, names) for track, names in run.final.items() if names},
        **more,
    )


def _steps(run: Run) -> Iterator[dict[str, Any]]:
    for order in sorted(run.trace.orders, key=lambda order: order.step):
        yield {
            "number": order.step,
            "locomotive": order.locomotive,
            "order": words.order(run.job.plan[order.step - 1]),
            "cuts": words.cuts(run, order.wagons),
            "start": words.clock(order.start_s),
            "minutes": Text("{minutes:.2f}", minutes=order.duration_s / 60),
        }

"""A station's results as a sheet: the verdict, the figures, and their charts."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from station_abm.report.charts import figure, line
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.report.station import words
from station_abm.report.titles import titled
from station_abm.scenario.station import StationRun
from station_abm.station.trace import STAGES
from station_abm.texts import Text

_FIGURES = {
    "wagons_in": Text("Wagons in, with those there at the start"),
    "wagons_out": Text("Wagons out"),
    "wagons_on_hand": Text("Wagons on hand at the end"),
    "wagon_h": Text("Wagon-hours"),
    "trains_in": Text("Trains in"),
    "trains_out": Text("Trains out"),
    "trains_held": Text("Trains held outside for over 5 min"),
    "held_train_h": Text("Train-hours outside"),
    "trains_outside": Text("Trains outside at the end"),
    "line_delay_train_h": Text("Train-hours lost on the line"),
    "line_delay_port_h": Text("Of those, for a track at its end"),
}


def summary(run: StationRun) -> Sheet:
    kpis, usage, plan = run.kpis, run.results.usage, run.plan
    bottleneck, *others = usage.resources
    waits = sorted(
        ((kpis[f"wait_{cause}_wagon_h"], name) for cause, name in words.CAUSE_NAMES.items()), reverse=True
    )
    stages = [(name, kpis[f"dwell_{stage}_h"]) for stage, name in words.STAGE_NAMES.items()]
    use = [
        (words.resource(bottleneck), Marked(100 * bottleneck.use)),
        *((words.resource(r), 100 * r.use) for r in others),
    ]
    sentences = [
        Text(
            "The bottleneck is {resource}, at work {use} % of the time.",
            resource=words.resource(bottleneck),
            use=round(100 * bottleneck.use),
        ),
        *_means(kpis),
        Text(
            "Half-runs are timed by the {model} norm. All other durations are the scenario's.",
            model=plan.timing.model,
        ),
    ]
    percent = Text("In use, %")
    tables = [
        Table(
            Text("Results"),
            (),
            [(name, kpis[key]) for key, name in _FIGURES.items() if key in kpis],
            (".1f",),
        ),
        Table(
            Text("A wagon's dwell"),
            [Text("Stage"), Text("Hours")],
            [*stages, (Text("In all"), Marked(kpis["dwell_h"]))],
        ),
        Table(
            Text("What limits the station"),
            [Text("Part"), percent],
            [*use, *((name, 100 * usage.locomotive(name)) for name in plan.homes)],
            (".0f",),
        ),
        Table(
            Text("Waits"),
            [Text("Waiting for"), Text("Wagon-hours")],
            [(name, h) for h, name in waits if h],
            (".1f",),
        ),
        Table(
            Text("Use of the tracks"),
            [Text("Track"), percent, Text("Wagons, on average")],
            [(track, 100 * usage.track(track), usage.mean_wagons(track)) for track in plan.work_tracks],
            ("", ".0f", ".1f"),
        ),
    ]
    return Sheet(
        titled(run.prepared.name),
        sentences,
        tables,
        [lambda say: _on_hand(run, say), lambda say: _use(use, say)],
    )


def _means(kpis: Mapping[str, float]) -> list[Text]:
    if math.isnan(kpis["dwell_h"]) or math.isnan(kpis["on_time"]):
        return [Text("No train has left with wagons that came in this run, so the mean dwell is unknown.")]
    sentence = Text(
        "Over {days} d, a wagon stays {dwell} h on average, and {share} % of the trains leave on time.",
        days=kpis["days"],
        dwell=kpis["dwell_h"],
        share=round(100 * kpis["on_time"]),
    )
    return [sentence]


def _on_hand(run: StationRun, say: Words) -> Any:
    step_s = max(900, run.duration_s / 1000)
    times_s = [i * step_s for i in range(int(run.duration_s / step_s) + 1)]
    series = run.results.series(times_s)
    hours, waiting = [at_s / 3600 for at_s in times_s], ("to_sort", "to_place", "to_collect")
    lines = [
        line(say(name), hours, np.sum([series[stage] for stage in stages], axis=0), shape="hv", width=1.5)
        for name, stages in (
            (Text("Wagons on hand"), STAGES),
            (Text("Of those, waiting for shunting or a front"), waiting),
        )
    ]
    return figure(say(Text("Wagons on hand")), say(Text("Hours")), say(Text("Wagons")), lines)


def _use(use: list[tuple[Text, float]], say: Words) -> Any:
    names, shares = zip(*reversed(use), strict=True)
    colours = [*["#8d99a6"] * (len(use) - 1), "#d55e00"]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": shares,
        "y": [say(name) for name in names],
        "marker": {"color": colours},
    }
    return figure(say(Text("What limits the station")), say(Text("In use, %")), "", [bars]).update_xaxes(
        range=[0, 100]
    )

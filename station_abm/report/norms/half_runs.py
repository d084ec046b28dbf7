"""One half-run by every model, and the band tables."""

from functools import partial
from typing import Any

import numpy as np

from station_abm.norms import MODELS, Traction, bands
from station_abm.norms.half_run import model_named
from station_abm.norms.measurements import FACTORS, Conditions
from station_abm.norms.physics import reached_kmh
from station_abm.report.charts import figure, line
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.texts import Plural, Text

AXES = {"length_m": Text("Length, m"), "wagons": Text("Wagons"), "speed_kmh": Text("Speed limit, km/h")}
MINUTES = Text("Minutes")
_TITLES = {
    "length_m": Text("Time against length"),
    "wagons": Text("Time against wagons"),
    "speed_kmh": Text("Time against the speed limit"),
}
_STYLES: dict[str, Any] = {"kinematic": {"width": 4}, "official": {"width": 3, "dash": "dash"}}
_SHOWN_FIRST = ("kinematic", "official", "linear-brakes-off", "three-term", "factorial")


def half_run_sheet(run: Conditions, traction: Traction) -> Sheet:
    rows, seconds = [], {}
    for name in MODELS:
        model = model_named(name, traction, {})
        seconds[name] = float(model.seconds(*run.factors))
        holds = Text("yes") if model.holds(*run.factors, seconds[name]) else Text("no")
        rows.append((name, seconds[name], seconds[name] / 60, holds, model.written()))
    header = Text("Model"), Text("Seconds"), MINUTES, Text("Holds"), Text("Formula, min")
    peak_kmh = float(reached_kmh(run.length_m, traction.inertia(run.wagons), run.speed_kmh))
    if peak_kmh < run.speed_kmh:
        verdict = Text(
            "The run is too short to reach the limit: its peak is {peak} km/h. It takes {time} s, "
            "and the official formula gives {over} s too much.",
            peak=peak_kmh,
            time=seconds["kinematic"],
            over=seconds["official"] - seconds["kinematic"],
        )
    else:
        verdict = Text(
            "The run reaches the limit, so the official formula is right: {time} s.", time=seconds["official"]
        )
    return Sheet(
        Plural(
            "A half-run of {length} m with {n} wagon at {speed} km/h",
            "A half-run of {length} m with {n} wagons at {speed} km/h",
            length=run.length_m,
            n=run.wagons,
            speed=run.speed_kmh,
        ),
        [
            verdict,
            Text(
                "A model doesn't hold outside its range, or where it gives less time than the run at a "
                "constant speed. Its line is left out there."
            ),
        ],
        [Table(Text("Models"), header, rows, ("", ".1f", ".2f"))],
        [partial(_against, factor, run, traction) for factor in FACTORS],
    )


def _against(factor: str, run: Conditions, traction: Traction, words: Words) -> Any:
    values = {
        "length_m": np.linspace(10, max(1000, 1.5 * run.length_m), 199),
        "wagons": np.arange(max(80, run.wagons) + 1.0),
        "speed_kmh": np.arange(10, max(60, run.speed_kmh) + 0.1, 0.5),
    }[factor]
    given = [values if name == factor else np.full_like(values, getattr(run, name)) for name in FACTORS]
    chart = figure(words(_TITLES[factor]), words(AXES[factor]), words(MINUTES))
    for name in MODELS:
        model = model_named(name, traction, {})
        seconds = model.seconds(*given)
        minutes = np.where(model.holds(given[0], given[1], given[2], seconds), seconds / 60, None)
        style = _STYLES.get(name, {"width": 1.5})
        trace = line(name, values.tolist(), minutes, **style) | {
            "visible": name in _SHOWN_FIRST or "legendonly"
        }
        chart.add_trace(
            trace | ({"mode": "lines+markers", "marker": {"size": 4}} if name == "by-speed" else {})
        )
    short = values[reached_kmh(given[0], traction.inertia(given[1]), given[2]) < given[2]]
    if short.size:
        label = {"text": words(Text("the limit is never reached")), "textposition": "bottom left"}
        chart.add_vrect(short[0], short[-1], fillcolor="#d55e00", opacity=0.08, line_width=0, label=label)
    return chart.add_vline(getattr(run, factor), line={"dash": "dot", "width": 1})


def bands_sheet(speed_kmh: float, traction: Traction) -> Sheet:
    def labels(upper_ends: Any) -> list[str]:
        pairs = zip(bands.lower_ends(upper_ends), upper_ends, strict=True)
        return [f"{low}–{high}" if high else "0" for low, high in pairs]

    cells = {kind: bands.cells_min(kind, speed_kmh, traction).round(2) for kind in bands.TABLES}
    wrong = cells["official"] != cells["corrected"]
    titles = {"corrected": Text("Corrected table, min"), "official": Text("Official table, min")}
    header = [Text("Length, m, by wagons"), *labels(bands.WAGON_BANDS)]
    tables = []
    for kind, title in titles.items():
        rows = zip(labels(bands.length_bands(speed_kmh)), cells[kind].tolist(), wrong, strict=True)
        marked = [
            [label, *(Marked(c) if w else c for c, w in zip(row, marks, strict=True))]
            for label, row, marks in rows
        ]
        tables.append(Table(title, header, marked))
    sentence = Text(
        "The tables differ in {n} of {total} cells, by up to {most:.2f} min. There the run is too short "
        "to reach the limit, and the official time is too long.",
        n=int(wrong.sum()),
        total=wrong.size,
        most=float((cells["official"] - cells["corrected"]).max()),
    )
    how = Text("A cell is the mean of the formula over the four corners of its length band and wagon band.")
    return Sheet(
        Text("Half-run times at {speed} km/h", speed=speed_kmh),
        [sentence, how] if wrong.any() else [how],
        tables,
    )

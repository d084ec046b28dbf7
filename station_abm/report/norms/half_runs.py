"""One half-run by every model, and the band tables."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from station_abm.norms import MODELS, Traction, bands
from station_abm.norms.half_run import model_named
from station_abm.norms.measurements import FACTORS, Conditions
from station_abm.norms.model_labels import MODEL_LABELS
from station_abm.norms.physics import reached_kmh
from station_abm.report.charts import figure, line
from station_abm.report.common_words import yes_or_no
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.texts import Plural, Text

AXES = {"length_m": Text("Length, m"), "wagons": Text("Wagons"), "speed_kmh": Text("Speed limit, km/h")}
MINUTES = Text("Minutes")
_TITLES = {
    "length_m": Text("Time against length"),
    "wagons": Text("Time against wagons"),
    "speed_kmh": Text("Time against the speed limit"),
}
_MEANINGS = {
    "official": Text("the official formula"),
    "kinematic": Text("the official formula, corrected for short runs"),
    "official-table": Text("the official table: the mean for a whole band of lengths and wagons"),
    "corrected-table": Text("the table, corrected for short runs"),
    "linear-brakes-on": Text("a + b m, with the wagons' brakes on"),
    "linear-brakes-off": Text("a + b m, with the wagons' brakes off"),
    "three-term": Text("the formula of acceleration and braking, with other coefficients"),
    "factorial": Text("fitted in a factorial experiment"),
    "by-speed": Text("a formula for each of four speeds"),
    "front": Text("between cargo fronts"),
    "front-gauge": Text("between cargo fronts, with a gauge check"),
}
_STYLES: dict[str, Any] = {"kinematic": {"width": 4}, "official": {"width": 3, "dash": "dash"}}
_SHOWN_FIRST = ("kinematic", "official", "linear-brakes-off", "three-term", "factorial")


def half_run_sheet(run: Conditions, traction: Traction) -> Sheet:
    """The time of one half-run by every model, and how it changes with each factor."""
    rows = []
    times_s = {}
    for name in MODELS:
        model = model_named(name, traction, {})
        time_s = float(model.seconds(*run.factors))
        holds = model.holds(*run.factors, time_s)
        rows.append((MODEL_LABELS[name], time_s, time_s / 60, yes_or_no(holds), model.written()))
        times_s[name] = time_s
    header = Text("Model"), Text("Seconds"), MINUTES, Text("Holds"), Text("Formula, min")
    title = Plural(
        "A half-run of {length} m with {n} wagon at {speed} km/h",
        "A half-run of {length} m with {n} wagons at {speed} km/h",
        length=run.length_m,
        n=run.wagons,
        speed=run.speed_kmh,
    )
    verdict = _verdict(run, traction, times_s["kinematic"], times_s["official"])
    note = Text(
        "A model doesn't hold outside its range, or where it gives less time than the run at a "
        "constant speed. Its line is left out there."
    )
    table = Table(Text("Models"), header, rows, ("", ".1f", ".2f"))
    meanings = Table(
        Text("What the models are"), (Text("Model"), Text("What it is")), list(_MEANINGS.items())
    )
    charts = [partial(_time_against, factor, run, traction) for factor in FACTORS]
    return Sheet(title, [verdict, note], [table, meanings], charts)


def _verdict(run: Conditions, traction: Traction, kinematic_s: float, official_s: float) -> Text:
    peak_kmh = float(reached_kmh(run.length_m, traction.inertia(run.wagons), run.speed_kmh))
    if peak_kmh >= run.speed_kmh:
        return Text("The run reaches the limit, so the official formula is right: {time} s.", time=official_s)
    return Text(
        "The run is too short to reach the limit: its peak is {peak} km/h. It takes {time} s, "
        "and the official formula gives {over} s too much.",
        peak=peak_kmh,
        time=kinematic_s,
        over=official_s - kinematic_s,
    )


def _time_against(factor: str, run: Conditions, traction: Traction, words: Words) -> Any:
    """Each model's time as one factor varies, and the other two stay as in `run`."""
    values = _range_of(factor, run)
    factors = {name: np.full_like(values, getattr(run, name)) for name in FACTORS}
    factors[factor] = values
    lengths_m, wagons, speeds_kmh = factors.values()
    chart = figure(words(_TITLES[factor]), words(AXES[factor]), words(MINUTES))
    for name in MODELS:
        model = model_named(name, traction, {})
        times_s = model.seconds(lengths_m, wagons, speeds_kmh)
        holds = model.holds(lengths_m, wagons, speeds_kmh, times_s)
        chart.add_trace(_model_line(name, values.tolist(), np.where(holds, times_s / 60, None), words))
    is_short = reached_kmh(lengths_m, traction.inertia(wagons), speeds_kmh) < speeds_kmh
    short = values[is_short]
    if short.size:
        label = {"text": words(Text("the limit is never reached")), "textposition": "bottom left"}
        chart.add_vrect(short[0], short[-1], fillcolor="#d55e00", opacity=0.08, line_width=0, label=label)
    return chart.add_vline(getattr(run, factor), line={"dash": "dot", "width": 1})


def _range_of(factor: str, run: Conditions) -> Any:
    """The usual values of a factor, and more if the run's own lies beyond them."""
    if factor == "length_m":
        return np.linspace(10, max(1000, 1.5 * run.length_m), 199)
    if factor == "wagons":
        return np.arange(max(80, run.wagons) + 1.0)
    return np.arange(10, max(60, run.speed_kmh) + 0.1, 0.5)


def _model_line(name: str, values: Sequence[float], minutes: Any, words: Words) -> dict[str, Any]:
    trace = line(words(MODEL_LABELS[name]), values, minutes, **_STYLES.get(name, {"width": 1.5}))
    trace["visible"] = True if name in _SHOWN_FIRST else "legendonly"
    if name == "by-speed":
        trace["mode"] = "lines+markers"
        trace["marker"] = {"size": 4}
    return trace


def bands_sheet(speed_kmh: float, traction: Traction) -> Sheet:
    """The corrected and the official band table, with the cells marked in which they differ."""
    corrected_min = bands.cells_min("corrected", speed_kmh, traction).round(2)
    official_min = bands.cells_min("official", speed_kmh, traction).round(2)
    differs = official_min != corrected_min
    tables = [
        _band_table(Text("Corrected table, min"), speed_kmh, corrected_min, differs),
        _band_table(Text("Official table, min"), speed_kmh, official_min, differs),
    ]
    sentences = []
    if differs.any():
        difference = Text(
            "The tables differ in {n} of {total} cells, by up to {most:.2f} min. There the run is too short "
            "to reach the limit, and the official time is too long.",
            n=int(differs.sum()),
            total=differs.size,
            most=float((official_min - corrected_min).max()),
        )
        sentences.append(difference)
    how = Text("A cell is the mean of the formula over the four corners of its length band and wagon band.")
    sentences.append(how)
    return Sheet(Text("Half-run times at {speed} km/h", speed=speed_kmh), sentences, tables)


def _band_table(title: str, speed_kmh: float, cells_min: Any, is_marked: Any) -> Table:
    header = [Text("Length, m, by wagons"), *_band_labels(bands.WAGON_BANDS)]
    labels = _band_labels(bands.length_bands(speed_kmh))
    rows = []
    for label, row_min, row_marks in zip(labels, cells_min.tolist(), is_marked, strict=True):
        cells = [Marked(cell) if mark else cell for cell, mark in zip(row_min, row_marks, strict=True)]
        rows.append([label, *cells])
    return Table(title, header, rows)


def _band_labels(upper_ends: Any) -> list[str]:
    ends = zip(bands.lower_ends(upper_ends), upper_ends, strict=True)
    return [f"{low}–{high}" if high else "0" for low, high in ends]

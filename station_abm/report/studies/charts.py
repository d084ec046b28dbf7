"""The charts of a comparison."""

import textwrap
from collections.abc import Sequence
from typing import Any

from station_abm.report.charts import COLOURS, figure
from station_abm.report.sheet import Words
from station_abm.report.shunting_words import WORK_NAMES
from station_abm.report.studies.measures import own_measure
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import Sample, Study
from station_abm.texts import Text

GREY = "#8d99a6"
RED = "#c62828"
_LOWER = COLOURS[0]
_HIGHER = COLOURS[1]
_WORK_COLOURS = "#9dc3e0", "#3f7cb3", "#1c2f45", "#8d99a6", "#e8c468", "#c62828"  # as in the player


def differences(study: Study, say: Words) -> Any:
    """Each variant's difference from the baseline. One whose interval crosses the zero line is grey."""
    baseline = study.baseline
    assert baseline
    kpi = own_measure(study)
    traces = []
    for row, sample in enumerate(study.samples):
        difference = sample.against(baseline, study.kpi)
        if difference and not sample.is_unstable:
            traces.append(_interval(difference.times(kpi.factor), row, _colour(study, difference)))
    title = Text("Difference from “{name}”, with 95 % intervals", name=baseline.name)
    if study.replications == 1:
        title = Text("Difference from “{name}”", name=baseline.name)
    chart = _by_rows(figure(say(title), say(kpi.title), "", traces), study.samples, say)
    return chart.update_layout(showlegend=False).update_xaxes(zerolinecolor="#1c2733", zerolinewidth=2)


def time_spent(study: Study, say: Words) -> Any:
    """A bar for each variant of a sorting, made up of the minutes of each kind of work."""
    traces = []
    for (work, name), colour in zip(WORK_NAMES.items(), _WORK_COLOURS, strict=True):
        minutes = [_mean_min(sample, f"{work}_s") for sample in study.samples]
        if any(minutes):
            traces.append(_work_bars(say(name), minutes, colour))
    chart = figure(say(Text("Where the time goes")), say(Text("Minutes")), "", traces)
    return _by_rows(chart, study.samples, say).update_layout(barmode="stack", legend_traceorder="normal")


def error_bars(estimates: Sequence[Estimate | None], colour: str) -> dict[str, Any]:
    """The intervals of a trace's points, as plotly's `error_x` or `error_y`."""
    half_widths = [estimate.half_width if estimate else None for estimate in estimates]
    return {"array": half_widths, "color": colour, "thickness": 2, "width": 6}


def _colour(study: Study, difference: Estimate) -> str:
    if not difference.is_clear or not study.has_intervals:
        return GREY
    return _HIGHER if difference.mean > 0 else _LOWER


def _mean_min(sample: Sample, kpi: str) -> float | None:
    if not sample.works:
        return None
    return sample.estimates[kpi].mean / 60


def _work_bars(name: str, minutes: list[float | None], colour: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "marker": {"color": colour},
        "x": minutes,
        "y0": 0,
        "texttemplate": "%{x:.1f}",
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "hoverinfo": "x+name",
    }


def _interval(estimate: Estimate, row: int, colour: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [estimate.mean],
        "y": [row],
        "error_x": error_bars([estimate], colour),
        "marker": {"color": colour, "size": 11},
        "hoverinfo": "x",
    }


def _by_rows(chart: Any, samples: Sequence[Sample], say: Words) -> Any:
    """A row for each variant. One that fails says so there, so that it isn't overlooked."""
    for row, sample in enumerate(samples):
        if sample.failed:
            said = say(Text("Work that can't be done"))
            chart.add_annotation(x=0.5, xref="paper", y=row, text=said, showarrow=False, font_color=RED)
    names = [_wrapped(say(sample.name)) for sample in samples]
    chart.update_yaxes(tickvals=list(range(len(names))), ticktext=names, zeroline=False, ticksuffix=" ")
    return chart.update_layout(height=170 + 52 * len(names), yaxis_range=[len(names) - 0.5, -0.5])


def _wrapped(label: str) -> str:
    return "<br>".join(textwrap.wrap(label, 26, break_long_words=False))

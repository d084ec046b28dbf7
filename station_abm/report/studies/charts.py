"""The charts of a comparison."""

import textwrap
from collections.abc import Sequence
from typing import Any

from station_abm.report.charts import COLOURS, figure
from station_abm.report.sheet import Words
from station_abm.report.sorting.words import WORK_NAMES
from station_abm.report.studies.measures import measure
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import Sample, Study
from station_abm.texts import Text

GREY, RED = "#8d99a6", "#c62828"
_WORK_COLOURS = "#9dc3e0", "#3f7cb3", "#1c2f45", "#8d99a6", "#e8c468", "#c62828"  # as in the player


def differences(study: Study, say: Words) -> Any:
    """An interval that crosses the zero line is grey: no clear difference."""
    base, what = study.baseline, measure(study.kind, study.kpi)
    assert base
    traces = []
    for row, sample in enumerate(study.samples):
        if not sample.is_unstable and (found := sample.against(base, study.kpi)):
            colour = COLOURS[found.mean > 0] if found.is_clear and study.has_intervals else GREY
            traces.append(_interval(found.times(what.factor), row, colour))
    title = Text("Difference from “{name}”, with 95 % intervals", name=base.name)
    chart = _by_rows(figure(say(title), say(what.title), "", traces), study.samples, say)
    return chart.update_layout(showlegend=False).update_xaxes(zerolinecolor="#1c2733", zerolinewidth=2)


def time_spent(study: Study, say: Words) -> Any:
    traces = []
    for (work, name), colour in zip(WORK_NAMES.items(), _WORK_COLOURS, strict=True):
        minutes = [s.estimates[f"{work}_s"].mean / 60 if s.works else None for s in study.samples]
        if any(minutes):
            bar = {"type": "bar", "orientation": "h", "name": say(name), "marker": {"color": colour}}
            labels = {"texttemplate": "%{x:.1f}", "textposition": "inside", "insidetextanchor": "middle"}
            traces.append(bar | labels | {"x": minutes, "y0": 0, "hoverinfo": "x+name", "textangle": 0})
    chart = figure(say(Text("Where the time goes")), say(Text("Minutes")), "", traces)
    return _by_rows(chart, study.samples, say).update_layout(barmode="stack", legend_traceorder="normal")


def error_bars(found: Sequence[Estimate | None], colour: str) -> dict[str, Any]:
    return {
        "array": [each and each.half_width for each in found],
        "color": colour,
        "thickness": 2,
        "width": 6,
    }


def wrapped(label: str) -> str:
    return "<br>".join(textwrap.wrap(label, 26, break_long_words=False))


def _interval(found: Estimate, row: int, colour: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [found.mean],
        "y": [row],
        "error_x": error_bars([found], colour),
        "marker": {"color": colour, "size": 11},
        "hoverinfo": "x",
    }


def _by_rows(chart: Any, samples: Sequence[Sample], say: Words) -> Any:
    """A row for each variant. One that fails says so there, so that it isn't overlooked."""
    for row, sample in enumerate(samples):
        if sample.failed:
            said = say(Text("Work that can't be done"))
            chart.add_annotation(x=0.5, xref="paper", y=row, text=said, showarrow=False, font_color=RED)
    names = [wrapped(say(sample.name)) for sample in samples]
    chart.update_yaxes(tickvals=list(range(len(names))), ticktext=names, zeroline=False, ticksuffix=" ")
    return chart.update_layout(height=170 + 52 * len(names), yaxis_range=[len(names) - 0.5, -0.5])

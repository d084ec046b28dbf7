"""A sweep as a curve, or as a heat map."""

from collections.abc import Iterator, Sequence
from typing import Any

from station_abm.report.charts import COLOURS, dots, figure
from station_abm.report.sheet import Words
from station_abm.report.studies.charts import RED, error_bars
from station_abm.report.studies.measures import measure, rounded
from station_abm.report.studies.words import near_the_least
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import Sample, Study
from station_abm.studies.sweep import Axis
from station_abm.texts import Text


def findings(study: Study) -> Iterator[str]:
    """The best point, and those that can't be told from it: often the cheaper answer."""
    what = measure(study.kind, study.kpi)
    sound = [s for s in study.samples if study.kpi in s.estimates and not (s.variant.flags or s.is_unstable)]
    if sound:
        low, high = (pick(sound, key=lambda sample: sample.estimates[study.kpi].mean) for pick in (min, max))
        least, most = (what.said(sample.estimates[study.kpi].mean) for sample in (low, high))
        yield Text(
            "{kpi}: from {least} ({low}) to {most} ({high}).",
            kpi=what.name,
            least=least,
            low=low.name,
            most=most,
            high=high.name,
        )
        apart = {s: s.against(low, study.kpi) for s in sound if s is not low and study.has_intervals}
        if near := [sample.name for sample, found in apart.items() if found and not found.is_clear]:
            yield near_the_least(near)
    if failed := [sample for sample in study.samples if sample.failed]:
        yield Text("The work can't be done at {n} of {all} points.", n=len(failed), all=len(study.samples))
    if unstable := sum(sample.is_unstable for sample in study.samples):
        yield Text("The queue is unstable at {n} of {all} points.", n=unstable, all=len(study.samples))
    if flagged := sum(bool(sample.variant.flags) for sample in study.samples):
        yield Text("The geometry can't be built at {n} of {all} points.", n=flagged, all=len(study.samples))


def curve(study: Study, axes: Sequence[Axis], say: Words) -> Any:
    """With two settings, a line for each value of the second."""
    what, across = measure(study.kind, study.kpi), axes[0]
    x: list[Any] = across.numbers or [say(value) for value in across.values]
    names = [say(value) for value in axes[1].values] if len(axes) > 1 else [say(what.title)]
    traces, flagged, failed = [], [], []
    for i, name in enumerate(names):
        samples, colour = study.samples[i :: len(names)], COLOURS[i % len(COLOURS)]
        found = [_shown(study, sample) for sample in samples]
        y = [each and each.mean for each in found]
        order = sorted(range(len(x)), key=lambda j: x[j] if across.numbers else j)
        line = dots(name, (x[j] for j in order), (y[j] for j in order), color=colour, size=8)
        line |= {"error_y": error_bars([found[j] for j in order], colour), "showlegend": len(names) > 1}
        traces.append(line | {"mode": "lines+markers" if across.numbers else "markers"})
        flagged += [
            (a, b) for a, b, s in zip(x, y, samples, strict=True) if s.variant.flags and b is not None
        ]
        failed += [a for a, sample in zip(x, samples, strict=True) if sample.failed]
    if flagged:
        ring = {"symbol": "circle-open", "size": 20, "color": RED, "line": {"width": 2}}
        traces.append(dots(say(Text("can't be built")), *zip(*flagged, strict=True), **ring))
    if failed:
        crosses = dots(
            say(Text("Work that can't be done")), failed, [0.03] * len(failed), symbol="x", size=12
        )
        traces.append(crosses | {"yaxis": "y2", "marker_color": RED, "hoverinfo": "x"})
    chart = figure(say(Text("Means with 95 % intervals")), say(across.label), say(what.title), traces)
    chart.update_layout(yaxis2={"overlaying": "y", "range": [0, 1], "visible": False}, showlegend=True)
    chart.update_layout(
        legend_title_text=say(axes[1].label) if len(axes) > 1 else "", yaxis_rangemode="normal"
    )
    chart.update_xaxes(tickvals=x if len(x) <= 12 else None)
    return chart.update_xaxes(type="linear" if across.numbers else "category")


def heat_map(study: Study, axes: Sequence[Axis], say: Words) -> Any:
    what, (across, up) = measure(study.kind, study.kpi), axes

    def mean(sample: Sample) -> float | None:
        return found.mean if (found := _shown(study, sample)) else None

    def label(sample: Sample) -> str:
        if (found := mean(sample)) is None:
            return "✕" if sample.failed else say(Text("unstable")) * sample.is_unstable
        return say(rounded(found)) + " (!)" * bool(sample.variant.flags)

    rows = [study.samples[i :: len(up.values)] for i in range(len(up.values))]
    cells = {
        "type": "heatmap",
        "x": [say(value) for value in across.values],
        "y": [say(value) for value in up.values],
        "z": [[mean(sample) for sample in row] for row in rows],
        "text": [[label(sample) for sample in row] for row in rows],
        "texttemplate": "%{text}",
        "hoverinfo": "x+y+text",
        "colorscale": "YlOrBr",
        "xgap": 2,
        "ygap": 2,
    }
    title = Text("{kpi}. ✕ can't be done; (!) can't be built", kpi=what.title)
    chart = figure(say(title), say(across.label), say(up.label), [cells])
    return chart.update_xaxes(type="category", showgrid=False).update_yaxes(type="category", showgrid=False)


def _shown(study: Study, sample: Sample) -> Estimate | None:
    found = None if sample.is_unstable else sample.estimates.get(study.kpi)
    return found and found.times(measure(study.kind, study.kpi).factor)

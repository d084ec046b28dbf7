"""A sweep as a curve, or as a heat map."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from station_abm.report.charts import COLOURS, dots, figure
from station_abm.report.sheet import Words
from station_abm.report.studies.charts import RED, error_bars
from station_abm.report.studies.measures import own_measure, rounded
from station_abm.report.studies.words import near_the_least
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import Sample, Study
from station_abm.studies.sweep import Axis
from station_abm.texts import Text

_MOST_TICKS = 12


class _SweepPoint(NamedTuple):
    """A variant on a curve."""

    x: Any  # a number, or the name of a value
    sample: Sample
    estimate: Estimate | None


def findings(study: Study) -> Iterator[str]:
    """The range of a sweep's results in words, and at how many points it has none to trust."""
    yield from _extremes(study)
    samples = study.samples
    failed = sum(bool(sample.failed) for sample in samples)
    if failed:
        yield Text("The work can't be done at {n} of {all} points.", n=failed, all=len(samples))
    unstable = sum(sample.is_unstable for sample in samples)
    if unstable:
        yield Text("The queue is unstable at {n} of {all} points.", n=unstable, all=len(samples))
    flagged = sum(bool(sample.variant.flags) for sample in samples)
    if flagged:
        yield Text("The geometry can't be built at {n} of {all} points.", n=flagged, all=len(samples))


def _extremes(study: Study) -> Iterator[str]:
    """The least and the greatest, and the points that can't be told from the least: often cheaper answers."""
    means = {}
    for sample in study.samples:
        if study.kpi in sample.estimates and not sample.variant.flags and not sample.is_unstable:
            means[sample] = sample.estimates[study.kpi].mean
    if not means:
        return
    kpi = own_measure(study)
    lowest = min(means, key=lambda sample: means[sample])
    highest = max(means, key=lambda sample: means[sample])
    yield Text(
        "{kpi}: from {least} ({low}) to {most} ({high}).",
        kpi=kpi.name,
        least=kpi.said(means[lowest]),
        low=lowest.name,
        most=kpi.said(means[highest]),
        high=highest.name,
    )
    if not study.has_intervals:
        return
    near = []
    for sample in means:
        difference = sample.against(lowest, study.kpi)
        if sample is not lowest and difference and not difference.is_clear:
            near.append(sample.name)
    if near:
        yield near_the_least(near)


def curve(study: Study, axes: Sequence[Axis], say: Words) -> Any:
    """The KPI against the first setting. With two settings, there is a line for each value of the second."""
    kpi = own_measure(study)
    across = axes[0]
    xs: list[Any] = across.numbers or [say(value) for value in across.values]
    if len(axes) > 1:
        names = [say(value) for value in axes[1].values]
        legend_title = say(axes[1].label)
    else:
        names = [say(kpi.title)]
        legend_title = ""
    traces = []
    all_points = []
    for name, samples, colour in zip(names, _rows(study, len(names)), cycle(COLOURS)):
        points = [
            _SweepPoint(x, sample, _shown(study, sample)) for x, sample in zip(xs, samples, strict=True)
        ]
        trace = _line_of(name, points, colour, is_numeric=bool(across.numbers))
        trace["showlegend"] = len(names) > 1
        traces.append(trace)
        all_points += points
    traces += _fault_marks(all_points, say)
    chart = figure(say(Text("Means with 95 % intervals")), say(across.label), say(kpi.title), traces)
    chart.update_layout(yaxis2={"overlaying": "y", "range": [0, 1], "visible": False}, showlegend=True)
    chart.update_layout(legend_title_text=legend_title, yaxis_rangemode="normal")
    if len(xs) <= _MOST_TICKS:
        chart.update_xaxes(tickvals=xs)
    return chart.update_xaxes(type="linear" if across.numbers else "category")


def _line_of(name: str, points: list[_SweepPoint], colour: str, is_numeric: bool) -> dict[str, Any]:
    """Values that are only names have no order, so their points are not joined."""
    if is_numeric:
        points = sorted(points, key=lambda point: point.x)
    estimates = [point.estimate for point in points]
    trace = dots(name, [point.x for point in points], map(_mean, estimates), color=colour, size=8)
    trace["error_y"] = error_bars(estimates, colour)
    if is_numeric:
        trace["mode"] = "lines+markers"
    return trace


def _fault_marks(points: list[_SweepPoint], say: Words) -> Iterator[dict[str, Any]]:
    """A ring round each point that can't be built, and a cross at the foot for each that can't be done."""
    flagged = [point for point in points if point.sample.variant.flags and point.estimate]
    if flagged:
        xs = [point.x for point in flagged]
        means = [_mean(point.estimate) for point in flagged]
        name = say(Text("can't be built"))
        yield dots(name, xs, means, symbol="circle-open", size=20, color=RED, line={"width": 2})
    failed_xs = [point.x for point in points if point.sample.failed]
    if failed_xs:
        name = say(Text("Work that can't be done"))
        crosses = dots(name, failed_xs, [0.03] * len(failed_xs), symbol="x", size=12)
        yield crosses | {"yaxis": "y2", "marker_color": RED, "hoverinfo": "x"}


def heat_map(study: Study, axes: Sequence[Axis], say: Words) -> Any:
    """The KPI against two settings, with its figure in each cell."""
    across, up = axes
    means = []
    labels = []
    for samples in _rows(study, len(up.values)):
        means.append([_mean(_shown(study, sample)) for sample in samples])
        labels.append([_cell_label(study, sample, say) for sample in samples])
    cells = {
        "type": "heatmap",
        "x": [say(value) for value in across.values],
        "y": [say(value) for value in up.values],
        "z": means,
        "text": labels,
        "texttemplate": "%{text}",
        "hoverinfo": "x+y+text",
        "colorscale": "YlOrBr",
        "xgap": 2,
        "ygap": 2,
    }
    title = Text("{kpi}. ✕ can't be done; (!) can't be built", kpi=own_measure(study).title)
    chart = figure(say(title), say(across.label), say(up.label), [cells])
    return chart.update_xaxes(type="category", showgrid=False).update_yaxes(type="category", showgrid=False)


def _cell_label(study: Study, sample: Sample, say: Words) -> str:
    estimate = _shown(study, sample)
    if estimate:
        label = say(rounded(estimate.mean))
        return f"{label} (!)" if sample.variant.flags else label
    if sample.failed:
        return "✕"
    if sample.is_unstable:
        return say(Text("unstable"))
    return ""


def _rows(study: Study, count: int) -> list[Sequence[Sample]]:
    """The samples for each of the `count` values of the second setting, which varies fastest."""
    return [study.samples[row::count] for row in range(count)]


def _shown(study: Study, sample: Sample) -> Estimate | None:
    """The study's KPI in the unit that is shown, if the sample has a mean of it."""
    if sample.is_unstable or study.kpi not in sample.estimates:
        return None
    return sample.estimates[study.kpi].times(own_measure(study).factor)


def _mean(estimate: Estimate | None) -> float | None:
    return estimate.mean if estimate else None

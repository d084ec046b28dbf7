"""Charts of the policies side by side."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.report.accumulation import words
from station_abm.report.charts import COLOURS, dots, figure, line
from station_abm.report.sheet import Chart, Words
from station_abm.scenario.accumulation import PreparedAccumulation
from station_abm.studies.accumulation import SearchResult, SideBySide, TriedPolicy
from station_abm.texts import Text

_BINS = 40
_POINTS = 600  # in the queue's line
_BY_POLICY = {"norm": COLOURS[0], "rigid": COLOURS[1], "flexible": COLOURS[2]}
_UNSTABLE = COLOURS[7]
_RIGID_WITH_MINIMUM = COLOURS[3]
_INK = COLOURS[6]


def colour(option: TriedPolicy) -> str:
    """The colour that a setting has in every chart and in the player."""
    departures = option.departures
    if not option.is_stable:
        return _UNSTABLE
    if departures.policy == "rigid" and departures.least_wagons > 1:
        return _RIGID_WITH_MINIMUM
    return _BY_POLICY[departures.policy]


def charts(study: SideBySide) -> list[Chart]:
    """The charts of cost, of waits and of queues."""
    return [partial(_costs, study), partial(_waits, study), partial(_queues, study)]


def search_chart(result: SearchResult, say: Words) -> Any:
    """Every stable setting that was tried. The best is the lowest to the right of the target."""
    trials = result.trials
    by_colour: dict[str, list[TriedPolicy]] = {}
    for option in trials.tried:
        if option.is_stable:
            by_colour.setdefault(colour(option), []).append(option)
    traces = [_tried_dots(options, shade, say) for shade, options in by_colour.items()]
    if result.best:
        traces.append(_star(say, _reliability_percent(result.best), result.best.cost))
    title = say(Text("Every setting tried"))
    chart = figure(title, say(Text("Reliability, %")), _per_year(trials.prepared, say), traces)
    chart.add_vline(100 * trials.target, line={"dash": "dot", "color": _INK, "width": 1})
    return chart.update_yaxes(rangemode="normal")


def _tried_dots(options: Sequence[TriedPolicy], shade: str, say: Words) -> dict[str, Any]:
    name = say(words.policy(options[-1].departures))
    percents = [_reliability_percent(option) for option in options]
    costs = [option.cost for option in options]
    trace = dots(name, percents, costs, color=shade, size=7)
    trace["text"] = [say(words.setting(option.departures, with_size=True)) for option in options]
    return trace


def _costs(study: SideBySide, say: Words) -> Any:
    """Waiting for full trains has no slots, so it is a level line across the chart."""
    norm = study.options[0]
    slots = [option.departures.slots for curve in study.curves for option in curve] or [1]
    name = say(words.policy(norm.departures))
    traces = [line(name, [min(slots), max(slots)], [norm.cost, norm.cost], color=colour(norm), dash="dash")]
    for curve in study.curves:
        traces.append(_cost_curve(curve, study.trials.target, say))
    if study.best is norm:
        traces.append(_star(say, max(slots), norm.cost))
    elif study.best:
        traces.append(_star(say, study.best.departures.slots, study.best.cost))
    title = Text("Cost against slots (a hollow point misses the target)")
    chart = figure(say(title), say(Text("Slots a day")), _per_year(study.trials.prepared, say), traces)
    return chart.update_yaxes(rangemode="normal")


def _cost_curve(curve: Sequence[TriedPolicy], target: float, say: Words) -> dict[str, Any]:
    first = curve[0]
    slots = [option.departures.slots for option in curve]
    costs = [option.cost for option in curve]
    trace = line(say(words.policy(first.departures)), slots, costs, color=colour(first))
    trace["mode"] = "lines+markers"
    trace["marker"] = {
        "symbol": ["circle" if option.meets(target) else "circle-open" for option in curve],
        "size": 13 if first.departures.policy == "rigid" else 7,  # the two timetables often coincide
    }
    trace["text"] = [say(Text("{share} % reliable", share=_reliability_percent(option))) for option in curve]
    return trace


def _waits(study: SideBySide, say: Words) -> Any:
    """An unstable setting has no distribution to show."""
    options = [option for option in study.options if option.is_stable and option.kpis["wagons_out"]]
    longest_h = max(map(_longest_usual_wait_h, options), default=0)
    axis_end_h = max(longest_h, 0.1) * 1.05
    traces = []
    for option, style in _styled(options):
        waits_s = study.trials.record(option.departures).waits_s()
        counts, edges_s = np.histogram(waits_s, _BINS, (0, axis_end_h * HOUR_S))
        percents = (100 * counts / max(len(waits_s), 1)).round(3)
        edges_h = (edges_s / HOUR_S).round(3).tolist()
        name = say(words.setting(option.departures))
        traces.append(line(name, edges_h, [*percents, 0], shape="hv", **style))
    return figure(say(Text("How long wagons wait")), say(Text("Wait, h")), say(Text("Wagons, %")), traces)


def _longest_usual_wait_h(option: TriedPolicy) -> float:
    """The longest wait, but no more than five standard deviations above the mean."""
    kpis = option.kpis
    return min(kpis["wait_max_h"], kpis["wait_h"] * (1 + 5 * kpis["wait_h_cv"]))


def _queues(study: SideBySide, say: Words) -> Any:
    """Over the whole run, where a queue that never settles shows as such."""
    arrivals = study.trials.arrivals
    points = min(_POINTS, arrivals.days * 48)
    period_ends_s = np.linspace(0, arrivals.end_s, points + 1)[1:]
    days = (period_ends_s / DAY_S).round(3).tolist()
    traces = []
    for option, style in _styled(study.options):
        record = study.trials.record(option.departures)
        # A period's longest queue stands at its end, or just before one of its trains.
        peaks = record.queue(period_ends_s)
        train_periods = np.minimum(record.leave_s / arrivals.end_s * points, points - 1).astype(int)
        np.maximum.at(peaks, train_periods, record.before_trains())
        name = say(words.setting(option.departures))
        traces.append(line(name, days, peaks.tolist(), width=1.3, **style))
    title = Text("The longest queue over the whole run")
    return figure(say(title), say(Text("Days from the start")), say(Text("Wagons")), traces)


def _styled(options: Sequence[TriedPolicy]) -> list[tuple[TriedPolicy, dict[str, Any]]]:
    """Each setting with the style of its line. A second setting of one policy is dotted."""
    styled = []
    used_shades = set()
    for option in options:
        shade = colour(option)
        dash = "dot" if shade in used_shades else "solid"
        styled.append((option, {"color": shade, "dash": dash}))
        used_shades.add(shade)
    return styled


def _reliability_percent(option: TriedPolicy) -> float:
    return 100 * option.kpis["reliability"]


def _star(say: Words, x: float, cost: float) -> dict[str, Any]:
    return dots(say(Text("Recommended")), [x], [cost], symbol="star", size=17, color=_INK)


def _per_year(prepared: PreparedAccumulation, say: Words) -> str:
    return say(Text("{currency} a year", currency=prepared.settings.costs.currency))

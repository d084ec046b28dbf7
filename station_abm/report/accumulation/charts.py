"""Charts of the policies side by side."""

from collections.abc import Sequence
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
_UNSTABLE, _WITH_LEAST = COLOURS[7], COLOURS[3]


def colour(option: TriedPolicy) -> str:
    departures = option.departures
    if not option.is_stable:
        return _UNSTABLE
    return (
        _WITH_LEAST
        if departures.policy == "rigid" and departures.least_wagons > 1
        else _BY_POLICY[departures.policy]
    )


def charts(study: SideBySide) -> list[Chart]:
    return [lambda say: _costs(study, say), lambda say: _waits(study, say), lambda say: _queues(study, say)]


def search_chart(found: SearchResult, say: Words) -> Any:
    """Every stable setting that was tried. The best is the lowest to the right of the target."""
    trials, traces = found.trials, []
    for shade in dict.fromkeys(colour(option) for option in trials.tried if option.is_stable):
        options = [option for option in trials.tried if colour(option) == shade]
        names = [say(words.setting(option.departures, with_size=True)) for option in options]
        percents = [100 * option.kpis["reliability"] for option in options]
        name = say(words.policy(options[-1].departures))
        traces.append(
            dots(name, percents, [option.cost for option in options], color=shade, size=7) | {"text": names}
        )
    if best := found.best:
        traces.append(_star(say, 100 * best.kpis["reliability"], best.cost))
    chart = figure(
        say(Text("Every setting tried")), say(Text("Reliability, %")), _per_year(trials.prepared, say), traces
    )
    chart.add_vline(100 * trials.target, line={"dash": "dot", "color": COLOURS[6], "width": 1})
    return chart.update_yaxes(rangemode="normal")


def _costs(study: SideBySide, say: Words) -> Any:
    norm, target = study.options[0], study.trials.target
    slots = [option.departures.slots for curve in study.curves for option in curve] or [1]
    name = say(words.policy(norm.departures))
    traces = [line(name, [min(slots), max(slots)], [norm.cost] * 2, color=colour(norm), dash="dash")]
    for curve in study.curves:
        first, x = curve[0], [option.departures.slots for option in curve]
        marks = {
            "symbol": ["circle" if option.meets(target) else "circle-open" for option in curve],
            "size": 13 if first.departures.policy == "rigid" else 7,  # the two timetables often coincide
        }
        trace = line(
            say(words.policy(first.departures)), x, [option.cost for option in curve], color=colour(first)
        )
        reliable = [
            say(Text("{share} % reliable", share=100 * option.kpis["reliability"])) for option in curve
        ]
        traces.append(trace | {"mode": "lines+markers", "marker": marks, "text": reliable})
    if best := study.best:
        traces.append(_star(say, max(slots) if best is norm else best.departures.slots, best.cost))
    title = Text("Cost against slots (a hollow point misses the target)")
    chart = figure(say(title), say(Text("Slots a day")), _per_year(study.trials.prepared, say), traces)
    return chart.update_yaxes(rangemode="normal")


def _waits(study: SideBySide, say: Words) -> Any:
    """An unstable setting has no distribution to show."""
    options = [option for option in study.options if option.is_stable and option.kpis["wagons_out"]]
    usual_h = (
        min(each["wait_max_h"], each["wait_h"] * (1 + 5 * each["wait_h_cv"]))
        for each in (option.kpis for option in options)
    )
    top_h, traces = max([0.1, *usual_h]) * 1.05, []
    for option, style in _styled(options):
        waits_s = study.trials.record(option.departures).waits_s()
        counts, edges_s = np.histogram(waits_s, _BINS, (0, top_h * HOUR_S))
        shares = (100 * counts / max(len(waits_s), 1)).round(3)
        name = say(words.setting(option.departures))
        traces.append(line(name, (edges_s / HOUR_S).round(3).tolist(), [*shares, 0], shape="hv", **style))
    return figure(say(Text("How long wagons wait")), say(Text("Wait, h")), say(Text("Wagons, %")), traces)


def _queues(study: SideBySide, say: Words) -> Any:
    """Over the whole run, where a queue that never settles shows as such."""
    end_s, traces = study.trials.arrivals.end_s, []
    points = min(_POINTS, study.trials.arrivals.days * 48)
    edges_s = np.linspace(0, end_s, points + 1)
    for option, style in _styled(study.options):
        record = study.trials.record(option.departures)
        peaks = record.queue(edges_s[1:])
        bins = np.minimum(record.leave_s / end_s * points, points - 1).astype(int)
        np.maximum.at(peaks, bins, record.before_trains())
        name = say(words.setting(option.departures))
        traces.append(line(name, (edges_s[1:] / DAY_S).round(3).tolist(), peaks.tolist(), width=1.3, **style))
    title = Text("The longest queue over the whole run")
    return figure(say(title), say(Text("Days from the start")), say(Text("Wagons")), traces)


def _styled(options: Sequence[TriedPolicy]) -> list[tuple[TriedPolicy, dict[str, Any]]]:
    """A second setting of one policy is dotted."""
    shades = [colour(option) for option in options]
    return [
        (option, {"color": shade, "dash": "dot" if shade in shades[:i] else "solid"})
        for i, (option, shade) in enumerate(zip(options, shades, strict=True))
    ]


def _star(say: Words, x: float, cost: float) -> dict[str, Any]:
    return dots(say(Text("Recommended")), [x], [cost], symbol="star", size=17, color=COLOURS[6])


def _per_year(prepared: PreparedAccumulation, say: Words) -> str:
    return say(Text("{currency} a year", currency=prepared.settings.costs.currency))

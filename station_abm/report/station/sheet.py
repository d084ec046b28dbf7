"""A station's results as a sheet: the verdict, the figures, and their charts."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from station_abm.files.times import HOUR_S
from station_abm.norms.model_labels import MODEL_LABELS
from station_abm.report.charts import figure, line
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.report.station import words
from station_abm.report.station.hump import hump_sentences, hump_tables
from station_abm.report.station.plans_kept import plan_sentences, plan_tables
from station_abm.report.station.works_effect import effect_sentences, effect_tables
from station_abm.report.timing_words import calibration_notes
from station_abm.report.titles import titled
from station_abm.scenario.station import StationRun
from station_abm.station.results.kpis import Results
from station_abm.station.results.usage import Resource
from station_abm.station.trace import STAGES
from station_abm.texts import Text, joined

_FIGURES = {
    "wagons_in": Text("Wagons in, with those there at the start"),
    "wagons_out": Text("Wagons out"),
    "wagons_on_hand": Text("Wagons on hand at the end"),
    "wagon_h": Text("Wagon-hours"),
    "trains_in": Text("Trains in"),
    "trains_out": Text("Trains out"),
    "trains_through": Text("Through trains"),
    "trains_cancelled": Text("Trains cancelled"),
    "trains_held": Text("Trains held outside for over 5 min"),
    "held_train_h": Text("Train-hours outside"),
    "trains_outside": Text("Trains outside at the end"),
    "arrivals_late": Text("Arrivals over 5 min late"),
    "line_delay_train_h": Text("Train-hours lost on the line"),
    "line_delay_port_h": Text("Of those, for a track at its end"),
}
_DWELL_METHOD = Text(
    "The dwell leaves out the wagons that were there at the start. A wagon still on hand at the end is "
    "taken to finish like those that stayed longer than it has so far (Kaplan and Meier's estimate), "
    "so a blocked station doesn't look quick."
)
_IN_USE = Text("In use, %")
_USE_OF_PARTS = Text("Use of the station's parts")
_LEAST_BOTTLENECK_PERCENT = 50  # of the time at work
_WAITING_STAGES = ("to_sort", "to_place", "to_collect")
_LEAST_CHART_STEP_S = 900
_MOST_CHART_STEPS = 1000


def summary(run: StationRun) -> Sheet:
    """The sheet of a finished run. Its first two sentences are the verdict."""
    results = run.results
    resources = results.usage.resources
    timing = Text(
        "Half-runs are timed by the {model} norm. All other durations are the scenario's.",
        model=MODEL_LABELS[run.plan.timing.model],
    )
    sentences = [
        _verdict(resources[0], run.kpis),
        _means(run.kpis),
        *plan_sentences(run),
        *hump_sentences(run),
        _DWELL_METHOD,
        timing,
    ]
    sentences += calibration_notes(run.plan.timing, run.prepared.settings.timing.file)
    figures = [(name, run.kpis[key]) for key, name in _FIGURES.items() if key in run.kpis]
    tables = [
        Table(Text("Results"), (), figures, (".1f",)),
        _dwell_table(run.kpis),
        _use_table(resources),
        *hump_tables(run),
        _locomotives_table(results),
        _waits_table(run.kpis),
        *plan_tables(run),
        _tracks_table(results),
    ]
    if run.works_effect:
        sentences[2:2] = effect_sentences(run.works_effect)
        tables[:0] = effect_tables(run.works_effect)
    charts = [partial(_on_hand_chart, results), partial(_use_chart, resources)]
    return Sheet(titled(run.prepared.name), sentences, tables, charts)


def _verdict(busiest: Resource, kpis: Mapping[str, float]) -> Text:
    """Some part is always the busiest, but one that stands idle for most of the time limits nothing."""
    if not busiest.use:
        return Text("No work has been done, so the bottleneck is unknown.")
    about = {"resource": words.resource(busiest), "use": round(100 * busiest.use)}
    if _is_bottleneck(busiest):
        return Text("The bottleneck is {resource}, at work {use} % of the time.", **about)
    finding = Text("Nothing limits the station at this traffic.")
    if _has_delays(kpis):
        finding = Text("No part is overworked, yet trains are held or late: the table of waits shows why.")
    return joined(finding, Text("The busiest part is {resource}, at work {use} % of the time.", **about))


def _is_bottleneck(resource: Resource) -> bool:
    return round(100 * resource.use) >= _LEAST_BOTTLENECK_PERCENT


def _has_delays(kpis: Mapping[str, float]) -> bool:
    """Whether any train was held outside, or left late, by over 5 min."""
    return kpis["trains_held"] > 0 or kpis["on_time"] < 1 or kpis.get("through_on_time", 1) < 1


def _means(kpis: Mapping[str, float]) -> Text:
    """Either of the two may be unknown while the other is not."""
    dwell = Text("No wagon has both come and left in this run, so the mean dwell is unknown.")
    if not math.isnan(kpis["dwell_h"]):
        dwell = Text(
            "Over {days} d, a wagon stays {dwell} h on average.", days=kpis["days"], dwell=kpis["dwell_h"]
        )
    on_time = Text("No train was due to leave, so the share on time is unknown.")
    if not math.isnan(kpis["on_time"]):
        on_time = Text(
            "Of the trains made up here, {share} % leave on time.", share=round(100 * kpis["on_time"])
        )
    return joined(dwell, on_time)


def _dwell_table(kpis: Mapping[str, float]) -> Table:
    rows = [(name, kpis[f"dwell_{stage}_h"]) for stage, name in words.STAGE_NAMES.items()]
    rows.append((Text("In all"), Marked(kpis["dwell_h"])))
    return Table(Text("A wagon's dwell"), [Text("Stage"), Text("Hours")], rows)


def _use_table(resources: Sequence[Resource]) -> Table:
    busiest, *others = resources
    look = Marked if _is_bottleneck(busiest) else float
    rows = [(words.resource(busiest), look(100 * busiest.use))]
    rows += [(words.resource(resource), 100.0 * resource.use) for resource in others]
    return Table(_USE_OF_PARTS, [Text("Part"), _IN_USE], rows, (".0f",))


def _locomotives_table(results: Results) -> Table:
    """The share is of the whole time. Among the station's parts, it is of the time between breaks."""
    jobs = Counter(job.place for job in results.trace.jobs)
    rows = [(name, jobs[name], 100 * results.usage.locomotive(name)) for name in results.plan.homes]
    header = [Text("Locomotive"), Text("Jobs"), Text("At work, % of the whole time")]
    return Table(Text("Shunting locomotives"), header, rows, (".0f",))


def _waits_table(kpis: Mapping[str, float]) -> Table:
    waits_h = {name: kpis.get(f"wait_{cause}_wagon_h", 0) for cause, name in words.CAUSE_NAMES.items()}
    longest_first = sorted(waits_h, key=waits_h.__getitem__, reverse=True)
    rows = [(name, waits_h[name]) for name in longest_first if waits_h[name]]
    return Table(Text("Waits"), [Text("Waiting for"), Text("Wagon-hours")], rows, (".1f",))


def _tracks_table(results: Results) -> Table:
    usage = results.usage
    rows = [(track, 100 * usage.track(track), usage.mean_wagons(track)) for track in results.plan.work_tracks]
    header = [Text("Track"), _IN_USE, Text("Wagons, on average")]
    return Table(Text("Use of the tracks"), header, rows, ("", ".0f", ".1f"))


def _on_hand_chart(results: Results, say: Words) -> Any:
    whole_s = results.until_s - results.from_s
    step_s = max(_LEAST_CHART_STEP_S, whole_s / _MOST_CHART_STEPS)
    times_s = [results.from_s + step * step_s for step in range(int(whole_s / step_s) + 1)]
    hours = [at_s / HOUR_S for at_s in times_s]
    series = results.series(times_s)
    stages_of_each_line = {
        Text("Wagons on hand"): STAGES,
        Text("Of those, waiting for shunting or a front"): _WAITING_STAGES,
    }
    lines = []
    for name, stages in stages_of_each_line.items():
        wagons = np.sum([series[stage] for stage in stages], axis=0)
        lines.append(line(say(name), hours, wagons, shape="hv", width=1.5))
    return figure(say(Text("Wagons on hand")), say(Text("Hours")), say(Text("Wagons")), lines)


def _use_chart(resources: Sequence[Resource], say: Words) -> Any:
    upwards = list(reversed(resources))
    colours = ["#8d99a6"] * len(upwards)
    if _is_bottleneck(resources[0]):
        colours[-1] = "#d55e00"
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [100 * resource.use for resource in upwards],
        "y": [say(words.resource(resource)) for resource in upwards],
        "marker": {"color": colours},
    }
    chart = figure(say(_USE_OF_PARTS), say(_IN_USE), "", [bars])
    return chart.update_xaxes(range=[0, 100])

"""How a station kept its timetables, its wagons' bookings and its loading plan, for the sheet of results.

A station that has none of one of these gets neither its sentence nor its table.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

from station_abm.report.sheet import Table
from station_abm.report.station import words
from station_abm.scenario.station import StationRun
from station_abm.station.results.kpis import ON_TIME_S, Results
from station_abm.station.trace import TrainRecord
from station_abm.texts import Text

_MOST_LISTED = 30  # trains
_LATE = Text("Over 5 min late")
_LONGEST_DELAY = Text("Longest delay, min")


def plan_sentences(run: StationRun) -> Iterator[Text]:
    """A sentence for the through trains, the cancellations, the connections and the loading plan."""
    kpis = run.kpis
    if "through_on_time" in kpis and math.isnan(kpis["through_on_time"]):
        yield Text("No through train has passed, so their punctuality is unknown.")
    elif "through_on_time" in kpis:
        yield Text(
            "Of the through trains, {share} % lose no more than 5 min here.",
            share=round(100 * kpis["through_on_time"]),
        )
    cancelled = [train.name for train in run.trace.trains if train.is_cancelled]
    if cancelled:
        yield Text("Cancelled for want of wagons: {names}.", names=cancelled)
    if run.results.connections:
        yield Text(
            "Booked wagons that missed their train: {missed} of {booked}.",
            missed=kpis["connections_missed"],
            booked=len(run.results.connections),
        )
    if "empties_called" in kpis:
        yield Text(
            "Empty wagons sent for loading: {sent} of the {called} that the plan calls for.",
            sent=kpis["empties_sent"],
            called=kpis["empties_called"],
        )


def plan_tables(run: StationRun) -> list[Table]:
    """The tables of the trains and of the plans that have something to say."""
    results = run.results
    tables = [
        _departures(results),
        _through_trains(results),
        _late_trains(results),
        _connections(results),
        _loading(run),
    ]
    return [table for table in tables if table.rows]


def _departures(results: Results) -> Table:
    """A train that is overdue counts as late before it has left."""
    rows = []
    for service in results.plan.services:
        trains = [train for train in results.trace.trains if train.destination == service]
        cancelled = sum(train.is_cancelled for train in trains)
        running = [train for train in trains if not train.is_cancelled]
        left = [train for train in running if train.left_s <= results.until_s]
        mean_wagons = fmean([train.wagons for train in left] or [math.nan])
        late, longest_min = _delays(running, results)
        rows.append((service, len(left), mean_wagons, late, longest_min, cancelled))
    header = [
        Text("Trains for"),
        Text("Trains out"),
        Text("Wagons, on average"),
        _LATE,
        _LONGEST_DELAY,
        Text("Trains cancelled"),
    ]
    return Table(Text("Trains made up here"), header, rows, ("", "", ".1f", "", ".0f"))


def _through_trains(results: Results) -> Table:
    by_category = defaultdict(list)
    for train in results.through:
        by_category[train.category].append(train)
    rows = []
    for category, trains in by_category.items():
        passed = sum(train.left_s <= results.until_s for train in trains)
        late, longest_min = _delays(trains, results)
        rows.append((words.named(category), passed, late, longest_min))
    header = [Text("Category"), Text("Trains"), _LATE, _LONGEST_DELAY]
    return Table(Text("Through trains"), header, rows, (".0f",))


def _delays(trains: Sequence[TrainRecord], results: Results) -> tuple[int, float]:
    """How many are late, and the longest delay in minutes. That is unknown until one has left or is late."""
    delays_s = []
    for train in trains:
        late_s = results.late_s(train)
        if late_s > ON_TIME_S or train.left_s <= results.until_s:
            delays_s.append(late_s)
    late = sum(late_s > ON_TIME_S for late_s in delays_s)
    return late, max(delays_s, default=math.nan) / 60


def _late_trains(results: Results) -> Table:
    """Only trains with a timetable are listed. The others are due when their policy says."""
    timetabled = [
        train for train in results.departures if results.plan.outbound[train.destination or ""].timetable
    ]
    late = [train for train in (*results.through, *timetabled) if results.late_s(train) > ON_TIME_S]
    late.sort(key=results.late_s, reverse=True)
    rows = []
    for train in late[:_MOST_LISTED]:
        kind = train.destination or words.named(train.category)
        rows.append((train.name, kind, words.when(train.due_s), results.late_s(train) / 60))
    header = [Text("Train"), "", Text("Due"), Text("Late, min")]
    return Table(Text("Timetabled trains most delayed"), header, rows, (".0f",))


def _connections(results: Results) -> Table:
    causes = Counter(connection.missed for connection in results.connections)
    rows = [(name, causes[cause]) for cause, name in words.MISS_NAMES.items() if causes[cause]]
    return Table(Text("Missed connections"), [Text("Why the wagon missed its train"), Text("Wagons")], rows)


def _loading(run: StationRun) -> Table:
    """Lines of a front's plan that call for the same type count together."""
    per_day: Counter[tuple[str, str]] = Counter()
    for front in run.plan.fronts.values():
        for call in front.loading:
            per_day[front.name, run.plan.wagon_types.name_of(call.type)] += call.wagons_per_day
    sent: Counter[tuple[str, str]] = Counter()
    for met in run.trace.calls:
        sent[met.front, met.type] += met.wagons
    rows = []
    for (name, wagon_type), wagons in (+per_day).items():
        called = round(run.kpis["empties_called"] * wagons / per_day.total())
        rows.append((name, words.named(wagon_type), called, sent[name, wagon_type]))
    header = [Text("Front"), Text("Type of wagon"), Text("Called for"), Text("Sent there")]
    return Table(Text("The loading plan"), header, rows)

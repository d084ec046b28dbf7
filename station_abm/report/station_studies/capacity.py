"""The sheet and the data of a station's capacity."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from station_abm.report.charts import figure, line
from station_abm.report.figures import with_interval
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.report.station import words as station_words
from station_abm.station.inputs.settings import INSPECTORS
from station_abm.station.results.usage import Resource
from station_abm.studies.intervals import Estimate
from station_abm.studies.station.capacity.levels import Level
from station_abm.studies.station.capacity.loaded import HOURS_A_DAY
from station_abm.studies.station.capacity.reliefs import CLOSED_HOURS, SLOTS
from station_abm.studies.station.capacity.study import Limit, QueueTrial, StationCapacity, helps
from station_abm.studies.station.capacity.window import is_scheduled
from station_abm.texts import Plural, Text, joined, say

_PARTS_SHOWN = 8
_TRAINS = Text("Trains a day")
_WAGONS = Text("Wagons a day")
_IN_WORDS = {2: Text("two"), 3: Text("three")}


def capacity_sheet(capacity: StationCapacity) -> Sheet:
    """The capacity and its limits in sentences, with the runs that they rest on."""
    sentences = [
        *_figures(capacity),
        *_limit_sentences(capacity.limit, capacity),
        *_next_limit_sentences(capacity),
        joined(*_method(capacity)),
    ]
    tables = [_levels_table(capacity), _experiments_table(capacity), _use_table(capacity.as_it_is)]
    return Sheet(Text("Capacity"), sentences, tables, [partial(_levels_chart, capacity)])


def capacity_data(capacity: StationCapacity, language: str) -> dict[str, Any]:
    """The same for a program."""
    pattern = capacity.pattern
    next_wagons = capacity.next_wagons_per_day
    next_limit = None
    if capacity.next_limit and next_wagons:
        next_limit = _flow_data(next_wagons, capacity) | _limit_data(capacity.next_limit, language)
    experiments = []
    for trial in capacity.trials:
        reliefs = [say(_relief(resource), language) for resource in trial.reliefs]
        experiments.append({"reliefs": reliefs, **_flow_data(trial.wagons_per_day, capacity)})
    return {
        **_flow_data(capacity.wagons_per_day, capacity),
        **_limit_data(capacity.limit, language),
        "next_limit": next_limit,
        "scenario": {
            "wagons_per_day": round(pattern.wagons_per_day, 1),
            "trains_per_day": round(pattern.trains_per_day, 2),
            "through_per_day": round(pattern.through_per_day, 2),
        },
        "warm_up_days": capacity.warm_up_days,
        "days": capacity.days,
        "levels": [_level_data(level, capacity) for level in capacity.levels],
        "experiments": experiments,
        "warnings": [say(warning, language) for warning in capacity.warnings],
    }


def _flow_data(wagons: Estimate, capacity: StationCapacity) -> dict[str, Any]:
    trains = wagons.times(capacity.trains_per_wagon)
    return {
        "wagons_per_day": round(wagons.mean, 1),
        "trains_per_day": round(trains.mean, 2),
        "intervals": {
            "wagons_per_day": [round(wagons.low, 1), round(wagons.high, 1)],
            "trains_per_day": [round(trains.low, 2), round(trains.high, 2)],
        },
    }


def _limit_data(limit: Limit, language: str) -> dict[str, Any]:
    return {
        "limit": say(_part(limit.resource), language),
        "limit_kind": limit.resource.kind,
        "limit_use": round(limit.resource.use, 3),
        "limit_confirmed": limit.proof is not None,
    }


def _level_data(level: Level, capacity: StationCapacity) -> dict[str, Any]:
    return {
        "wagons_per_day": round(level.wagons_per_day, 1),
        "trains_per_day": round(level.wagons_per_day * capacity.trains_per_wagon, 2),
        "growth_wagons_per_day": round(level.growth_wagons_per_day, 1),
        "trains_outside": level.trains_outside,
        "through_on_time": level.through_on_time,
        "steady": level.is_steady,
    }


def _part(resource: Resource) -> Text:
    if resource.kind == SLOTS:
        return Text("the timetable of the trains for {name}", name=resource.name)
    if resource.kind == CLOSED_HOURS:
        return Text("the closed hours of the trains for {name}", name=resource.name)
    return station_words.resource(resource)


def _relief(resource: Resource) -> Text:
    name = resource.name
    if resource.kind == "locomotives" and name:
        return Text("one more locomotive like {name}", name=name)
    return {
        "locomotives": Text("one more locomotive"),
        INSPECTORS: Text("one more inspection crew"),
        "crew": Text("one more crew {name}", name=name),
        "front": Text("front {name} twice as quick", name=name),
        SLOTS: Text("twice the trains for {name}", name=name),
        CLOSED_HOURS: Text("no closed hours for {name}", name=name),
        "receiving": Text("quicker work on the receiving tracks"),
        "departure": Text("quicker work on the departure tracks"),
        "throat": Text("quicker shunting"),
        "hump": Text("a quicker hump that never closes"),
    }[resource.kind]


def _reliefs(resources: Sequence[Resource]) -> Text:
    if not resources:
        return Text("the station as it is")
    times = Counter(map(_relief, resources))
    relieved = {_relief(resource): resource for resource in resources}
    return joined(*(_repeated_relief(relieved[relief], times[relief]) for relief in times), by=" + ")


def _repeated_relief(resource: Resource, times: int) -> Text:
    """Each relief adds a locomotive or a crew, or doubles a pace."""
    if times == 1:
        return _relief(resource)
    name = resource.name
    count = _IN_WORDS.get(times, times)
    if resource.kind == "locomotives" and name:
        return Text("{count} more locomotives like {name}", count=count, name=name)
    wordings = {
        "locomotives": Text("{count} more locomotives", count=count),
        INSPECTORS: Text("{count} more inspection crews", count=count),
        "crew": Text("{count} more crews {name}", count=count, name=name),
        "front": Plural(
            "front {name} {n} time as quick", "front {name} {n} times as quick", n=2**times, name=name
        ),
        SLOTS: Plural(
            "{n} time the trains for {name}", "{n} times the trains for {name}", n=2**times, name=name
        ),
    }
    return wordings.get(
        resource.kind, Text("{relief}, {count} times over", relief=_relief(resource), count=count)
    )


def _figures(capacity: StationCapacity) -> Iterator[str]:
    trains = capacity.trains_per_day
    wagons = capacity.wagons_per_day
    pattern = capacity.pattern
    yield Text(
        "The station can pass {trains} trains a day, or {wagons} wagons. "
        "The scenario has {own_trains:.1f} trains and {own_wagons:.0f} wagons a day.",
        trains=with_interval(trains.mean, trains.low, trains.high, decimals=1),
        wagons=with_interval(wagons.mean, wagons.low, wagons.high, decimals=0),
        own_trains=float(pattern.trains_per_day),
        own_wagons=float(pattern.wagons_per_day),
    )
    under_a_queue = capacity.as_it_is.wagons_per_day
    if under_a_queue.mean < wagons.mean:
        yield Text(
            "That holds only while trains come regularly. A queue chokes this station: once one has formed, "
            "it passes only {wagons:.0f} wagons a day.",
            wagons=under_a_queue.mean,
        )


def _limit_sentences(limit: Limit, capacity: StationCapacity) -> Iterator[str]:
    named = Text(
        "The limit: {part}, {use} % used.", part=_part(limit.resource), use=round(100 * limit.resource.use)
    )
    if limit.proof is None:
        yield joined(named, Text("No single relief raised the capacity, so this is only the busiest part."))
        return
    proof = Text(
        "The proof: {relief} raises what passes under a queue from {before:.0f} to {after:.0f} wagons a day.",
        relief=_relief(limit.proof.reliefs[-1]),
        before=limit.trial.wagons_per_day.mean,
        after=limit.proof.wagons_per_day.mean,
    )
    yield joined(named, proof)
    if limit.proof.reliefs[-1].kind == "throat":
        yield from _why_shunting_limits(capacity)


def _why_shunting_limits(capacity: StationCapacity) -> Iterator[str]:
    """A throat may be named while other parts are busier, and a reader will ask about those."""
    as_it_is = capacity.as_it_is
    limit = capacity.limit.resource
    for trial in capacity.trials:
        if len(trial.reliefs) == 1 and trial.reliefs[0].kind == "locomotives" and not helps(as_it_is, trial):
            yield Text(
                "The locomotives are {use} % used, but {relief} hardly helps ({wagons:.0f} wagons a day): "
                "they would wait for each other on the same tracks and throats.",
                use=round(100 * trial.reliefs[0].use),
                relief=_relief(trial.reliefs[0]),
                wagons=trial.wagons_per_day.mean,
            )
    busier = [part for part in as_it_is.suspects if part.use > limit.use]
    if busier and limit.kind == "throat":
        yield Text("A throat counts as used only while something moves in it, and not between half-runs.")
    for part in busier:
        if part.kind in ("receiving", "departure"):
            yield Text(
                "Quicker shunting also frees {part} ({use} % used), so one more track there may help too.",
                part=_part(part),
                use=round(100 * part.use),
            )


def _next_limit_sentences(capacity: StationCapacity) -> Iterator[str]:
    limit = capacity.next_limit
    wagons = capacity.next_wagons_per_day
    if limit is None or wagons is None:
        return
    named = Text(
        "The next limit: {part}, at {trains:.1f} trains or {wagons:.0f} wagons a day, given {reliefs}.",
        part=_part(limit.resource),
        trains=wagons.mean * capacity.trains_per_wagon,
        wagons=wagons.mean,
        reliefs=_reliefs(limit.trial.reliefs),
    )
    if limit.proof:
        yield named
    else:
        yield joined(named, Text("No experiment confirmed that one, and it may allow more."))


def _method(capacity: StationCapacity) -> Iterator[str]:
    settings = capacity.as_it_is.setup.prepared.settings
    yield Text(
        "The traffic keeps the scenario's mix. Days of warm-up: {warm_up}; days counted: {days}.",
        warm_up=capacity.warm_up_days,
        days=capacity.days,
    )
    if capacity.pattern.through_per_day:
        yield Plural(
            "{n} through train a day runs as well, and is not counted.",
            "{n} through trains a day run as well, and are not counted.",
            n=round(capacity.pattern.through_per_day, 1),
        )
    scheduled = [outbound.name for outbound in settings.departures if is_scheduled(outbound)]
    if scheduled:
        yield Text("The trains for {names} keep their times, and no more are added.", names=scheduled)
    if settings.disruptions:
        yield Text("The disruptions are left out.")
    if settings.line:
        yield Text("The line is left out, so it may allow less.")


def _levels_table(capacity: StationCapacity) -> Table:
    header = [
        _TRAINS,
        _WAGONS,
        Text("Queue"),
        Text("Growth, wagons a day"),
        Text("Trains outside at the end"),
    ]
    has_through = bool(capacity.pattern.through_per_day)
    if has_through:
        header.append(Text("Through trains on time, %"))
    rows = []
    for level in capacity.levels:
        queue = Text("steady") if level.is_steady else Text("grows")
        trains_per_day = level.wagons_per_day * capacity.trains_per_wagon
        row: list[Any] = [trains_per_day, level.wagons_per_day, queue]
        row += [round(level.growth_wagons_per_day), level.trains_outside]
        if has_through:
            row.append(None if level.through_on_time is None else 100 * level.through_on_time)
        rows.append(row)
    return Table(Text("Levels of traffic"), header, rows, [".1f", ".0f"])


def _experiments_table(capacity: StationCapacity) -> Table:
    header = Text("Experiment"), _TRAINS, _WAGONS, "±", Text("Busiest part")
    rows = []
    for trial in capacity.trials:
        wagons = trial.wagons_per_day
        trains_per_day = wagons.mean * capacity.trains_per_wagon
        if trial is capacity.limit.proof:
            trains_per_day = Marked(trains_per_day)
        busiest = _part(trial.suspects[0])
        rows.append(
            [_reliefs(trial.reliefs), trains_per_day, wagons.mean, wagons.high - wagons.mean, busiest]
        )
    return Table(Text("Under a standing queue"), header, rows, ["", ".1f", ".0f"])


def _use_table(trial: QueueTrial) -> Table:
    rows = [(_part(resource), 100.0 * resource.use) for resource in trial.suspects[:_PARTS_SHOWN]]
    return Table(Text("Use at capacity"), (Text("Part of the station"), Text("In use, %")), rows, [".0f"])


def _levels_chart(capacity: StationCapacity, words: Words) -> Any:
    traces = []
    for level in capacity.levels:
        days = [(hour + 1) / HOURS_A_DAY for hour in range(len(level.held_wagons))]
        name = Text("{trains:.1f} trains a day", trains=level.wagons_per_day * capacity.trains_per_wagon)
        traces.append(line(words(name), days, level.held_wagons))
    title = Text("Wagons outside and in the station")
    return figure(words(title), words(Text("Days")), "", traces).update_layout(margin_b=90)

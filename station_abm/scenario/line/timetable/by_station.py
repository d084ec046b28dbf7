"""A timetable with a row for each train at each station."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from station_abm.errors import InputError, Problems, at, suggestion
from station_abm.files.header import one_line
from station_abm.files.table import Row, cell_place
from station_abm.line.plan import SIGN
from station_abm.scenario.line.rows import TimetableRow
from station_abm.scenario.line.timetable.services import (
    TimetableLine,
    TrainCall,
    TrainService,
    booked_working,
)
from station_abm.scenario.line.timetable.typed_times import RowTimes, TrainClock
from station_abm.texts import Plural, Text, joined

NO_TIME = re.compile(r"[-–—−|│¦.…↓↑<>~/\\xх* ]*|pass(es)?|проход|прохід|б/о|б/з", re.IGNORECASE)
OF_THE_TRAIN = "direction", "category", "day", "weekdays", "date", "dates", "last_date"

TrainRows = list[Row[TimetableRow]]


def is_by_station(rows: Sequence[Row[TimetableRow]]) -> bool:
    """Whether the rows are those of stations. A list of whole trains may name a station too."""
    stations: dict[tuple[str, str, str], set[str]] = defaultdict(set)
    for _, row in rows:
        if row.station:
            if not row.direction or not row.time:
                return True
            stations[row.train, row.day, row.date].add(row.station)
    return any(len(names) > 1 for names in stations.values())


def trains_in(rows: Sequence[Row[TimetableRow]]) -> list[TrainRows]:
    """Each train's rows. Where a number comes to a station again, that is its train of other days."""
    trains: list[TrainRows] = []
    latest: dict[str, TrainRows] = {}
    for row in rows:
        own_rows = latest.get(row.values.train)
        if own_rows and _is_departure_of(own_rows[-1].values, row.values):
            arrival = own_rows[-1].values
            own_rows[-1] = Row(row.place, arrival.model_copy(update={"time": row.values.time}))
        elif own_rows and not _begins_anew(own_rows, row.values):
            own_rows.append(row)
        else:
            latest[row.values.train] = [row]
            trains.append(latest[row.values.train])
    return trains


def _is_departure_of(before: TimetableRow, row: TimetableRow) -> bool:
    """An arrival and a departure may each have a row."""
    return before.station == row.station and not before.time and not row.arrival


def _begins_anew(own_rows: TrainRows, row: TimetableRow) -> bool:
    if row.weekdays and own_rows[0].values.weekdays not in ("", row.weekdays):
        return True
    return any(other.station == row.station for _, other in own_rows)


def services_by_station(
    trains: Sequence[TrainRows], line: TimetableLine, times: RowTimes, problems: Problems
) -> Iterator[TrainService]:
    """The sound trains. A warning names the stops that are passed over, and the trains left without two."""
    skipped: dict[str, str] = {}  # each unknown stop, and its first place
    has_arrivals = any(_has_both_times(rows) for rows in trains)
    for rows in trains:
        with problems.gathering():
            known = _on_the_line(rows, line, skipped)
            if len(known) < 2:
                problems.warnings.append(too_few_stations(rows[0].place, rows[0].values.train))
                continue
            yield _service(_whole_train(rows), _in_running_order(known, line), has_arrivals, line, times)
    if skipped:
        cause = Plural(
            "{n} stop is not on the line, and is passed over: {names}.",
            "{n} stops are not on the line, and are passed over: {names}.",
            n=len(skipped),
            names=list(skipped),
        )
        problems.warnings.append(at(next(iter(skipped.values())), cause))


def too_few_stations(place: str, train: str) -> str:
    """The warning for a train that only touches the line."""
    cause = Text(
        "train {train} has times at fewer than two of the line's stations, and is left out.", train=train
    )
    return at(place, cause)


def _has_both_times(rows: TrainRows) -> bool:
    return any(_clock_cell(row.arrival) and _clock_cell(row.time) for _, row in rows)


def _clock_cell(cell: str) -> str:
    """The cell, unless it is a mark that the train passes."""
    return "" if NO_TIME.fullmatch(cell) else cell


def _whole_train(rows: TrainRows) -> Row[TimetableRow]:
    """Its first row, with all that any of its rows says of the whole train."""
    said = {}
    for _, row in reversed(rows):
        said.update({name: getattr(row, name) for name in OF_THE_TRAIN if getattr(row, name)})
    return Row(rows[0].place, rows[0].values.model_copy(update=said))


def _on_the_line(rows: TrainRows, line: TimetableLine, skipped: dict[str, str]) -> TrainRows:
    """Those rows that say something of one of the line's stations."""
    known = []
    faults = Problems()
    for place, row in rows:
        if not row.station:
            faults.add(cell_place(place, "station"), Text("this value is missing. Fill it in."))
        elif line.station(row.station) is not None:
            if _clock_cell(row.arrival) or _clock_cell(row.time) or row.stop_min:
                known.append(Row(place, row))
        elif line.settings.skip_unknown_stops:
            skipped.setdefault(one_line(row.station), place)
        else:
            cause = joined(
                Text("the line has no station “{name}”.", name=one_line(row.station)),
                suggestion(row.station, line.layout.names),
                Text("If it is a halt, or beyond the line, set `skip_unknown_stops`."),
            )
            faults.add(place, cause)
    faults.check()
    return known


def _in_running_order(rows: TrainRows, line: TimetableLine) -> TrainRows:
    """A table may list all trains' stations by rising km, so that some are read from the bottom up."""
    stations = [line.station(row.station) or 0 for _, row in rows]
    steps = Counter(1 if first < second else -1 for first, second in pairwise(stations))
    ((sign, _),) = steps.most_common(1)
    for (first, second), (place, row) in zip(pairwise(stations), rows[1:], strict=True):
        if (second - first) * sign <= 0:
            cause = Text(
                "{station} is out of order after {before}. List the stations as the train passes them. "
                "One that turns back is two trains.",
                station=row.station,
                before=line.layout.names[first],
            )
            raise InputError(at(place, cause))
    top, bottom = rows[0].values, rows[-1].values
    ends_at_top = not _clock_cell(top.time) and not _clock_cell(bottom.arrival)
    direction = _whole_train(rows).values.direction
    if ends_at_top or SIGN.get(direction or "", sign) != sign:
        return rows[::-1]
    return rows


def _service(
    train: Row[TimetableRow], rows: TrainRows, has_arrivals: bool, line: TimetableLine, times: RowTimes
) -> TrainService:
    category = line.category(train.values.category, train.place)
    clock = TrainClock(line.layout)
    calls = [_call(row, clock, has_arrivals, line, times) for row in rows]
    if calls[0].arrives_s is None and calls[0].departs_s is None:
        raise InputError(at(cell_place(rows[0].place, "time"), Text("this value is missing. Fill it in.")))
    start_s, working = booked_working(calls, line.layout)
    # Its date is that of its first station, which may be listed last.
    dated = train.values.model_copy(update={"date": rows[0].values.date or train.values.date})
    days = times.days(dated, clock.first_day, train.place)
    return TrainService(train.values.train, train.place, category, working.direction, start_s, working, days)


def _call(
    row: Row[TimetableRow], clock: TrainClock, has_arrivals: bool, line: TimetableLine, times: RowTimes
) -> TrainCall:
    """Where stops have two times, one time alone is that of passing. Where none has, it is a stop's."""
    place, cells = row
    station = line.station(cells.station)
    assert station is not None
    arrives_s = departs_s = None
    if _clock_cell(cells.arrival):
        arrives_s = clock.next_s(times.timed(cells.arrival, place), station, place)
    if _clock_cell(cells.time):
        departs_s = clock.next_s(times.timed(cells.time, place), station, place)
    dwell_s = cells.stop_s(cell_place(place, "stop_min"))
    has_both = arrives_s is not None and departs_s is not None
    if dwell_s == 0 and arrives_s in (None, departs_s):
        return TrainCall(station, None, departs_s, stands=False)
    stands = has_both or bool(dwell_s) or not has_arrivals
    return TrainCall(station, arrives_s, departs_s, stands, dwell_s)

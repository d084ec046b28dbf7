"""A real week of the Woippy hump yard, on an invented layout that has its track counts.

The wagons are a sample, so a train has three on average, and moves more quickly than the real one did.
The yard's norms are therefore added to the movements, and not counted as part of them. Those for the work on
a sorting track are done on the departure track, since a station's operations are on trains.
"""

import csv

import pytest

from tests.station.hump_yards import hump_day, in_line
from tests.support import real_yard

ON_ARRIVAL_MIN = {"reception": 15, "preparing": 45}
HUMPING_MIN = 15
BEFORE_DEPARTURE_MIN = {"pushing up": 15, "coupling": 150, "drawing out": 15, "brake test": 20}
CLOSED_HOURS = ["Mon 05:00-13:00", "Sat, Sun 13:00-21:00"]


def rows_of(name):
    with real_yard(f"woippy/{name}.csv").open(encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


def train_list():
    """A wagon's destination is the number of the train that it is booked for."""
    times = {(train, date): time for train, time, date in rows_of("arrivals")}
    rows = ["wagon,train,date,time,destination,outbound,outbound_date"]
    for wagon, date_in, train_in, date_out, train_out in rows_of("connections"):
        rows.append(
            f"w{wagon},{train_in},{date_in},{times[train_in, date_in]},{train_out},{train_out},{date_out}"
        )
    return "\n".join(rows)


def timetables():
    files = {}
    for train, time, date in rows_of("departures"):
        files[f"{train}.csv"] = files.get(f"{train}.csv", "train,time,date") + f"\n{train},{time},{date}"
    return files


def tracks(letter, count):
    return {f"{letter}{number}": 750 for number in range(1, count + 1)}


def operations(norms_min):
    return {"operations": [{"name": name, "minutes": minutes} for name, minutes in norms_min.items()]}


@pytest.mark.slow
def test_the_real_week_makes_its_connections():
    files = timetables()
    sorting = tracks("S", 40)
    departures = [
        {
            "name": file.removesuffix(".csv"),
            "timetable": file,
            "tracks": list(sorting),
            "entrance": "East",
            "make_up_min": 360,
        }
        for file in files
    ]
    run = hump_day(
        train_list(),
        in_line(tracks("R", 15), sorting, tracks("D", 14), lead_m=750),
        files,
        days=10,
        date_order="day-first",
        departures=departures,
        hump={"pause_min": HUMPING_MIN, "closed_hours": CLOSED_HOURS, "closes_tracks": True},
        categories={"arrival": operations(ON_ARRIVAL_MIN), "departure": operations(BEFORE_DEPARTURE_MIN)},
    )
    kpis = run.kpis
    assert (kpis["trains_in"], kpis["trains_humped"]) == (111, 111)
    assert (kpis["wagons_in"], kpis["wagons_out"]) == (338, 338)
    connections = run.tables["connections"].merge(run.tables["wagons"], on="wagon")
    made = connections[connections.train_out == connections.train_booked]
    assert len(connections) == 338
    assert len(made) == kpis["connections_made"] >= 0.95 * 338
    assert set(connections[connections.missed != ""].wagon) == set(connections.wagon) - set(made.wagon)
    trains = run.tables["trains"].query("direction == 'out'").set_index("train")
    on_time = (trains.left_s - trains.due_s)[made.train_out] <= 300
    assert on_time.sum() >= 0.95 * 338  # a connection by a train that waited for it would be no feat

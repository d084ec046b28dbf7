"""A station at the end of a line: late arrivals, their own wagons, and the same days without the windows."""

import io
import json
import math

import openpyxl
import pytest

from station_abm.errors import InputError
from station_abm.report.export import summary, workbook
from tests.station.support import day, prepared, wagon_list

HOUR_S = 3600
STATIONS = {"stations": [{"name": "A", "km": 0}, {"name": "B", "km": 10}, {"name": "End", "km": 20}]}
GOODS = {"name": "goods", "length_m": 150, "speed_kmh": 60, "acceleration_ms2": 0.2, "braking_ms2": 0.4}
# 20 km at 60 km/h, and half the time of starting and of stopping is lost.
ALONE_S = 1200 + (60 / 3.6 / 0.2 + 60 / 3.6 / 0.4) / 2
DRAWN = [{"from_line": 1, "wagons": 8, "mix": ["Mill", "North"]}]
LISTED = [{"timetable": "list.csv", "over_line": True}]


def closed(start, hours):
    return [{"between": ["A", "B"], "track": "both", "start": start, "hours": hours, "days": [1]}]


def keys(arrivals, files=None, line=None, **more):
    line = {"kind": "line", "layout": "line.yaml", "categories": [GOODS], **(line or {})}
    files = {"l.yaml": line, "line.yaml": STATIONS, **(files or {})}
    return {"files": files, "line": "l.yaml", "arrivals": arrivals, **more}


def arrivals_of(run):
    return run.tables["trains"].query("direction == 'in'").set_index("train")


def consists(run):
    wagons = run.tables["wagons"]
    return {
        train.name: [(wagon, *wagons.query("wagon == @wagon").destination) for wagon in train.consist]
        for train in run.results.arrivals
    }


def test_an_arrival_is_due_when_it_would_come_alone_and_a_window_makes_it_late():
    run = day(**keys(DRAWN, line={"traffic": {"down": 3}, "windows": closed("07:30", 2.5)}))
    trains = arrivals_of(run)
    assert list(trains.due_s) == pytest.approx([hour * HOUR_S + ALONE_S for hour in (0, 8, 16)], abs=1)
    assert list(trains.ready_s - trains.due_s) == pytest.approx([0, 2 * HOUR_S, 0], abs=5)
    assert (run.kpis["arrivals_late"], run.kpis["arrivals_late_h"]) == pytest.approx((1, 2), abs=0.01)
    assert run.works_effect.figures["arrivals_late"][1:] == (0, 1)
    assert run.works_effect.figures["late_wagon_h"][1:] == pytest.approx((0, 16), abs=0.1)


def test_a_train_that_is_still_held_at_the_end_counts_as_late():
    run = day(**keys(DRAWN, line={"traffic": {"down": 3}, "windows": closed("15:00", 12)}))
    assert run.kpis["trains_in"] == 2
    assert run.kpis["arrivals_late_h"] == pytest.approx(8 - ALONE_S / HOUR_S, abs=0.01)


def test_listed_trains_keep_their_wagons_though_they_come_out_of_order():
    """Both wait for the window at A, and the later one has the higher priority."""
    timetable = "train,direction,time,category\n11,down,06:00,goods\n13,down,06:30,fast"
    files = {
        "t.csv": timetable,
        "list.csv": wagon_list((11, "06:25", "Mill North Mill"), (13, "06:55", "North Mill")),
    }
    line = {"timetable": "t.csv", "categories": [GOODS, GOODS | {"name": "fast", "priority": 5}]}
    line |= {"windows": closed("05:00", 2), "patience_min": 600}
    run = day(**keys(LISTED, files, line))
    assert [train.name for train in run.results.arrivals] == ["13", "11"]
    assert consists(run) == {
        "11": [("w1", "Mill"), ("w2", "North"), ("w3", "Mill")],
        "13": [("w4", "North"), ("w5", "Mill")],
    }
    assert arrivals_of(run).due_s["11"] == 6 * HOUR_S + 25 * 60
    assert run.kpis["line_trains_offered"] == 2 + run.kpis["trains_out"]


def test_a_listed_train_that_the_line_lacks_is_put_on_it_to_come_on_time():
    files = {"list.csv": wagon_list((7, "00:10", "North"), (9, "04:00", "Mill"), (11, "09:00", "North"))}
    late = [{"train": "9", "hours": 1}]
    run = day(**keys(LISTED, files, {"windows": closed("08:00", 2)}, disruptions=late))
    expected_s = [600, 5 * HOUR_S, 10 * HOUR_S + ALONE_S]
    assert list(arrivals_of(run).ready_s) == pytest.approx(expected_s, abs=5)
    assert any("set out before day 1, so they come at their listed time: 7" in text for text in run.warnings)


@pytest.mark.parametrize("flow", [20, "saturated"])
@pytest.mark.slow
def test_a_drawn_train_has_the_same_wagons_with_and_without_the_window(flow):
    files = {"t.csv": "train,direction,time\n" + "\n".join(f"T{hour},down,0{hour}:10" for hour in range(6))}
    line = {"traffic": {"down": flow, "arrivals": "poisson"}, "timetable": "t.csv"}
    arrivals = [DRAWN[0] | {"from_line": 0.3}]
    free = consists(day(**keys(arrivals, files, line, days=0.5)))
    shut = consists(day(**keys(arrivals, files, line | {"windows": closed("00:30", 4)}, days=0.5)))
    in_both = [name for name in free if free[name] and shut.get(name)]
    assert {name[0] for name in in_both} == {"D", "T"}
    assert [shut[name] for name in in_both] == [free[name] for name in in_both]


def test_only_the_named_categories_are_sorted():
    files = {"t.csv": "train,direction,time,category\n1,down,03:00,local\n2001,down,06:00,goods"}
    line = {"timetable": "t.csv", "categories": [GOODS, GOODS | {"name": "local", "length_m": 40}]}
    assert (
        "trains of local are much too short for 8 wagons" in prepared(**keys(DRAWN, files, line)).warnings[0]
    )
    run = day(**keys(DRAWN, files, line, line_categories="goods"))
    assert [train.name.split("/")[0] for train in run.results.arrivals] == ["2001"]


@pytest.fixture(scope="module")
def missing():
    """Train 1 is held until 13:00. So 802 has no wagons, and 804 goes without one of train 3."""
    files = {
        "list.csv": wagon_list(
            (1, "06:00", "North,802 North,802"),
            (3, "15:00", "North,804"),
            columns="destination,outbound",
        ),
        "out.csv": "train,time\n802,11:00\n804,19:00",
    }
    departures = [{"name": "North", "tracks": ["S2"], "train_wagons": 8, "timetable": "out.csv"}]
    return day(
        **keys(LISTED, files, {"windows": closed("05:00", 8) + closed("14:00", 6)}, departures=departures)
    )


def test_missed_departures_are_those_that_the_open_line_keeps(missing):
    departures = missing.tables["missed_departures"]
    assert departures[["train", "missed", "wagons_left"]].values.tolist() == [
        ["802", "not_run", 2],
        ["804", "wagons_left", 1],
    ]
    figures = missing.works_effect.figures
    assert [figures[name][1:] for name in ("trains_cancelled", "connections_missed")] == [(0, 1), (0, 3)]


def test_the_terminal_the_json_and_the_workbook_give_the_same_comparison(missing):
    sheet = summary(missing)
    assert "late arrivals goes from 0 to 2" in sheet.sentences[2]
    assert ("Departures missed", 0, 2) in sheet.tables[0].rows
    book = openpyxl.load_workbook(io.BytesIO(workbook(missing)))
    rows = list(book["works_effect"].values)[1:]
    in_json = json.loads(json.dumps(missing.details()))["works_effect"]
    assert rows == [pytest.approx(tuple(figure.values())) for figure in in_json]
    assert ("departures_missed", 0, 2) in rows


def test_a_diverted_train_is_named_and_an_open_line_has_no_comparison():
    line = {"traffic": {"down": 3}, "diversion": {"per_day": 1, "wait_h": 1}}
    run = day(**keys(DRAWN, line=line | {"windows": closed("07:00", 6)}))
    (diverted,) = run.works_effect.arrivals
    assert (diverted.arrival.train, diverted.arrival.arrived_s) == ("D2", math.inf)
    assert run.kpis["arrivals_diverted"] == 1
    assert day(**keys(DRAWN, line=line)).works_effect is None


@pytest.mark.parametrize(
    ("row", "more", "message"),
    [
        ("11,up,06:00,1", {}, "list.csv, row 2, 11: on the line this train doesn't end at End"),
        ("11,down,09:00,2", {}, "list.csv, row 2, 11: the line's timetable has no run of train 11"),
        ("11,down,06:00,2", {"line_categories": "gods"}, "goods"),
        ("11,down,06:00,2", {"arrivals": [{"timetable": "list.csv"}]}, "no train comes from the `line`"),
        ("11,down,06:00,2", {"arrivals": [DRAWN[0] | {"over_line": True}]}, "is for a train list"),
    ],
)
def test_a_list_that_does_not_fit_the_line_is_refused(row, more, message):
    files = {
        "t.csv": f"train,direction,time,day\n{row}",
        "list.csv": "train,time,day,wagons,destination\n11,07:00,2,3,North",
    }
    with pytest.raises(InputError) as refusal:
        prepared(**keys(LISTED, files, {"timetable": "t.csv"}, days=2) | more)
    assert message in refusal.value.message


def test_a_station_takes_its_own_dates_out_of_a_longer_season():
    window = {"between": ["A", "B"], "track": "both", "start": "05:00", "hours": 3}
    line = {"first_date": "2025-06-01", "days": 30}
    line["windows"] = [window | {"dates": "2025-06-11"}, window | {"dates": "2025-06-01", "hours": 9}]
    files = {"list.csv": "train,date,time,wagons,destination\n1,2025-06-11,06:00,3,North"}
    run = day(**keys(LISTED, files, line))
    assert list(arrivals_of(run).ready_s) == pytest.approx([8 * HOUR_S + ALONE_S], abs=5)
    assert run.warnings == []
    with pytest.raises(InputError, match="the station's day 1 is 2025-06-11, and the line's is 2025-07-01"):
        prepared(**keys(LISTED, files, {"first_date": "2025-07-01"}))


def test_tracks_of_no_given_length_hold_the_stations_trains_and_given_ones_must():
    files = {"list.csv": "train,time,wagons,destination\n1,06:00,11,North"}
    assert day(**keys(LISTED, files)).kpis["trains_in"] == 1
    files["line.yaml"] = {"stations": [station | {"length_m": 160} for station in STATIONS["stations"]]}
    with pytest.raises(InputError, match=r"list.csv, row 2, 1: the train is 1\d\d m long, and no track at A"):
        prepared(**keys(LISTED, files))

"""A station's model against a record."""

import datetime
import json
import shlex

import pytest

from station_abm import InputError
from station_abm.errors import Problems
from station_abm.files.writing import xlsx_bytes
from station_abm.studies.station.check.record import MAX_ROWS, read_record
from station_abm.studies.station.check.study import check
from tests.cli.conftest import cli  # noqa: F401
from tests.studies.station.support import draft_of, files_of, record_file, record_of
from tests.support import EXAMPLES, ROOT

TRAINS = "train,time,wagons,destination\n" + "\n".join(
    f"{11 + 2 * k},{3 * k + 1}:00,{wagons},{destination}"
    for k, size in enumerate([2, 5, 3, 4, 1, 5, 2])
    for wagons, destination in ((size, "Mill"), (size + 1, "North"))
)
LISTED = {"files": {"in.csv": TRAINS}, "arrivals": [{"timetable": "in.csv"}], "days": 2}


def listed(**values):
    return draft_of(**LISTED).changed(values)


def checked(record, draft=None):
    return check(draft or listed(), record_file(record))


def fitted(result):
    return {change.key: change.after for change in result.changes}


def hours_in(record, name="record.csv", problems=None, **keys):
    draft = listed(**keys)
    courses = read_record(
        record_file(record, name), draft.prepared(), draft.document.place, problems or Problems()
    )
    return [[at_s / 3600 for at_s in course.times_s.values()] for course in courses]


def test_a_model_fits_its_own_record():
    result = checked(record_of(listed()))
    assert result.before.time_errors.absolute_min < 0.5
    assert not (
        result.changes or result.before.only_in_model or result.before.only_in_record or result.warnings
    )
    assert {pair.record.kind for pair in result.before.pairs} == {"arrival", "departure", "placing"}


def test_other_durations_are_recovered():
    real = listed(
        arrival_inspection={"minutes": 10, "per_wagon_min": 4},
        departure_inspection=55,
        **{"fronts.0.work": 70},
    )
    result = checked(record_of(real))
    assert fitted(result) == {
        "arrival_inspection": {
            "minutes": pytest.approx(10, abs=1.5),
            "per_wagon_min": pytest.approx(4, abs=0.2),
        },
        "departure_inspection": {"minutes": pytest.approx(55, abs=1)},
        "fronts.0.work": {"minutes": pytest.approx(70, abs=1)},
    }
    assert result.before.duration_errors.bias_min < -3
    assert result.after.time_errors.absolute_min < 2 < 10 < result.before.time_errors.absolute_min


@pytest.mark.parametrize("slower", [{"timing.speed_kmh": 5}, {"timing.operations.reverse_min": 1.5}])
@pytest.mark.slow
def test_slower_shunting_is_recovered(slower):
    result = checked(record_of(listed(**slower)))
    timing = result.after.station.settings.timing
    real = listed(**slower).settings.timing
    assert (timing.speed_kmh or 0) == pytest.approx(real.speed_kmh or 0, rel=0.1)
    assert timing.operations.reverse_min == pytest.approx(real.operations.reverse_min, rel=0.1)
    assert len(result.changes) == 1


def test_the_wait_for_a_crew_and_a_fronts_closed_hours_are_not_taken_for_work():
    model = listed(inspection_crews=1, **{"fronts.0.hours": "08:00-16:00"})
    result = checked(record_of(model.changed({"arrival_inspection": 100, "fronts.0.work": 200})), model)
    assert fitted(result) == {
        "arrival_inspection": {"minutes": pytest.approx(100, abs=2)},
        "fronts.0.work": {"minutes": pytest.approx(200, abs=2)},
    }


def test_several_operations_change_in_proportion():
    def with_operations(factor):
        operations = [
            {"name": "look", "minutes": 20 * factor},
            {"name": "papers", "minutes": 10 * factor, "with_previous": True},
            {"name": "brakes", "per_wagon_min": 2 * factor},
        ]
        return listed(categories={"Arrival": {"operations": operations}})

    result = checked(record_of(with_operations(1.5)), with_operations(1))
    look, _, brakes = fitted(result)["categories.Arrival.operations"]
    assert (look["minutes"], brakes["per_wagon_min"]) == pytest.approx((30, 3), rel=0.03)


def test_chance_alone_changes_no_duration():
    model = listed(arrival_inspection={"minutes": 30, "cv": 0.2})
    assert not checked(record_of(model.changed({"seed": 1})), model).changes


def test_a_record_of_few_events_still_tells_a_duration():
    result = checked(record_of(listed(arrival_inspection=50), ["arrived", "sort_start", "departed"]))
    assert fitted(result)["arrival_inspection"]["minutes"] == pytest.approx(50, abs=1)


def test_departures_go_by_destination_and_order_and_a_missing_one_shifts_no_other():
    header, *rows = record_of(listed(), ["departed"]).splitlines()
    renumbered = [f"{900 + k},{row.partition(',')[2]}" for k, row in enumerate(rows)]
    del renumbered[2]
    before = checked("\n".join([header, *renumbered])).before
    assert before.time_errors.absolute_min < 0.5
    assert [course.train for course in before.only_in_model] == ["3006"]


def test_listed_trains_go_by_number_and_strangers_are_named():
    result = checked("train,day,arrived\n11,1,01:20\n77,1,04:00\n15,1,06:50\n11,9,01:00")
    before = result.before
    assert [(pair.model.train, pair.record.train) for pair in before.pairs] == [("11", "11"), ("15", "15")]
    assert before.time_errors == pytest.approx((2, -5, 15))
    assert [course.train for course in before.only_in_record] == ["77", "11"]
    assert before.only_in_model[0].train == "13"
    assert "row 5: 1 row is outside the run's days" in result.warnings[0]


def test_what_the_model_never_comes_to_is_said():
    result = checked("train,arrived,inspected\n11,01:00,01:30", listed(arrival_inspection=3000))
    assert "had not come to 1 recorded event" in result.warnings[0]


@pytest.mark.parametrize(
    "record",
    [
        "train,day,arrived,sort_end\n11,1,23:30,00:30",
        "train,arrived,sort_end\n11,23:30,24:30",
        "Train No;Date;Arrival;Sorted\n11;31.03.2024;23:30;00:30",
        "train,arrived,sort_end\n11,2024-03-31 23:30,2024-04-01 00:30",
        "train,arrived,inspected,sort_end\n11,11:30 pm,—,12:30 am",
        "Журнал\n№ поезда;Прибытие;Конец расформирования\n11;23:30;0:30",
        "Номер поїзда\tПрибуття\tКінець розформування\n11\t23:30\t0:30",
    ],
)
def test_times_as_people_write_them(record):
    assert hours_in(record) == [[23.5, 24.5]]


def test_excels_times_and_dates():
    rows = [
        ["train", "arrived", "sort_end"],
        [11, datetime.datetime(2024, 3, 31, 23, 30), datetime.time(0, 30)],
    ]
    assert hours_in(xlsx_bytes({"day": rows}), "record.xlsx", first_date="2024-03-30") == [[47.5, 48.5]]


def test_a_railway_day_that_starts_in_the_evening():
    assert hours_in("train,arrived\n11,19:00\n13,04:00", start="18:00") == [[19], [28]]


def test_unread_columns_and_empty_rows_are_named():
    problems = Problems()
    hours_in("train,arrived,driver\n11,01:00,Ann\n13,,Bob", problems=problems)
    assert "“driver” is not read" in problems.warnings[0]
    assert "row 3: this row has no time" in problems.warnings[1]


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("train,arrived,inspected\n11,10:30,10:20", "row 2, inspected: “10:20” is earlier than arrived"),
        (
            "train,arrived\n11,soon\n13,10.30",
            "(?s)row 2, arrived: “soon”.*row 3, arrived: “10.30” could mean",
        ),
        ("train,date,arrived\n11,someday,10:30", "row 2, date: “someday”"),
        ("train,date,arrived\n11,2024-03-31,soon", "row 2, arrived: “soon”"),
        ("train,date,arrived\n11,03/04/2024,10:30\n13,04/04/2024,10:30", "is ambiguous"),
        ("train,destination,departed\n2,Nort,10:30", "row 2, destination: .* Did you mean “North”"),
        ("train,front,placed\n,Mil,10:30", "row 2, front: .* Did you mean “Mill”"),
        ("train,placed\n11,10:30", "row 2, front: this value is missing"),
        ("train,when\n11,10:30", "the record has no time"),
        ("arrived\n10:30", "no header row has the column train"),
        ("train,arrived\n" + "11,10:30\n" * (MAX_ROWS + 1), "2000 rows"),
    ],
    ids=range(11),
)
def test_faulty_records(record, message):
    with pytest.raises(InputError, match=message):
        hours_in(record)


@pytest.mark.slow
def test_the_command_gives_keys_that_can_be_set(cli, tmp_path):  # noqa: F811
    record = record_of(listed(arrival_inspection=45, **{"timing.operations.reverse_min": 1}))
    for name, data in (files_of(**LISTED) | {"record.csv": record.encode()}).items():
        (tmp_path / name).write_bytes(data)
    command = "station", "check", "day.yaml", "record.csv"
    status, output, _ = cli(*command, "--out", "check.html")
    options = shlex.split(" ".join(line for line in output.splitlines() if line.startswith("--set")))
    assert (status, len(options)) == (0, 4)
    before = json.loads(cli(*command, "--json", "--out", "check.xlsx")[1])
    after = json.loads(cli(*command, "--json", *options)[1])
    assert after["times"] == before["fit"]["times"]
    assert after["fit"]["set"] == {}


def test_the_record_is_never_written_over(cli, tmp_path):  # noqa: F811
    record = xlsx_bytes({"day": [["train", "arrived"], ["11", "01:00"]]})
    for name, data in (files_of(**LISTED) | {"record.xlsx": record}).items():
        (tmp_path / name).write_bytes(data)
    status, _, errors = cli("station", "check", "day.yaml", "record.xlsx", "--out", "record.xlsx")
    assert (status, "one of the input files" in errors) == (2, True)


@pytest.mark.slow
def test_the_junctions_record(cli):  # noqa: F811
    junction = EXAMPLES / "junction"
    data = json.loads(
        cli("station", "check", junction / "junction-day.yaml", junction / "junction-record.csv", "--json")[1]
    )
    assert len(data["trains"]) > 70
    assert "categories.arrival.operations" in data["fit"]["set"]
    assert not data["warnings"]
    quoted = "{mae_min:.1f} min off on average, with a bias of {bias_min:+.1f} min".format(**data["times"])
    assert quoted in (ROOT / "docs/station-studies.md").read_text("utf-8")

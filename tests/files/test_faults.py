"""Tables that release 1 misread or refused. All are invented."""

from pathlib import Path

import pytest

import station_abm
from station_abm import norms
from station_abm.errors import Problems
from station_abm.files.source import Disk, TableReading, examples_folder
from station_abm.files.table_dates import TableDates
from station_abm.scenario import Draft
from station_abm.shunting.plan import read_plan
from station_abm.shunting.wagon_list import read_wagons, wagon_doubts
from station_abm.station.inputs.lists import ArrivalRow, read_rows
from tests.support import audited, error_of, file, layout_of, short_form

FAULTS = Disk(Path(__file__).parent / "faults")
HOUR_S = 3600


def listed(name, **reading):
    problems = Problems()
    rows = read_wagons(FAULTS.read(name).read_as(TableReading(**reading)), problems)
    problems.check()
    return [row for _, row in rows], problems.warnings


def arrivals(name):
    """Each row, with the seconds from the first midnight at which its train is due."""
    problems = Problems()
    rows = read_rows(FAULTS.read(name), ArrivalRow, problems)
    problems.check()
    dates = TableDates([(place, row.time) for place, row in rows], None)
    timed = [dates.timed(row.time, row.date, row.day) for _, row in rows]
    times_s = [((each.day or 1) - 1) * 24 * HOUR_S + each.of_day_s for each in timed]
    return [row for _, row in rows], times_s


def line(name, **values):
    return Draft.read(FAULTS.read(name)).changed(values).prepared()


def test_merged_cells_hold_for_each_of_their_wagons():
    wagons, _ = listed("xlsx-merged/optional.xlsx")
    assert [(row.length_m, row.mass_t, row.marks) for row in wagons] == 3 * [(19.6, 90, ("dangerous",))]
    wagons, warnings = listed("xlsx-merged/required.xlsx")
    assert [(row.track, row.destination) for row in wagons] == 3 * [("1", "Harbour")]
    assert warnings == []
    rows, times_s = arrivals("merged-cells/merged.xlsx")
    assert [(row.train, row.wagons) for row in rows] == [("2201", 12), ("2201", 8)]
    assert times_s == 2 * [6.5 * HOUR_S]


def test_a_formula_that_stores_0_until_it_is_worked_out_is_refused():
    message = error_of(listed, "xlsx-formula/xlsxwriter.xlsx")
    assert "row 2, mass_t: this formula was never worked out" in message
    assert "row 3, destination: this formula was never worked out" in message


def test_hidden_rows_are_read_with_a_warning():
    wagons, (warning,) = listed("xlsx-hidden/hidden.xlsx")
    assert len(wagons) == 3
    assert "1 hidden row is read like any other: 3." in warning


@pytest.mark.parametrize(
    "name", ["xlsx-escape/cr.xlsx", "xlsx-escape/header.xlsx", "xlsx-strict/strict.xlsx"]
)
def test_escapes_line_breaks_and_strict_workbooks(name):
    wagons, warnings = listed(name)
    assert (wagons[0].wagon, wagons[0].track, wagons[0].destination, warnings) == ("a", "1", "Harbour", [])


def test_ods():
    wagons, _ = listed("encodings/calc.ods")
    assert [(row.wagon, row.destination) for row in wagons] == [
        ("53846994", "Elevator"),
        ("53772380", "Harbour"),
    ]


def test_xls_with_its_formats_merged_cells_hidden_rows_and_errors():
    problems = Problems()
    rows = read_rows(FAULTS.read("excel-97.xls"), ArrivalRow, problems)
    assert [(row.train, row.time, row.wagon, row.destination, row.mass_t) for _, row in rows] == [
        ("2001", "24:05", "00712345", "Порт", 80.5),
        ("2001", "24:05", "52400009", "Шахта", 80.5),
        ("2001", "24:05", "52400017", "Порт", 80.5),
    ]
    assert "1 hidden row is read like any other: 4." in problems.warnings[0]
    assert "row 6, “Масса, т”: this cell holds the formula error #DIV/0!" in error_of(problems.check)


def test_excels_times():
    """Each train is named after the number in its cell, which counts days, and the cell's format."""
    _, times_s = arrivals("xlsx-times/t1900.xlsx")
    assert [time_s / HOUR_S for time_s in times_s] == [8.5, 0, 8.5, 24, 24, 25.5, 8.5, 8.5, 24, 8.5]
    _, times_s = arrivals("merged-cells/datetime.xlsx")
    assert times_s == [6.5 * HOUR_S, 38 * HOUR_S + 300]


def test_a_stopwatch_file_with_excels_times_or_an_offices_headers():
    assert list(norms.calibrate(FAULTS.root / "stopwatch-times.xlsx").measured_s[:4]) == [110, 137, 142, 60]
    fit = norms.calibrate(FAULTS.root / "stopwatch-headers.xlsx")
    assert (*fit.conditions[:, 0], fit.measured_s[0]) == (400, 15, 25, 110.1)


def test_a_timetable_goes_on_past_midnight_and_may_have_dates():
    late = line("timetable-past-midnight/late.yaml").plan.timetable
    assert [train.at_s for train in late] == [85_800, 86_700]
    dated = line("timetable-past-midnight/dated.yaml").plan.timetable
    assert [train.at_s / HOUR_S for train in dated] == [6, 31]


def test_dated_trains_run_once():
    assert audited(line("line-dates/line.yaml").run()).kpis["trains_offered"] == 2


def test_columns_of_a_line_and_a_station_that_were_dropped():
    single = audited(line("ignored-columns/line.yaml").run())
    right = line("ignored-columns/line.yaml", layout="right.csv").run()
    assert single.kpis == right.kpis
    assert single.kpis["delay_train_h"] == pytest.approx(5.97, abs=0.005)
    stations = line("ignored-columns/line.yaml", layout="stop.csv").plan.stations
    assert [station.stop_s for station in stations] == [0, 1200, 0]
    rows, _ = arrivals("ignored-columns/days.csv")
    assert [row.day for row in rows] == [1, 2]


@pytest.mark.parametrize(
    ("name", "encoding", "right", "guessed"),
    [
        ("cp1250.csv", "cp1250", "Łódź", "cp1252: £ódŸ"),
        ("cp866.csv", "cp866", "Порт", "Џ®ав"),
        ("koi8.csv", "koi8-r", "Порт", "рПТФ"),
    ],
)
def test_a_guessed_code_page_is_shown_and_another_can_be_set(name, encoding, right, guessed):
    scenario = FAULTS.root / "encodings/s.yaml"
    run = station_abm.simulate(scenario, overrides={"wagons": name})
    assert any(guessed in warning and "`encoding`" in warning for warning in run.warnings), run.warnings
    wagons, warnings = listed(f"encodings/{name}", encoding=encoding)
    assert right in [row.destination for row in wagons]
    assert warnings == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-8", "utf-16"])
def test_a_file_that_tells_its_encoding_is_not_read_in_the_one_that_is_set(encoding):
    table = file("wagon,track,destination\n1,1,Порт".encode(encoding)).read_as(TableReading("cp866"))
    assert read_wagons(table, Problems())[0].values.destination == "Порт"


def test_a_code_page_that_is_utf_8_by_chance_is_read_as_it_is_set():
    table = file("wagon,track,destination\n1,1,сад".encode("cp866")).read_as(TableReading("cp866"))
    assert read_wagons(table, Problems())[0].values.destination == "сад"


def test_destinations_that_look_alike_get_a_warning():
    warnings = wagon_doubts(read_wagons(FAULTS.read("letter-case.xlsx"), Problems(), track="1"))
    assert any("“Новый Порт” counts as another destination than “НОВЫЙ ПОРТ”" in each for each in warnings)
    with_latin_letters = "wagon,track,destination\na,1,Порт\nb,1,Пopт\nc,1,Пост"
    (warning,) = wagon_doubts(read_wagons(file(with_latin_letters), Problems()))
    assert warning.startswith("file, row 3: “Пopт” counts as another")


def test_an_offices_plan():
    layout = station_abm.load_layout(examples_folder() / "fan/fan.yaml")
    steps = read_plan(FAULTS.read("plan-headers.xlsx"), layout, ["T"])
    assert [(step.action, step.track, step.wagons) for step in steps[:2]] == [
        ("pull", "1", 18),
        ("set", "4", 2),
    ]


def test_numbers_that_a_program_wrote_as_decimals():
    steps = read_plan(
        file("action,track,wagons\npull,1.0,1E+00\nset,2E+00,1.0"), layout_of(short_form()), ["T"]
    )
    assert [(step.track, step.wagons) for step in steps] == [("1", 1), ("2", 1)]
    rows = read_wagons(
        file("wagon,track,destination\n52400009.0,1.0,N\n1.0,1.10,N"), Problems(), layout_tracks=["1", "1.1"]
    )
    assert [(row.wagon, row.track) for _, row in rows] == [("52400009", "1"), ("1.0", "1.10")]


def test_odd_trains_run_down_and_the_user_is_told():
    prepared = line("timetable-past-midnight/late.yaml", timetable="../merged-cells/lru.csv")
    assert [train.direction for train in prepared.plan.timetable] == ["down", "down"]
    assert any("odd trains are taken to run down" in warning for warning in prepared.warnings)

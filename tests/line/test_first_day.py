"""No figure lets works on day 1 look like a gain, and the sheets say what each window costs."""

import io

import openpyxl
import pytest

from station_abm.report.line.results import delays_sheet, effect, on_open_line, summary
from station_abm.studies.line.capacity import capacity
from tests.line.support import draft_of, run_of, timetable, window

TRAFFIC = {"traffic": {"down": 40, "up": 40}, "days": 3}
ON_DAY_1 = {
    "a closure": {"windows": [window(track="both", start="15:00", days=[1])]},
    "a station's tracks": {
        "windows": [
            {
                "station": "B",
                "station_tracks": [1, 2, 3, 4],
                "track": "down",
                "start": "16:00",
                "hours": 8,
                "days": 1,
            }
        ]
    },
    "a speed limit": {"speed_limits": [{"from_km": 11, "to_km": 21, "speed_kmh": 5, "days": 1}]},
}


@pytest.mark.parametrize("works", ON_DAY_1.values(), ids=ON_DAY_1)
def test_a_daily_count_that_works_raise_is_called_too_high_and_a_warm_up_mends_it(works):
    cold = run_of(**TRAFFIC, **works)
    assert cold.kpis["down_per_day"] > 40
    assert any("So they are too high" in warning for warning in cold.warnings)
    assert "Down trains a day, from day 2" in dict(summary(cold).tables[0].rows)
    assert "count of delivered trains stays at" in effect(on_open_line(cold), cold, "Now")

    warm = run_of(**TRAFFIC, **works, warm_up_days=1)
    assert warm.kpis["down_per_day"] == 40
    assert not any("too high" in warning for warning in warm.warnings)
    assert "Down trains a day" in dict(summary(warm).tables[0].rows)


@pytest.mark.parametrize("days", [None, [2]])
def test_works_that_are_counted_get_no_warning(days):
    keys = {"days": days} if days else {}
    assert run_of(**TRAFFIC, windows=[window(**keys)]).warnings == []


@pytest.mark.slow
def test_the_capacity_counts_a_closure_on_day_1():
    """Of the 4 days that are counted, 8 h are closed, so about a twelfth of the trains is lost."""
    closure = window("CD", track="both", days=[1])
    study = capacity(draft_of(**TRAFFIC, windows=[closure], block_m=10_000), occupations_h=[0])
    with_window, without = (row.trains_per_day for row in study.table)
    assert study.days == 4
    assert with_window / without == pytest.approx(11 / 12, abs=0.02)


def test_the_sheets_and_the_workbook_give_the_cost_of_each_window():
    """Train 1 waits an hour at its first station, and train 2 half an hour at its own."""
    windows = [window("AB", "both", "00:00", 1, name="Rails"), window("CD", "both", "06:00", 0.5)]
    run = run_of(windows=windows, **timetable("1,down,00:00", "2,up,06:00", "3,down,12:00"))
    tables = {table.title: table.rows for table in summary(run).tables}
    costs = [("Rails", "A – B", 1, 1, 0, 1, 1), ("2", "C – D", 0.5, 0.5, 0, 0.5, 1)]
    assert tables["What each window costs"] == [pytest.approx(row, abs=0.01) for row in costs]
    assert tables["Punctuality by category"] == [pytest.approx(("freight", 3, 100 / 3, 30, 60, 1.5), abs=0.1)]
    assert dict(tables["Delay by root cause, train-hours"]) == pytest.approx(
        {"windows": 1.5, "In all": 1.5}, abs=0.01
    )
    for language in "en", "ru", "uk":
        sheet = delays_sheet(run, on_open_line(run))
        book = openpyxl.load_workbook(io.BytesIO(sheet.xlsx(language)))
        assert len(book.sheetnames) == len(sheet.tables) + 1
        assert [row[0] for row in book.worksheets[3].values][1:] == ["Rails", "2"]


def test_one_closed_track_is_no_standstill_while_the_line_warms_up():
    """The up track stays open, so no train waits the 2 h after which it would be diverted."""
    keys = {"windows": [window()], "diversion": {"per_day": 20}, "traffic": {"down": 12}}
    prepared = draft_of(**keys, warm_up_days=1).prepared()
    assert prepared.plan.standstills == [[], [], []]
    line = prepared.start()
    line.model.advance(0)
    assert [train.journey.is_diverted for train in line.trains.values()][:12] == [False] * 12

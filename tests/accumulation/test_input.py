"""Random streams, logs as people save them, and bad input."""

import datetime
import math

import numpy as np
import pytest

from station_abm.errors import InputError
from station_abm.files.times import seconds_of_day
from tests.accumulation.support import draft, simulated
from tests.files.test_tables import workbook


def refusal(log=None, **keys):
    with pytest.raises(InputError) as refused:
        draft(log, **keys).prepared()
    return str(refused.value)


@pytest.mark.parametrize(
    ("keys", "dispersion"),
    [({}, 1), ({"batch_sizes": "fixed", "batch_wagons": 5}, 5), ({"batch_wagons": 5}, 9)],
)
def test_daily_counts_are_compound_poisson(keys, dispersion):
    """Variance / mean is E[size²] / E[size]: 2 × 5 − 1 for geometric sizes."""
    counts = simulated(**keys, days=3000).tables["days"].wagons_in
    assert counts.mean() == pytest.approx(450, rel=0.01)
    assert counts.var() / counts.mean() == pytest.approx(dispersion, rel=0.1)


def test_an_hourly_profile_gives_each_hour_its_share():
    times_s = (
        draft(hourly_profile="0 " * 6 + "1; " * 12 + "0,5\t" * 4 + "0 0", days=1000)
        .prepared()
        .arrivals.times_s
    )
    by_hour = np.bincount((times_s % 86400 // 3600).astype(int), minlength=24) / 1000
    assert by_hour == pytest.approx(np.array([0] * 6 + [1] * 12 + [0.5] * 4 + [0] * 2) * 450 / 14, rel=0.03)


def test_a_longer_run_begins_with_the_same_wagons():
    short, long = (draft(days=days, batch_wagons=3).prepared().arrivals for days in (3, 9))
    assert list(short.times_s) == list(long.first(3).times_s)


@pytest.mark.parametrize(
    ("typed", "hours"),
    [("08:00", 8), ("8:30", 8.5), ("8", 8), ("24:00", 24), ("12:30 AM", 0.5), ("8:15:36 p.m.", 20.26)],
)
def test_times_of_day(typed, hours):
    assert seconds_of_day(typed) == pytest.approx(hours * 3600)


@pytest.mark.parametrize("typed", ["8.30", 8.5, "24:01", "8:60", "8:5", "-1", "noon", "13:00 am", True, [8]])
def test_what_is_no_time_of_day(typed):
    with pytest.raises(ValueError, match="08:30"):
        seconds_of_day(typed)


MARCH = datetime.datetime(2024, 3, 2, 8, 30), datetime.datetime(2024, 3, 13, 20, 15)
LOGS = [
    "time,wagons\n2024-03-02 08:30,2\n2024-03-13T20:15:00,1",
    "Журнал\n\nДата;Время;Кол-во вагонов\n02.03.24;8:30;2\n13.03.24;20:15;1\nИтого;;3".encode("cp1251"),
    "Дата\tКількість\n2 березня 2024 р. 08:30\t2\n13 березня 2024 р. о 20:15\t1".encode("utf-16"),
    'Arrived,Cars\n"Sat, March 2nd, 2024 8:30 AM",2\n13-Mar-24 8:15 pm,1',
    "date,count\n3/2/2024 8:30,2\n3/13/2024 20:15,1",
    "date,count\n2/3/2024 8:30,2\n13/3/2024 20:15,1",
    "date,time,wagon\n2024/03/02,08:30,007\n,08:30,008\n20240313,20:15,009",
    "timestamp,wagons\n2024-03-02T08:30+02:00,2\n2024-03-13T18:15Z,1",
    "time,wagons\n45353.3541666667,2\n45364.84375,1",
    workbook([["time", "wagons"], [MARCH[0], 2], [MARCH[1], 1]]),
    workbook(
        [["Дата", "Час", "Вагонів"], *([t.date(), t.time(), n] for t, n in zip(MARCH, (2, 1), strict=True))]
    ),
]


@pytest.mark.parametrize("log", LOGS, ids=range(len(LOGS)))
def test_a_log_as_people_save_it(log):
    arrivals = draft(log).prepared().arrivals
    assert list(arrivals.times_s / 3600) == [8.5, 8.5, 11 * 24 + 20.25]
    assert (arrivals.first_date, arrivals.days, arrivals.wagons_per_day) == (MARCH[0].date(), 12, 0.25)


def test_ambiguous_dates_are_refused_until_their_order_is_given():
    log = "time\n01/02/2024 08:00\n02/02/2024 09:00"
    assert refusal(log) == (
        "log.csv, row 2: the date in “01/02/2024 08:00” is ambiguous: it could be 2024-02-01 or 2024-01-02. "
        "Set date_order to day-first or month-first."
    )
    assert [draft(log, date_order=o).prepared().arrivals.days for o in ("day-first", "month-first")] == [
        2,
        32,
    ]
    assert draft(log.replace("/", ".")).prepared().arrivals.days == 2


def test_one_destination_of_a_log():
    log = "time,wagons,destination\n8:00,5,Port\n9:00,7,Reni\n10:00,1,PORT"
    assert simulated(log, destination="Port").kpis["wagons_in"] == 6
    assert "wagons for Port, Reni are taken as one flow" in simulated(log).warnings[0]
    assert "Did you mean “Port”?" in refusal(log, destination="Prot")


@pytest.mark.parametrize(
    ("log", "keys", "warning"),
    [
        ("time\n2024-03-01 8:00\n2025-03-01 9:00", {}, "row 3: nothing arrives for 365 days"),
        ("time\n2024-03-01 0:00\n2024-03-02 0:00", {}, "every arrival is at midnight"),
        ("time\n8:00", {"days": 5}, "days: the log covers only 1 day"),
        ("time,size\n8:00,12", {}, "each row is taken as one wagon"),
        ("time,wagon\n8:00,52400001", {}, "row 2: the check digit of wagon 52400001 should be 9"),
        ("time\n8:00", {}, "fewer than two trains"),
        ("time,wagons\n2024-03-01 8:00,0\n2024-03-02 8:00,1", {"days": 1}, None),
    ],
)
def test_a_doubtful_log(log, keys, warning):
    if warning is None:
        assert "days: no wagon of the log arrives in these days" in refusal(log, **keys)
    else:
        run = simulated(log, **keys)
        assert any(warning in each for each in run.warnings)
        assert all(map(math.isfinite, run.kpis.values()))


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ("time\n9:00\n8:00", "row 3: the log is out of order: “8:00” is earlier than “9:00” above it"),
        ("time\n13/01/2024 8:00\n01/14/2024 8:00", "row 3: “01/14/2024 8:00” can't be read day-first"),
        ("time\n30.02.2024 8:00", "row 2: “30.02.2024 8:00” is not a date and time"),
        ("date,wagons\n2024-03-01,5", "row 2: “2024-03-01” has no time of day"),
        ("date,time\n2024-03-01,8.30", "row 2: “8.30” could mean hours and minutes"),
        ("date,time\n,8:00\n2024-03-01,9:00", "row 2: this row has no date"),
        ("time,wagons\n8:00,-2\n9:00,x", "row 3, wagons: “x” is not a whole number"),
        ("time,wagons\n8:00,2\n9:00,", "row 3, wagons: this value is missing"),
        ("time,wagons\n", "the log has no arrivals"),
        ("a,b\n1,2", "no header row has the column time"),
        ("time\n0001-01-01 8:00\n9999-01-01 8:00", "over the limit"),
        (
            workbook([["time", "wagons"], [MARCH[0], MARCH[0]]]),
            "row 2, wagons: Excel has turned this cell into",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "xlsx",
)
def test_a_bad_log(log, message):
    assert message in refusal(log)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"wagons_per_day": 0}, "line 3, wagons_per_day: 0 is too small"),
        ({"wagons_per_day": -450}, "wagons_per_day: -450 is too small"),
        ({"wagons_per_day": math.nan}, "wagons_per_day: “NaN” is not a finite number"),
        ({"wagons_per_day": "inf"}, "wagons_per_day: “inf” is not a finite number"),
        ({"wagons_per_day": None}, "wagons_per_day: give the daily flow here"),
        ({"wagons": 450}, "Give the flow as wagons_per_day"),
        ({"hourly_profile": [0] * 24}, "hourly_profile: every hour's figure is zero"),
        ({"hourly_profile": [1] * 23 + [-1]}, "hourly_profile.23: -1 is too small"),
        ({"hourly_profile": [1, 2]}, "a profile has 24 figures"),
        ({"closed_hours": "00:00-24:00"}, "closed_hours: the day has no open hour"),
        ({"closed_hours": ["6:00-20:00", "19:00-6:00"]}, "closed_hours: the day has no open hour"),
        ({"closed_hours": ["8:00-8:00"]}, "starts and ends at the same time"),
        ({"closed_hours": ["8:00"]}, "a period has a start and an end"),
        ({"closed_hours": "7:00-9:00", "slot_times": ["8:00"]}, "slot_times: 08:00: no train may leave"),
        ({"slot_times": ["0:00", "24:00"]}, "“00:00” is repeated"),
        ({"slot_times": ["8.30"]}, "slot_times.0: “8.30” could mean"),
        ({"min_wagons": 51}, "min_wagons: a train takes 50 wagons at most"),
        ({"slots_per_day": 0}, "slots_per_day: 0 is too small"),
        ({"policy": "rigit"}, "Did you mean “rigid”?"),
        ({"days": 90_000}, "Set days to 55555 or fewer"),
        ({"days": 20_000, "engine": "agents"}, "Set days to 11111 or fewer"),
    ],
)
def test_a_bad_scenario(keys, message):
    assert message in refusal(**keys)


def test_all_faults_come_at_once():
    assert len(refusal(wagons_per_day=0, closed_hours="0-24", slot_per_day=3).splitlines()) == 3

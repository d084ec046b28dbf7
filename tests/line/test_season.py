"""The season's planner. Its plans are run again as plain scenarios, and priced from the public tables."""

import json
from itertools import product

import pytest

from station_abm.core.progress import Stopped
from station_abm.errors import InputError
from station_abm.files.source import Disk, Uploads
from station_abm.report.line.season import season_data, season_sheet, windows_csv
from station_abm.scenario import Draft
from station_abm.studies.line.season.estimates import slowing_s
from station_abm.studies.line.season.listing import adoption
from station_abm.studies.line.season.planning import plan_season
from station_abm.texts import LANGUAGES
from tests.cli.conftest import cli  # noqa: F401
from tests.line.support import FREIGHT, draft_of, run_of, stations, timetable, window
from tests.support import EXAMPLES, audited

LOCAL = {"name": "local", "length_m": 200, "speed_kmh": 100, "priority": 5, "share": 0}
# Day 1 is a Monday.
TRAINS = b"""train,direction,category,time,weekdays
1,down,local,06:10,daily
3,down,local,09:20,Mon-Tue
5,down,local,08:40,Wed-Thu
2,up,local,07:15,Tue
4,up,local,10:05,daily
"""


def season(*works, files=None, season_keys=None, **keys):
    keys = {
        "days": 4,
        "first_date": "2025-06-02",
        "categories": [FREIGHT, LOCAL],
        "traffic": {"down": 12, "up": 12},
        "timetable": "t.csv",
        "season": {"works": list(works), **(season_keys or {})},
        **keys,
    }
    return draft_of(stations(0, 10, 22, 30), files={"t.csv": TRAINS, **(files or {})}, **keys)


def work(name, between="BC", track="down", hours=3, **keys):
    return {"name": name, "between": list(between), "track": track, "hours": hours, **keys}


def starts(plan):
    """The name, the day and the hour of each window."""
    works = plan.prepared.works
    return [(works[slot.work].name, slot.day, slot.start_s % 86_400 / 3600) for slot in plan.chosen.slots]


def cost_of(draft, plain, windows):
    """At the usual prices, for a case in which nothing is diverted."""
    run = audited(draft.changed({"windows": windows}).prepared().run())
    trains = run.tables["trains"].set_index("train")
    is_local = trains.category == "local"
    later_h = (trains.late_s - plain.late_s)[is_local] / 3600
    cost = sum(2000 if hours > 2 else 500 * hours for hours in later_h)
    cost += 100 * (trains.delay_s - plain.delay_s)[~is_local].sum() / 3600
    closed = {
        (closure.section, minute)
        for closure in run.prepared.plan.windows
        for minute in range(round(closure.start_s / 60), round(closure.end_s / 60))
    }
    return cost + 500 * len(closed) / 60


@pytest.mark.parametrize(
    ("first_track", "second_between", "second_track"),
    [("down", "BC", "down"), ("both", "CD", "both"), ("down", "BC", "up")],
)
@pytest.mark.slow
def test_no_plan_of_a_tiny_case_is_cheaper(first_track, second_between, second_track):
    days = {"earliest": 2, "latest": 3}
    draft = season(
        work("first", track=first_track, hours=3, within="06:00-10:00", **days),
        work("second", second_between, second_track, hours=2, within="07:00-10:00", **days),
        days=3,
    )
    firsts = [
        window("BC", first_track, start, 3, days=day) for day in (2, 3) for start in ("6:00", "6:30", "7:00")
    ]
    seconds = [
        window(second_between, second_track, start, 2, days=day)
        for day in (2, 3)
        for start in ("7:00", "7:30", "8:00")
    ]
    plain = draft.prepared().run().tables["trains"].set_index("train")
    costs = [cost_of(draft, plain, list(windows)) for windows in product(firsts, seconds)]
    plan = plan_season(draft)
    assert max(costs) > 1.2 * min(costs)
    assert plan.chosen.cost == pytest.approx(min(costs), rel=1e-6)
    assert cost_of(draft, plain, adoption(plan)["windows"]) == pytest.approx(min(costs), rel=1e-6)


def test_works_share_a_closure_on_the_one_day_that_suits_both():
    long = work("long", hours=6, latest="2025-06-04", within="11:00-19:00")
    short = work("short", hours=2, earliest="2025-06-04", within="17:00-22:00")
    plan = plan_season(season(long, short))
    assert starts(plan) == [("long", 3, 13), ("short", 3, 17)]
    assert (season_data(plan)["closures"], season_data(plan)["closed_h"]) == (1, 6)
    apart = plan_season(season(long, short | {"alone": True}))
    assert (season_data(apart)["closures"], season_data(apart)["closed_h"]) == (2, 8)


def test_a_protected_train_keeps_its_time_whatever_that_costs():
    """The closure stops either train 1 for half an hour, or trains 5 and 4 for longer."""
    closure = work("bridge", "AB", "both", hours=3.5, within="03:10-12:00", weekdays="Wed")
    cheapest = plan_season(season(closure))
    assert [(train.name, train.fate) for train in cheapest.chosen.trains] == [("1/3", "retime")]
    protecting = plan_season(season(closure, season_keys={"protected": "1"}))
    assert protecting.chosen.trains
    assert "1/3" not in [train.name for train in protecting.chosen.trains]
    assert protecting.chosen.cost > cheapest.chosen.cost
    assert "All protected trains keep their times." in season_sheet(protecting).sentences[1]


def test_the_trains_to_change_are_listed_and_a_protected_one_is_not_passed_over():
    closure = work("bridge", "AB", "both", hours=4, within="06:00-10:00", weekdays="Tue")
    keys = {"protected": ["3"], "cancel_min": 180}
    plan = plan_season(season(closure, traffic={}, season_keys=keys))
    trains = {train["train"]: train for train in season_data(plan)["trains"]}
    # Train 1 is held from 06:10 until 10:00, and train 3 from 09:20.
    assert (trains["1/2"]["action"], trains["1/2"]["work"]) == ("cancel", "bridge")
    assert trains["1/2"]["later_min"] == pytest.approx(230, abs=10)
    assert (trains["3/2"]["action"], trains["3/2"]["protected"]) == ("retime", True)
    assert "No plan was found that spares 1 protected train" in season_sheet(plan).sentences[2]


def test_a_diverted_train_is_put_down_to_the_closure_in_its_way():
    closure = work("bridge", "BC", "both", hours=6, within="12:00-18:00", weekdays="Tue")
    plan = plan_season(season(closure, diversion={"wait_h": 1, "per_day": 2}))
    assert [(train["action"], train["work"]) for train in season_data(plan)["trains"]] == [
        ("divert", "bridge")
    ] * 2


def test_windows_with_a_limit_follow_each_other_so_that_it_is_over_sooner():
    plan = plan_season(
        season(work("rails", windows=3, limit_kmh=25, limit_days=3, within="12:00-15:00"), days=10)
    )
    days = [day for _, day, _ in starts(plan)]
    assert days == [days[0], days[0] + 1, days[0] + 2]


def test_the_rule_for_a_limit_agrees_with_a_run():
    limit = {"from_km": 14, "to_km": 16, "speed_kmh": 36, "days": 1}
    run = run_of(speed_limits=[limit], **timetable("1,down,8:00"))
    (category,) = run.prepared.plan.categories
    assert slowing_s(category, 20, 10, 2000) == pytest.approx(run.kpis["delay_train_h"] * 3600, abs=0.5)


def test_a_work_goes_into_a_window_that_the_scenario_has_anyway():
    plan = plan_season(season(work("cable", hours=2), windows=[window(start="14:00", hours=2, days=3)]))
    assert starts(plan) == [("cable", 3, 14)]
    assert (plan.chosen.cost, plan.chosen.closed_s) == (pytest.approx(0, abs=1e-6), 0)


WORKS = """Работа;Перегон;Станция;Пути станции;Путь;Часы;Окон;Не ранее;Допустимые часы;Ограничение
=Рельсы;B – C;;;туда;4;2;03.06.2025;20:00-06:00;25/40
Стрелка;;C;2;обратно;2,5;1;;;
"""


@pytest.fixture(scope="module")
def from_a_table():
    traffic = {"down": 12, "up": 12, "arrivals": "poisson"}
    draft = season(files={"w.csv": WORKS.encode()}, season_keys={"works_table": "w.csv"}, traffic=traffic)
    return draft, plan_season(draft)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", ["p.csv", "p.xlsx"])
def test_a_scenario_reads_the_plan_back_and_loses_the_same_time(from_a_table, language, name):
    draft, plan = from_a_table
    data = windows_csv(plan, language) if name == "p.csv" else season_sheet(plan).xlsx(language)
    run = audited(draft.changed(files={"windows_table": Uploads({name: data}).read(name)}).prepared().run())
    added_h = run.kpis["delay_train_h"] - draft.prepared().run().kpis["delay_train_h"]
    assert added_h == pytest.approx(plan.chosen.lost_s / 3600)
    assert added_h > 0
    assert sorted(each.name for each in run.prepared.windows) == ["=Рельсы", "=Рельсы", "Стрелка"]


def test_each_window_keeps_to_its_days_and_hours(from_a_table):
    _, plan = from_a_table
    rails = [(day, hour) for name, day, hour in starts(plan) if name == "=Рельсы"]
    assert len({day for day, _ in rails}) == 2
    assert all(day >= 2 and (hour >= 20 or hour <= 2) for day, hour in rails)


@pytest.mark.parametrize(
    ("works", "keys", "message"),
    [
        ([], {}, "season: no work is listed"),
        ([work("a", hours=6, within="22:00-02:00")], {}, "season.works.0: a window of 6 h doesn't fit"),
        (
            [work("a", windows=3, weekdays="Mon, Wed")],
            {},
            "needs 3 windows, and its days within the run leave room for 2",
        ),
        ([work("a", earliest="2026-01-01")], {}, "leave room for 0"),
        ([work("a", earliest=3, latest=2)], {}, "season.works.0.latest: “3 – 2” ends before it starts"),
        (
            [work("a", latest="04/06/2025")],
            {},
            "season.works.0.latest: the date in “04/06/2025” is ambiguous",
        ),
        ([work("a")], {"season_keys": {"protected": "locl"}}, "Did you mean “local”?"),
        ([work("a")], {"traffic": {"down": "saturated"}}, "at saturation"),
        ([work("a")], {"days": 500}, "a season has up to 400 days"),
    ],
)
def test_a_season_that_can_t_be_planned_says_why(works, keys, message):
    with pytest.raises(InputError) as raised:
        plan_season(season(*works, **keys))
    assert message in str(raised.value)


def test_planning_can_be_stopped():
    with pytest.raises(Stopped):
        plan_season(season(work("a")), on_progress=lambda share: False)


def test_the_command(tmp_path, cli):  # noqa: F811
    for file in season(days=2, first_date=None, timetable=None).all_files():
        (tmp_path / file.name).write_bytes(file.data)
    (tmp_path / "w.csv").write_text("work,section,track,hours,hours allowed\nRails,A-B,up,3,10:00-13:00\n")
    options = "--works", tmp_path / "w.csv", "--windows-out", tmp_path / "p.csv", "--out", tmp_path / "p.html"
    status, printed, _ = cli("line", "season", tmp_path / "s.yaml", *options, "--json")
    assert status == 0
    assert json.loads(printed)["windows"][0]["start"] == "10:00"
    assert "10:00,3.0,Rails,A,B,up track" in (tmp_path / "p.csv").read_text("utf-8")
    assert "Week from" in (tmp_path / "p.html").read_text("utf-8")


def test_the_shipped_season_has_its_works_and_passenger_trains():
    prepared = Draft.read(Disk(EXAMPLES).read("port-line/season.yaml")).prepared()
    assert (prepared.plan.days, len(prepared.works), prepared.warnings) == (90, 24, [])
    assert {train.category.name for train in prepared.plan.timetable} == {"local", "express"}

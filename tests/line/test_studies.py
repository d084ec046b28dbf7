import csv
import json
from itertools import pairwise
from pathlib import Path

import pytest
from pytest import approx

from station_abm.core.progress import Stopped
from station_abm.errors import InputError
from station_abm.files.source import Disk
from station_abm.line.results import p_required
from station_abm.scenario import Draft
from station_abm.studies.line.capacity import capacity
from station_abm.studies.line.mix import mix
from station_abm.studies.line.planner import plan_windows, saved_share
from station_abm.studies.line.stops import bottleneck, station_stops, without_windows
from tests.cli.conftest import cli  # noqa: F401
from tests.line.support import FREIGHT, draft_of, stations, window
from tests.support import EXAMPLES, audited

STAND_IN = EXAMPLES / "port-line/windows.yaml"
BRANCH = EXAMPLES / "port-line/branch.yaml"


def test_p_follows_from_the_published_n_and_sigma():
    rows = list(csv.DictReader((Path(__file__).parent / "published_capacity.csv").read_text().splitlines()))
    found = [p_required(*(float(row[key]) for key in ("trains_per_day", "sd", "required"))) for row in rows]
    assert [round(p, 2) for p in found] == [float(row["probability"]) for row in rows]
    assert len(rows) == 10


@pytest.mark.slow
def test_the_stand_in_has_the_published_dimensions_and_says_what_it_is():
    prepared = Draft.read(Disk().read(STAND_IN)).changed({"days": 3}).prepared()
    listed = prepared.plan.stations
    sections_m = [second.at_m - first.at_m for first, second in pairwise(listed)]
    assert (sum(sections_m), min(sections_m), max(sections_m)) == approx((174_700, 1600, 14_600))
    assert sorted(bool(each.stop_s) for each in listed[1:-1]) == [False] * 18 + [True]
    assert "stand-in" in prepared.name
    usual, longer = (
        station_stops(run.record)[10] for run in (without_windows(prepared), audited(prepared.run()))
    )
    assert longer.mean_h > 1.3 * usual.mean_h


@pytest.mark.slow
def test_the_stand_ins_table_has_the_published_shape():
    draft = Draft.read(Disk().read(STAND_IN)).changed({"traffic.down": "saturated", "days": 5})
    closed, free = (
        [
            draft.changed({"occupation_h": h, **keys}).prepared().run().kpis["down_per_day"]
            for h in (2, 4, 6, 10)
        ]
        for keys in ({}, {"windows": []})
    )
    assert all(first > second for row in (closed, free) for first, second in pairwise(row))
    assert all(less < more for less, more in zip(closed, free, strict=True))
    assert [sum(n > 72 for n in row) for row in (closed, free)] == [1, 2], "critical: 2 h and 4 h"


@pytest.mark.slow
def test_the_critical_occupation_agrees_with_hand_calculation():
    """Six tracks give 48 trains a day while each is taken for 3 h, of which 275 s are the approach."""
    listed = stations(0, 10, 14, C={"tracks": 6, "occupation_h": 1})
    study = capacity(draft_of(listed, required_per_day=48, days=6, windows=[window(track="both")]), [2, 4])
    assert study.critical_h[False] == approx(3 - 275 / 3600, abs=0.11)
    assert study.critical_h[True] < study.critical_h[False]
    assert [row.probability for row in study.table if not row.windows] == approx([1, 0], abs=0.01)
    assert study.own.is_sure


def test_a_line_that_is_too_weak_has_no_critical_occupation():
    assert capacity(draft_of(stations(0, 40, tracks=1), required_per_day=72), [2]).critical_h == {False: None}


def test_the_bottleneck_and_the_part_worth_modelling():
    listed = stations(0, 10, 20, 30, 40, B={"stop_min": 5}, D={"stop_min": 30})
    found = bottleneck(draft_of(listed, traffic={"down": 24}, windows=[window(track="both")]).prepared())
    assert (found.station, found.part) == ("D", ("B", "E"))
    assert found.stations[3][2:] == approx((0.5, 0.5, 23.5, 72 - 36_000 / 525), abs=1e-3)
    assert bottleneck(draft_of(traffic={"down": 24}).prepared()).station is None


@pytest.mark.slow
def test_mixed_trains_beside_the_formula():
    kinds = [FREIGHT | {"share": 0.6}, FREIGHT | {"name": "slow", "speed_kmh": 36}]
    fast, slow, mixed = mix(draft_of(stations(0, 40, tracks=20), categories=kinds).prepared())
    assert fast.formula["down"] == mixed.formula["up"] == approx(1440 / (0.06 * 6800 / 72))
    assert fast.simulated["up"] == approx(86_400 / 288, abs=1)
    assert slow.simulated["down"] < mixed.simulated["down"] < fast.simulated["down"]


def test_with_no_trains_the_longest_window_costs_least():
    """20 h of work take four windows of 8 h, which lose 2 h each, or one of 22 h. Combining saves 4 h."""
    works = {
        "between": ["B", "C"],
        "work_h": 20,
        "lengths_h": [8, 24],
        "window_hour_cost": 1,
        "signals_cost": 0.5,
    }
    plan = plan_windows(draft_of(stations(0, 20, 40, tracks=1), works=works), replications=1)
    costs = {(o.length_h, o.is_combined): cost for o, (cost,), *_ in plan.ranked if o.measures == "none"}
    assert costs == approx({(24, True): 18, (24, False): 22, (8, True): 22, (8, False): 28})
    assert plan.best.cost.mean == 18


@pytest.mark.slow
def test_the_planner_finds_the_quiet_hours():
    """Trains run from 06:00 to 18:00, so only a window from 21:00 or 18:00 stops none."""
    rows = "".join(f"{h},down,{h}:00\n" for h in range(6, 18))
    works = {"between": ["B", "C"], "track": "both", "work_h": 6, "lengths_h": 8, "combined_share": 0}
    draft = draft_of(
        works=works, timetable="t.csv", files={"t.csv": f"train,direction,time\n{rows}".encode()}
    )
    plan = plan_windows(draft, replications=2)
    assert plan.best.option.start_s / 3600 in (18, 21)
    assert plan.best.lost_train_h == 0 < plan.ranked[0].lost_train_h
    assert audited(draft.changed(plan.best.option.changes()).prepared().run()).kpis["delay_train_h"] == 0


@pytest.mark.parametrize(("km", "windows"), [(3, 2), (12, 23)])
def test_combined_works_save_the_published_windows(km, windows):
    works = draft_of(works={"track_km": km, "work_h": 300}).settings.works
    assert saved_share(works) * 300 / (8 - 2) == approx(windows)


@pytest.mark.parametrize(
    ("works", "message"),
    [
        ({}, "works.between: this value is missing"),
        ({"between": ["A", "B"], "setup_h": 8}, "no time for work"),
    ],
)
def test_the_planner_needs_a_place_and_time_to_work(works, message):
    with pytest.raises(InputError, match=message):
        plan_windows(draft_of(works=works))


def test_a_study_can_be_stopped():
    with pytest.raises(Stopped):
        capacity(draft_of(required_per_day=72), on_progress=lambda share: share < 0.1)


@pytest.mark.parametrize(
    ("study", "key"), [("bottleneck", "station"), ("capacity", "table"), ("mix", "rows"), ("windows", "best")]
)
@pytest.mark.slow
def test_the_commands(cli, tmp_path, study, key):  # noqa: F811
    sets = ["--set", "required_per_day=20", "--set", "works={work_h: 6, lengths_h: 8, combined_share: 0}"]
    sets += {"capacity": ["--occupation-h", "6"], "windows": ["--replications", "1"]}.get(study, [])
    status, output, errors = cli(
        "line", study, BRANCH, *sets, "--json", "--out", "s.html", "--language", "uk"
    )
    (warning,) = json.loads(output)["warnings"]
    assert "these trains fit no track at Marsh" in warning
    assert errors.startswith("Попередження: ")
    assert (status, bool(json.loads(output)[key])) == (0, True)
    assert 'lang="uk"' in (tmp_path / "s.html").read_text("utf-8")


def test_run_writes_the_tables_and_the_report(cli, tmp_path):  # noqa: F811
    status, output, _ = cli("run", BRANCH, "--json", "--audit", "--out", "out")
    assert (status, json.loads(output)["audit"]) == (0, [])
    header = (tmp_path / "out/sections.csv").read_text("utf-8-sig").splitlines()[0]
    assert header == "train,category,direction,from,to,track,enter_s,leave_s"
    assert "showStandalone(LinePlayer)" in (tmp_path / "out/report.html").read_text("utf-8")
    assert cli("line", "mix", "sort.yaml")[0] == 2

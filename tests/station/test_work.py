from statistics import fmean, stdev

import pytest
from numpy.random import default_rng

import station_abm
from station_abm.station.agents.fronts import CargoFront
from station_abm.station.agents.shunter import Shunter
from station_abm.station.inputs.settings import Duration
from station_abm.yard.wagons import Cut
from tests.station.support import PORT, SMALL, TRACKS, day, ladder, port, prepared, sound
from tests.support import EXAMPLES, command, error_of, real_yard

TWO = [{"name": "A", "track": "L"}, {"name": "B", "track": "L2"}]


def half_run_s(length_m, wagons):
    return (0.76 + 0.13 * wagons) * 15 / 2 + 3.6 * length_m / 15


def test_one_train_by_hand():
    """Posts of R, D, S and L: 52, 94.5, 137 and 137 m from the first points. Turnouts are 42.5 m apart."""
    run = day(
        ladder({"R": 200, "D": 200, "S": 200, "L": 30}),
        receiving_tracks="R",
        fronts=[],
        arrivals={"at": "01:00", "wagons": 5, "mix": "North"},
        departures=[{"name": "North", "tracks": "S", "train_wagons": 5}],
        arrival_inspection=10,
        departure_inspection={"minutes": 2, "per_wagon_min": 0.6},
        timing={"speed_kmh": 15, "operations": "none"},
    )
    t = half_run_s
    expected_s = {
        "arrival": t(52 + 34 + 70, 5) + t(52 + 34, 0) + 600,
        "shunting": (t(137 + 17, 0) + t(86, 0) + t(156, 5) + t(137 + 70, 5))
        + (t(94.5 + 70, 5) + t(52 + 70, 5)),
        "accumulation": 0,  # the locomotive is still at the wagons, and goes on to its next job
        "departure": 300 + t(94.5, 0) + t(94.5 + 70, 5),
    }
    assert {stage: 3600 * run.kpis[f"dwell_{stage}_h"] for stage in expected_s} == pytest.approx(
        expected_s, abs=0.01
    )
    assert 3600 * run.kpis["dwell_h"] == pytest.approx(sum(expected_s.values()), abs=0.01)
    assert run.kpis["wagon_h"] == pytest.approx(5 * sum(expected_s.values()) / 3600)
    assert [len(run.positions(t)) for t in (0, 3601, 80_000)] == [1, 7, 1]
    assert {kind: len(agents) for kind, agents in run.model.agents_by_type.items() if agents}.keys() == {
        Shunter,
        type(run.station.dispatcher),
    }, "what has left is no agent any more"


@pytest.mark.slow
def test_the_port_station_is_steady():
    run = port(days=4)
    assert len(run.plan.layout.tracks) >= 14
    assert (len(run.model.agents_by_type[Shunter]), len(run.model.agents_by_type[CargoFront])) == (2, 2)
    assert run.kpis["wagons_out"] / 4 == pytest.approx(450, rel=0.08)
    assert (run.kpis["trains_outside"], run.warnings) == (0, [])
    assert run.kpis["wagon_h"] == pytest.approx(
        run.kpis["dwell_h"] * run.kpis["wagons_out"], rel=0.1
    )  # Little
    assert sum(len(cut.wagons) for cut in run.model.agents_by_type[Cut]) == run.kpis["wagons_on_hand"]
    wagons = run.tables["wagons"].dropna()
    assert (wagons.front_s > 0).tolist() == wagons.destination.isin(["Coal", "Grain"]).tolist()


@pytest.mark.slow
def test_at_three_times_the_traffic_trains_queue_and_the_work_goes_on():
    run = port(days=2, **{"arrivals.0.trains_per_day": 27})
    assert run.kpis["trains_outside"] >= 10
    assert "overloaded" in run.warnings[-1]
    assert run.details()["bottleneck"]["kind"] == "front"
    left = run.tables["hours"].left
    assert left[48] - left[36] >= 200


def test_a_train_goes_before_a_locomotive_that_asked_first():
    """A sets out at once, B asks for the same throat at once, and the train a second later."""
    run = day(
        ladder({track: TRACKS[track] for track in ("S1", "S2", "D", "F", "R1", "R2", "L", "L2")}),
        locomotives=TWO,
        standing={"S1": 2, "S2": 8},
        policy="first-come",
        arrivals={"at": "00:00:01", "wagons": 2, "mix": "North"},
    )
    waits = [wait for wait in run.trace.waits if wait.kind == "route"]
    assert [(wait.place, wait.start_s) for wait in waits[:2]] == [("B", 0), ("№ 2001", 1)]
    assert list(dict.fromkeys(lock.locomotive for lock in run.trace.locks))[:3] == ["A", "№ 2001", "B"]


def test_a_train_comes_in_between_two_steps_of_a_job():
    run = day(arrivals=[{"at": ["01:00", "01:40"], "wagons": 8, "groups": 8, "mix": ["Mill", "North"]}])
    sort, second = run.trace.jobs[1], run.results.arrivals[1]
    assert sort.kind == "sort"
    assert sort.start_s < second.ready_s <= second.moved_s < sort.end_s


def test_variants_see_the_same_trains_and_a_seed_the_same_run():
    one, two, again, other = day(), day(locomotives=TWO, policy="first-come"), day(), day(seed=1)
    trains = [run.tables["wagons"].destination.tolist() for run in (one, two, other)]
    assert trains[0] == trains[1] != trains[2]
    assert one.tables["half_runs"].equals(again.tables["half_runs"])


@pytest.mark.slow
def test_results_do_not_depend_on_the_hash_seed():
    first, second = (command("run", PORT, "--set=days=0.6", "--json", PYTHONHASHSEED=n).stdout for n in "12")
    assert first == second != ""


@pytest.mark.slow
def test_priority_sends_more_trains_on_time_than_first_come():
    one = [{"name": "TEM2", "track": "L1"}]
    by_priority, first_come = (
        port(days=2, locomotives=one, policy=p).kpis for p in ("priority", "first-come")
    )
    assert by_priority["late_train_h"] < first_come["late_train_h"] / 2
    assert by_priority["on_time"] > first_come["on_time"]


def test_a_policy_of_ones_own():
    class Farthest(station_abm.StationPolicy):
        def track(self, tracks, view):
            return tracks[-1]

    trains = port(days=0.3, policy=Farthest).tables["trains"]
    assert trains[trains.direction == "in"].track.iloc[0] == "3"
    assert "the policy answered “9”" in error_of(prepared().run, lambda decision: "9")


def test_a_rigid_timetable_and_closed_hours_are_kept():
    rigid = {"name": "North", "tracks": "S2", "train_wagons": 12, "policy": "rigid", "slots_per_day": 6}
    trains = day(ladder(TRACKS | {"D": 250}), departures=[rigid]).tables["trains"].dropna()
    left_h = trains[trains.direction == "out"].moved_s / 3600
    assert len(left_h) >= 4
    assert ((left_h + 1e-6) % 4 < 0.2).all()
    closed = SMALL["departures"][0] | {"closed_hours": "06:00-18:00"}
    trains = day(departures=[closed]).tables["trains"].dropna()
    assert not trains[trains.direction == "out"].moved_s.between(6.2 * 3600, 18 * 3600 - 1).any()
    assert "unstable" in prepared(departures=[rigid | {"slots_per_day": 4, "train_wagons": 10}]).warnings[0]


def test_crews_and_shifts_limit_the_work():
    together = [{"at": ["01:00", "01:00"], "wagons": 4, "mix": "North"}]
    for crews, overlaps in (1, False), (2, True):
        first, second = (
            w
            for w in day(arrivals=together, inspection_crews=crews).trace.work
            if w.subject[0] == "2" and w.kind == "inspection"
        )
        assert (second.start_s < first.end_s) == overlaps
    run = day(shift_changes=["00:10-03:00", "08:00-12:00"])
    starts_h = [w.start_s / 3600 for w in run.trace.work if w.kind not in ("arrive", "depart")]
    assert min(starts_h) == 3
    assert not [hour for hour in starts_h if 8 <= hour < 12]


def test_a_closed_track_is_not_given_and_a_failed_turnout_holds_trains():
    run = day(disruptions=[{"track": "R1", "hours": 10}, {"turnout": "t0", "start": "12:00", "hours": 2}])
    trains = run.results.arrivals
    assert [train.track for train in trains[:3]] == ["R2"] * 3
    assert (trains[3].due_s, trains[3].moved_s) == (12.4 * 3600, pytest.approx(14 * 3600, abs=900))
    assert run.kpis["trains_held"] == 1


def test_a_locomotive_out_of_service_and_a_late_train():
    run = day(locomotives=TWO, disruptions=[{"locomotive": "A", "hours": 24}, {"train": 2003, "hours": 1.5}])
    assert run.tables["locomotives"].jobs.tolist()[0] == 0 < run.kpis["wagons_out"]
    late = run.results.arrivals[1]
    assert (late.name, late.ready_s - late.due_s) == ("2003", pytest.approx(5400))


DAILY = {"t.csv": "train,time,wagons,destination\n7,01:00,4,North"}


@pytest.mark.parametrize("named", [{"train": 7, "day": 2}, {"train": "7/2"}])
def test_a_daily_train_is_late_only_on_the_day_named(named):
    run = day(files=DAILY, arrivals={"timetable": "t.csv"}, days=3, disruptions=[named | {"hours": 2}])
    assert [train.ready_s / 3600 for train in run.results.arrivals] == [1, 27, 49]
    assert not run.warnings


def test_keys_of_random_trains_beside_a_train_list_are_warned_of():
    (warning,) = prepared(files=DAILY, arrivals={"timetable": "t.csv", "spread_min": 30}).warnings
    assert "spread_min" in warning and "no effect" in warning


def test_a_train_that_two_lists_bring_is_warned_of_once():
    lists = [{"timetable": "t.csv"}, {"timetable": "u.csv"}]
    (warning,) = prepared(files=DAILY | {"u.csv": DAILY["t.csv"]}, arrivals=lists, days=3).warnings
    assert warning.startswith("u.csv") and "“7” is repeated; it is first in t.csv" in warning


def test_a_misspelt_category_is_warned_of():
    (warning,) = prepared(categories={"arival": {"operations": {"name": "check", "minutes": 5}}}).warnings
    assert "no train is of this category" in warning and "“arrival”" in warning


def test_the_track_of_a_departure_takes_no_block_of_another():
    ready = prepared(
        ladder(TRACKS | {"S3": 200}),
        arrivals={"trains_per_day": 2, "wagons": 8, "mix": ["A", "B"]},
        fronts=[],
        blocks=[{"name": "A", "tracks": "S1"}, {"name": "B", "tracks": "S2"}],
        departures=[
            {"name": "North", "blocks": "A", "tracks": "S3", "train_wagons": 8},
            {"name": "South", "blocks": "B", "train_wagons": 8},
        ],
    )
    assert ready.admission.routing.plan.sorting == {"A": ["S1", "S3"], "B": ["S2"]}


def test_a_wagon_without_a_position_stays_behind_the_row_above():
    table = "train,time,wagon,position,destination\n7,1:00,b,2,North\n7,1:00,c,,North\n7,1:00,a,1,North"
    run = day(files={"t.csv": table}, arrivals={"timetable": "t.csv"})
    assert run.results.arrivals[0].consist == ("a", "b", "c")


def test_a_timetable_as_excel_saves_it():
    table = "Расписание\nПоезд;Прибытие;Назначение;Вагонов;Сутки\n"
    table += "007;1:30;Mill;3;\n007;1:30;North;2;\n9;5:00;North;4;2"
    run = day(files={"t.csv": table.encode("cp1251")}, arrivals={"timetable": "t.csv"}, days=2)
    assert [(t.name, t.due_s / 3600, t.wagons) for t in run.results.arrivals] == [
        ("007", 1.5, 5),
        ("007/2", 25.5, 5),
        ("9/2", 29, 4),
    ]


def test_random_durations_have_their_mean_and_spread():
    chance, duration = default_rng(1), Duration(minutes=10, per_wagon_min=2, cv=0.25)
    draws = [duration.draw_s(10, chance) / 60 for _ in range(4000)]
    assert (fmean(draws), stdev(draws)) == pytest.approx((30, 7.5), rel=0.03)


def test_a_window_delays_arrivals_and_a_full_station_holds_the_line():
    line = {
        "kind": "line",
        "layout": "line.yaml",
        "categories": [{"name": "goods", "length_m": 150, "speed_kmh": 60}],
        "traffic": {"down": 6},
    }
    stations = {"stations": [{"name": "A", "km": 0}, {"name": "B", "km": 10}, {"name": "End", "km": 20}]}
    arrivals = [{"from_line": 1, "wagons": 8, "mix": "North"}]

    def joined(more=None, **keys):
        return day(
            files={"l.yaml": line | (more or {}), "line.yaml": stations},
            line="l.yaml",
            arrivals=arrivals,
            **keys,
        )

    free = joined()
    assert free.kpis["trains_in"] == 6
    assert free.kpis["line_delay_port_h"] < 0.5
    assert free.kpis["line_trains_offered"] == 6 + free.kpis["trains_out"]
    shut = joined({"windows": [{"between": ["A", "B"], "track": "both", "start": "00:00", "hours": 6}]})
    assert free.results.arrivals[0].ready_s < 5 * 3600 < 6 * 3600 < shut.results.arrivals[0].ready_s
    full = joined(disruptions=[{"locomotive": "A", "hours": 24}])
    assert full.kpis["trains_in"] == 2
    assert full.kpis["line_delay_port_h"] > 10


def test_the_shipped_station_runs_with_the_port_line():
    run = sound(station_abm.simulate(EXAMPLES / "port-station/with-line.yaml", overrides={"days": 1}))
    assert run.kpis["trains_in"] >= 6
    assert run.kpis["line_delay_window_h"] > 0


def test_a_day_in_haldensleben():
    run = day(
        real_yard("haldensleben.overpass.json").read_bytes(),
        lead="3a",
        entrance="3a",
        shunting_limits_m={"3a": 400},
        receiving_tracks="3",
        departure_tracks="4",
        locomotives=[{"name": "V90", "track": "7"}],
        arrivals={"trains_per_day": 6, "wagons": 20, "mix": ["Mill", "North"]},
        fronts=[{"name": "Mill", "track": "6", "tracks": "9", "then": "North"}],
        departures=[{"name": "North", "tracks": "5", "train_wagons": 20}],
    )
    assert (run.kpis["trains_in"], run.kpis["trains_outside"]) == (6, 0)
    assert run.kpis["wagons_out"] >= 80

"""Turnouts by frog number, and the limit on their branches."""

import math

import pytest

import station_abm
from station_abm import norms
from station_abm.track.editing import edited
from station_abm.track.exports import as_dxf, as_geojson
from station_abm.track.summary import summary
from station_abm.track.writing import as_yaml
from tests.support import (
    EXAMPLES,
    audited,
    convert_layout,
    error_of,
    file,
    layout_of,
    loop,
    prepared,
    short_form,
    shunt,
)
from tests.track.drawings import design
from tests.track.test_editing import DRAWN_LOOP

ONE_IN_SIX_M = 20.54
ONE_IN_NINE_M = 31.039
ONE_IN_ELEVEN_M = 33.367


def limits(layout):
    """The turnouts' limits on each rail that has any, to the millimetre."""
    found = {}
    for name, rail in layout.rails.items():
        for from_m, to_m, speed_kmh in sorted(rail.branch_limits):
            found.setdefault(name, []).append((round(from_m, 3), round(to_m, 3), speed_kmh))
    return found


def fork(common=None, **own):
    """Turnout 1 behind the lead L, with track S on its straight leg and B on its branch."""
    tracks = [
        {"name": "L", "B": "1.toe", "length_m": 900},
        {"name": "S", "A": "1.straight", "length_m": 900},
        {"name": "B", "A": "1.branch", "length_m": 900},
    ]
    return {"lead": "L", "turnout": common, "turnouts": [{"name": 1, **own}], "tracks": tracks}


@pytest.mark.parametrize(
    ("common", "own", "post_m", "expected"),
    [
        ({}, {}, 52, {}),
        ({"frog": "1/9"}, {}, 52.227, {"B": [(0, ONE_IN_NINE_M, 40)]}),
        ({}, {"frog": 11}, 59.263, {"B": [(0, ONE_IN_ELEVEN_M, 40)]}),
        ({"frog": "1:6"}, {}, 34.88, {"S": [(0, ONE_IN_SIX_M, 25)], "B": [(0, ONE_IN_SIX_M, 25)]}),
        ({"frog": "1/9", "a0": 20}, {"b0": 16}, 57, {"B": [(0, 36, 40)]}),
        ({"frog": "1/9", "a0": None}, {"frog": None}, 52.227, {"B": [(0, ONE_IN_NINE_M, 40)]}),
        (
            {"frog": "1/6", "a0": 9, "branch_kmh": 9},
            {"frog": "1/11"},
            59.263,
            {"B": [(0, ONE_IN_ELEVEN_M, 40)]},
        ),
        ({"frog": "1/6"}, {"frog": "1/9", "a0": 15, "branch_kmh": 50}, 52, {"B": [(0, 30.812, 50)]}),
        ({"frog": "1/6", "branch_kmh": 15}, {}, 34.88, {"S": [(0, 20.54, 15)], "B": [(0, 20.54, 15)]}),
        ({"branch_kmh": 20}, {}, 52, {"B": [(0, 30, 20)]}),
        ({"branch_kmh": 20}, {"branch_kmh": 10}, 52, {"B": [(0, 30, 10)]}),
    ],
)
def test_a_turnouts_own_keys_and_frog_beat_the_layouts(common, own, post_m, expected):
    layout = layout_of(fork(common, **own))
    assert summary(layout)["tracks"][0]["post_m"] == pytest.approx(post_m)
    assert limits(layout) == expected
    assert layout.warnings == []


def test_a_bad_frog_or_limit_is_refused_at_its_place():
    assert "turnouts.0.frog: “1/18” is not a choice" in error_of(layout_of, fork(frog="1/18"))
    assert "turnout.frog:" in error_of(layout_of, fork({"frog": [1, 9]}))
    assert "turnout.branch_kmh: 0 is too small" in error_of(layout_of, fork({"branch_kmh": 0}))


def test_a_limit_is_measured_from_the_end_that_meets_the_turnout():
    assert limits(layout_of(loop() | {"turnout": {"branch_kmh": 20}})) == {"2": [(0, 30, 20), (374, 404, 20)]}
    drawn = layout_of(DRAWN_LOOP | {"turnout": {"frog": "1/9"}})
    length_m = 510 + 2 * math.hypot(45, 5)
    far = round(length_m - ONE_IN_NINE_M, 3), round(length_m, 3), 40
    assert limits(drawn) == {"3": [(0, ONE_IN_NINE_M, 40), far]}


def test_a_limit_goes_on_past_a_short_rail_until_another_route_joins():
    layout = fork(frog="1/9")
    layout["turnouts"].append({"name": 3})
    layout["tracks"][2]["A"] = "3.straight"
    layout["tracks"].append({"name": "C", "A": "3.branch", "length_m": 900})
    layout["links"] = [{"name": "link", "A": "1.branch", "B": "3.toe", "length_m": 20}]
    rest = [(0, 11.039, 40)]
    assert limits(layout_of(layout)) == {"link": [(0, 20, 40)], "B": rest, "C": rest}
    layout["tracks"][2]["A"] = "3.toe"
    layout["tracks"][3] = {"name": "C", "B": "3.straight", "length_m": 900}
    layout["links"][0]["B"] = "3.branch"
    assert limits(layout_of(layout)) == {"link": [(0, 20, 40)]}


@pytest.mark.parametrize(("frog", "limit"), [("1/9", (0, ONE_IN_NINE_M, 40)), ("1/6", (0, ONE_IN_SIX_M, 25))])
def test_the_middle_leg_of_a_three_way_is_free(frog, limit):
    layout = fork(kind="three-way", frog=frog)
    layout["tracks"].append({"name": "C", "A": "1.branch2", "length_m": 900})
    assert limits(layout_of(layout)) == {"B": [limit], "C": [limit]}


@pytest.mark.parametrize(
    ("kind", "speeds_kmh"),
    [
        ("diamond", {"a1-b1": 60, "a2-b2": 60}),
        ("single-slip", {"a1-b1": 60, "a1-b2": 40, "a2-b2": 40}),
        ("double-slip", {"a1-b1": 60, "a1-b2": 40, "a2-b1": 40, "a2-b2": 40}),
    ],
)
def test_every_curve_of_a_slip_is_limited_and_its_first_path_is_free(kind, speeds_kmh):
    tracks = [{"name": port, "B": f"x.{port}", "length_m": 300} for port in ("a1", "a2")]
    tracks += [{"name": port, "A": f"x.{port}", "length_m": 300} for port in ("b1", "b2")]
    layout = {"turnout": {"frog": "1/9"}, "turnouts": [{"name": "x", "kind": kind}], "tracks": tracks}
    for path, speed_kmh in speeds_kmh.items():
        start, end = path.split("-")
        run = shunt({}, f"go {end}", layout, {"A": start}, timing={})
        assert list(run.tables["half_runs"].speed_kmh) == [speed_kmh]
    if kind != "diamond":
        assert limits(layout_of(layout))["b2"] == [(0, 15.812, 40)]


def approach(track, frog):
    """A light locomotive's run from 500 m before the points up to a wagon 500 m past its post."""
    layout = fork(frog=frog)
    layout["turnouts"].append({"name": "j", "kind": "joint"})
    layout["tracks"][0]["B"] = "j.a"
    layout["links"] = [{"A": "j.b", "B": "1.toe", "length_m": 500}]
    wagons = f"wagon,track,destination,at_m\nw,{track},N,500"
    run = shunt(wagons, f"pull {track} 1", layout, {"A": "L"}, timing={"operations": "none"})
    (half_run,) = run.tables["half_runs"].itertuples()
    return half_run


@pytest.mark.parametrize(
    ("track", "frog", "post_m", "turnout_m", "slow_kmh"),
    [
        ("B", "1/9", 52.227, ONE_IN_NINE_M, 40),
        ("B", "1/11", 59.263, ONE_IN_ELEVEN_M, 40),
        ("B", "1/6", 34.88, ONE_IN_SIX_M, 25),
        ("S", "1/6", 34.88, ONE_IN_SIX_M, 25),
    ],
)
def test_the_time_through_a_branch_by_hand(track, frog, post_m, turnout_m, slow_kmh):
    """It runs at 60 km/h, but at the limit from the points until its 17 m have left the crossing."""
    rate_ms2 = 2 / (3.6 * 0.76)
    fast_ms = 60 / 3.6
    slow_ms = slow_kmh / 3.6
    slow_m = turnout_m + 17
    slow_s = slow_m / slow_ms
    lost_s = (fast_ms**2 + (fast_ms - slow_ms) ** 2) / (rate_ms2 * fast_ms)  # each change of speed, twice
    fast_s = (post_m + 1000 - slow_m) / fast_ms + lost_s
    half_run = approach(track, frog)
    assert half_run.end_s - half_run.start_s == pytest.approx(slow_s + fast_s, abs=1e-5)
    assert half_run.speed_kmh == slow_kmh


def test_a_run_out_of_a_branch_brakes_for_it():
    """Back to the lead at 60 km/h, and at 15 from the crossing until its 17 m have left the points."""
    rate_ms2 = 2 / (3.6 * 0.76)
    fast_ms = 60 / 3.6
    slow_ms = 15 / 3.6
    wagons = "wagon,track,destination,at_m\nw,B,N,500"
    plan = "pull B 1; set B 1 at=500; go L"
    run = shunt(wagons, plan, fork(frog="1/9", branch_kmh=15), {"A": "L"}, timing={"operations": "none"})
    slow_m = ONE_IN_NINE_M + 17
    lost_s = (fast_ms**2 + (fast_ms - slow_ms) ** 2) / (2 * rate_ms2 * fast_ms) + slow_ms / (2 * rate_ms2)
    expected_s = (552.227 - slow_m) / fast_ms + slow_m / slow_ms + lost_s
    assert run.trace.movements[-1].duration_s == pytest.approx(expected_s)


def test_the_straight_leg_takes_exactly_the_norms_time():
    half_run = approach("S", "1/9")
    assert half_run.end_s == pytest.approx(norms.half_run_s(1052.227, 0, 60), abs=1e-5)
    assert half_run.speed_kmh == 60


def best(turnout, timing):
    layout = short_form("ladder", turnout=turnout)
    keys = {"goal": {"2": ["N"], "4": ["S"]}, "timing": timing, "method": "best", "effort": 10}
    return prepared({"1": "NSN"}, layout=layout, **keys)


@pytest.mark.parametrize("model", ["kinematic", "official"])
def test_best_proves_nothing_that_a_branch_limit_could_make_false(model):
    timing = {"operations": "none", "model": model}
    free = best({}, timing).planned
    limited = audited(best({"branch_kmh": 5}, timing).run()).kpis
    assert free.is_proven and not limited["proven"]
    assert limited["lower_bound_s"] < limited["time_s"]
    assert free.time_s < limited["time_s"]


def test_a_limit_that_no_consist_reaches_changes_nothing():
    timing = {"operations": "none", "speed_kmh": 15}
    kpis = audited(best({"branch_kmh": 15}, timing).run()).kpis
    assert kpis == best({}, timing).run().kpis
    assert kpis["proven"] == 1


def test_a_station_keeps_to_the_limits(tmp_path):
    text = (EXAMPLES / "port-station/port-station.yaml").read_text(encoding="utf-8")
    (tmp_path / "slow.yaml").write_text(text + "turnout: {branch_kmh: 10}\n", encoding="utf-8")
    overrides = {"days": 0.3, "layout": str(tmp_path / "slow.yaml")}
    run = audited(station_abm.simulate(EXAMPLES / "port-station/day.yaml", overrides=overrides))
    assert any(movement.speed_kmh == 10 and movement.limits for movement in run.trace.movements)


@pytest.mark.parametrize(
    "layout", [short_form(turnout={"frog": "1/6"}), fork({"frog": 9, "a0": 15}, frog=11)]
)
def test_import_saves_the_frog_and_not_what_it_fills_in(layout):
    saved = convert_layout(file(layout, "typed.yaml"))[0].decode()
    assert "frog:" in saved and "b0" not in saved and "branch_kmh" not in saved
    assert limits(layout_of(saved)) == limits(layout_of(layout)) != {}


@pytest.mark.parametrize("export", [as_dxf, as_geojson])
def test_a_drawing_carries_the_limits(export):
    turnouts = [{"name": 1, "frog": "1/6"}, {"name": 2, "branch_kmh": 20, "a0": 12}]
    before = design(DRAWN_LOOP | {"turnouts": turnouts})
    again = limits(design(export(before.form, before.layout)).layout)
    assert again.keys() == {"I", "3"}
    for name, expected in limits(before.layout).items():
        assert again[name] == [pytest.approx(limit, abs=0.01) for limit in expected]


def test_the_editor_keeps_the_frog_and_gives_it_to_new_turnouts():
    added = edited(design(fork({"frog": "1/9"}, frog="1/6")), "add_track", {"beside": "B"})
    again = layout_of(as_yaml(added.form))
    assert limits(again) == limits(added.layout)
    assert limits(again)[added.made] == [(0, ONE_IN_NINE_M, 40)]
    assert limits(again)["S"] == [(0, ONE_IN_SIX_M, 25)]


def test_the_editor_sets_a_frog_and_amends_it():
    typed = design(fork({"a0": 20}, frog="1/6", b0=11))
    for_all = edited(typed, "set_turnouts", {"values": {"frog": "1/11"}})
    assert limits(for_all.layout) == {"B": [(0, ONE_IN_ELEVEN_M, 40)]}
    for_one = edited(typed, "set_turnouts", {"names": ["1"], "values": {"frog": "1/9", "branch_kmh": "30"}})
    assert limits(for_one.layout) == {"B": [(0, ONE_IN_NINE_M, 30)]}
    amended = edited(typed, "set_turnouts", {"values": {"a0": 12}})
    assert limits(amended.layout) == {"S": [(0, 23, 25)], "B": [(0, 23, 25)]}

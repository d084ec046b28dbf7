"""Tonnage, the lower speed and barrier wagons, in a plan, the classic method and the planner."""

import pytest

from station_abm.trace.audit import audit
from tests.support import refusal, shunt

HEADER = "wagon,track,destination,mass_t,marks\n"
METHODS = [{"method": "classic"}, {"method": "best", "effort": 2}]


def train(text, mass_t=80):
    """A small letter is a wagon of dangerous goods."""
    rows = (f"w{i},1,{d.upper()},{mass_t},{'Опасный груз' * d.islower()}" for i, d in enumerate(text, 1))
    return HEADER + "\n".join(rows)


def weak(tonnage_t):
    return [{"name": "A", "track": "L", "tonnage_t": tonnage_t}]


def test_a_locomotive_moves_no_more_than_its_tonnage():
    assert shunt(train("NNN"), "pull 1 3; set 2 3", locomotives=weak(240)).final["2"] == ["w1", "w2", "w3"]
    assert "step 2: the wagons to move weigh 240 t, and A may move 239 t" in refusal(
        train("NNN"), "pull 1 3; set 2 3", locomotives=weak(239)
    )


def test_wagons_that_are_pushed_up_count():
    plan = "pull 1 2; set 2 2 at={}; pull 1 1; set 2 1"
    assert "step 4: the wagons to move weigh 240 t" in refusal(
        train("NNN"), plan.format(0), locomotives=weak(200)
    )
    assert len(shunt(train("NNN"), plan.format(14), locomotives=weak(200)).final["2"]) == 3


def test_the_auditor_knows_the_tonnage_and_the_lower_speed():
    trace = shunt(train("NN"), "pull 1 2; go L", timing={}).trace
    trace.vehicles["A"] = trace.vehicles["A"]._replace(tonnage_t=100)
    trace.vehicles["w1"] = trace.vehicles["w1"]._replace(marks=("people",))
    assert {finding.fault for finding in audit(trace)} >= {"tonnage", "norm"}


def test_dangerous_goods_slow_the_consist_that_moves_them():
    run = shunt(train("Nn"), "pull 1 2; set 3 1; set 4 1", timing={"operations": "none"})
    assert list(run.tables["half_runs"].speed_kmh) == [60, 15, 15, 40, 25]
    assert (
        max(shunt(train("n"), "pull 1 1; go L", timing={"speed_kmh": 10}).tables["half_runs"].speed_kmh) == 10
    )


def test_a_finished_train_needs_its_barrier_wagons():
    def solved(text, **keys):
        return shunt(train(text), f"pull 1 {len(text)}; set 2 {len(text)}", goal={"2": "N"}, **keys).kpis[
            "solved"
        ]

    assert (solved("Nn"), solved("nN"), solved("nN", barrier_wagons=0), solved("NnN", barrier_wagons=2)) == (
        1,
        0,
        1,
        0,
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("goal", [{"2": "N", "3": "S", "4": "P"}, {"2": ["P", "N"], "3": "S"}])
def test_the_methods_respect_all_three(method, goal):
    run = shunt(
        train("nsNSSnNPsNSSNnNSN"), goal=goal, locomotives=weak(500), barrier_wagons=2, timing={}, **method
    )
    assert run.kpis["solved"] == 1
    assert not any(run.trace.vehicles[name].marks for track in "23" for name in run.final[track][:2])
    assert max(run.tables["half_runs"].wagons) <= 6


@pytest.mark.parametrize("method", METHODS)
def test_too_few_ordinary_wagons_for_a_barrier(method):
    cause = refusal(train("nnS"), goal={"2": "N"}, barrier_wagons=1, **method)
    assert "too few ordinary wagons to put 1 before" in cause


@pytest.mark.parametrize("method", [*METHODS, {"plan": "pull 1 4; set 3 1; set 2 2; set 3 1"}])
def test_by_default_tank_wagons_get_a_track_of_their_own_with_a_warning(method):
    run = shunt(train("Snns"), goal={"2": "N", "3": "S"}, **method)
    assert (run.kpis["solved"], sorted(run.final["2"]), run.final["3"]) == (1, ["w2", "w3"], ["w1", "w4"])
    (warning,) = run.warnings
    assert "goal.2: track 2 has no ordinary wagon" in warning
    assert "Add barrier wagons before its train leaves" in warning


def test_the_other_tracks_still_need_their_barrier():
    run = shunt(train("snnS"), "pull 1 4; set 3 1; set 2 2; set 3 1", goal={"2": "N", "3": "S"})
    assert run.kpis["solved"] == 0
    assert run.unmet == ["Too few barrier wagons stand before w1 on track 3."]


@pytest.mark.parametrize("method", METHODS)
def test_a_goal_that_puts_the_tank_wagons_first_keeps_its_order(method):
    run = shunt(train("Sn"), goal={"2": ["N", "S"]}, **method)
    assert (run.kpis["solved"], run.final["2"], len(run.warnings)) == (1, ["w2", "w1"], 1)


def test_a_wagon_heavier_than_the_limit():
    assert "weighs 80 t, and A may move 50 t" in refusal(
        train("N"), goal={"2": "N"}, locomotives=weak(50), method="best"
    )


def test_unknown_marks_are_refused_and_missing_masses_pointed_out():
    assert "row 2, marks: “dangerus” is not a choice here. Did you mean “dangerous”?" in refusal(
        HEADER + "a,1,N,80,dangerus", ""
    )
    assert "1 wagon has no mass_t" in shunt(HEADER + "a,1,N,,", "", locomotives=weak(500)).warnings[0]

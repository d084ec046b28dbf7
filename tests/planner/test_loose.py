"""`method: kick`, `method: hump`, and `best` where cuts may roll."""

import random
from itertools import groupby, pairwise
from pathlib import Path

import pytest

import station_abm
from station_abm import norms
from station_abm.errors import InputError
from station_abm.files.writing import csv_bytes
from station_abm.report import export
from station_abm.report.sorting import pages, summary
from station_abm.shunting.plan import plan_rows
from tests.support import EXAMPLES, audited, loop, refusal, short_form, shunt

SORT57 = Path(__file__).parent / "sort57/sort57.yaml"
HUMP_YARD = (EXAMPLES / "hump-yard/hump-yard.yaml").read_text("utf-8")
GOAL = {"2": ["N"], "3": ["S"], "4": ["P"]}
KICK = {"goal": GOAL, "method": "kick", "timing": {}}
HUMP = KICK | {"method": "hump"}


def small_hump(lead_m=500, track_m=600, **hump):
    tracks = [{"name": name, "length_m": track_m} for name in range(1, 7)]
    return {"lead": {"name": "L", "length_m": lead_m}, "hump": {"bundles": 2, **hump}, "tracks": tracks}


def listed(tracks, mass_t=60, marks=None):
    """As `wagon_list`, with masses, and marks by the wagons' numbers."""
    letters = [(track, letter) for track, train in tracks.items() for letter in train]
    rows = ["wagon,track,destination,mass_t,marks"]
    for number, (track, letter) in enumerate(letters, 1):
        rows.append(f"w{number},{track},{letter},{mass_t},{(marks or {}).get(number, '')}")
    return "\n".join(rows)


def rolled(run):
    return {name for roll in run.trace.rolls for name in roll.vehicles}


def widest_gap_m(run):
    """From the places of the wagons' centres, on the tracks into which cuts rolled."""
    centres = run.positions(run.duration_s).set_index("vehicle")
    gaps_m = [0]
    for track in {roll.track for roll in run.trace.rolls}:
        for near, far in pairwise(run.final[track]):
            apart_m = ((centres.loc[near] - centres.loc[far]) ** 2).sum() ** 0.5
            gaps_m.append(
                apart_m - (run.trace.vehicles[near].length_m + run.trace.vehicles[far].length_m) / 2
            )
    return max(gaps_m)


def finished(run):
    """The goal is reached, and the locomotive is alone where it started."""
    assert run.kpis["solved"]
    name = run.prepared.settings.locomotives[0].name
    start, end = (run.positions(at_s).set_index("vehicle").loc[name] for at_s in (0, run.duration_s))
    assert list(end) == pytest.approx(list(start), abs=1e-3)
    return run


@pytest.mark.slow
def test_57_wagons_are_sorted_by_kicks_sooner_than_by_the_best_sets():
    run = finished(audited(station_abm.simulate(SORT57, overrides={"method": "kick"})))
    by_sets = station_abm.simulate(SORT57, overrides={"effort": 10})
    assert (len(rolled(run)), run.kpis["hard_couplings"], run.warnings) == (57, 0, [])
    assert widest_gap_m(run) <= 3
    assert norms.breakup_s(57, 18, kicks=True) < run.duration_s < 0.8 * by_sets.duration_s


def test_the_shipped_train_is_humped_in_the_time_of_the_norm():
    run = finished(audited(station_abm.simulate(EXAMPLES / "hump-yard/sort.yaml")))
    rolls = run.tables["rolls"]
    assert (len(rolls), rolls.wagons.sum(), set(rolls.kind)) == (28, 57, {"hump"})
    wagon_m = sum(wagon.length_m for wagon in run.prepared.yard.all_wagons()) / 57
    humping_s = rolls.start_s.max() - rolls.start_s.min()
    assert humping_s == pytest.approx(norms.humping_s(57, 28, 5, wagon_m), rel=0.03)
    assert widest_gap_m(run) <= 3


@pytest.mark.parametrize(("keys", "layout"), [(KICK, short_form(lead=150)), (HUMP, small_hump(lead_m=230))])
def test_a_train_longer_than_the_lead_is_drawn_in_parts_and_its_plan_runs_again(keys, layout):
    wagons = listed({"1": "NNSPPSNNNPSSPNSSPPNN"})
    run = finished(shunt(wagons, None, layout, **keys))
    assert sum(step.action == "pull" and step.track == "1" for step in run.prepared.plan) > 1
    assert len(rolled(run)) == 20
    again = shunt(wagons, csv_bytes(plan_rows(run.prepared.plan)), layout, goal=GOAL, timing={})
    assert again.kpis == run.kpis
    assert again.tables["rolls"].equals(run.tables["rolls"])


@pytest.mark.parametrize(("keys", "layout"), [(KICK, short_form()), (HUMP, small_hump())])
def test_wagons_that_may_not_roll_are_set_with_one_warning(keys, layout):
    timing = {"rolling": {"people_on": ["4"]}}
    run = finished(
        shunt(listed({"1": "NSPNSN"}, marks={2: "no_roll"}), None, layout, **keys | {"timing": timing})
    )
    assert rolled(run) == {"w1", "w4", "w5", "w6"}
    (warning,) = run.warnings
    assert "2 cuts can't be let roll" in warning
    assert "wagon w2 is marked" in warning
    assert "people work on track 4" in warning


def test_a_plan_in_which_nothing_rolls_says_so():
    run = finished(shunt({"1": "N", "2": "N"}, **KICK | {"goal": {"2": ["N"]}}))
    assert not run.trace.rolls
    assert "no cut rolls in this plan" in run.warnings[0]


def test_the_tracks_on_which_people_work_must_exist():
    message = refusal({"1": "NS"}, **KICK | {"timing": {"rolling": {"people_on": ["44"]}}})
    assert "people_on" in message
    assert "“44”" in message


def test_a_layout_on_which_nothing_can_roll_is_refused():
    assert "the layout has no hump" in refusal({"1": "NS"}, **HUMP)
    steep = short_form()
    for track in steep["tracks"]:
        track["gradient_permille"] = -25
    message = refusal({"1": "NNNNNNSSSSSS"}, None, steep, **KICK)
    assert "no cut can roll on this layout" in message


def test_tracks_that_are_full_to_the_post_are_pushed_up_before_the_humping():
    run = finished(shunt(listed({"1": "NSNSN", "2": "NNN", "3": "SS"}), None, small_hump(), **HUMP))
    assert rolled(run) == {"w1", "w2", "w3", "w4", "w5"}
    actions = [action for action, _ in groupby(step.action for step in run.prepared.plan)]
    assert actions[:6] == ["pull", "set", "pull", "set", "pull", "hump"]


def test_a_cut_on_a_wrong_track_is_sorted_again():
    timing = {"rolling": {"humping_kmh": 10}}
    run = finished(shunt(listed({"1": "NSNSPNSP"}), None, small_hump(), **HUMP | {"timing": timing}))
    assert run.kpis["wrong_tracks"] > 0


@pytest.mark.slow
def test_a_train_for_a_track_that_is_not_below_the_hump_is_made_up_there_and_taken_on():
    keys = HUMP | {"goal": {"11": ["N"], "D1": ["S", "P"]}}
    run = finished(shunt(listed({"R1": "PNSNPS"}), None, HUMP_YARD, {"A": "Hump"}, **keys))
    assert len(rolled(run)) == 6


def test_a_weak_retarder_is_named_as_the_cause_of_hard_couplings():
    wagons = listed({"1": "NSPNSP"}, mass_t=90)
    assert shunt(wagons, None, small_hump(), **HUMP).kpis["hard_couplings"] == 0
    weak = {"height_m": 0.7}
    layout = small_hump(first_retarder=weak, second_retarder=weak, third_retarder={"height_m": 0.4})
    run = shunt(wagons, None, layout, **HUMP)
    assert run.kpis["hard_couplings"] > 0
    assert any("retarders are too weak" in warning for warning in run.warnings)


def test_the_printouts_say_kicks_and_humping_in_each_language():
    kicked = shunt({"1": "NSN"}, **KICK)
    humped = shunt({"1": "NSN"}, None, small_hump(), **HUMP)
    for run, language, words in (
        (kicked, "en", "Kick 1 wagon to track 2, to be stopped by a shoe"),
        (kicked, "ru", "Направить толчком 1 вагон на путь 3"),
        (humped, "uk", "Спустити з гірки 1 вагон на колію 3"),
    ):
        assert words in pages(run, language)["switch_list.html"].decode()
    assert "Скатывание отцепов" in summary(humped).html("ru")
    assert export.workbook(humped)


def random_task(seed, method):
    """Wagons on up to three tracks, for open, ordered and occupied tracks, some of them marked."""
    chance = random.Random(seed)
    tracks = sources = ["1", "2", "3", "4"]
    home = "L"
    if method == "hump" and seed % 3 == 0:
        layout, home = HUMP_YARD, "Hump"
        tracks, sources = ["11", "12", "21", "35"], ["R1", "R2", "11"]
    elif method == "hump":
        layout = small_hump(lead_m=chance.choice([250, 500]))
    elif seed % 5 == 0:
        layout, home = loop((400, 400), 250, 250), "W"
        tracks = sources = ["1", "2"]
    else:
        layout = short_form(chance.choice(["fan", "ladder"]), [400] * 4, chance.choice([120, 400]))
        home = chance.choice(["L", "L", "1"])
    letters = iter("ABCDEF")
    goal = {}
    for number, track in enumerate(chance.sample(tracks, min(3, len(tracks))), 1):
        key = f"any {number}" if chance.random() < 0.15 else track
        goal[key] = [next(letters) for _ in range(chance.choice([1, 1, 1, 2]))]
    destinations = [name for names in goal.values() for name in names]
    rows = ["wagon,track,destination,mass_t,marks"]
    for track in dict.fromkeys(chance.choices(sources, k=2)):
        for _ in range(chance.randint(3, 7)):
            marks = chance.choices(["", "no_roll", "dangerous"], [20, 1, 1])[0]
            rows.append(
                f"w{len(rows)},{track},{chance.choice(destinations)},{chance.choice([22, 85])},{marks}"
            )
    locomotive = {"name": "A", "track": home, "tonnage_t": chance.choice([500, 5000, 5000])}
    timing = {"rolling": {"humping_kmh": chance.choice([5, 8])}}
    return ("\n".join(rows), None, layout, [locomotive]), {"goal": goal, "timing": timing, "seed": seed}


@pytest.mark.parametrize("method", ["kick", "hump"])
@pytest.mark.parametrize("seed", range(9))
@pytest.mark.slow
def test_random_tasks_are_solved(method, seed):
    task, keys = random_task(seed, method)
    run = finished(shunt(*task, **keys, method=method))
    assert {roll.kind for roll in run.trace.rolls} == {method}
    assert all(run.trace.vehicles[name].may_roll for name in rolled(run))
    assert widest_gap_m(run) <= 3.01 or any("gaps are left" in warning for warning in run.warnings)


@pytest.mark.parametrize(("method", "seed"), [("kick", 1), ("kick", 3), ("hump", 1), ("hump", 2)])
@pytest.mark.slow
def test_the_best_plan_is_no_worse_than_the_method_or_than_sets(method, seed):
    task, keys = random_task(seed, method)
    best = finished(shunt(*task, **keys, method="best", kicks=True, effort=5))
    assert best.prepared.planned.time_s == pytest.approx(best.duration_s)
    for other in {"method": method}, {"method": "best", "effort": 5}:
        assert (
            best.kpis["lower_bound_s"] <= best.duration_s <= shunt(*task, **keys, **other).duration_s + 1e-6
        )
    assert not best.kpis["proven"]


def test_the_best_plan_mixes_kicks_with_sets_and_kicks_only_where_it_may():
    keys = {"goal": GOAL, "timing": {}, "method": "best", "effort": 10}
    wagons = {"1": "SSPPS", "4": "P"}
    best = shunt(wagons, kicks=True, **keys)
    assert {"kick", "set"} <= {step.action for step in best.prepared.plan}
    assert best.duration_s < shunt(wagons, **KICK).duration_s
    by_sets = shunt(wagons, **keys)
    assert not by_sets.trace.rolls
    assert best.duration_s < by_sets.duration_s


def test_a_humping_that_must_reverse_off_the_leads_is_refused_without_a_search():
    with pytest.raises(InputError, match="reverses on a lead alone"):
        station_abm.simulate(EXAMPLES / "hump-yard/sort.yaml", overrides={"reverse_at": "lead"})


def test_a_plan_that_couples_to_the_hump_end_of_its_train_is_told_to_give_the_other_end(tmp_path):
    def humped(end):
        (tmp_path / "plan.csv").write_text(f"action,track,wagons,end\npull,R1,57,{end}\nhump,11,2,")
        overrides = {"method": None, "plan": str(tmp_path / "plan.csv")}
        return station_abm.simulate(EXAMPLES / "hump-yard/sort.yaml", overrides=overrides)

    with pytest.raises(InputError, match=r"row 3.*give the other `end` of their track"):
        humped("")
    assert len(audited(humped("A")).final["11"]) == 2

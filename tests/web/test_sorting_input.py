from pathlib import Path

import pytest

from station_abm.project.archive import project_archive, project_from
from station_abm.scenario.draft import KINDS
from station_abm.texts import say
from station_abm.web.scenario_input import examples
from station_abm.web.walkthrough import task_form
from station_abm.web.walkthrough.inputs import SortingInput
from station_abm.web.walkthrough.plan_table import up_to_its_fault, whole_plan
from station_abm.web.walkthrough.state import find_better, state
from tests.files.test_tables import bomb
from tests.support import (
    as_bytes,
    audited,
    loop,
    plan_table,
    real_yard,
    scenario_files,
    short_form,
    wagon_list,
)

FAULTS = Path(__file__).parent / "faults"


@pytest.fixture(autouse=True)
def example(visitor):
    state.open_example("sort-20.yaml")


def upload(key, content, name=None):
    state.apply(lambda inputs: inputs.with_upload(key, {name or f"own-{key}.txt": as_bytes(content)}))


def upload_fault(key, name):
    upload(key, (FAULTS / name).read_bytes(), name)


def edit(rows):
    state.apply(lambda inputs: inputs.with_edited_plan(rows))


def run():
    assert state.fault() == ""
    return audited(state.shown().run)


@pytest.mark.parametrize("name", examples("sorting"))
def test_each_example_runs_and_comes_back_from_its_archive(name):
    inputs = SortingInput.open(name)
    upload("scenario", inputs.archive(), "scenario.zip")
    assert run().kpis == inputs.run().kpis


@pytest.mark.parametrize("name", [*examples("sorting"), None])
@pytest.mark.parametrize("layout", [short_form("ladder", [300] * 6), short_form(tracks=[400] * 2), loop()])
def test_a_new_layout_runs_at_once(name, layout):
    state.open_example(name) if name else state.start_afresh()
    upload("layout", layout)
    assert run().kpis["solved"] == 1


def test_an_invented_train_fills_its_track_though_the_lead_is_short():
    upload("layout", short_form("ladder", [300] * 3, lead=70))
    assert state.inputs().settings.wagons.random.count == 19  # 21 fit, and two places are left free
    assert run().kpis["solved"] == 1


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("is_empty", [False, True])
def test_own_layout_and_wagons_in_either_order(order, is_empty):
    if is_empty:
        state.start_afresh()
    for key, content in [("layout", short_form("ladder", [300] * 7)), ("wagons", wagon_list({"7": "XY3X"}))][
        ::order
    ]:
        upload(key, content)
    assert state.inputs().settings.goal["3"] == ["3"], "a destination named after a track goes there"
    assert list(run().prepared.yard.groups) == ["7"]
    assert run().kpis["solved"] == 1


def test_the_example_stays_in_the_project_as_it_was():
    before = run().kpis
    upload("wagons", wagon_list({"1": "XY"}))
    state.open("sort-20.yaml")
    assert run().kpis == before


def test_more_destinations_than_tracks_share_them():
    upload("wagons", wagon_list({"1": "ABCDEBAD"}))
    assert run().kpis["solved"] == 1


def test_an_own_plan_outlives_a_new_wagon_list():
    upload("plan", "action,track,wagons\npull,1,1")
    upload("wagons", wagon_list({"1": "XY"}))
    assert run().kpis["moves"] == 1


def test_an_edited_plan_outlives_a_new_wagon_list():
    edit([["pull", "1", "1"]])
    upload("wagons", wagon_list({"1": "XY"}))
    assert run().kpis["moves"] == 1


def test_editing_the_classic_plan_changes_nothing_else():
    state.open_example("sort-50.yaml")
    before = run().kpis
    edit(whole_plan(state.shown()).rows)
    assert (state.inputs().plan, run().kpis) == ("sort-50-edited.csv", before)


def test_a_layout_given_as_a_scenario_is_refused():
    upload("scenario", loop(), "y.yaml")
    assert "Choose one scenario" in state.message().text
    assert state.inputs().name == "sort-20.yaml"


def test_a_plan_stays_at_hand_after_a_look_at_the_classic_one():
    edit([["pull", "1", "1"]])
    state.apply(lambda inputs: inputs.following("classic"))
    assert run().kpis["solved"] == 1
    state.apply(lambda inputs: inputs.following(inputs.plans[0]))
    assert run().kpis["moves"] == 1


def test_the_files_of_an_own_scenario_can_follow_one_by_one():
    files = scenario_files({"1": "NS"}, goal={"4": ["N"], "2": ["S"]})
    for key, name in ("scenario", "sort.yaml"), ("layout", "yard.yaml"), ("wagons", "wagons.csv"):
        upload(key, files[name], name)
    assert (run().final["4"], state.message()) == (["w1"], None)


def test_an_own_plan_is_not_judged_by_a_guessed_goal_nor_titled_as_the_example():
    upload("wagons", wagon_list({"1": "XY"}))
    upload("plan", plan_table("pull 1 2; set 4 2"))
    assert (run().warnings, run().prepared.name) == ([], "own-wagons")


def test_a_damaged_or_swollen_archive_is_refused():
    upload("scenario", b"PK", "scenario.zip")
    assert "can't be opened" in state.message().text
    upload("scenario", bomb(), "scenario.zip")
    assert "over the limit of 50 MB" in state.message().text


def test_a_list_without_tracks_keeps_its_order_lengths_and_marks():
    upload("wagons", "wagon;destination;length;marks\n007;N;19,5;dg\n8;N;;")
    (consist,) = run().prepared.yard.groups["1"]
    assert [(w.name, w.length_m, w.marks) for w in consist.wagons] == [
        ("007", 19.5, ("dangerous",)),
        ("8", 14, ()),
    ]


def test_a_list_without_tracks_keeps_its_warnings():
    upload("wagons", "wagon,destination,lenght\n7,N,19")
    assert "“lenght”" in " ".join(run().warnings)


def test_a_list_with_a_gap_in_its_tracks_is_not_guessed_at():
    upload("wagons", "wagon,track,destination\n1,2,N\n2,,S")
    assert "row 3, track" in state.fault()


def test_a_column_is_assigned_by_hand_and_the_guess_follows():
    upload("wagons", "wagon,Куда едет\n1,N\n2,S")
    assert state.shown() is None
    state.set(("tables", "own-wagons.txt", "columns", "Куда едет"), "destination")
    assert run().kpis["solved"] == 1


def test_a_plan_with_a_wrong_track_is_shown_as_it_was_given_and_an_edit_leaves_the_upload(visitor):
    upload_fault("wagons", "wagons.xlsx")
    upload_fault("plan", "plan-wrong-track.xlsx")
    table = up_to_its_fault(state.inputs())
    assert (len(table.rows), table.faulty_steps, table.rows[3][:3]) == (13, [4], ["set", "9", "1"])
    assert len(table.played.run.plan) == 3
    table.rows[3][1] = "2"
    edit(table.rows)
    assert len(run().plan) == 13
    assert (
        visitor.screen.opened.project.files["plan-wrong-track.xlsx"]
        == (FAULTS / "plan-wrong-track.xlsx").read_bytes()
    )


def test_a_mended_plan_is_not_judged_by_a_guess_even_after_saving_and_opening(visitor):
    upload_fault("wagons", "wagons.xlsx")
    upload_fault("plan", "plan-wrong-count.xlsx")
    rows = [list(row) for row in whole_plan(state.shown()).rows]
    rows[3][2] = "1"
    edit(rows)
    reopened = state.inputs_in(project_from({"p.zip": project_archive(visitor.screen.opened.project)}))
    for result in run(), reopened.run():
        assert result.kpis["solved"] == 1
        assert not [warning for warning in result.warnings if "goal" in warning]


@pytest.mark.slow
def test_a_better_plan_does_what_the_users_own_plan_does():
    upload("wagons", wagon_list({"1": "XYXYXY"}))
    upload("plan", plan_table("pull 1 6" + "; set 4 1; go 2; set 3 1; go 2" * 3))
    state.set("effort", "1")
    own = run()
    find_better(lambda share: True)
    assert run().duration_s < own.duration_s
    assert {track: sorted(wagons) for track, wagons in run().final.items() if wagons} == {
        track: sorted(wagons) for track, wagons in own.final.items() if wagons
    }
    assert state.shown().rival.duration_s == own.duration_s


def test_a_task_that_changes_during_the_search_is_told_so():
    def change_it(share):
        if state.inputs().value("seed") != "5":
            state.set("seed", "5")
        return False

    find_better(change_it)
    assert "changed during the search" in state.message().text
    assert state.inputs().is_classic


def test_a_guessed_goal_does_not_carry_over_to_the_next_train():
    upload_fault("wagons", "wagons.xlsx")
    at_first = state.inputs().settings.goal
    upload_fault("wagons", "six-destinations.xlsx")
    upload_fault("wagons", "wagons.xlsx")
    assert state.inputs().settings.goal == at_first


def test_a_goal_that_the_user_gave_is_kept_through_a_new_layout():
    upload("wagons", wagon_list({"1": "XY"}))
    state.set("goal", {"4": ["X", "Y"]})
    upload("layout", short_form("ladder", [300] * 6))
    assert state.inputs().settings.goal == {"4": ["X", "Y"]}


def test_a_train_moves_to_a_track_that_the_new_layouts_lead_serves_and_a_control_moves_it_on():
    upload_fault("wagons", "wagons.xlsx")
    upload("layout", real_yard("haldensleben.overpass.json").read_bytes(), "haldensleben.json")
    assert run().kpis["solved"] == 1
    other = next(iter(state.inputs().settings.goal))
    state.set("wagons_track", other)
    assert state.inputs().settings.wagons_track == other
    assert other not in state.inputs().settings.goal


def test_a_message_names_the_users_own_file_and_row():
    upload_fault("wagons", "repeated-wagon.xlsx")
    assert state.fault().startswith("repeated-wagon.xlsx, row 21")


@pytest.mark.parametrize(
    ("keys", "value", "place"),
    [
        ("locomotives.0.track", "Z9", "Locomotives › 1: TEM2"),
        (("goal", "Z1"), ["Q"], "Goal: the destinations on each track › Z1: "),
        ("clearance_m", "99", "Clearance at a post, m: "),
    ],
)
def test_a_message_names_the_field_of_the_form(keys, value, place):
    state.set(keys, value)
    assert state.fault().startswith(place)


@pytest.mark.parametrize("kind", KINDS)
def test_each_example_has_its_title_in_the_other_languages(kind):
    assert [title for title in examples(kind).values() if title in (say(title, "ru"), say(title, "uk"))] == []


def test_other_good_plans_are_offered_and_each_reaches_the_goal():
    state.open_example("sort-50.yaml")
    state.set("effort", "20")
    find_better(lambda share: True)
    best = run()
    others = [plan for plan in state.inputs().plans if plan != state.inputs().plan]
    assert others
    assert all(plan in state.message().text for plan in others)
    for plan in others:
        state.apply(lambda inputs, plan=plan: inputs.following(plan))
        assert run().kpis["solved"] == 1
        assert run().plan != best.plan


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("track", ["2", "4"])
def test_a_train_with_no_track_stands_where_the_uploaded_plan_pulls_it(track, order):
    upload("layout", short_form())
    files = {
        "wagons": "wagon,destination\nw1,N\nw2,S",
        "plan": plan_table(f"pull {track} 2; set 1 1; set 3 1"),
    }
    for key, content in list(files.items())[::order]:
        upload(key, content)
    assert not run().failure
    assert f"The wagons stand on track {track}." in state.message().text
    state.set("wagons_track", "1")
    upload("plan", plan_table("pull 3 2"), "other.csv")
    assert state.inputs().value("wagons_track") == "1"


def test_a_choice_of_tracks_waits_for_its_destinations_while_another_gets_one():
    for choice in "3 or 4", "2 or 3":
        task_form.add_choice(choice)
    task_form.send("Elevator", "3 or 4")
    assert state.inputs().data["goal"] == {
        "2": ["Harbour"],
        "4": ["Steelworks"],
        "3 or 4": ["Elevator"],
        "2 or 3": [],
    }

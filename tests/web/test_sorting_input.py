import pytest

from station_abm.scenario.draft import KINDS
from station_abm.texts import say
from station_abm.web.scenario_input import examples
from station_abm.web.walkthrough.inputs import SortingInput
from tests.files.test_tables import bomb
from tests.support import (
    as_bytes,
    audited,
    error_of,
    loop,
    plan_table,
    scenario_files,
    short_form,
    wagon_list,
)


def uploaded(*uploads, example="sort-20.yaml"):
    inputs = SortingInput.open(example)
    for role, content in uploads:
        inputs = inputs.with_upload(role, {f"own-{role}.txt": as_bytes(content)})
    return inputs


@pytest.mark.parametrize("example", examples("sorting"))
def test_each_example_runs_and_comes_back_from_its_archive(example):
    inputs = SortingInput.open(example)
    again = SortingInput.open("sort-20.yaml").with_upload("scenario", {"scenario.zip": inputs.archive()})
    assert audited(again.run()).kpis == inputs.run().kpis


@pytest.mark.parametrize("example", examples("sorting"))
@pytest.mark.parametrize("layout", [short_form("ladder", [300] * 6), short_form(tracks=[400] * 2), loop()])
def test_a_new_layout_runs_at_once(example, layout):
    assert audited(uploaded(("layout", layout), example=example).run()).kpis["solved"] == 1


@pytest.mark.parametrize("order", [1, -1])
def test_own_layout_and_wagons_in_either_order(order):
    uploads = [("layout", short_form("ladder", [300] * 7)), ("wagons", wagon_list({"7": "XY3X"}))][::order]
    inputs = uploaded(*uploads)
    assert inputs.settings.goal["3"] == ["3"], "a destination named after a track goes there"
    assert audited(inputs.run()).kpis["solved"] == 1


def test_more_destinations_than_tracks_share_them():
    assert audited(uploaded(("wagons", wagon_list({"1": "ABCDEBAD"}))).run()).kpis["solved"] == 1


def test_an_own_plan_outlives_a_new_wagon_list():
    inputs = uploaded(("plan", "action,track,wagons\npull,1,1"), ("wagons", wagon_list({"1": "XY"})))
    assert inputs.run().kpis["moves"] == 1


def test_an_edited_plan_outlives_a_new_wagon_list():
    inputs = SortingInput.open("sort-20.yaml").with_plan([["pull", "1", "1"]], 1)
    assert inputs.with_upload("wagons", {"w.csv": wagon_list({"1": "XY"}).encode()}).run().kpis["moves"] == 1


def test_editing_the_classic_plan_changes_nothing_else():
    inputs = SortingInput.open("sort-50.yaml")
    rows = [
        [step.get(key) or "" for key in ("action", "track", "wagons", "at_m")] for step in inputs.run().plan
    ]
    assert inputs.with_plan(rows, 1).run().kpis == inputs.run().kpis


def test_a_layout_given_as_a_scenario_is_refused():
    assert "Choose one scenario" in error_of(
        SortingInput.open("sort-20.yaml").with_upload, "scenario", {"y.yaml": as_bytes(loop())}
    )


def test_a_plan_stays_at_hand_after_a_look_at_the_classic_one():
    inputs = SortingInput.open("sort-20.yaml").with_plan([["pull", "1", "1"]], 1).changed(plan=None)
    assert inputs.changed(plan=inputs.plans[0]).run().kpis["moves"] == 1


def test_the_files_of_an_own_scenario_can_follow_one_by_one():
    files = scenario_files({"1": "NS"}, goal={"4": ["N"], "2": ["S"]})
    inputs = SortingInput.open("sort-20.yaml").with_upload("scenario", {"sort.yaml": files["sort.yaml"]})
    for role, name in ("layout", "yard.yaml"), ("wagons", "wagons.csv"):
        inputs = inputs.with_upload(role, {name: files[name]})
    assert (inputs.run().final["4"], inputs.notice) == (["w1"], "")


def test_an_own_plan_is_not_judged_by_a_guessed_goal_nor_titled_as_the_example():
    run = uploaded(("wagons", wagon_list({"1": "XY"})), ("plan", plan_table("pull 1 2; set 4 2"))).run()
    assert (run.warnings, run.prepared.name) == ([], "own-wagons")


def test_a_damaged_or_swollen_archive_is_refused():
    upload = SortingInput.open("sort-20.yaml").with_upload
    assert "can't be opened" in error_of(upload, "scenario", {"scenario.zip": b"PK"})
    assert "over the limit of 50 MB" in error_of(upload, "scenario", {"scenario.zip": bomb()})


def test_a_list_without_tracks_keeps_its_order_lengths_and_marks():
    inputs = uploaded(("wagons", "wagon;destination;length;marks\n007;N;19,5;dg\n8;N;;"))
    (consist,) = inputs.run().prepared.yard.groups["1"]
    assert [(w.name, w.length_m, w.marks) for w in consist.wagons] == [
        ("007", 19.5, ("dangerous",)),
        ("8", 14, ()),
    ]


def test_a_list_without_tracks_keeps_its_warnings():
    inputs = uploaded(("wagons", "wagon,destination,lenght\n7,N,19"))
    assert "the column “lenght” is not read" in inputs.notice


def test_a_list_with_a_gap_in_its_tracks_is_not_guessed_at():
    assert "row 3, track" in error_of(uploaded, ("wagons", "wagon,track,destination\n1,2,N\n2,,S"))


@pytest.mark.parametrize("kind", KINDS)
def test_each_example_has_its_title_in_the_other_languages(kind):
    assert [title for title in examples(kind).values() if title in (say(title, "ru"), say(title, "uk"))] == []

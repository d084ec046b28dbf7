"""The Compare page's work on a project, with no browser."""

import io
import shlex
import zipfile
from pathlib import Path

import pytest

from station_abm.project.archive import project_from
from station_abm.project.starting import examples_project
from station_abm.report.studies import Report
from station_abm.scenario.draft import KINDS
from station_abm.scenario.sorting.preparing import prepare
from station_abm.studies.study import replicate
from station_abm.studies.variants import VariantWording
from station_abm.web import tab
from station_abm.web.compare import state as compare
from station_abm.web.compare.inputs import StudyInput
from station_abm.web.compare.state import basis_of, change_fields, last_result, report, run_study, state
from station_abm.web.scenario_input import examples
from station_abm.web.visitor import Visitor
from station_abm.web.walkthrough.state import state as walkthrough
from tests.support import as_bytes, command, short_form
from tests.track.test_short_hump import usual_hump
from tests.web.conftest import visiting

RELEASE_1_STUDY = Path(__file__).parents[1] / "stored" / "format-1" / "study.zip"
LAYOUTS = {
    "веер.yaml": as_bytes(short_form(tracks=(300,) * 4)),
    "my ladder.yaml": as_bytes(short_form("ladder", (300,) * 4, lead=200)),
}


@pytest.fixture(autouse=True)
def own_study(visitor):
    state.apply(lambda study: study.with_layouts(LAYOUTS))
    change_fields(typed_replications="3")


def run():
    run_study(lambda _: True)
    return report("en")


def test_a_kept_result_gives_the_report_of_its_runs_and_is_repriced_without_new_ones(visitor, monkeypatch):
    change_fields(changes=(VariantWording({"lead_m": "20"}),))
    run()
    direct = Report("", replicate(state.shown().run.variants, 3))
    monkeypatch.delattr(compare, "replicate")
    with visiting(Visitor(visitor.shelf)):
        assert report("en").data() == direct.data()
        assert report("ru").data("ru")["verdicts"] == direct.data("ru")["verdicts"]
        assert "can't be done in 3 of 3" in report("en").verdicts[2]
        capital = report("en").costs[0].capital
        state.apply(lambda study: study.with_price("turnout", "61 000"))
        assert report("en").costs[0].capital == pytest.approx(capital + 3 * 1000)  # it has three
        change_fields(kpi="distance_m")
        assert report("en").study.kpi == "distance_m"


def test_a_study_whose_seed_is_changed_meanwhile_is_kept_as_an_earlier_one(visitor):
    def change_seed(share):
        state.set("seed", "7")
        return True

    run_study(change_seed)
    assert report("en") is None and last_result().basis != basis_of(state.inputs())
    visitor.undo()
    assert report("en").study.replications == 3


def test_an_edited_layout_makes_the_result_an_earlier_one():
    assert run()
    state.change(lambda project: project.with_files({"веер.yaml": as_bytes(short_form(tracks=(310,) * 4))}))
    assert report("en") is None and last_result()


def test_what_is_refused_is_kept_as_typed_and_named_by_its_field():
    state.apply(lambda study: study.with_price("turnout", "dear"))
    assert state.inputs().typed_prices() == {"turnout": "dear"}
    assert compare.form_fault().startswith("A turnout")
    change_fields(typed_replications="0")
    assert "replications" in compare.form_fault() and state.shown()
    state.set("wagons.random.count", "many")
    assert state.shown() is None and state.inputs().value("wagons.random.count") == "many"


def test_a_task_follows_the_layouts_until_it_is_changed():
    short = {"short.yaml": as_bytes(short_form(tracks=(150,) * 4))}
    state.apply(lambda study: study.with_layouts(short))
    assert int(state.inputs().value("wagons.random.count")) * 14 <= 150
    state.set("wagons.random.count", "7")
    change_fields(layouts=tuple(LAYOUTS))
    assert state.inputs().value("wagons.random.count") == "7"
    state.apply(StudyInput.with_invented_task)
    assert int(state.inputs().value("wagons.random.count")) > 15
    assert len(tab.project().scenarios) == 2


def test_the_walkthrough_and_this_page_agree_on_what_is_only_invented():
    assert "goal" in walkthrough.inputs().guessed
    walkthrough.set("goal", {"3": ["Reni"], "4": ["Izmail"]})
    state.apply(lambda study: study.with_layouts({"long.yaml": as_bytes(short_form(tracks=(600,) * 4))}))
    assert state.inputs().value("goal") == {"3": ["Reni"], "4": ["Izmail"]}
    state.set("wagons.random.count", "9")
    assert {"wagons", "goal"}.isdisjoint(walkthrough.inputs().guessed)


def test_a_task_that_has_followed_an_edit_keeps_its_result_when_it_is_repriced():
    state.change(lambda project: project.with_files({"веер.yaml": as_bytes(short_form(tracks=(200,) * 4))}))
    assert run()
    state.apply(lambda study: study.with_price("currency", "UAH"))
    assert report("en").prices.currency == "UAH"


def test_another_file_of_the_same_name_joins_the_first():
    state.apply(lambda study: study.with_layouts({"веер.yaml": as_bytes(short_form(tracks=(400,) * 4))}))
    assert state.inputs().compared == (*LAYOUTS, "веер-2.yaml")
    assert tab.project().files["веер.yaml"] == LAYOUTS["веер.yaml"]


@pytest.mark.parametrize("kind", KINDS)
def test_two_scenarios_of_any_kind_are_compared(kind):
    state.open_example(next(iter(examples(kind))))
    first = state.inputs().name
    state.start_copy()
    state.apply(lambda study: study.with_layout(first))
    assert state.fault() == "" and len(state.shown().run.variants) == 2


@pytest.mark.slow
def test_a_downloaded_study_runs_by_its_command_and_can_be_uploaded_again(tmp_path, visitor):
    state.apply(lambda study: study.with_price("turnout", "1 234,5"))
    change_fields(changes=(VariantWording({"lead_m": "300", "frog": "1/6"}),))
    inputs = state.inputs()
    zipfile.ZipFile(io.BytesIO(inputs.archive())).extractall(tmp_path)
    done = command(*shlex.split((tmp_path / "command.txt").read_text())[1:], cwd=tmp_path)
    assert "my ladder: " in done.stdout and "1\N{NO-BREAK SPACE}234.5" in done.stdout
    again = StudyInput.open("sort-20.yaml").with_upload("scenario", {"study.zip": inputs.archive()})
    assert (again.layouts, again.changes, again.prices) == (inputs.layouts, inputs.changes, inputs.prices)


def test_a_study_of_release_1_opens_on_the_page_and_as_a_project():
    upload = {"study.zip": RELEASE_1_STUDY.read_bytes()}
    state.apply(lambda study: study.with_upload("scenario", upload))
    for study in state.inputs(), state.inputs_in(project_from(upload)):
        assert study.compared == ("study-fan.yaml", "study-ladder.yaml")
        assert (study.replications, study.prices.currency) == (4, "UAH")
        assert [variant.name for variant in study.run().variants] == ["Fan", "Ladder", "lead 300 m"]


@pytest.mark.slow
def test_the_example_is_reported_once_it_has_been_warmed_up(visitor, monkeypatch):
    monkeypatch.setattr(compare, "_example_results", {})
    visitor.add(examples_project())
    with visiting(visitor):
        assert report("en") is None
        compare.warm_up(lambda _: True)
        assert report("en").verdicts[1].startswith("Fan: faster than “Ladder”")
        state.set("seed", "2")
        assert report("en") is None and last_result() is None


def test_a_hump_among_the_layouts_is_used_and_the_flat_lead_is_kicked_on():
    assert state.inputs().value("method") == "classic"
    state.apply(lambda study: study.with_layouts({"hump.yaml": as_bytes(usual_hump(4))}))
    assert "has a hump" in state.message().text
    state.set("effort", "0")
    flat, _, humped = (prepare(variant.draft).plan for variant in state.shown().run.variants)
    assert "kick" in {step.action for step in flat}
    assert "hump" in {step.action for step in humped}


OWN_WAGONS = {"поезд.csv": "вагон;назначение\n1;Порт\n2;Завод\n3;Порт\n".encode()}


def test_own_wagons_take_the_place_of_the_invented_train_on_every_layout():
    compare.upload_wagons(lambda: OWN_WAGONS)
    study = state.inputs()
    assert (study.compared, study.is_invented) == (tuple(LAYOUTS), False)
    assert walkthrough.inputs().data == study.data
    assert sorted(study.data["goal"].values()) == [["Завод"], ["Порт"]]
    assert [sample.estimates["solved"].mean for sample in run().study.samples] == [1, 1]
    compare.upload_wagons(lambda: {"другой.csv": b"wagon,destination\n1,N\n2,S\n"})
    assert sorted(state.inputs().data["goal"].values()) == [["N"], ["S"]]


def test_own_wagons_leave_an_example_as_it_is(visitor):
    visitor.add(examples_project())
    with visiting(visitor):
        example = state.inputs()
        compare.upload_wagons(lambda: OWN_WAGONS)
        assert (state.inputs().name, state.inputs().compared) == ("поезд.yaml", example.compared)
        assert tab.project().files[example.name] == examples_project().files[example.name]
        assert state.fault() == ""

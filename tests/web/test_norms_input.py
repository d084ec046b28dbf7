"""The Norms page's inputs, on a project, without a browser."""

import pytest

from station_abm.errors import InputError
from station_abm.web import tab
from station_abm.web.norms.page import use_in_walkthrough
from station_abm.web.norms.questions import QUESTIONS
from station_abm.web.norms.state import state
from station_abm.web.walkthrough.state import state as walkthrough
from tests.norms.test_calibration import HEADER, readings

pytestmark = pytest.mark.usefixtures("visitor")

READINGS = "\n".join([HEADER, *readings("kinematic", noise_s=0)])


def upload(question, name, text):
    state.upload(question, lambda: {name: text.encode()})


@pytest.mark.parametrize("name", [name for name in QUESTIONS if name != "sorting"])
def test_a_question_is_answered_in_an_empty_project(name):
    assert state.answer(name).tables
    assert not tab.project().files


def test_a_refused_file_has_no_fit_to_show_or_apply(visitor):
    walkthrough.open_example("sort-20.yaml")
    upload("calibration", "watch.csv", HEADER + "\n100,5,15,slow")
    assert state.answer("calibration").message.startswith("watch.csv, row 2")
    use_in_walkthrough()
    assert walkthrough.inputs().value("timing.model") == "kinematic"
    assert state.message().look == "problem"
    visitor.undo()
    assert "On 40 readings" in state.answer("calibration").sentences[0]


def test_a_calibration_lives_in_the_project_beside_an_earlier_one():
    walkthrough.open_example("sort-20.yaml")
    upload("calibration", "watch.csv", READINGS)
    use_in_walkthrough()
    assert walkthrough.shown().run.trace.timing.traction.locomotive_s_per_kmh == pytest.approx(1.1, abs=0.01)
    state.set("calibration", "model", "official")
    assert state.keep_calibration() == "watch-official.yaml"
    task = walkthrough.inputs()
    assert task.names_for(task.form_field("timing.model"))[-2:] == [
        "watch-kinematic.yaml",
        "watch-official.yaml",
    ]
    assert state.last_asked() == "calibration"


def test_a_column_is_assigned_by_hand():
    upload("calibration", "watch.csv", READINGS.replace("wagons", "Wg", 1))
    assert isinstance(state.answer("calibration"), InputError)
    state.set_reading("calibration", ("columns", "Wg"), "wagons")
    assert "On 60 readings" in state.answer("calibration").sentences[0]


def test_an_upload_replaces_no_file_of_another_page():
    walkthrough.open_example("sort-20.yaml")
    kept = dict(tab.project().files)
    upload("sorting", "fan.yaml", "tracks: 3")
    assert state.asked("sorting").file_name == "fan-2.yaml"
    assert kept.items() <= tab.project().files.items()


def test_a_file_that_has_left_the_project_is_missed():
    upload("factorial", "runs.csv", "length_m")
    state.change(lambda project: project.without_file("runs.csv"))
    assert "runs.csv is no longer in the project" in state.answer("factorial").message


def test_a_humps_check_follows_its_layout_and_forgets_anothers_track():
    state.set("hump-design", "track", "12")
    assert "Speed on the way to track 12" in state.answer("hump-design").figures_json("en")[1]
    upload("hump-design", "flat.yaml", "tracks: [{name: 1, length_m: 500}]")
    assert "flat.yaml: the layout has no crest" in state.answer("hump-design").message
    tracks = "[{name: a, length_m: 500}, {name: b, length_m: 500}]"
    upload("sorting", "own.yaml", f"lead: {{name: H, length_m: 400}}\nhump: {{}}\ntracks: {tracks}")
    state.check_hump_of("own.yaml")
    assert state.last_asked() == "hump-design"
    assert state.answer("hump-design").sentences[0] == "The hump passes the check."

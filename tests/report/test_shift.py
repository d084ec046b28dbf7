"""A training shift at a station that has through trains, a block train and breaks."""

import pytest

from station_abm.files.source import Uploads
from station_abm.report.training.board import board, reply
from station_abm.training.exercise import Exercise
from station_abm.training.records import Records
from tests.report.busy_station import busy_files
from tests.training.support import begin


@pytest.fixture
def records(tmp_path):
    opened = Records(tmp_path / "training.sqlite")
    yield opened
    opened.close()


def test_a_shift_words_the_new_jobs_and_announces_through_trains(records):
    """`from_h` counts from the scenario's start, which is 06:00. So the shift is from 12:00 to 18:00."""
    scenario = Uploads(busy_files()).read("busy.yaml")
    attempt = begin(records, Exercise.of_scenario(scenario, {"from_h": 6, "hours": 6}))
    assert ["Until", "18:00"] in board(attempt, "en")["figures"]
    said = set()
    while attempt.position.decision:
        question = board(attempt, "en")["question"]
        said.update(question["facts"])
        said.update(f"{option['text']}; {option['detail']}" for option in question["options"])
        hint = reply(attempt, {"do": "hint"}, "en")
        assert reply(attempt, {"do": "order", "choice": hint["choice"]}, "en")["kind"] == "done"
    text = "\n".join(said)
    assert "whole to its front; 4 wagons" in text
    assert "add a group to the train on track R" in text
    assert "transit train 1101 waits for this" in text
    assert "Transit train 1101 is due at 15:00, and needs a locomotive" in text

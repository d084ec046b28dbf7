import json

import pytest

from station_abm import InputError
from station_abm.report.training.board import board, reply
from station_abm.report.training.debrief import debrief, recording, so_far
from station_abm.training import yard_run
from station_abm.training.attempt import Attempt, Outdated, Overtaken
from station_abm.training.game import Answer, Refused
from station_abm.training.records import Records
from tests.support import error_of, short_form
from tests.training.support import begin, exercise, reviewed, step

SORTED = [step("pull", 1, 3), step("set", 3, 1), step("set", 2, 2)]


def end(attempt):
    review = attempt.review()
    attempt.end(review, recording(attempt, review))
    return attempt.records.entry(attempt.entry.id)


def test_a_preview_gives_the_route_and_its_time_and_changes_nothing(records):
    """94.5 m light at 15 km/h is 5.7 + 22.68 s."""
    attempt = begin(records)
    shown = reply(attempt, {"do": "preview", "choice": SORTED[0]}, "en")
    assert shown["text"] == "Pull 3 wagons from track 1: 0:28, 1 half-run, 94 m."
    assert [path["length"] for path in shown["route"]] == [pytest.approx(94.5 + 17)]
    assert (shown["vehicles"], records.events(attempt.entry.id)) == ([1, 2, 3], [])


def test_an_impossible_order_is_refused_with_its_rule_and_the_place(records):
    attempt = begin(records, exercise(layout=short_form(lead=50)))
    attempt.order(SORTED[0])
    refused = reply(attempt, {"do": "order", "choice": SORTED[1]}, "en")
    assert refused["text"].startswith("Refused: the consist is 59 m long and lead L holds 50 m")
    assert (refused["kind"], refused["vehicles"], len(refused["route"])) == ("refused", [3], 1)
    assert (len(attempt.answers), attempt.violations) == (1, 0)


@pytest.mark.parametrize(
    "choice",
    [
        "",
        "[]",
        step("pull", 9, 1),
        step("pull", 1, 0),
        step("pull", 1, 1.5),
        step("set", 2, 1, at_m=float("nan")),
    ],
)
def test_an_order_that_makes_no_sense_is_refused(records, choice):
    with pytest.raises(Refused, match="an order needs a track"):
        begin(records).order(choice)


def test_undo_goes_back_and_the_record_keeps_it(records):
    attempt = begin(records)
    attempt.order(SORTED[0])
    before = board(attempt, "en")
    attempt.order(step("set", 4, 2))
    attempt.undo()
    assert board(attempt, "en") == before == board(Attempt(records, attempt.entry.id), "en")
    assert [event.kind for event in records.events(attempt.entry.id)] == ["order", "order", "undo"]


def test_hints_lead_to_the_goal_from_where_the_trainee_is(records):
    attempt = begin(records)
    for choice in step("pull", 1, 3), step("set", 2, 1), step("set", 4, 1, at_m=100):
        attempt.order(choice)
    for _ in range(8):
        if attempt.position.decision:
            attempt.order(attempt.hint())
    review = reviewed(attempt.game, attempt.answers, attempt.entry.par)
    assert review.solved
    assert [each.number for each in review.costliest if each.number > 3] == []


def test_an_exam_has_no_help_and_counts_each_refused_order(records):
    attempt = begin(records, is_exam=True)
    assert error_of(attempt.hint) == error_of(attempt.undo) == "An exam has no hints and no undo."
    wrong = step("pull", 1, 4)
    assert reply(attempt, {"do": "order", "choice": step("pull", 1, 0)}, "en")["kind"] == "refused"  # a slip
    for _ in range(2):
        assert "recorded as a violation" in reply(attempt, {"do": "order", "choice": wrong}, "en")["text"]
    for choice in attempt.entry.par[:-1]:
        attempt.order(choice)
    entry = end(attempt)
    assert (entry.violations, entry.score) == (2, 90)
    assert records.replay(entry.id)["en"]["refusals"][1].startswith("Before order 1: track 1 has 3 wagons")


@pytest.mark.parametrize(("is_running", "idle_s"), [(True, [0, 30, 12]), (False, [0, 0, 0])])
def test_a_running_clock_keeps_the_locomotive_idle_while_the_trainee_thinks(records, is_running, idle_s):
    attempt = begin(records, is_running=is_running)
    for choice, waited_s in zip(attempt.entry.par[:-1], (0, 30, 12), strict=True):
        attempt.order(choice, waited_s)
    review = reviewed(attempt.game, attempt.answers, attempt.entry.par)
    assert [each.loss for each in review.decisions] == pytest.approx(idle_s, abs=1e-6)
    assert review.run.duration_s == pytest.approx(review.par + sum(idle_s))


def test_beating_par_is_shown():
    game, slow = exercise().game(), [step("go", 4), *SORTED, step("go", "L")]
    review = reviewed(game, SORTED, slow)
    data = debrief(review, "sorting", "", "en")
    assert (review.score(), review.costliest) == (100, [])
    assert data["sentences"][0] == "You beat par by 1:05 min.", "into track 4 and out: twice 111.5 m light"
    assert data["decisions"][0]["shown"] == "−1:05"


def test_the_three_costliest_come_with_the_better_choice():
    game = exercise().game()
    choices = [
        step("go", 4),
        step("go", 3),
        step("go", 2),
        step("pull", 1, 3),
        step("set", 4, 3),
        step("pull", 4, 3),
    ]
    review = reviewed(game, [*choices, *SORTED[1:]], game.find_par())
    assert [each.loss for each in review.costliest] == sorted(
        (d.loss for d in review.decisions), reverse=True
    )[:3]
    assert all(each.better and each.better != each.choice for each in review.costliest)


def test_each_order_is_on_the_disk_at_once_and_the_attempt_resumes(records):
    attempt = begin(records)
    attempt.order(SORTED[0])
    other = Records(records.path)
    resumed = Attempt(other, attempt.entry.id)
    assert resumed.answers == [Answer(SORTED[0])]
    resumed.order(SORTED[1])
    with pytest.raises(Overtaken):
        attempt.order(step("set", 4, 1))
    with pytest.raises(Overtaken):
        end(attempt)
    assert end(resumed).score < 50
    with pytest.raises(Overtaken):
        resumed.order(SORTED[2])
    other.close()


def test_old_attempts_replay_after_the_engine_changes(records, monkeypatch):
    ended, halfway = begin(records), begin(records)
    for choice in SORTED:
        ended.order(choice)
    halfway.order(SORTED[0])
    records.keep_replay(halfway.entry.id, so_far(halfway, board(halfway, "en"), "en"))
    entry, played = end(ended), json.dumps(records.replay(ended.entry.id))
    slower = yard_run.YardRun.__init__
    monkeypatch.setattr(
        yard_run.YardRun, "__init__", lambda self, prepared, steps, _: slower(self, prepared, steps, [5])
    )
    with pytest.raises(Outdated, match="plays as it was recorded"):
        Attempt(records, halfway.entry.id)
    assert records.replay(halfway.entry.id)["en"]["own"]["duration"] == pytest.approx(5.7 + 22.68)
    assert (records.entry(entry.id), json.dumps(records.replay(entry.id))) == (entry, played)
    assert records.replay(entry.id)["ru"]["own"]["duration"] == pytest.approx(entry.cost)


def test_stopping_the_search_for_par_leaves_no_attempt(records):
    with pytest.raises(InputError, match="Stopped"):
        begin(records, exercise({"1": "SNSN"}), on_progress=lambda share: False)
    assert records.entries() == []


def test_the_board_opens_on_the_yard_and_not_on_the_main_line(records):
    layout = {
        "lead": "W",
        "turnouts": [{"name": "1"}, {"name": "2"}, {"name": "3"}],
        "tracks": [
            {"name": "W", "B": "1.toe", "length_m": 300},
            {"name": "1", "A": "1.straight", "B": "2.straight", "length_m": 900},
            {"name": "2", "A": "3.straight", "B": "2.branch", "length_m": 850},
            {"name": "3", "A": "3.branch", "length_m": 200},
            {"name": "East", "A": "2.toe", "B": "open", "length_m": 900, "main": True},
        ],
        "links": [{"A": "1.branch", "B": "3.toe"}],
    }
    area = board(begin(records, exercise(layout=layout)), "en")["question"]["area"]
    assert len(area) == 4 + 4, "the lead and three tracks, the locomotive and three wagons"

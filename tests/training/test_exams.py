"""The rules of an exam, as the server keeps them."""

import io
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from openpyxl import load_workbook

from station_abm import InputError
from station_abm.report.training.board import board, reply
from station_abm.report.training.class_table import class_sheet, state_of
from station_abm.report.training.debrief import debrief
from station_abm.report.training.marking import grade_due
from station_abm.training import database, exams, generator, like_tasks
from station_abm.training.assignments import ExamRules
from station_abm.training.attempt import GRACE_S, Attempt, Overtaken, kept
from station_abm.training.course import course
from station_abm.training.exercise import Exercise
from station_abm.training.game import Answer
from station_abm.training.generator import MAX_SEED, secret_task
from tests.support import error_of
from tests.training.support import begin, exercise, step

SORTED = [step("pull", 1, 3), step("set", 3, 1), step("set", 2, 2)]


@pytest.fixture
def olena(records):
    return listed(records, "Olena")


def listed(records, name):
    """A trainee of the class list, at a browser of their own."""
    records.list_names([name])
    [trainee] = [each for each in records.trainees() if each.name == name]
    return records.sign_in(name, trainee.code)


@pytest.fixture
def pass_time(monkeypatch):
    """Gives the function that puts the server's clock on by some seconds. Otherwise it stands still."""

    class Clock(datetime):
        shown = datetime.now(UTC)

        @classmethod
        def now(cls, _=None):
            return cls.shown

    def put_on(seconds):
        Clock.shown += timedelta(seconds=seconds)

    monkeypatch.setattr(database, "datetime", Clock)
    return put_on


def open_exam(records, which=None, **rules):
    number = records.assign(kept(records, which or exercise()).digest, "exam", ExamRules(**rules))
    records.set_state(number, "open")
    return number


def sit(records, trainee, exam):
    return Attempt(records, exams.sit(records, trainee, exam))


def test_only_an_open_exam_is_sat_and_only_by_the_class(records, olena):
    exam = records.assign(kept(records, exercise()).digest, "exam")
    assert error_of(sit, records, olena, exam) == "This exam is not open."
    records.set_state(exam, "open")
    for nobody in None, records.enrol("other", ""):
        assert "needs your name" in error_of(sit, records, nobody, exam)
    records.list_names(["Taras"])
    records.set_listed(olena.id, False)
    assert "Only the class list" in error_of(sit, records, olena, exam)
    records.set_state(exam, "withdrawn")
    assert error_of(sit, records, records.trainees()[-1], exam) == "This exam is not open."
    assert records.entries() == []


def test_a_new_name_gives_no_new_sitting(records):
    exam = records.assign(kept(records, exercise()).digest, "exam")
    olena = records.enrol("hers", "Olena")
    assert "it is empty" in error_of(exams.open_exam, records, exam)
    records.set_listed(olena.id, True)
    exams.open_exam(records, exam)
    records.call_in(sit(records, olena, exam).entry.id, "trainee")
    records.set_listed(olena.id, False)  # which empties the list while the exam is open
    assert "Only the class list" in error_of(sit, records, records.enrol("hers", "Olena K"), exam)


def test_every_sitting_counts_and_shows(records, olena):
    records.list_names(["Olena", "Absent"])
    exam = open_exam(records, sittings=2)
    first = sit(records, olena, exam)
    assert "Finish it first" in error_of(sit, records, olena, exam)
    records.call_in(first.entry.id, "trainee")
    second = sit(records, olena, exam)
    for choice in second.entry.par[:-1]:
        second.order(choice)
    assert "used all your sittings" in error_of(sit, records, olena, exam)
    grade_due(records)  # with no trainee to open the debrief
    book = load_workbook(io.BytesIO(class_sheet(records.entries(), records.trainees(), "en").xlsx()))
    header, absent, sat = [row[1:] for row in book["Exam marks"].values]
    assert [title.split(", ")[-1] for title in header[1:]] == ["sitting 1", "sitting 2"]
    assert (absent, sat) == (("Absent", None, None), ("Olena", 0, 100))
    assert [row[4] for row in book["Attempts"].values] == ["Sitting", 2, 1]


def test_a_sitting_under_way_gains_time_from_a_longer_limit_and_loses_none(records, olena, pass_time):
    exam = open_exam(records, limit_min=10)
    late = sit(records, listed(records, "Late"), exam).entry.id
    pass_time(8 * 60)
    sitting = sit(records, olena, exam).entry.id
    pass_time(3 * 60)
    for limit_min, left_s in (30, 27 * 60), (5, 27 * 60), (None, None):
        records.set_rules(exam, ExamRules(limit_min=limit_min))
        assert Attempt(records, sitting).left_s == pytest.approx(left_s, abs=0.01)
    assert records.entry(late).is_due


@pytest.mark.parametrize(
    ("solved", "score", "sentence"),
    [  # 40 against a par of 30 is 75 % near, and 49 x 0.5 x 0.75 is 18.375
        (True, "82.5", "Points: 50 for finishing, and 37.5 out of 50 for nearness to par."),
        (False, "13.3", "Points: 49 × 50 % for the work done × 75 % for nearness to par."),
    ],
)
def test_a_debrief_says_how_its_score_is_made_up(records, solved, score, sentence):
    review = replace(begin(records).review(), solved=solved, cost=2400, par=1800, done=0.5)
    shown = debrief(review, "sorting", "Title", "en", violations=1)
    assert (shown["score"], shown["sentences"][1]) == (score, sentence)


def test_two_tabs_share_the_last_sitting(records, olena):
    exam = open_exam(records)
    with ThreadPoolExecutor(4) as pool:
        tries = [pool.submit(exams.sit, records, olena, exam) for _ in range(4)]
    assert sum(isinstance(each.exception(), InputError) for each in tries) == 3
    assert len(records.entries()) == 1


def test_the_task_of_an_open_exam_is_hidden_under_any_title(records, olena):
    earlier = begin(records)
    exam = open_exam(records)
    copy = Exercise.made(
        {"title": "Mine", "scenario": "sort.yaml", "change": {"effort": 1}}, exercise().file.folder
    )
    for same_task in exercise(), copy, Exercise.unpack(exercise().pack()):
        assert "set as an exam" in error_of(exams.practise, records, olena, same_task)
    assert "set as an exam" in error_of(exams.check_may_go_on, records, earlier.entry)
    other = records.entry(exams.practise(records, olena, exercise({"1": "NSN"})))
    sitting = sit(records, olena, exam)
    assert "Finish it first" in error_of(exams.check_may_go_on, records, other)
    attempts = [earlier.entry, sitting.entry, other]
    assert [exams.is_sealed(records, entry) for entry in attempts] == [True, True, False]
    records.set_state(exam, "closed")
    assert not any(exams.is_sealed(records, entry) for entry in attempts)
    with pytest.raises(Overtaken):
        sitting.order(SORTED[0])
    grade_due(records)
    assert state_of(records.entry(sitting.entry.id)) == "unfinished, the exam closed"


def test_a_mock_exam_goes_on_with_its_violations(records, olena):
    number = exams.practise(records, olena, exercise(), is_exam=True)
    reply(Attempt(records, number), {"do": "order", "choice": step("pull", 1, 4)}, "en")
    assert exams.practise(records, olena, exercise(), is_exam=True) == number
    assert Attempt(records, number).violations == 1


def test_the_time_limit_is_the_servers(records, olena, pass_time):
    attempt = sit(records, olena, open_exam(records, limit_min=2))
    pass_time(119)
    attempt.order(SORTED[0])
    assert board(Attempt(records, attempt.entry.id), "en")["leftS"] == pytest.approx(1, abs=0.01)
    pass_time(2)
    with pytest.raises(Overtaken):
        attempt.order(SORTED[1])
    grade_due(records)
    entry = records.entry(attempt.entry.id)
    assert (entry.orders, state_of(entry), entry.score < 50) == (1, "unfinished, time ran out", True)


def test_a_running_clock_runs_while_the_trainee_is_away(records, olena, pass_time):
    number = sit(records, olena, open_exam(records, is_running=True)).entry.id
    pass_time(100 + GRACE_S)
    back = Attempt(records, number)
    assert board(back, "en")["idleS"] == pytest.approx(100, abs=0.01)
    back.order(SORTED[0], waited_s=0)
    assert back.answers[0].waited_s == 100


def test_a_late_answer_lapses_whatever_the_browser_says(records, olena, pass_time):
    attempt = sit(records, olena, open_exam(records, course()["lesson-12-receiving"], is_running=True))
    pass_time(21 + GRACE_S)
    attempt.order("3")
    assert attempt.answers[0].choice == "wait"


def test_the_preview_is_alike_for_a_legal_order_and_an_illegal_one(records):
    attempt = begin(records, is_exam=True)
    attempt.order(SORTED[0])
    legal, illegal = (reply(attempt, {"do": "preview", "choice": step("set", 2, n)}, "en") for n in (3, 4))
    assert legal["text"].startswith("Set 3 wagons on track 2: the consist is 59 m long"), "17 + 3 × 14"
    assert illegal == legal | {"text": legal["text"].replace("Set 3", "Set 4")}


@pytest.mark.parametrize("name", ["lesson-11-couple-divert", "lesson-14-disrupted-shift"])
def test_an_answer_that_the_board_shows_as_ready_is_never_a_violation(records, name):
    attempt = begin(records, course()[name], is_exam=True)
    chance = random.Random(1)
    barred = 0
    while (decision := attempt.position.decision) and attempt.turn < 25:
        for option in board(attempt, "en")["question"]["options"]:
            has_wagons = decision.kind in ("receive", "make_up") and decision.state.wagons_on.get(
                option["choice"]
            )
            assert ("bar" in option or bool(has_wagons)) == (option["choice"] in decision.refused)
            barred += "bar" in option
        attempt.order(chance.choice(decision.options))
    assert barred


def test_each_sitting_of_a_varied_exam_has_its_own_secret_task(records):
    task = secret_task("sorting", 1)
    assert task.seed > MAX_SEED
    assert task.written.title["en"] == "Shunting, difficulty 1"
    exam = open_exam(records, task, varied_difficulty=1)
    attempts = [sit(records, listed(records, name), exam) for name in "AB"]
    assert len({task.seed, *(attempt.entry.seed for attempt in attempts)}) == 3
    assert all(attempt.entry.seed not in str(board(attempt, "en")) for attempt in attempts)
    assert all(exams.is_sealed(records, attempt.entry) for attempt in attempts)


def par_figures(attempt):
    """Par's time, or its cost, and its orders. They are counted here from its run."""
    game, par = attempt.game, attempt.entry.par
    if attempt.entry.kind == "panel":
        trace = attempt.par_run.station.trace
        return trace.duration_s, len(trace.orders)
    if attempt.entry.kind == "sorting":
        return attempt.par_run.duration_s, len(par)
    answers = []
    while game.play(answers).decision:
        answers.append(Answer(game.hint(answers, par)))
    return game.cost(attempt.par_run), len(answers)


@pytest.mark.parametrize(
    ("kind", "difficulty", "least_scale", "to_choose_from"),
    [("sorting", 2, 0, 1), ("station", 1, 25, 3), ("line", 3, 1, 9), ("panel", 2, 0, 1)],
)
@pytest.mark.slow
def test_the_tasks_of_a_varied_exam_are_within_a_fifth_of_the_set_one(
    records, monkeypatch, kind, difficulty, least_scale, to_choose_from
):
    monkeypatch.setattr(generator.secrets, "randbelow", random.Random(1).randrange)
    monkeypatch.setattr(like_tasks, "_TO_CHOOSE_FROM", to_choose_from)
    task = like_tasks.typical_task(kind, difficulty)
    wanted, wanted_moves = par_figures(begin(records, task))
    exam = open_exam(records, task, varied_difficulty=difficulty)
    sittings = [sit(records, listed(records, name), exam) for name in "AB"]
    assert (
        len({task.task, *(Exercise.unpack(records.archive(each.entry.exercise)).task for each in sittings)})
        == 3
    )
    for amount, moves in map(par_figures, sittings):
        assert abs(amount - wanted) <= 0.2 * max(wanted, least_scale)
        assert abs(moves - wanted_moves) <= 0.2 * wanted_moves


def test_where_no_like_task_is_found_a_sitting_gets_the_set_one(monkeypatch):
    monkeypatch.setattr(like_tasks, "_DRAWS", 2)
    easy = secret_task("panel", 1)
    assert like_tasks.task_like(easy, easy.game().find_par(), difficulty=5) is easy


def test_the_times_of_a_debrief_add_up_as_they_are_shown(records):
    def seconds(shown):
        minutes, rest = shown.lstrip("+−").split(":")
        return (-1 if shown.startswith("−") else 1) * (60 * int(minutes) + int(rest))

    attempt = begin(records, is_running=True)
    for choice in attempt.entry.par[:-1]:
        attempt.order(choice, waited_s=10.4)
    data = debrief(attempt.review(), "sorting", "", "en")
    time_s, par_s = (seconds(figure) for _, figure in data["figures"])
    assert sum(seconds(decision["shown"]) for decision in data["decisions"]) == time_s - par_s >= 31
    assert f"You lost 0:{time_s - par_s} min" in data["sentences"][0]

"""The station shift and the line, played by answers."""

import gc
import random
import threading
import weakref
from functools import cache

import pytest

from station_abm.files.source import Disk
from station_abm.report.training.board import board, reply
from station_abm.training.attempt import Attempt
from station_abm.training.course import course
from station_abm.training.exercise import Exercise
from station_abm.training.game import Answer
from station_abm.training.line_game import packets, trains_of_packet
from tests.support import EXAMPLES
from tests.training.support import begin, reviewed

RECEIVING, JOBS, PACKETS, COUPLING = (
    f"lesson-{name}" for name in ("12-receiving", "13-jobs", "10-packets", "11-couple-divert")
)


@cache
def par_of(name):
    return course()[name].game().find_par()


def played(name, choose, first=(), most=1000, par=None):
    """`choose(decision, hint)` answers after the `first` choices."""
    game = course()[name].game()
    par, answers = par or par_of(name), [Answer(choice) for choice in first]
    while (decision := game.play(answers).decision) and len(answers) < most:
        answers.append(Answer(choose(decision, game.hint(answers, par))))
    return reviewed(game, answers, par)


def test_a_line_that_warms_up_is_taken_over_at_the_first_window_of_day_1():
    keys = {"title": "Warm", "scenario": "school-window.yaml", "change": {"warm_up_days": 1}}
    game = Exercise.made(keys, Disk(EXAMPLES / "course")).game()
    assert (game.from_s, game.to_s) == (2 * 3600, 5 * 3600)  # its daily window
    assert game.from_s <= game.play([]).decision.at_s < game.to_s


def by_hint(decision, hint):
    return hint


@pytest.mark.parametrize(("name", "idle"), [(RECEIVING, "wait"), (PACKETS, "hold")])
@pytest.mark.slow
def test_par_scores_100_dawdling_less_and_giving_up_less_again(name, idle):
    dawdling = played(name, lambda decision, hint: idle if idle in decision.options else hint)
    assert played(name, by_hint).score() == 100 > dawdling.score() > played(name, by_hint, most=3).score() > 0


@pytest.mark.parametrize("name", [RECEIVING, JOBS, PACKETS, COUPLING])
@pytest.mark.slow
def test_any_answers_are_safe_and_their_losses_add_up(name):
    chance = random.Random(1)
    review = played(
        name, lambda decision, hint: chance.choice(decision.options) if chance.random() < 0.3 else hint
    )
    assert review.solved
    assert review.cost == review_cost(name, review) != review.par


def review_cost(name, review):
    """From the model's own figures, which the game doesn't read."""
    if name in (RECEIVING, JOBS):
        kpis = review.run.so_far().kpis()
        return pytest.approx(sum(hours for kpi, hours in kpis.items() if kpi.startswith("wait_")), abs=1e-4)
    before = course()[name].game().prepared.start()
    before.model.advance(2 * 3600)
    early_h = sum(delay.lost_s for journey in before.record().journeys for delay in journey.delays) / 3600
    return pytest.approx(review.run.kpis["delay_train_h"] + review.run.kpis["trains_diverted"] - early_h)


def test_a_short_train_on_the_long_track_is_the_costliest_decision():
    review = played(RECEIVING, by_hint, first=["1"])
    (worst,) = review.costliest
    assert (worst.number, worst.better, worst.loss) == (1, "3", pytest.approx(review.gap))
    assert review.gap > 35 * 0.25, "the train of 35 wagons stands outside for well over a quarter of an hour"


def test_par_can_be_beaten_on_the_line():
    """A par that doesn't look ahead, as most don't."""
    game = course()[COUPLING].game()
    par, answers = ["built-in"], []
    while decision := game.play(answers).decision:
        costs = {option: game.review([*answers, Answer(option)], par).cost for option in decision.options}
        if min(costs.values()) < game.review(answers, par).par - 0.1:
            break
        answers.append(Answer(game.hint(answers, par)))
    first = [*(each.choice for each in answers), min(costs, key=costs.get)]
    review = played(COUPLING, by_hint, first, par=par)
    assert (review.gap < 0, review.score(), review.decisions[len(answers)].loss < 0) == (True, 100, True)


def test_an_unsafe_order_is_refused_with_its_rule_and_undo_replays(records):
    attempt = begin(records, course()[RECEIVING])
    start = board(attempt, "en")
    attempt.order("1")
    refused = reply(attempt, {"do": "order", "choice": "1"}, "en")
    assert refused["text"] == "Refused: Track 1 is occupied, and a train may be sent only onto a clear one."
    assert refused["route"]
    assert reply(attempt, {"do": "order", "choice": "nonsense"}, "en")["kind"] == "refused"
    assert board(Attempt(records, attempt.entry.id), "en") == board(attempt, "en") != start
    attempt.undo()
    assert board(attempt, "en") == start


@pytest.mark.parametrize("name", [RECEIVING, PACKETS])
@pytest.mark.slow
def test_a_game_waits_for_its_trainee_in_no_thread_and_is_freed_when_dropped(name):
    before = set(threading.enumerate())
    game = course()[name].game()
    position = game.play([Answer(game.play([]).decision.options[0])])
    assert position.run.model.decision is position.decision is not None
    assert set(threading.enumerate()) <= before
    model = weakref.ref(position.run.model)
    del game, position
    gc.collect()
    gc.collect()  # the first closes the agents' generators
    assert model() is None


def test_a_packet_is_one_order_that_sends_its_trains_in_turn(records):
    attempt = begin(records, course()[PACKETS])
    while not (offered := packets(attempt.position.decision)):
        attempt.order(attempt.hint())
    packet = max(offered, key=len)
    names = trains_of_packet(packet)
    assert f"Send {', '.join(names)} as a packet" in str(board(attempt, "en")["question"]["options"])
    ordered_s = attempt.position.at_s
    attempt.order(packet)
    assert set(names).isdisjoint(attempt.position.decision.subjects)
    assert Attempt(records, attempt.entry.id).position.at_s == attempt.position.at_s
    sections = reviewed(attempt.game, attempt.answers, attempt.entry.par).run.tables["sections"]
    shared = sections[sections["from"].isin(["Birch", "Sands"]) & sections["to"].isin(["Birch", "Sands"])]
    entered = shared[shared.enter_s >= ordered_s - 1].sort_values("enter_s")
    assert sorted(entered.train[: len(names)]) == sorted(names)


@pytest.mark.slow
def test_a_job_is_listed_with_its_time_and_a_train_with_its_category(records):
    attempt = begin(records, course()[JOBS])
    while attempt.position.decision.kind != "job":
        attempt.order(attempt.hint())
    jobs = board(attempt, "en")["question"]["options"]
    assert all("takes about" in job["detail"] for job in jobs if job["choice"] != "wait")
    line = board(begin(records, course()[PACKETS]), "uk")
    assert [category["name"] for category in line["scene"]["categories"]] == ["важкий", "звичайний", "легкий"]

"""A shift at the route panel."""

import random
from itertools import groupby

import pytest

from station_abm.files.document import dump_document
from station_abm.files.source import Disk, Uploads
from station_abm.report.training.board import board, reply
from station_abm.report.training.debrief import recording
from station_abm.report.training.marking import grade_due
from station_abm.training import exams
from station_abm.training.course import course
from station_abm.training.exercise import Exercise
from station_abm.training.game import Answer, Refused
from station_abm.training.generator import generate
from station_abm.training.panel.attempt import send_failure, take_up
from station_abm.training.panel.orders import WAIT, PanelOrder
from station_abm.training.panel.settings import PanelFailure
from tests.support import EXAMPLES, error_of
from tests.training.support import started
from tests.training.test_exams import listed, open_exam, pass_time

__all__ = ["pass_time"]
FREIGHT = {"train": "2001", "time": "00:05", "entrance": "West in", "exit": "East out", "length_m": 600}
LESSONS = [name for name, lesson in course().items() if lesson.kind == "panel"]


def shift(trains=(FREIGHT,), **keys):
    panel = {"layout": "panel-station.yaml", "trains": list(trains), **keys}
    return Exercise.made({"title": "Own", "panel": panel}, Disk(EXAMPLES / "course"))


def begin(records, exercise=None, **modes):
    return started(records, records.enrol("browser", "Olena").id, exercise or shift(), **modes)


def give(attempt, do, signal="", track=""):
    choice = PanelOrder(do=do, signal=signal, track=track).choice
    return reply(attempt, {"do": "order", "choice": choice}, "en")


def shown(attempt, kind, name):
    indications = board(attempt, "en")["scene"]["indications"]
    states = [each["state"] for each in indications if (each["kind"], each["name"]) == (kind, name)]
    return states[-1] if states else None


def audited(run):
    """The trace's auditor, and what it knows nothing of: no signal is clear into an occupied section."""
    assert run.audit() == []
    indications = run.station.lamps.indications
    lit = {}
    for _, at_once in groupby(indications, lambda each: round(each.at_s, 6)):
        cleared = []
        for each in at_once:
            lit[each.kind, each.name] = each
            if each.kind == "signal" and each.state in ("green", "yellow", "two-yellows", "white"):
                cleared.append(each.name)
        for name in cleared:
            if lit["signal", name].state not in ("red", "blue"):
                ahead = [each for each in lit.values() if each.route and each.route.signal.name == name]
                route = max(ahead, key=lambda each: each.state == "locked").route
                assert lit["section", route.sections[0]].state == "locked", (name, lit["signal", name])
    return run


def test_a_route_locks_is_occupied_and_releases_behind_the_train(records):
    attempt = begin(records)
    assert give(attempt, "set", "N West in", "II") == {"kind": "done"}
    assert (shown(attempt, "section", "turnout 7"), shown(attempt, "signal", "N West in")) == (
        "locked",
        "red",
    )
    attempt.run_to(7)
    assert shown(attempt, "signal", "N West in") == "yellow"
    give(attempt, "set", "N II", "East out")
    attempt.run_to(14)
    assert shown(attempt, "signal", "N West in") == "green"
    attempt.run_to(310)  # its head is 167 m past the signal, at 60 km/h
    assert (shown(attempt, "section", "turnout 15"), shown(attempt, "signal", "N West in")) == (
        "occupied",
        "red",
    )
    attempt.run_to(346)  # and now 767 m, so its tail has left the first turnout and not the last
    assert [shown(attempt, "section", f"turnout {n}") for n in (15, 7)] == ["released", "occupied"]
    attempt.run_to(1000)
    review = attempt.review()
    assert (attempt.position.decision, review.cost, review.score()) == (None, 0, 100)
    audited(review.run)


def test_a_late_route_costs_the_wait_and_the_stop(records):
    """A passenger train stands from 00:05 until 6 s after 00:07, and loses a minute in stopping: 3 × 3.1."""
    attempt = begin(records, shift([FREIGHT | {"category": "passenger"}]))
    attempt.run_to(420)
    give(attempt, "set", "N West in", "II")
    give(attempt, "set", "N II", "East out")
    attempt.run_to(2000)
    review = attempt.review()
    assert [each.loss for each in review.decisions] == pytest.approx([9.3, 0])
    assert recording(attempt, review)["en"]["decisions"][0]["better"] == "00:03:35 Set N West in → II"


def test_a_conflicting_route_is_refused_with_the_conflict_and_cancelling_takes_its_delay(records):
    attempt = begin(records)
    give(attempt, "set", "N West in", "3")
    refused = give(attempt, "set", "Ch I", "West out")
    assert refused["text"] == "Refused: it conflicts with route N West in → 3 at turnout 5."
    assert refused["conflict"]
    for cancelled_s, delay_s in (0, 6), (130, 180):  # the second time, the train is approaching
        attempt.run_to(cancelled_s)
        give(attempt, "set", "N West in", "3")
        give(attempt, "cancel", "N West in")
        attempt.run_to(cancelled_s + delay_s - 1)
        assert "is locked until route N West in → 3" in give(attempt, "set", "Ch I", "West out")["text"]
        attempt.run_to(cancelled_s + delay_s + 1)
        assert shown(attempt, "section", "turnout 5") == "released"
    assert attempt.position.run.trains[0].state == "waiting"


def par_of(exercise):
    game = exercise.game()
    return audited(game.par_run(game.find_par()))


def test_the_auditor_sees_a_panels_faults():
    def faults():
        return {finding.fault for finding in run.audit()}

    run = par_of(shift([FREIGHT | {"tracks": ["4"]}]))
    trace = run.station.trace
    first, *_ = trace.movements
    assert (first.pieces[0].speed_ms, first.speed_kmh) == (pytest.approx(40 / 3.6), 40), "a diverging route"
    trace.signalled_kmh[first.step] = 20
    assert "motion" in faults()
    trace.signalled_kmh[first.step] = 40
    last = trace.movements[-1]
    last.start_s += 1
    assert any("changes at a stroke" in finding.detail for finding in run.audit()), "it stops dead for 1 s"
    last.start_s = trace.movements[-2].end_s
    thrown = trace.throws.pop(0)
    assert faults() == {"turnout"}
    trace.throws.insert(0, thrown)


def test_a_flank_turnout_is_thrown_and_locked_with_a_route(records):
    """Turnout 9 leads the loops to the lead, and away from the main line at turnout 7."""
    attempt = begin(records)
    give(attempt, "set", "N West in", "4")
    give(attempt, "cancel", "N West in")
    attempt.run_to(7)
    assert shown(attempt, "turnout", "9") == "branch"
    give(attempt, "set", "N West in", "II")
    assert (shown(attempt, "turnout", "9"), shown(attempt, "section", "turnout 9")) == (
        "straight",
        "released",
    )
    assert give(attempt, "set", "Ch6", "Lead") == {"kind": "done"}


def test_a_failed_flank_turnout_needs_the_call_on(records):
    attempt = begin(records, shift(failures=[{"time": "00:01", "turnout": "9"}]))
    give(attempt, "set", "N West in", "4")
    give(attempt, "cancel", "N West in")
    attempt.run_to(100)
    assert (
        "turnout 9 has failed, and can't protect this route"
        in give(attempt, "set", "N West in", "II")["text"]
    )
    assert give(attempt, "call_on", "N West in", "II") == {"kind": "done"}
    assert shown(attempt, "turnout", "9") == "branch"


def test_trains_turn_back_on_a_single_line_that_is_shorter_than_they_are():
    """The second waits outside until the first has left the only track that both may use."""
    loop = {"entrance": "Main", "exit": "Main", "length_m": 350, "stop_min": 5, "tracks": ["1"]}
    layout = {
        "turnouts": [{"name": "1"}],
        "tracks": [
            {"name": "Main", "A": "open", "B": "1.toe", "length_m": 100},
            {"name": "1", "A": "1.straight", "length_m": 400, "role": "receiving"},
            {"name": "2", "A": "1.branch", "length_m": 400, "role": "receiving"},
        ],
    }
    trains = [loop | {"train": "A", "time": "00:05"}, loop | {"train": "B", "time": "00:10"}]
    keys = {"title": "Terminus", "panel": {"layout": "end.yaml", "trains": trains}}
    run = par_of(Exercise.made(keys, Uploads({"end.yaml": dump_document(layout)})))
    trace = run.station.trace
    assert run.share_done == 1
    assert trace.entered_s["B"] == pytest.approx(trace.left_s["A"] + 60)
    assert [ride.vehicles[0] == "A" for ride in trace.rides("A")] == [False, False, True], "it leaves pushing"


def test_a_driver_takes_no_route_that_is_too_short(records):
    attempt = begin(records)
    give(attempt, "set", "N West in", "6")
    attempt.run_to(400)
    [train] = board(attempt, "en")["question"]["movements"]
    assert (train["state"], train["doing"]) == ("waiting", "It can't take route N West in → 6. Cancel that.")


@pytest.mark.parametrize(
    ("failure", "track", "rule", "can_call_on"),
    [
        ({"signal": "N West in"}, "II", "signal N West in has failed", True),
        ({"track": "II"}, "II", "track II shows as occupied, though it is clear", True),
        ({"turnout": "7"}, "4", "turnout 7 has failed, and can't be thrown", False),
    ],
)
def test_failures(records, failure, track, rule, can_call_on):
    attempt = begin(records, shift(failures=[{"time": "00:01", "minutes": 20, **failure}]))
    assert "nothing has failed" in give(attempt, "call_on", "N West in", track)["text"]
    attempt.run_to(200)
    assert rule in give(attempt, "set", "N West in", track)["text"]
    assert (give(attempt, "call_on", "N West in", track)["kind"] == "done") == can_call_on
    attempt.run_to(290)
    assert (shown(attempt, "signal", "N West in") == "call-on") == can_call_on


def test_a_failure_that_has_only_just_begun_is_no_violation():
    game = shift(failures=[{"time": "00:01", "turnout": "7"}]).game()
    for at_s, is_violation in (65, False), (100, True):
        with pytest.raises(Refused) as refusal:
            game.play([Answer(PanelOrder(do="set", signal="N West in", track="4").choice, at_s)])
        assert refusal.value.is_violation == is_violation


def test_the_instructors_failure_enters_the_shift_and_pars(records):
    attempt = begin(records, shift([FREIGHT | {"tracks": ["4"]}]))
    assert "is not a choice" in error_of(send_failure, attempt, PanelFailure(turnout="99"))
    forged = PanelOrder(do="fail", failure=PanelFailure(turnout="7")).choice
    assert reply(attempt, {"do": "order", "choice": forged}, "en")["kind"] == "refused"
    send_failure(attempt, PanelFailure(turnout="7", minutes=10))
    attempt.tick()
    attempt.run_to(60)
    resumed = take_up(records, attempt.entry.id)
    assert "Turnout 7 can't be thrown." in board(resumed, "en")["scene"]["failures"][0]["text"]
    assert resumed.review().par == pytest.approx(5 + 1, abs=0.6), (
        "it stands from 00:05 to 00:10, and has stopped"
    )


def test_an_exams_clock_runs_with_no_board(records, pass_time):
    number = exams.sit(records, listed(records, "Olena"), open_exam(records, shift()))
    pass_time(42.05)
    back = take_up(records, number)
    give(back, "set", "N West in", "II")
    assert back.answers[0].waited_s == 420
    pass_time(3600)
    back.tick()
    assert records.entry(number).is_due


@pytest.mark.parametrize(("closed_after_s", "is_solved"), [(20, False), (90, True)])
def test_trains_run_on_after_the_last_order_until_the_exam_closes(
    records, pass_time, closed_after_s, is_solved
):
    """The train is due at 00:05, which is 30 s by the wall clock. Its trainee has closed the tab by then."""
    exam = open_exam(records, shift())
    attempt = take_up(records, exams.sit(records, listed(records, "Olena"), exam))
    give(attempt, "set", "N West in", "II")
    give(attempt, "set", "N II", "East out")
    pass_time(closed_after_s)
    records.set_state(exam, "closed")
    pass_time(3600)
    grade_due(records)
    entry = records.entry(attempt.entry.id)
    assert (entry.is_solved, entry.score) == (is_solved, 100 * is_solved)


def test_a_debrief_names_a_refused_route_and_its_time_of_day(records):
    attempt = begin(records, shift([FREIGHT | {"time": "08:05"}], start="08:00"))
    give(attempt, "set", "N West in", "3")
    attempt.run_to(75)
    give(attempt, "set", "Ch I", "West out")
    [refusal] = recording(attempt, attempt.review())["en"]["refusals"]
    assert refusal.startswith("08:01:15 Set Ch I → West out: it conflicts with route N West in → 3")


def test_a_shunting_move_shows_its_time_before_the_clock_has_run(records):
    shunter = {"name": "TEM2", "track": "6", "moves": [{"time": "00:06", "to": "Lead"}]}
    [movement] = board(begin(records, shift([], shunting=[shunter])), "en")["question"]["movements"]
    assert movement["doing"] == "Due at 00:06."


@pytest.mark.parametrize("name", LESSONS)
@pytest.mark.slow
def test_hints_solve_each_lesson(records, name):
    attempt = begin(records, course()[name])
    while attempt.position.decision:
        hint = attempt.game.hint(attempt.answers, attempt.entry.par, attempt.position.at_s)
        if hint == WAIT.choice:
            attempt.run_to(attempt.position.at_s + 5)
        else:
            attempt.order(hint)
    review = attempt.review()
    assert (review.solved, review.score(), attempt.game.plan.layout.warnings) == (True, 100, [])
    audited(review.run)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_any_orders_are_safe_and_replay_alike(seed):
    exercise = generate("panel", 1 + seed % 5, seed)
    game = exercise.game()
    par = game.find_par()
    chance = random.Random(seed)
    routes = game.plan.signalling.all_routes()
    answers, waited_s = [], 0
    while len(answers) < 25 and game.play(answers).decision and waited_s < 2000:
        route = chance.choice(routes)
        order = PanelOrder(
            do=chance.choice(["set", "set", "call_on", "cancel"]),
            signal=route.signal.name,
            track=route.track.name,
        )
        waited_s += chance.randrange(40)
        choice = game.hint(answers, par, sum(each.waited_s for each in answers) + waited_s)
        answer = Answer(order.choice if choice == WAIT.choice else choice, waited_s)
        try:
            game.play([*answers, answer])
        except Refused:
            continue
        answers, waited_s = [*answers, answer], 0
    review = game.review(answers, par)
    audited(review.run)
    assert sum(each.loss for each in review.decisions) == pytest.approx(review.cost - review.par)
    assert (
        Exercise.unpack(exercise.pack()).game().play(answers).run.cost_min == game.play(answers).run.cost_min
    )


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"trains": [FREIGHT | {"exit": "East ot"}]}, "panel.trains.0.exit: “East ot” is not a choice here."),
        ({"trains": [FREIGHT | {"length_m": 900}]}, "no routes take 2001 to track East out"),
        ({"trains": [FREIGHT, FREIGHT]}, "2001 is listed twice"),
        ({"trains": [FREIGHT | {"time": "09:00"}]}, "not within 8 hours"),
        ({"trains": [FREIGHT | {"exit": "West in"}]}, "must stop to turn back"),
        ({"trains": []}, "needs a train or a shunting move"),
        ({"failures": [{"turnout": "7", "track": "4"}]}, "give one of turnout, track and signal"),
        (
            {"shunting": [{"name": "T", "track": "3", "moves": [{"time": "00:01", "to": "4"}]}]},
            "no routes take T",
        ),
    ],
)
def test_a_faulty_shift_names_the_place(keys, cause):
    assert cause in error_of(lambda: shift(**keys).game())

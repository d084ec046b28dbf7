import json

from station_abm.files.source import Uploads
from station_abm.training import attempt
from station_abm.training.exercise import Exercise
from station_abm.training.game import Answer
from station_abm.training.panel.attempt import take_up
from tests.support import audited, scenario_files


def exercise(wagons=None, **keys):
    """On the published fan at 15 km/h, half-runs alone: unless told, N N S from track 1 to tracks 2 and 3."""
    keys = {"goal": {"2": ["N"], "3": ["S"]}, "effort": 5} | keys
    return Exercise.of_scenario(Uploads(scenario_files(wagons or {"1": "NNS"}, **keys)).read("sort.yaml"))


def step(action, track, wagons=0, **more):
    return json.dumps({"action": action, "track": str(track), "wagons": wagons, **more})


def started(records, trainee, which, on_progress=None, **modes):
    """A new attempt, whatever exams are open."""
    modes = {"is_exam": False, "is_running": False} | modes
    task = attempt.kept(records, which, on_progress)
    return take_up(records, attempt.begin(records, trainee, task, **modes))


def begin(records, which=None, browser="a browser", **modes):
    return started(records, records.enrol(browser, f"Olena of {browser}").id, which or exercise(), **modes)


def reviewed(game, choices, par):
    """Both runs pass the auditor, and the losses add up."""
    review = game.review([each if isinstance(each, Answer) else Answer(each) for each in choices], par)
    audited(review.run), audited(review.par_run)
    assert abs(sum(each.loss for each in review.decisions) - (review.cost - review.par)) < 1e-6
    return review

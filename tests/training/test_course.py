"""Every shipped exercise, generated ones, and an instructor's own."""

from functools import partial
from statistics import mean

import pytest

from station_abm.files.source import Disk, Uploads
from station_abm.report.training.board import board, reply
from station_abm.report.training.debrief import recording
from station_abm.training.course import course
from station_abm.training.exercise import KIND_NAMES, SCENARIO_KINDS, Exercise
from station_abm.training.generator import generate
from tests.support import EXAMPLES, audited, error_of, scenario_files, short_form
from tests.training.habits import score_by_habit
from tests.training.support import begin, exercise, reviewed


def solved_by_hints(records, which):
    attempt = begin(records, which)
    while attempt.position.decision:
        assert reply(
            attempt, {"do": "order", "choice": reply(attempt, {"do": "hint"}, "en")["choice"]}, "en"
        ) == {"kind": "done"}
    assert board(attempt, "uk")["isOver"]
    review = reviewed(attempt.game, attempt.answers, attempt.entry.par)
    assert (review.solved, review.score(), review.costliest) == (True, 100, [])
    return attempt, review


def test_the_course_runs_from_a_first_pull_to_a_disrupted_shift_and_the_panel():
    lessons = list(course().values())
    assert len(lessons) >= 12
    assert {each.kind for each in lessons} == set(KIND_NAMES)
    assert lessons[0].written.title["en"] == "A first pull"
    assert lessons[13].draft.settings.disruptions
    assert sum(each.kind == "panel" for each in lessons) >= 4
    assert all(len(each.written.title) == len(each.written.lesson) == 3 for each in lessons)


@pytest.mark.parametrize("name", [name for name, lesson in course().items() if lesson.kind != "panel"])
@pytest.mark.slow
def test_each_lesson_is_solved(records, name):
    attempt, review = solved_by_hints(records, course()[name])
    assert attempt.game.prepared.warnings == []
    assert len(review.decisions) >= 2


@pytest.mark.parametrize("name", [name for name, lesson in course().items() if lesson.kind != "sorting"])
@pytest.mark.slow
def test_play_without_thought_scores_clearly_below_par(name):
    """A shunting lesson lists no answers. Chance may be lucky once, so its mean must be as low."""
    lesson = course()[name]
    game = lesson.game()
    score = partial(score_by_habit, lesson, game, game.find_par())
    by_chance = [score("random", seed) for seed in range(1, 6)]
    assert max(score("first"), score("waiting"), mean(by_chance)) <= 85
    assert max(by_chance) <= 95


@pytest.mark.parametrize("difficulty", [1, 3, 5])
@pytest.mark.parametrize("kind", SCENARIO_KINDS)
@pytest.mark.slow
def test_generated_exercises_have_a_par_and_follow_their_seed(kind, difficulty):
    made = [generate(kind, difficulty, seed) for seed in (7, 7, 8)]
    assert made[0].pack() == made[1].pack()
    games = [Exercise.unpack(each.pack()).game() for each in made[1:]]
    runs = [audited(game.par_run(game.find_par())) for game in games]
    costs = [
        run.duration_s if kind == "sorting" else game.cost(run) for game, run in zip(games, runs, strict=True)
    ]
    assert costs[0] != costs[1]


def test_the_generator_names_its_limits():
    assert "from 1 to 5" in error_of(generate, "sorting", 6, 1)
    assert "Did you mean “station”?" in error_of(generate, "stations", 1, 1)


@pytest.mark.parametrize(
    ("path", "keys"),
    [
        ("double-ended/two-locomotives.yaml", {"change": {"effort": 0}}),
        ("port-station/day.yaml", {"from_h": 2, "hours": 1}),
        ("port-line/branch.yaml", {"hours": 2}),
    ],
)
def test_any_scenario_becomes_an_exercise(records, path, keys):
    attempt, review = solved_by_hints(records, Exercise.of_scenario(Disk().read(EXAMPLES / path), keys))
    assert recording(attempt, review)["ru"]["score"] == "100"


def written(text):
    return Exercise(
        Uploads(scenario_files({"1": "N"}, goal={"2": ["N"]}) | {"x.yaml": text.encode()}).read("x.yaml")
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "title: T\nscenario: sort.yaml\nleson: x",
            "x.yaml, line 3, leson: unknown key “leson”. Did you mean “lesson”?",
        ),
        (
            "title: T\nscenario: other.yaml",
            "x.yaml, line 2, scenario: other.yaml: this file has not been uploaded.",
        ),
        ("title: {de: T}\nscenario: sort.yaml", "“de” is not a choice here."),
        ("title: T\nscenario: sort.yaml\nhours: 99", "The limit is 24"),
        ("title: T\nscenario: sort.yaml\nchange: {goal: {1: [N]}}", "needs a goal that is not yet reached"),
        ("title: T\nscenario:\n  kind: sorting\n  layuot: yard.yaml", "x.yaml, line 4, layuot: unknown key"),
    ],
)
def test_a_faulty_exercise_names_the_place(text, cause):
    assert cause in error_of(written(text).game)


def test_what_is_too_large_or_has_no_decisions_is_refused():
    big = exercise({"random": {"count": 201, "cuts": 3, "track": 1}}, layout=short_form(tracks=[3000] * 3))
    assert "at most 200 wagons" in error_of(big.game)
    keys = {"title": "T", "scenario": "school-window.yaml", "from_h": 10}
    assert "hold 0 decisions" in error_of(Exercise.made(keys, Disk(EXAMPLES / "course")).game().find_par)

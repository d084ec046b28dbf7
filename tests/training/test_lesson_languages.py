"""The lessons' tracks are named in the trainee's language, and the task stays the same."""

import pytest

from station_abm.training import exams
from station_abm.training.course import course, lesson_in
from station_abm.training.exercise import Exercise
from tests.support import error_of
from tests.training.test_exams import listed, open_exam

FIRST_ROUTE = "lesson-15-first-route"


def test_a_lesson_and_its_text_name_the_tracks_alike():
    lesson = Exercise.unpack(lesson_in(FIRST_ROUTE, "ru").pack())
    tracks = lesson.game().plan.signalling.layout.tracks
    assert {"Запад вход", "Восток выход", "Вытяжной путь"} < set(tracks)
    assert "светофор N Запад вход и затем путь II" in lesson.written.lesson["ru"]
    assert "путь Восток выход." in lesson.written.lesson["ru"], "the file breaks its line within this name"
    assert lesson.written.title == course()[FIRST_ROUTE].written.title


@pytest.mark.slow
def test_an_exam_cannot_be_practised_in_another_language(records):
    trainee = listed(records, "Olena")
    open_exam(records, lesson_in(FIRST_ROUTE, "ru"))
    for language in "en", "ru", "uk":
        refusal = error_of(exams.practise, records, trainee, lesson_in(FIRST_ROUTE, language))
        assert refusal.startswith("This task is set as an exam.")
    assert exams.practise(records, trainee, lesson_in("lesson-16-hostile-routes", "uk"))

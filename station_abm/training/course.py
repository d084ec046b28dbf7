"""The shipped course, in its order."""

import re
from functools import cache

from station_abm.files.archives import unpacked
from station_abm.files.source import Disk, Uploads, examples_folder
from station_abm.texts import LANGUAGES, Text, say
from station_abm.training.exercise import Exercise

# The lessons' tracks that have words for names. Each longer name comes before its first word.
_TRACK_NAMES = {
    str(name): name
    for name in (
        Text("West in"),
        Text("West out"),
        Text("East in"),
        Text("East out"),
        Text("West"),
        Text("East"),
        Text("Lead"),
    )
}
_TRACK_NAME = re.compile("|".join(rf"\b{name}\b" for name in _TRACK_NAMES).replace(" ", r"\s+"))


@cache
def course() -> dict[str, Exercise]:
    """The lessons by the names of their files, which sort into the order of the course."""
    paths = sorted((examples_folder() / "course").glob("lesson-*.yaml"))
    return {path.stem: Exercise(Disk().read(path)) for path in paths}


def with_local_names(text: str, language: str) -> str:
    """A text of the course, with its tracks named in `language`.

    >>> with_local_names("from West in to Lead", "uk")
    'from Захід вхід to Витяжна колія'
    """

    def local_name(match: re.Match[str]) -> str:
        english = " ".join(match[0].split())  # a file may have broken the line within it
        return say(_TRACK_NAMES[english], language)

    return _TRACK_NAME.sub(local_name, text)


@cache
def lesson_in(name: str, language: str) -> Exercise:
    """A lesson whose tracks are named in `language`, in all its files."""
    lesson = course()[name]
    files = unpacked({"lesson.zip": lesson.pack()})
    local = {file: with_local_names(data.decode(), language).encode() for file, data in files.items()}
    if language == "en" or local == files:
        return lesson
    return Exercise.among(Uploads(local))


@cache
def english_tasks() -> dict[str, str]:
    """The `task` of each lesson, under its task in every language."""
    tasks = {}
    for name, lesson in course().items():
        for language in LANGUAGES:
            tasks[lesson_in(name, language).task] = lesson.task
    return tasks

"""The shipped course, in its order."""

from functools import cache

from station_abm.files.source import Disk, examples_folder
from station_abm.training.exercise import Exercise


@cache
def course() -> dict[str, Exercise]:
    """The lessons by the names of their files, which sort into the order of the course."""
    paths = sorted((examples_folder() / "course").glob("lesson-*.yaml"))
    return {path.stem: Exercise(Disk().read(path)) for path in paths}

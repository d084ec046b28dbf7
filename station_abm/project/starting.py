"""The projects with which a user can start."""

from functools import cache

from station_abm.project.examples import with_example
from station_abm.project.project import Project
from station_abm.texts import Text

# What each page opens on a first visit.
_FIRST_EXAMPLES = {
    "walkthrough": "sort-20.yaml",
    "station": "junction-day.yaml",
    "line": "windows.yaml",
    "accumulation": "transfer-odesa.yaml",
    "compare": "study.yaml",
    "layouts": "double-ended.yaml",
}
_COMPARED_LAYOUTS = ["study-ladder.yaml", "study-fan.yaml", "study-double-ended.yaml"]


@cache
def examples_project() -> Project:
    """A project with an example for each page."""
    project = Project(Text("Examples"))
    for page, example in _FIRST_EXAMPLES.items():
        project, name = with_example(project, example)
        project = project.with_note(page, name)
    for layout in _COMPARED_LAYOUTS:
        project, _ = with_example(project, layout)
    return project.with_note("compare/study.yaml", {"layouts": _COMPARED_LAYOUTS})

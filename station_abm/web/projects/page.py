"""The Projects page: the visitor's projects, and the files of the one that is open."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import solara

from station_abm.project.archive import project_archive, project_from
from station_abm.project.examples import with_example
from station_abm.project.project import MAX_PROJECT_MB, Project, checked_name
from station_abm.project.shelf import ListedProject
from station_abm.project.starting import examples_project
from station_abm.scenario.draft import KINDS
from station_abm.texts import Text
from station_abm.web import controls, tab
from station_abm.web.language import tr
from station_abm.web.project_page import ProjectPage
from station_abm.web.scenario_bar import PageMessages
from station_abm.web.scenario_input import examples
from station_abm.web.visitor import Visitor

page = ProjectPage("projects")
_EMPTY = "/empty"
_ALL_EXAMPLES = "/all"


@solara.component
def Page() -> None:
    """The ways to start a project, above the list of them and the files of the open one."""
    with solara.Div(classes=["contents"]):
        NewProject()
        PageMessages(page)
        with solara.Div(classes=["projects"]):
            ProjectList()
            ProjectFiles()


@solara.component
def NewProject() -> None:
    """A name, what to start from, and the button that opens a download."""
    name: solara.Reactive[str | None] = solara.use_reactive(None)
    source = solara.use_reactive(_EMPTY)
    sources: dict[str, str] = {_EMPTY: Text("nothing"), _ALL_EXAMPLES: Text("an example on each page")}
    for kind in KINDS:
        sources |= examples(kind)

    def create(visitor: Visitor) -> str:
        title = checked_name(name.value or tr(Text("New project")))
        visitor.add(replace(_started_from(source.value), name=title))
        name.set(None)
        return _is_open(title)

    with solara.Row(gap="10px", classes=["toolbar", "new-project"]):
        controls.field(Text("Name of a new project"), name.value, name.set)
        controls.choice(Text("Start from"), sources, source.value, source.set)
        solara.Button(tr(Text("Create")), on_click=_action(create), color="primary")
        solara.Div(classes=["spacer-row"])
        hint = Text("A downloaded project, or any scenario with its files")
        controls.upload(Text("Open a download"), hint, _upload, multiple=True, limit_mb=MAX_PROJECT_MB)


@solara.component
def ProjectList() -> None:
    """A line for each project, with what can be done to it."""
    opened = tab.screen().opened
    to_delete = solara.use_reactive("")
    lines = tab.errand().visitor.shelf.listed()
    with solara.Div(classes=["project-list"]):
        controls.heading(Text("Your projects"))
        if not lines:
            controls.caption(Text("None yet. The examples become one as soon as you change them."), "hint")
        for line in lines:
            look = "open" if line.key == opened.key else "closed"
            with solara.Div(classes=["project", look]).key(line.key):
                _project_line(line, line.key == opened.key, to_delete)
        where = Text(
            "Each change is saved at once, for this browser. Download a project to take it anywhere else."
        )
        controls.caption(where, "hint")


def _project_line(line: ListedProject, is_open: bool, to_delete: solara.Reactive[str]) -> None:
    if line.problem:
        controls.message("problem", line.problem)
    else:
        controls.field(Text("Name"), line.name, partial(_rename, line.key))
    solara.Text(f"{line.saved_at:%Y-%m-%d %H:%M}", classes=["hint"])
    if to_delete.value == line.key:
        delete = _action(lambda visitor: visitor.delete(line.key))
        solara.Button(tr(Text("Delete it for good")), on_click=delete, color="error")
        solara.Button(tr(Text("Keep it")), on_click=partial(to_delete.set, ""), text=True)
        return
    if not line.problem:
        label = Text("It is open") if is_open else Text("Open")
        _button(label, _action(lambda visitor: visitor.open(line.key)), disabled=is_open)
        _button(Text("Copy"), _action(partial(_copy, line.key)))
        _button(Text("Download"), _action(partial(_download, line.key)))
    _button(Text("Delete"), partial(to_delete.set, line.key))


@solara.component
def ProjectFiles() -> None:
    """The files of the open project. Each can be downloaded or removed."""
    project = tab.project()
    with solara.Div(classes=["project-files"]):
        size = Text(
            "Files of “{name}”: {used} of {limit} MB",
            name=project.name,
            used=project.size_mb,
            limit=MAX_PROJECT_MB,
        )
        controls.heading(size)
        if not project.files:
            controls.caption(Text("None yet. Go to any page, and upload or type your own."), "hint")
        for name, data in sorted(project.files.items()):
            with solara.Div(classes=["project-file"]).key(name):
                solara.Text(name)
                controls.caption(Text("{kb} kB", kb=math.ceil(len(data) / 1024)), "hint")
                save = partial(controls.save_file, name, data)
                controls.icon_button("mdi-download", Text("Download {item}", item=name), save)
                controls.icon_button("mdi-close", Text("Remove {item}", item=name), partial(_remove, name))


def _button(label: str, on_click: Callable[[], object], disabled: bool = False) -> None:
    solara.Button(tr(label), on_click=on_click, text=True, color="primary", disabled=disabled)


def _action(action: Callable[[Visitor], str | None]) -> Callable[[], object]:
    return lambda: tab.act(page.name, action)


def _started_from(source: str) -> Project:
    if source == _ALL_EXAMPLES:
        return examples_project()
    if source == _EMPTY:
        return Project("")
    project, _ = with_example(Project(""), source)
    return project


def _is_open(name: str) -> str:
    return Text("“{name}” is open, and every page now works on it.", name=name)


def _upload(picked: controls.Picked) -> None:
    def add(visitor: Visitor) -> str:
        project = project_from(picked())
        visitor.add(project)
        return _is_open(project.name)

    tab.act(page.name, add)


def _rename(key: str, typed: str | None) -> None:
    tab.act(
        page.name, lambda visitor: visitor.change(key, lambda old: replace(old, name=checked_name(typed)))
    )


def _copy(key: str, visitor: Visitor) -> str:
    project = visitor.project(key)
    name = tr(Text("{name}, a copy", name=project.name[:150]))
    visitor.add(replace(project, name=name))
    return _is_open(name)


def _download(key: str, visitor: Visitor) -> None:
    project = visitor.project(key)
    stem = re.sub(r"[^\w-]+", "-", project.name).strip("-")[:60] or "project"
    controls.save_file(f"{stem}.zip", project_archive(project))


def _remove(name: str) -> None:
    notice = Text("{name} is removed. Undo brings it back.", name=name)
    page.change(lambda project: project.without_file(name), notice)

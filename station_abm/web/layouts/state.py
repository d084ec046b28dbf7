"""The Layouts page's side of the project: which layout is open, and each change of it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from station_abm.errors import InputError
from station_abm.files.schema import Settings, validate
from station_abm.files.source import File, Uploads
from station_abm.project.examples import with_example
from station_abm.project.layouts import layout_note, yard_layouts
from station_abm.project.project import Project, checked_name
from station_abm.texts import Text, joined
from station_abm.track.editing import Design, started
from station_abm.track.guesses import Guess
from station_abm.web import tab
from station_abm.web.layouts.memory import LayoutMemory
from station_abm.web.layouts.renames import with_tracks_renamed
from station_abm.web.layouts.version import Version, layout_files, new_file_name, record_name
from station_abm.web.page_words import NEW_LAYOUT_LABELS, at_label
from station_abm.web.project_page import ProjectPage
from station_abm.web.visitor import FRAME, Visitor

page = ProjectPage("layouts")


class _BrowserCopy(Settings):
    """What the editor of release 1 kept in the browser."""

    new: str
    old: str | None = None
    guesses: tuple[Guess, ...] = ()


def memory() -> LayoutMemory:
    """The layouts that the visitor has had open lately."""
    return page.remembered("memory", None, LayoutMemory)


def editable_layouts(project: Project) -> list[str]:
    """The project's layouts, but for old versions, which only follow their new ones."""
    names = yard_layouts(project)
    old_versions = {layout_note(project, name).old for name in names}
    return [name for name in names if name not in old_versions]


def open_name(project: Project) -> str | None:
    """The file that the page has open, or else the first that it could open."""
    name = project.notes.get(page.name)
    if isinstance(name, str) and name in project.files:
        return name
    return next(iter(editable_layouts(project)), None)


def present() -> Version | InputError | None:
    """The open layout, or why it can't be read. None if there is none, or it is large and still unread."""
    project = tab.project()
    name = open_name(project)
    if name is None:
        return None
    if not all(map(memory().is_at_hand, layout_files(project, name))):
        return None
    basis = (project.files, name, layout_note(project, name))
    try:
        return page.remembered("version", basis, lambda: Version.saved(project, name, memory()))
    except InputError as error:
        return error


def with_version(project: Project, version: Version) -> tuple[Project, str]:
    """The project with a version written into it, and the notice of that."""
    return version.saved_in(project, memory(), tab.screen().language)


def edit(change: Callable[[Version], Version], renamed: str | None = None) -> bool:
    """Changes the open layout, and tells whether it could. Whatever is refused leaves it as it was.

    If the change gives the track `renamed` another name, the layout's scenarios follow.
    """

    def edited(project: Project) -> tuple[Project, str]:
        try:
            before = Version.saved(project, str(open_name(project)), memory())
            version = change(before)
        except InputError as error:
            raise left_as_it_was(error) from None
        project, notice = with_version(project, version)
        added = version.design.layout.rails.keys() - before.design.layout.rails.keys()
        if renamed and len(added) == 1:
            project = with_tracks_renamed(project, str(open_name(project)), {renamed: added.pop()})
        return project, notice

    return open_name(tab.project()) is not None and page.save(edited)


def left_as_it_was(error: InputError) -> InputError:
    """The error, with the assurance that nothing is lost."""
    return InputError(joined(error.message, Text("Your layout is as it was.")))


def carry_out(request: Mapping[str, Any]) -> None:
    """Does what the editor asks for."""
    match request["action"]:
        case "undo":
            tab.act(FRAME, Visitor.undo)
        case "redo":
            tab.act(FRAME, Visitor.redo)
        case "edit":
            renamed = request["values"].get("name") if request["name"] == "rename_rail" else None
            edit(lambda version: version.edited(request["name"], request["values"]), renamed)
        case "overrule":
            edit(lambda version: version.overruled(request["index"], request["choice"]))
        case "baseline":
            edit(Version.as_baseline)


def turn_to(name: str) -> None:
    """Opens another of the project's layouts."""
    page.change(lambda project: project.with_note(page.name, name))


def open_example(example: str) -> None:
    """Copies a shipped layout into the project, and opens it."""

    def with_its_copy(project: Project) -> Project:
        project, name = with_example(project, example)
        return project.with_note(page.name, name)

    page.change(with_its_copy)


def start(title: str, typed: Mapping[str, Any]) -> bool:
    """Adds a new fan or ladder from the values of its form, and tells whether they were sound."""

    def with_new(project: Project) -> tuple[Project, str]:
        try:
            design = started(typed)
        except InputError as error:
            raise InputError(*(at_label(problem, NEW_LAYOUT_LABELS) for problem in error.problems)) from None
        return with_version(project, _new_version(project, title, design))

    return page.save(with_new)


def start_copy() -> None:
    """Adds a copy of the open layout, to try something out in."""

    def with_copy(project: Project) -> tuple[Project, str]:
        version = Version.saved(project, str(open_name(project)), memory())
        name = new_file_name(version.stem, project)
        if name == f"{version.stem}.yaml":  # which is kept for the map itself
            name = new_file_name(f"{version.stem}-2", project)
        copy = _new_version(project, name.removesuffix(".yaml"), version.design)
        return with_version(project, replace(copy, record=version.record))

    page.save(with_copy)


def remove() -> None:
    """Takes the open layout out of the project."""

    def without_it(project: Project) -> tuple[Project, str]:
        name = str(open_name(project))
        project = project.without_file(name).without_file(record_name(name))
        notice = Text("{name} is removed. Undo brings it back.", name=name)
        return project.with_note(f"{page.name}/{name}", None), notice

    page.save(without_it)


def adopt(kept: Any) -> bool:
    """Saves the layout that release 1 has kept in the browser, and tells whether the project now has it."""

    def with_copy(project: Project) -> tuple[Project, str]:
        place = Text("The layout that this browser has kept")
        copy = validate(_BrowserCopy, kept, lambda *keys: place)
        if copy.new.encode() in project.files.values():  # another tab has brought it
            return project, ""
        design = replace(_design_of(copy.new, place), guesses=copy.guesses)
        old = _design_of(copy.old, place) if copy.old else None
        version = Version(new_file_name(design.form.name, project), design, old)
        project, _ = with_version(project, version)
        notice = Text(
            "The layout that you worked on last in this browser is now in the project, as {name}.",
            name=version.name,
        )
        return project, notice

    return page.save(with_copy)


def _design_of(yaml: str, place: str) -> Design:
    return memory().read(File(place, yaml.encode(), Uploads({}))).design


def _new_version(project: Project, title: str, design: Design) -> Version:
    title = checked_name(title)
    form = design.form.model_copy(update={"name": title})
    named = Design(form, replace(design.layout, name=title), design.guesses)
    return Version(new_file_name(title, project), named)

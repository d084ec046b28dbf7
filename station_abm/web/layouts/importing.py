"""Brings a user's files into the project, and reads them. A large one is read in the background."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.errors import InputError
from station_abm.files.companions import beside
from station_abm.files.schema import validate
from station_abm.files.source import File, Uploads
from station_abm.project.archive import is_yaml
from station_abm.project.layouts import layout_note, named_apart, scenarios_on, with_layout_note, yard_layouts
from station_abm.project.project import Project
from station_abm.texts import Text
from station_abm.track.importers.formats import COMPANIONS
from station_abm.track.importers.options import Options
from station_abm.track.importers.packing import main_file
from station_abm.track.load import is_large
from station_abm.track.other_process import ShareListener
from station_abm.web import tab
from station_abm.web.background import start_work
from station_abm.web.controls import Picked
from station_abm.web.layouts import state
from station_abm.web.layouts.memory import ReadLayout
from station_abm.web.layouts.state import page
from station_abm.web.layouts.version import ImportRecord, Version
from station_abm.web.page_words import IMPORT_LABELS


def source_of(project: Project, name: str) -> File | None:
    """The file that the import settings of a layout apply to. One that was typed or drawn has none."""
    source = layout_note(project, name).source if is_yaml(name) else name
    if source not in project.files:
        return None
    return Uploads(project.files).read(str(source))


def upload(picked: Picked) -> None:
    """Saves the files that were picked, whether or not they can be read, and imports them."""

    def with_upload(project: Project) -> tuple[Project, str]:
        project, name = _with_files(project, picked())
        project = project.with_note(page.name, name)
        source = source_of(project, name)
        if source is None or is_large(source):
            return project, ""
        try:
            return _with_import(project, name, _imported(project, name))
        except InputError:
            if is_yaml(name):  # a further part of a shapefile
                raise
            return project, ""  # the page shows the file with its fault

    page.save(with_upload, on_saved=_import_if_large)


def set_option(key: str, typed: Any) -> None:
    """Saves one of the open layout's import settings. It counts from the next import."""

    def with_option(project: Project) -> Project:
        name = str(state.open_name(project))
        note = layout_note(project, name)
        options = {other: value for other, value in (note.options | {key: typed}).items() if value}
        return with_layout_note(project, name, note.model_copy(update={"options": options}))

    page.change(with_option)


def import_again() -> None:
    """Reads the open layout from its source, with its import settings."""

    def with_import(project: Project) -> tuple[Project, str]:
        name = str(state.open_name(project))
        return _with_import(project, name, _imported(project, name))

    if not _import_if_large(tab.project()):
        page.save(with_import)


def read_open_layout() -> None:
    """Has a large layout read, so that the editor can show it. The project stays as it is."""
    project = tab.project()
    name = str(state.open_name(project))

    def read(on_share: ShareListener) -> None:
        with suppress(InputError):  # the page shows it
            Version.saved(project, name, state.memory(), on_share)

    _in_background(name, read)


def work_name(name: str) -> str:
    """The name of the long work that reads a layout."""
    return f"reading {name}"


def _import_if_large(project: Project) -> bool:
    """Starts the import of the open layout in the background, if its source is large."""
    name = str(state.open_name(project))

    def import_it(on_share: ShareListener) -> None:
        read = _imported(project, name, on_share)
        page.save(lambda latest: _with_import(latest, name, read))

    source = source_of(project, name)
    if source is None or not is_large(source):
        return False
    _in_background(name, import_it)
    return True


def _in_background(name: str, read: Callable[[ShareListener], None]) -> None:
    def work(on_progress: ProgressCallback) -> None:
        try:
            read(partial(_unless_stopped, on_progress))
        except Stopped:
            page.notify(Text("The reading was stopped. Your file is kept."))

    start_work(page, work_name(name), work)


def _unless_stopped(on_progress: ProgressCallback, share: float) -> None:
    if not on_progress(share):
        raise Stopped


def _imported(project: Project, name: str, on_share: ShareListener | None = None) -> ReadLayout:
    source = source_of(project, name)
    if source is None:
        raise InputError(Text("The file that it was imported from is no longer in the project."))
    options = validate(
        Options, layout_note(project, name).options, lambda key, *_: IMPORT_LABELS.get(str(key), str(key))
    )
    if options == Options():
        return state.memory().read(source, on_share)
    return ReadLayout.of(source, options, on_share)


def _with_import(project: Project, name: str, read: ReadLayout) -> tuple[Project, str]:
    if name not in project.files:
        raise InputError(Text("{name} was taken out of the project while it was read.", name=name))
    note = layout_note(project, name).model_copy(update={"old": None})
    version = Version(name, read.design, None, note, ImportRecord.of(read))
    imported, notice = state.with_version(project, version.imported_anew())
    if state.open_name(project) != name:  # the user has turned to another meanwhile
        return imported.with_note(page.name, state.open_name(project)), notice
    if not is_yaml(name) and not scenarios_on(project, name):
        return imported, ""  # nothing knew it by its first name
    return imported, notice


def _with_files(project: Project, files: Mapping[str, bytes]) -> tuple[Project, str]:
    """The project with an upload, and the layout that it belongs to. A shapefile may come part by part."""
    if all(name.lower().endswith(COMPANIONS) for name in files):
        project = project.with_files(files)
        part = Uploads(project.files).read(next(iter(files)))
        shapes = beside(part, "shp") or part
        return project, _made_from(project, shapes.name)
    refused = [str(state.open_name(project))] if isinstance(state.present(), InputError) else []
    files = named_apart(files, project.files, replaceable=refused)
    return project.with_files(files), main_file(files, next(iter(files))).name


def _made_from(project: Project, source: str) -> str:
    """The layout that a file has become, or else the file itself."""
    for name in yard_layouts(project):
        if layout_note(project, name).source == source:
            return name
    return source

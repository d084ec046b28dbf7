"""The visitor's layout. Solara keeps these values for each visitor apart, and through a change of page."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import solara
import solara.lab

from station_abm.errors import InputError
from station_abm.project.examples import shipped
from station_abm.texts import Text, joined
from station_abm.track.editing import started
from station_abm.track.importers.formats import COMPANIONS
from station_abm.web.controls import Picked
from station_abm.web.layouts.history import History, LayoutUpload, Version

_EXAMPLE = "double-ended.yaml"

_history: solara.Reactive[History | None] = solara.reactive(None)
_last_request = solara.reactive(("", 0))  # the editor's last request: its sender, and its number
# An upload that other settings may mend.
refused: solara.Reactive[LayoutUpload | None] = solara.reactive(None)
awaited: solara.Reactive[LayoutUpload | None] = solara.reactive(None)  # an upload that is being read
problem = solara.reactive("")
notice = solara.reactive("")
panel = solara.reactive("")  # `new` or `import`, if one is open


def history() -> History:
    """The visitor's layout with its earlier versions. At first it is the example."""
    return _history.value or _example_history()


def apply(change: Callable[[History], History]) -> bool:
    """Changes the history, and tells whether it could. Whatever is refused leaves the layout as it was."""
    try:
        _history.set(change(history()))
    except InputError as error:
        _refuse(error)
        return False
    problem.set("")
    notice.set("")
    return True


def start(typed: Mapping[str, Any]) -> None:
    """Starts a new fan or ladder from the values of its form, and closes the form if they are sound."""
    if apply(lambda old: old.then(Version(started(typed)))):
        panel.set("")


def last_upload() -> LayoutUpload | None:
    """The upload that the import settings apply to."""
    return refused.value or history().present.source


def upload(picked: Picked) -> None:
    """Imports the files that were picked. Those of a shapefile may come one by one."""
    try:
        files = picked()
    except InputError as error:
        problem.set(error.message)
        return
    earlier = last_upload()
    if earlier and _is_rest_of_shapefile(files, earlier):
        files = {**earlier.files, **files}
    read(LayoutUpload(files))


def _is_rest_of_shapefile(files: Mapping[str, bytes], earlier: LayoutUpload) -> bool:
    stems = {name.rpartition(".")[0] for name in (*files, *earlier.files)}
    return len(stems) == 1 and all(name.lower().endswith((".shp", *COMPANIONS)) for name in files)


def read(source: LayoutUpload) -> None:
    """Begins to import an upload. It takes the place of any that is still being read."""
    awaited.set(source)
    _read(source)


@solara.lab.task
def _read(source: LayoutUpload) -> None:
    """In the background, since a city takes a while. An import that is no longer awaited changes nothing."""
    try:
        version = Version.read(source)
        if awaited.value is source:
            refused.set(None)
            apply(lambda old: old.then(version))
    except InputError as error:
        if awaited.value is source:
            refused.set(source)
            _refuse(error)
            if "--" in str(error):  # it names a setting
                panel.set("import")
    finally:
        if awaited.value is source:
            awaited.set(None)


def receive(message: Mapping[str, Any]) -> None:
    """Carries out the editor's requests. Each message repeats its last ones, and only the new ones count."""
    for request in message.get("requests", ()):
        sender, number = _last_request.value
        if message["sender"] != sender or request["number"] > number:
            _last_request.set((message["sender"], request["number"]))
            _carry_out(request)


def _refuse(error: InputError) -> None:
    problem.set(joined(error.message, Text("Your layout is as it was.")))


def _carry_out(request: Mapping[str, Any]) -> None:
    match request["action"]:
        case "undo":
            apply(History.undone)
        case "redo":
            apply(History.redone)
        case "edit":
            apply(lambda old: old.then(old.present.edited(request["name"], request["values"])))
        case "overrule":
            apply(lambda old: old.then(old.present.overruled(request["index"], request["choice"])))
        case "baseline":
            apply(lambda old: old.then(old.present.as_baseline()))
        case "restore":
            _restore(request["copy"])


def _restore(copy: Any) -> None:
    """Takes up the browser's copy, unless the visitor has already begun something else."""
    if _history.value:
        return
    if apply(lambda old: old.then(Version.restored(copy))):
        notice.set(Text("This is the layout that you worked on last, as this browser kept it."))


@cache
def _example_history() -> History:
    example = Version.read(LayoutUpload({_EXAMPLE: shipped()[_EXAMPLE]}))
    return History(replace(example, source=None))

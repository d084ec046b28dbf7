"""The visitor's layout. Solara keeps these values for each visitor apart, and through a change of page."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import solara
import solara.lab

from station_abm.errors import InputError
from station_abm.texts import Text, joined
from station_abm.track.editing import started
from station_abm.track.importers.formats import COMPANIONS
from station_abm.web.controls import Picked
from station_abm.web.layouts.history import History, LayoutUpload, Version
from station_abm.web.scenario_input import shipped

_EXAMPLE = "double-ended.yaml"

_history: solara.Reactive[History | None] = solara.reactive(None)
_last_request = solara.reactive(("", 0))  # the editor's last request: its sender, and its number
refused: solara.Reactive[LayoutUpload | None] = solara.reactive(
    None
)  # an upload that other settings may mend
awaited: solara.Reactive[LayoutUpload | None] = solara.reactive(None)  # an upload that is being read
problem = solara.reactive("")
notice = solara.reactive("")
panel = solara.reactive("")  # `new` or `import`, if one is open


def history() -> History:
    return _history.value or _first()


def apply(change: Callable[[History], History]) -> bool:
    """Whatever is refused leaves the work as it was."""
    try:
        _history.set(change(history()))
    except InputError as error:
        _refuse(error)
        return False
    problem.set("")
    notice.set("")
    return True


def start(given: Mapping[str, Any]) -> None:
    if apply(lambda old: old.then(Version(started(given)))):
        panel.set("")


def upload(picked: Picked) -> None:
    try:
        files = picked()
    except InputError as error:
        problem.set(error.message)
        return
    earlier = refused.value or history().present.source
    # The files of a shapefile may come one by one.
    stems = {name.rpartition(".")[0] for name in (*files, *(earlier.files if earlier else ()))}
    is_rest = len(stems) == 1 and all(name.lower().endswith((".shp", *COMPANIONS)) for name in files)
    read(LayoutUpload({**earlier.files, **files} if earlier and is_rest else files))


def read(source: LayoutUpload) -> None:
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
    """Each message repeats the editor's last requests, of which only the new ones count."""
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
        case "restore" if not _history.value and apply(
            lambda old: old.then(Version.restored(request["copy"]))
        ):
            notice.set(Text("This is the layout that you worked on last, as this browser kept it."))


@cache
def _first() -> History:
    return History(replace(Version.read(LayoutUpload({_EXAMPLE: shipped()[_EXAMPLE]})), source=None))

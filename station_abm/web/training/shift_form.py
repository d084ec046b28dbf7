"""The form in which an instructor makes a panel shift, under the panel of their own layout."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.files.schema import Keys
from station_abm.project.project import Project
from station_abm.report.training.panel import idle_scene
from station_abm.texts import Text
from station_abm.training.panel.plan import names_that_can_fail
from station_abm.web import controls, tab
from station_abm.web.language import language, tr
from station_abm.web.project_page import ProjectPage
from station_abm.web.scenario_bar import PageMessages
from station_abm.web.training import parts, visit
from station_abm.web.training.shift_input import LABELS, ShiftInput, layouts_for_a_panel
from station_abm.web.training.widgets import PanelPreviewWidget

page = ProjectPage("training")
_CATEGORIES = {"freight": Text("freight train"), "passenger": Text("passenger train")}


@solara.component
def ShiftForm() -> None:
    """The layout with its panel, and a row for each train, shunting move and failure."""
    shift = ShiftInput.of(tab.project())
    layouts = _by_name(layouts_for_a_panel(shift.project))
    with solara.Div(classes=["shift-form"]):
        with solara.Div(classes=["shift-row", "about-shift"]):
            controls.choice(LABELS["layout"], layouts, shift.layout, partial(_change, ShiftInput.on_layout))
            for key in "title", "start":
                controls.field(LABELS[key], shift.typed[key], partial(_set, (key,)))
        controls.field(LABELS["lesson"], shift.typed["lesson"], partial(_set, ("lesson",)))
        try:
            signalling = shift.ways.signalling
        except InputError as error:
            PageMessages(page, error.message)
            return
        PanelPreviewWidget.element(scene=idle_scene(signalling, language.value)).key(
            f"panel {id(signalling)}"
        )
        PageMessages(page, _fault(shift))
        with solara.Div().key(shift.layout):
            _trains(shift)
            _shunting(shift)
            _failures(shift)
        solara.Button(
            f"{tr(Text('Download'))} (exercise.zip)", on_click=_download, text=True, color="primary"
        )


def _fault(shift: ShiftInput) -> str:
    if not shift.typed["trains"] and not shift.typed["shunting"]:
        return ""  # nothing is typed yet
    try:
        shift.plan()
    except InputError as error:
        return error.message
    return ""


def _download() -> None:
    with visit.reporting():
        controls.save_file("exercise.zip", ShiftInput.of(tab.project()).exercise().pack())


def _change(change: Callable[..., Project], *arguments: Any) -> None:
    page.change(lambda project: change(ShiftInput.of(project), *arguments))


def _set(keys: Keys, value: Any) -> None:
    _change(ShiftInput.with_value, keys, value)


def _by_name(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


class _RowControls:
    """Draws the controls of one row."""

    def __init__(self, keys: Keys, typed: Mapping[str, Any]) -> None:
        self._keys = keys
        self._typed = typed

    def field(self, key: str) -> None:
        controls.field(LABELS[key], self._typed.get(key), partial(_set, (*self._keys, key)))

    def choice(self, key: str, choices: Mapping[str, str], usual: str | None = None) -> None:
        chosen = self._typed.get(key) or usual
        if chosen and chosen not in choices:  # such as a track that has been renamed since
            choices = {chosen: chosen, **choices}
        controls.choice(LABELS[key], choices, chosen, partial(_set, (*self._keys, key)))


@contextmanager
def _row(keys: Keys, typed: Mapping[str, Any]) -> Iterator[_RowControls]:
    """Its number, the controls that its block draws, and the button that removes it."""
    *_, kind, index = keys
    with solara.Div(classes=["shift-row", f"of-{kind}"]):
        parts.text("b", str(int(index) + 1))
        with solara.Div(classes=["shift-fields"]):
            yield _RowControls(keys, typed)
        controls.icon_button("mdi-close", Text("Remove"), partial(_change, ShiftInput.without_row, keys))


def _add_button(label: str, change: Callable[..., Project], *arguments: Any) -> None:
    on_click = partial(_change, change, *arguments)
    solara.Button(tr(label), icon_name="mdi-plus", on_click=on_click, text=True, small=True, color="primary")


def _trains(shift: ShiftInput) -> None:
    entrances = _by_name(shift.ways.entry_signals)
    tracks = _by_name(name for name in shift.ways.signalling.layout.tracks if name not in entrances)
    with solara.Div():
        parts.text("h3", Text("Trains"))
        for index, train in enumerate(shift.typed["trains"]):
            with _row(("trains", index), train) as row:
                row.field("train")
                row.field("time")
                row.field("length_m")
                row.field("stop_min")
                row.choice("category", _CATEGORIES, "freight")
                row.choice("entrance", entrances)
                row.choice("exit", entrances)
                on_tracks = partial(_set, ("trains", index, "tracks"))
                controls.names(LABELS["tracks"], tracks, train.get("tracks") or [], on_tracks)
        _add_button(Text("Add a train"), ShiftInput.with_train)


def _shunting(shift: ShiftInput) -> None:
    entrances = shift.ways.entry_signals
    tracks = _by_name(name for name in shift.ways.signalling.layout.tracks if name not in entrances)
    with solara.Div():
        parts.text("h3", Text("Shunting"))
        for index, shunter in enumerate(shift.typed["shunting"]):
            with _row(("shunting", index), shunter) as row:
                row.field("name")
                row.field("length_m")
                row.choice("track", tracks)
            with solara.Div(classes=["moves"]):
                for number, move in enumerate(shunter["moves"]):
                    with _row(("shunting", index, "moves", number), move) as row:
                        row.field("time")
                        row.choice("to", tracks)
                _add_button(Text("Add a move"), ShiftInput.with_move, index)
        _add_button(Text("Add a locomotive"), ShiftInput.with_shunter)


def _failures(shift: ShiftInput) -> None:
    def choose_kind(index: int, kind: str) -> None:
        failure = shift.typed["failures"][index]
        name = next(iter(names_that_can_fail(shift.ways.signalling, kind)), None)
        _set(
            ("failures", index), {"time": failure.get("time"), "minutes": failure.get("minutes"), kind: name}
        )

    with solara.Div():
        parts.text("h3", Text("Failures"))
        for index, failure in enumerate(shift.typed["failures"]):
            kind = next((key for key in parts.WHAT_FAILS if key in failure), "signal")
            with _row(("failures", index), failure) as row:
                row.field("time")
                row.field("minutes")
                controls.choice(Text("What fails"), parts.WHAT_FAILS, kind, partial(choose_kind, index))
                row.choice(kind, _by_name(names_that_can_fail(shift.ways.signalling, kind)))
        _add_button(Text("Add a failure"), ShiftInput.with_failure)

"""The Training page: choose an exercise, make its decisions, and learn what each one cost."""

import threading
from collections.abc import Callable
from functools import partial

import solara
import solara.lab

from station_abm.core.progress import ProgressCallback
from station_abm.texts import Text, joined
from station_abm.training.attempt import Attempt
from station_abm.training.classroom import classroom
from station_abm.training.exercise import Exercise
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.training import parts, playing, visit
from station_abm.web.training.instructor import Instructor
from station_abm.web.training.lobby import Lobby, LobbyBar


@solara.component
def Page() -> None:
    opened = visit.opened.value
    with solara.Div(classes=["training"]):
        Toolbar()
        Messages()
        if opened is None:
            Instructor() if visit.is_teaching.value else Lobby()
            return
        with solara.Row(gap="0", classes=["stage"]), solara.Div(classes=["screen"]):
            shown = playing.Board(opened) if isinstance(opened, Attempt) else playing.Debrief(opened)
            shown.key(f"opened {id(opened)}")


@solara.component
def Toolbar() -> None:
    opened, is_teaching, work = visit.opened.value, visit.is_teaching.value, visit.waiting_for.value
    button = partial(solara.Button, outlined=True, color="primary")
    with solara.Row(gap="10px", classes=["toolbar"]):
        if opened:
            back = Text("Class record") if is_teaching else Text("Exercises")
            button(tr(back), icon_name="mdi-arrow-left", on_click=visit.leave)
            parts.text("h1", parts.about(opened.entry))
        elif is_teaching:
            parts.text("h1", Text("Class record"))
        else:
            LobbyBar()
        solara.Div(classes=["spacer-row"])
        if work:
            Waiting(work).key(f"work {id(work)}")
        elif isinstance(opened, Attempt):
            Ending(opened)
        elif opened:
            if not is_teaching:
                button(tr(Text("Try again")), on_click=partial(_again, opened))
            playing.Downloads(opened)
        elif is_teaching:
            button(tr(Text("Close the instructor's side")), on_click=partial(_teach, False))
        else:
            button(tr(Text("Instructor")), on_click=partial(_teach, True))


@solara.component
def Ending(attempt: Attempt) -> None:
    """An attempt that has ended can't go on, so this asks first."""
    is_asking = solara.use_reactive(False)
    if is_asking.value:
        solara.Button(tr(Text("End it and grade it")), on_click=lambda: visit.end(attempt), color="error")
        solara.Button(tr(Text("Continue")), on_click=lambda: is_asking.set(False), outlined=True)
    else:
        solara.Button(tr(Text("Give up")), on_click=lambda: is_asking.set(True), outlined=True)


@solara.component
def Waiting(work: Callable[[ProgressCallback], None]) -> None:
    """Runs work that a card, an upload or the board asked for, with its progress and a stop."""
    percent, stop = solara.use_reactive(0), solara.use_memo(threading.Event, [])

    def watch(share: float) -> bool:
        percent.set(int(20 * share) * 5)
        return not stop.is_set()

    def run() -> None:
        try:
            with visit.reporting():
                work(watch)
        finally:
            if visit.waiting_for.peek() is work:
                visit.waiting_for.set(None)

    solara.lab.use_task(run, dependencies=[])
    solara.use_effect(lambda: stop.set, [])
    with solara.Row(gap="8px", classes=["long-work"]):
        solara.v.ProgressLinear(
            value=percent.value, height=22, children=[f"{percent.value} %"], color="#9dc3e0"
        )
        solara.Button(tr(Text("Stop")), on_click=stop.set, color="primary")


@solara.component
def Messages() -> None:
    with solara.Div(classes=["messages"]):
        if trouble := classroom().problem:
            controls.message(
                "problem", joined(trouble, Text("Until then, attempts are kept only while the server runs."))
            )
        if visit.problem.value:
            controls.message("problem", visit.problem.value)


def _teach(is_teaching: bool) -> None:
    visit.is_teaching.set(is_teaching)
    visit.has_key.set(False)
    visit.problem.set("")


def _again(watched: visit.Watched) -> None:
    entry = watched.entry
    visit.start(
        lambda: Exercise.unpack(visit.records().archive(entry.exercise)),
        "exam" if entry.is_exam else "practice",
    )

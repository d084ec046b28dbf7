"""The Training page: choose an exercise, make its decisions, and learn what each one cost."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import solara
import solara.lab

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.report.training.marking import grade_due
from station_abm.texts import Text, joined
from station_abm.training.attempt import Attempt
from station_abm.training.classroom import classroom
from station_abm.training.records import AttemptRow
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.long_work import progress_bar
from station_abm.web.training import parts, playing, visit
from station_abm.web.training.failure_form import FailureForm
from station_abm.web.training.instructor import Instructor, end_and_grade
from station_abm.web.training.lobby import ExamDoor, Lobby, LobbyBar
from station_abm.web.waiting import planner_notices

_LOOK_EVERY_S = 1.5


@solara.component
def Page() -> None:
    """The toolbar, above the open attempt or else the lobby or the instructor's side."""
    opened = visit.opened.value
    exam = visit.about_to_sit.value
    solara.use_effect(_follow_the_class, [])
    with solara.Div(classes=["training"]):
        Toolbar()
        Messages()
        if opened is not None:
            _screen(opened)
        elif visit.is_teaching.value:
            Instructor()
        elif exam:
            ExamDoor(exam)
        else:
            Lobby()


def _follow_the_class() -> Callable[[], None]:
    """Grades what falls due and keeps the page up to date, until the function that it gives is called."""
    has_left = threading.Event()

    def follow() -> None:
        seen = None
        while not has_left.wait(_LOOK_EVERY_S):
            with suppress(InputError):  # the visitor's next action reports records that can't be used
                news = visit.news()
                if news != seen and not visit.waiting_for.peek():
                    seen = news
                    visit.catch_up()
                if visit.is_instructor() or any(entry.is_due for entry in visit.own_attempts()):
                    grade_due(visit.records())

    threading.Thread(target=follow, daemon=True).start()
    return has_left.set


def _screen(opened: Attempt | visit.Watched) -> None:
    if isinstance(opened, visit.Watched) and not opened.recording:
        playing.HandedIn(opened)
        return
    with solara.Row(gap="0", classes=["stage"]), solara.Div(classes=["screen"]):
        if isinstance(opened, Attempt):
            playing.Board(opened).key(f"board {id(opened)}")
        else:
            playing.Debrief(opened).key(f"debrief {opened.entry.id} {opened.entry.ended_at}")


@solara.component
def Toolbar() -> None:
    """What is open, at the left, and what can be done with it, at the right."""
    opened = visit.opened.value
    is_teaching = visit.is_teaching.value
    work = visit.waiting_for.value
    button = partial(solara.Button, outlined=True, color="primary")
    with solara.Row(gap="10px", classes=["toolbar"]):
        if opened:
            back = Text("Class record") if is_teaching else Text("Exercises")
            button(tr(back), icon_name="mdi-arrow-left", on_click=visit.leave)
            parts.text("h1", parts.about(opened.entry))
        elif is_teaching:
            parts.text("h1", Text("Class record"))
        elif not visit.about_to_sit.value:
            LobbyBar()
        solara.Div(classes=["spacer-row"])
        if work:
            Waiting(work).key(f"work {id(work)}")
        elif isinstance(opened, Attempt):
            Ending(Text("Give up"), partial(visit.end, opened))
        elif opened:
            _watching_buttons(opened, is_teaching)
        elif is_teaching:
            button(tr(Text("Close the instructor's side")), on_click=partial(_teach, False))
        else:
            button(tr(Text("Instructor")), on_click=partial(_teach, True))


def _watching_buttons(watched: visit.Watched, is_teaching: bool) -> None:
    entry = watched.entry
    if is_teaching and not entry.ended_at:
        if entry.kind == "panel" and entry.id in visit.records().clocks_s:  # else it is outdated
            FailureForm(entry.id)
        Ending(Text("End the attempt"), partial(end_and_grade, entry.id))
    if not watched.recording:
        return
    if not is_teaching and entry.exam is None:
        solara.Button(
            tr(Text("Try again")), on_click=partial(_try_again, entry), outlined=True, color="primary"
        )
    playing.Downloads(watched)


@solara.component
def Ending(label: str, on_end: Callable[[], None]) -> None:
    """The button that ends an attempt early. One that has ended can't go on, so it asks first."""
    is_asking = solara.use_reactive(False)
    if is_asking.value:
        solara.Button(tr(Text("End it and grade it")), on_click=on_end, color="error")
        solara.Button(tr(Text("Continue")), on_click=lambda: is_asking.set(False), outlined=True)
    else:
        solara.Button(tr(label), on_click=lambda: is_asking.set(True), outlined=True)


@solara.component
def Waiting(work: Callable[[ProgressCallback], None]) -> None:
    """Runs work that a card, an upload or the board asked for, with its progress and a stop."""
    percent = solara.use_reactive(0)
    cause = solara.use_reactive("")
    stop = solara.use_memo(threading.Event, [])

    def on_progress(share: float) -> bool:
        percent.set(int(20 * share) * 5)  # in steps of 5 %, since each step is a redraw
        return not stop.is_set()

    def run() -> None:
        try:
            with visit.reporting(), planner_notices(cause.set):
                work(on_progress)
        finally:
            if visit.waiting_for.peek() is work:
                visit.waiting_for.set(None)

    solara.lab.use_task(run, dependencies=[])
    solara.use_effect(lambda: stop.set, [])  # leaving the page ends the work
    with solara.Row(gap="8px", classes=["long-work"]):
        controls.caption(cause.value, "hint")
        progress_bar(percent.value, stop.set)


@solara.component
def Messages() -> None:
    """Any trouble with the class's records, and the visitor's own problem."""
    trouble = classroom().problem
    with solara.Div(classes=["messages"]):
        if trouble:
            meanwhile = Text("Until then, attempts are kept only while the server runs.")
            controls.message("problem", joined(trouble, meanwhile))
        if visit.problem.value:
            controls.message("problem", visit.problem.value)


def _teach(is_teaching: bool) -> None:
    visit.is_teaching.set(is_teaching)
    visit.has_key.set(False)
    visit.about_to_sit.set(None)
    visit.problem.set("")


def _try_again(entry: AttemptRow) -> None:
    visit.start_kept(entry.exercise, "exam" if entry.is_exam else "practice")

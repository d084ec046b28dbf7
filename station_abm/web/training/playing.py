"""An open attempt: its board while it lasts, and its debrief afterwards."""

from contextlib import suppress
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.report.training.board import board, reply
from station_abm.report.training.class_table import state_of
from station_abm.report.training.debrief import debrief_html, debrief_sheet, so_far
from station_abm.texts import Text
from station_abm.training.attempt import Attempt, Overtaken
from station_abm.web import toolbar
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit
from station_abm.web.training.widgets import board_widget, debrief_widget


@solara.component
def Board(attempt: Attempt) -> None:
    """The board on which the trainee gives orders."""
    replied = solara.use_reactive(dict[str, Any]())
    code = language.value

    def record(view: dict[str, Any]) -> None:
        with suppress(InputError):  # the next order reports records that can't be written
            attempt.records.keep_replay(attempt.entry.id, so_far(attempt, view, code))

    def act(asked: dict[str, Any]) -> None:
        answer: dict[str, Any] = {"kind": "done"}
        try:
            visit.check_may_play(attempt)
            if asked.get("do") == "end":
                visit.end(attempt)
            elif asked.get("turn") == attempt.turn:  # else it is an echo of one already done
                answer = reply(attempt, asked, code)
        except Overtaken as error:
            visit.open_attempt(attempt.entry.id)
            visit.problem.set(error.message)
            return
        except InputError as error:
            answer = {"kind": "problem", "text": tr(error.message)}
        replied.set(answer | {"request": asked.get("request"), "at": asked.get("at")})
        if attempt.entry.is_exam and attempt.position.decision is None and not visit.waiting_for.peek():
            visit.end(attempt)

    orders = (code, tuple(attempt.answers), attempt.violations)
    view = solara.use_memo(lambda: board(attempt, code), [orders, attempt.position.at_s])
    solara.use_memo(lambda: record(view), [orders])
    board_widget(attempt.entry.kind).element(view=view, reply=replied.value, on_act=act)


@solara.component
def Debrief(watched: visit.Watched) -> None:
    """The player of a recorded attempt. One that is still under way is followed as it goes."""
    scene = watched.shown(language.value) | {"isLive": not watched.entry.ended_at}
    debrief_widget(watched.entry.kind).element(scene=scene)


@solara.component
def HandedIn(watched: visit.Watched) -> None:
    """What a trainee sees in the place of a debrief that is hidden."""
    entry = watched.entry
    with solara.Div(classes=["notice-board", "handed-in"]):
        parts.text("h2", Text("Handed in: {state}", state=state_of(entry)))
        if entry.score is not None:
            parts.text("p", Text("Score: {score}. Violations: {n}.", score=entry.score, n=entry.violations))
            parts.text("p", Text("The debrief, par and the files open when the instructor closes the exam."))


@solara.component
def Downloads(watched: visit.Watched) -> None:
    """A recorded attempt's debrief, and its exercise."""
    code = language.value
    entry = watched.entry
    records = visit.records()
    data = watched.shown(code) | {"title": tr(parts.about(entry))}  # a file must say whose work it is
    files: toolbar.Downloads = {
        "debrief.html": (Text("Report with the animation"), lambda: debrief_html(data, code).encode()),
        "debrief.xlsx": (Text("All tables"), lambda: debrief_sheet(data).xlsx(code)),
        "exercise.zip": (Text("Scenario with its files"), lambda: records.archive(entry.exercise)),
    }
    toolbar.downloads(files)

"""Tells the user what they are waiting for: a slow stage of a run, or the compiling of the planner."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import ipyvuetify
import solara

from station_abm.texts import Text, joined, say
from station_abm.web.language import language

_EVERY_S = 0.3  # at most, for the figure of a stage

NoticeListener = Callable[[str], object]

_on_notice: ContextVar[NoticeListener | None] = ContextVar("on_notice", default=None)


class _PlannerLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        on_notice = _on_notice.get()
        if on_notice:
            on_notice(record.msg)


logging.getLogger("station_abm.planner").addHandler(_PlannerLog())


@contextmanager
def planner_notices(on_notice: NoticeListener) -> Iterator[None]:
    """Within the block, `on_notice` is told what the planner logs, which is why it is slow."""
    token = _on_notice.set(on_notice)
    try:
        yield
    finally:
        _on_notice.reset(token)


class _StageCaption:
    """The line under "Working…". It is written to directly, since a run holds up the tab's drawing."""

    def __init__(self) -> None:
        self.widget = ipyvuetify.Html(tag="div")
        self.written_s = 0.0

    def write(self, text: str) -> None:
        self.widget.children = [say(text, language.peek())]
        self.written_s = time.monotonic()


_caption: solara.Reactive[_StageCaption | None] = solara.reactive(None)


@solara.component
def Working() -> None:
    """The sign that the style sheet shows over a page while the server is busy with it."""
    caption = solara.use_memo(_StageCaption, [])
    solara.use_memo(lambda: _caption.set(caption), [])
    solara.Div(children=[say(Text("Working…"), language.value), caption.widget], classes=["working"])


def show_cause(text: str) -> None:
    """Says in this thread's tab what it is waiting for."""
    caption = _caption.peek()
    if caption:
        caption.write(text)


def show_stage(stage: str, share: float) -> None:
    """The app's `StageListener`."""
    caption = _caption.peek()
    if caption is None:
        return
    if share >= 1:
        caption.write("")
    elif time.monotonic() - caption.written_s > _EVERY_S:
        caption.write(joined(stage, f"{int(100 * share)} %", by=": "))

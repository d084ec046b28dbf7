"""Ties a browser's tab to its visitor. Solara keeps the reactive values here for each tab apart."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple
from weakref import WeakValueDictionary

import solara
from solara.lab.utils.headers import headers as request_headers

from station_abm.errors import InputError
from station_abm.project.project import Project
from station_abm.project.shelf import Shelf
from station_abm.web.language import first_language, language
from station_abm.web.visitor import PageMessage, Screen, Visitor
from station_abm.web.waiting import show_cause

_visitors: WeakValueDictionary[str, Visitor] = WeakValueDictionary()  # by the browser's cookie
_recent: deque[Visitor] = deque(maxlen=8)  # so that a reload finds the runs that were made before it
_arriving = threading.Lock()

_screen: solara.Reactive[Screen | None] = solara.reactive(None)
_alarm: solara.Reactive[threading.Event | None] = solara.reactive(None)  # another tab sets it at a change
progress = solara.reactive(dict[tuple[str, str], object]())  # of the long work that goes on
_away = threading.local()


class Errand(NamedTuple):
    """Whom a thread works for when it belongs to no tab."""

    visitor: Visitor
    project_key: str


@contextmanager
def working_for(errand: Errand) -> Iterator[None]:
    """In its block, pages read and change that visitor's project, even once another has been opened."""
    _away.errand = errand
    try:
        yield
    finally:
        _away.errand = None


def errand() -> Errand:
    """The visitor and the project that this thread works on. A tab works on the one that it shows."""
    return _errand_away() or Errand(_own_visitor(), screen().opened.key)


def screen() -> Screen:
    """What this tab draws. A component that reads it is drawn again when it changes."""
    away = _errand_away()
    if away:
        return away.visitor.screen
    return _screen.value or _own_visitor().screen


def project() -> Project:
    """The project that this thread works on."""
    away = _errand_away()
    if away:
        return away.visitor.project(away.project_key)
    return screen().opened.project


def act(page: str, action: Callable[[Visitor], str | None]) -> bool:
    """Does something for the visitor, and tells whether it could. The page shows its notice or its fault."""
    visitor = errand().visitor
    message = None
    try:
        notice = action(visitor)
        if notice:
            message = PageMessage("notice", notice)
    except InputError as error:
        message = PageMessage("problem", error.message)
    visitor.say(page, message)
    redraw()
    return message is None or message.look == "notice"


def redraw() -> None:
    """Draws this tab at once, so that it counts as busy until it is done, and wakes the others."""
    visitor = errand().visitor
    if _errand_away():
        visitor.wake_tabs()
    else:
        visitor.wake_tabs(but=_alarm.peek())
        _catch_up(visitor)
        show_cause("")  # a stage that a fault has cut short never says that it is over


def _errand_away() -> Errand | None:
    return getattr(_away, "errand", None)


def _own_visitor() -> Visitor:
    mark = solara.get_session_id()
    with _arriving:
        visitor = _visitors.get(mark)
        if visitor is None:
            visitor = Visitor(Shelf.of_browser(mark))
            _visitors[mark] = visitor
            _recent.append(visitor)
    return visitor


def _catch_up(visitor: Visitor) -> None:
    drawn = None
    while drawn is not visitor.screen:  # it may change again while it is drawn
        drawn = visitor.screen
        _screen.set(drawn)
        language.set(drawn.language)
    progress.set({key: work.progress for key, work in visitor.works.copy().items()})


def follow_visitor() -> Callable[[], None]:
    """Keeps a new tab up to date until the function that it gives is called."""
    visitor = _own_visitor()
    alarm = threading.Event()
    _alarm.set(alarm)
    visitor.tabs.add(alarm)
    _catch_up(visitor)

    def greet(headers: dict[str, list[str]] | None) -> None:
        accepted = (headers or {}).get("accept-language", [])
        visitor.suggest_language(first_language(",".join(accepted)))
        _catch_up(visitor)

    def follow() -> None:
        while alarm.wait() and alarm in visitor.tabs:
            alarm.clear()
            _catch_up(visitor)

    def leave() -> None:
        stop_greeting()
        visitor.tabs.discard(alarm)
        alarm.set()

    stop_greeting = request_headers.subscribe(greet)  # they come after this, and before the first drawing
    threading.Thread(target=follow, daemon=True).start()
    return leave

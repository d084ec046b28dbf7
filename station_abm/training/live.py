"""A model that waits at a decision for a person.

A policy is called from deep inside a model's events, so the model runs in a thread that sleeps in its policy.
Only one of the two threads is ever awake, so the model can be read while it waits.
"""

import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from station_abm.core.decision import Decision

Policy = Callable[[Decision[Any]], str]


class _Abandoned(Exception):
    """Nobody will answer."""


class Live:
    def __init__(self, work: Callable[[Policy], None]) -> None:
        """Runs `work` up to the first decision that it puts to its policy."""
        self.history: list[tuple[Decision[Any], str]] = []
        self._answers, self._news = SimpleQueue[str | None](), SimpleQueue[Any]()
        weakref.finalize(self, self._answers.put, None)
        threading.Thread(target=_serve, args=(work, self._answers, self._news), daemon=True).start()
        self._listen()

    def answer(self, choice: str) -> None:
        assert self.decision
        self.history.append((self.decision, choice))
        self._answers.put(choice)
        self._listen()

    def _listen(self) -> None:
        news = self._news.get()
        self.decision: Decision[Any] | None = news if isinstance(news, Decision) else None
        if isinstance(news, Exception):
            raise news


def _serve(work: Callable[[Policy], None], answers: SimpleQueue[str | None], news: SimpleQueue[Any]) -> None:
    """Holds no reference to its `Live`, so that dropping that ends the thread."""

    def ask(decision: Decision[Any]) -> str:
        news.put(decision)
        if (choice := answers.get()) is None:
            raise _Abandoned
        return choice

    try:
        with suppress(_Abandoned):
            work(ask)
        news.put(None)
    except Exception as error:
        news.put(error)

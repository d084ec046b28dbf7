"""Runs a long function in a process of its own, so that the threads of this one are not held up."""

import multiprocessing
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from station_abm.errors import InputError
from station_abm.texts import Text

_LOOK_S = 0.2
_turns = threading.Semaphore(2)  # the map of a city takes a gigabyte

AnswerT = TypeVar("AnswerT")
ShareListener = Callable[[float], None]  # it is told the share that is done, and may raise to stop the work


def in_other_process(work: Callable[[ShareListener], AnswerT], on_share: ShareListener) -> AnswerT:
    """What `work` gives, or its `InputError`. Both must be fit to pickle.

    `on_share` is called several times a second. If it raises, the other process is ended.
    """
    while not _turns.acquire(timeout=_LOOK_S):
        on_share(0)
    try:
        return cast(AnswerT, _answer_of(work, on_share))
    finally:
        _turns.release()


def _answer_of(work: Callable[[ShareListener], Any], on_share: ShareListener) -> Any:
    context = multiprocessing.get_context("spawn")  # a server with threads must not fork
    our_end, its_end = context.Pipe()
    process = context.Process(target=_serve, args=(its_end,), daemon=True)
    process.start()
    its_end.close()
    try:
        our_end.send(work)
        message = 0.0
        while isinstance(message, float):
            on_share(message)
            if our_end.poll(_LOOK_S):
                message = our_end.recv()
    except (EOFError, OSError):
        raise InputError(Text("the file could not be read, perhaps for want of memory. Crop it.")) from None
    finally:
        process.kill()
        process.join()
        our_end.close()
    if isinstance(message, InputError):
        raise message
    return message


def _serve(pipe: Any) -> None:
    """Sends the share that is done, each time that it grows, and then the answer."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the app, which then ends this process
    with suppress(EOFError, ConnectionError):  # the app has been killed
        work = pipe.recv()
        try:
            pipe.send(work(pipe.send))
        except InputError as error:
            pipe.send(error)

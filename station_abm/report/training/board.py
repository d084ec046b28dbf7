"""What the trainee's board shows, and how it replies to what the trainee does."""

from collections.abc import Mapping
from typing import Any

from station_abm.report.common_words import say_labels
from station_abm.report.training.voice import Voice, say_figures, voice_of
from station_abm.texts import Text, joined, say
from station_abm.training.attempt import Attempt
from station_abm.training.exercise import in_language
from station_abm.training.game import Refused
from station_abm.training.panel.attempt import PanelAttempt

_LABELS = {
    "give": Text("Give the order"),
    "hint": Text("Hint"),
    "undo": Text("Undo"),
    "debrief": Text("See the debrief"),
    "orders": Text("Your orders"),
    "waited": Text("Standing idle"),
    "left": Text("Time to decide"),
    "deadline": Text("Time left"),
    "thinking": Text("One moment…"),
}
_LONGEST_CHOICE = 1000  # characters


def board(attempt: Attempt, language: str, is_whole: bool = False) -> dict[str, Any]:
    """All that the board shows of an attempt, as plain data.

    Unless `is_whole`, the picture of a long shift holds only its last hours, to keep an order quick.
    """
    entry = attempt.entry
    position = attempt.position
    voice = voice_of(entry.kind)
    from_s = attempt.game.from_s
    if not is_whole:
        from_s = max(from_s, voice.recent_s(position))
    origin_s = voice.origin_s(from_s)
    figures = voice.figures(attempt)
    if entry.is_exam:
        figures.append((Text("Violations"), str(attempt.violations)))
        keys = voice.keys
    else:
        keys = joined(voice.keys, voice.practice_keys)
    log = [
        {"at": at_s - origin_s, "clock": voice.order_time(position.run, at_s), "text": say(text, language)}
        for at_s, text in voice.log(attempt)
    ]
    return {
        "attempt": entry.id,
        "turn": attempt.turn,
        "isExam": bool(entry.is_exam),
        "isRunning": bool(entry.is_running),
        "idleS": attempt.idle_s,
        "leftS": attempt.left_s,
        "isOver": position.decision is None,
        "lesson": in_language(entry.lesson, language),
        "origin": origin_s,
        "scene": voice.scene(position.run, from_s, language),
        "question": voice.question(attempt, language),
        "figures": say_figures(figures, language),
        "log": log,
        "labels": say_labels({**_LABELS, "keys": keys}, language),
    }


def reply(attempt: Attempt, act: Mapping[str, Any], language: str) -> dict[str, Any]:
    """Does what `act["do"]` says. The reply's `kind` is done, preview, hint, doubt or refused."""
    voice = voice_of(attempt.entry.kind)
    choice = str(act.get("choice", ""))[:_LONGEST_CHOICE]
    try:
        match act.get("do"):
            case "order":
                attempt.order(choice, float(act.get("waited_s") or 0))
            case "tick" if isinstance(attempt, PanelAttempt):
                attempt.tick()
            case "undo":
                attempt.undo()
            case "hint":
                return _hint(attempt, voice, language)
            case "preview" if attempt.entry.is_exam:
                return voice.blind_preview(attempt, choice, language) | {"kind": "preview"}
            case "preview":
                return voice.preview(attempt, choice, language) | {"kind": "preview"}
    except Refused as refused:
        if act["do"] == "order":
            return _refusal(attempt, voice, refused, language)
        return _doubt(attempt, voice, refused, language)
    return {"kind": "done"}


def _hint(attempt: Attempt, voice: Voice, language: str) -> dict[str, Any]:
    choice = attempt.hint()
    preview = voice.preview(attempt, choice, language)
    text = Text("Hint: {order}", order=preview["text"])
    return preview | {"kind": "hint", "choice": choice, "text": say(text, language)}


def _refusal(attempt: Attempt, voice: Voice, refused: Refused, language: str) -> dict[str, Any]:
    """The reply to an order that was given, and breaks a rule."""
    text = Text("Refused: {rule}", rule=refused.rule)
    if attempt.entry.is_exam and refused.is_violation:
        text = joined(text, Text("This is recorded as a violation."))
    return voice.pointing(attempt, refused) | {"kind": "refused", "text": say(text, language)}


def _doubt(attempt: Attempt, voice: Voice, refused: Refused, language: str) -> dict[str, Any]:
    """The reply about an order that is not given yet, and would break a rule."""
    text = Text("Not possible: {rule}", rule=refused.rule)
    return voice.pointing(attempt, refused) | {"kind": "doubt", "text": say(text, language)}

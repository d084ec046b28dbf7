"""What the trainee's board shows, and how it replies to what the trainee does."""

from collections.abc import Mapping
from typing import Any

from station_abm.report.training.voice import voice_of
from station_abm.texts import Text, joined, say
from station_abm.training.attempt import Attempt
from station_abm.training.exercise import in_language
from station_abm.training.game import Refused

_LABELS = {
    "give": Text("Give the order"),
    "hint": Text("Hint"),
    "undo": Text("Undo"),
    "debrief": Text("See the debrief"),
    "orders": Text("Your orders"),
    "waited": Text("Standing idle"),
    "left": Text("Time to decide"),
    "thinking": Text("One moment…"),
}


def board(attempt: Attempt, language: str, is_whole: bool = False) -> dict[str, Any]:
    """Unless `is_whole`, the picture of a long shift holds only its last hours, to keep an order quick."""
    entry, position = attempt.entry, attempt.position
    voice, from_s = voice_of(entry.kind), attempt.game.from_s
    if not is_whole:
        from_s = max(from_s, voice.recent_s(position))
    figures = voice.figures(attempt) + [(Text("Violations"), str(attempt.violations))] * entry.is_exam
    keys = joined(voice.keys, "" if entry.is_exam else Text("H hint, U undo."))
    return {
        "attempt": entry.id,
        "turn": len(attempt.answers),
        "isExam": bool(entry.is_exam),
        "isRunning": bool(entry.is_running),
        "isOver": position.decision is None,
        "lesson": in_language(entry.lesson, language),
        "origin": voice.origin_s(from_s),
        "scene": voice.scene(position.run, from_s, language),
        "question": voice.question(attempt, language),
        "figures": [[say(text, language) for text in figure] for figure in figures],
        "log": [
            {"at": at_s - voice.origin_s(from_s), "clock": voice.clock(at_s), "text": say(text, language)}
            for at_s, text in voice.log(attempt)
        ],
        "labels": {key: say(label, language) for key, label in {**_LABELS, "keys": keys}.items()},
    }


def reply(attempt: Attempt, act: Mapping[str, Any], language: str) -> dict[str, Any]:
    """Does what `act["do"]` says. The reply's `kind` is done, preview, hint, doubt or refused."""
    voice, choice = voice_of(attempt.entry.kind), str(act.get("choice", ""))[:1000]
    try:
        match act.get("do"):
            case "order":
                attempt.order(choice, float(act.get("waited_s") or 0))
            case "undo":
                attempt.undo()
            case "hint":
                shown = voice.preview(attempt, choice := attempt.hint(), language)
                text = say(Text("Hint: {order}", order=shown["text"]), language)
                return shown | {"kind": "hint", "choice": choice, "text": text}
            case "preview":
                return voice.preview(attempt, choice, language) | {"kind": "preview"}
    except Refused as refused:
        is_given, is_exam = act["do"] == "order", attempt.entry.is_exam
        if is_exam and not is_given:  # the rule would give the answer away
            return {"kind": "preview", "text": ""}
        text = (
            Text("Refused: {rule}", rule=refused.rule)
            if is_given
            else Text("Not possible: {rule}", rule=refused.rule)
        )
        text = joined(text, Text("This is recorded as a violation.") if is_exam else "")
        return voice.pointing(attempt, refused) | {
            "kind": "refused" if is_given else "doubt",
            "text": say(text, language),
        }
    return {"kind": "done"}

"""A debrief as plain data. It is recorded like that, and so plays whatever becomes of the engine."""

from collections.abc import Mapping, Sequence
from typing import Any

from station_abm.report.animation import Animation
from station_abm.report.sheet import Sheet, Table
from station_abm.report.training.voice import Voice, debrief_class, voice_of
from station_abm.texts import LANGUAGES, Text, joined, say
from station_abm.training.attempt import Attempt
from station_abm.training.exercise import in_language
from station_abm.training.review import VIOLATION, Judged, Review

_LABELS = {
    "you": Text("Your run"),
    "par": Text("Par"),
    "score": Text("Score"),
    "costliest": Text("The costliest decisions"),
    "decisions": Text("What each decision cost"),
    "orders": Text("Your orders"),
    "better": Text("Better"),
    "violations": Text("Refused orders"),
}


def debrief(
    review: Review, kind: str, title: str, language: str, notes: Sequence[str] = (), violations: int = 0
) -> dict[str, Any]:
    voice = voice_of(kind)
    figures = [(voice.measure, voice.amount(review.cost)), (Text("Par"), voice.amount(review.par))]
    return {
        "kind": kind,
        "title": title,
        "labels": _said(_LABELS, language),
        "own": voice.scene(review.run, review.from_s, language),
        "par": voice.scene(review.par_run, review.from_s, language),
        "score": say(Text("{score}", score=review.score(violations)), language),
        "figures": [[say(text, language) for text in figure] for figure in figures],
        "sentences": [say(text, language) for text in (_verdict(review, voice), *notes) if text],
        "unit": say(voice.unit, language),
        "decisions": [_row(judged, review.from_s, voice, language) for judged in review.decisions],
        "costliest": [review.decisions.index(judged) for judged in review.costliest],
    }


def recording(attempt: Attempt, review: Review) -> dict[str, Any]:
    """In every language, since the instructor's may be another than the trainee's."""
    entry = attempt.records.entry(attempt.entry.id)
    notes = [
        Text(
            "Hints: {hints}. Undone: {undos}. Refused: {refused}.",
            hints=entry.hints,
            undos=entry.undos,
            refused=entry.refusals,
        )
    ]
    if entry.is_exam:
        notes = [
            Text("Exam. Violations: {n}, at {points} points each.", n=entry.violations, points=VIOLATION)
        ]
    return {
        code: debrief(review, entry.kind, in_language(entry.title, code), code, notes, entry.violations)
        | {"refusals": [say(rule, code) for rule in rules]}
        for rules in [attempt.broken_rules()]
        for code in LANGUAGES
    }


def so_far(attempt: Attempt, board: Mapping[str, Any], language: str) -> dict[str, Any]:
    """The recording of an attempt that hasn't ended: its picture and orders, without a judgement."""
    data = {
        "kind": attempt.entry.kind,
        "title": in_language(attempt.entry.title, language),
        "labels": _said(_LABELS, language),
        "own": board["scene"],
        "par": None,
        "score": None,
        "figures": board["figures"],
        "sentences": [say(Text("This attempt has not ended."), language)],
        "unit": "",
        "decisions": [{"number": n, **row} for n, row in enumerate(board["log"], 1)],
        "costliest": [],
    }
    return {language: data}


def debrief_sheet(data: Mapping[str, Any]) -> Sheet:
    labels, decisions = data["labels"], data["decisions"]
    header = (
        Text("No."),
        Text("Time"),
        Text("Decision"),
        joined(Text("Loss"), data["unit"], by=", "),
        labels["better"],
    )

    def table(title: str, rows: Sequence[Mapping[str, Any]]) -> Table:
        return Table(
            title,
            header,
            [[r["number"], r["clock"], r["text"], r.get("loss"), r.get("better")] for r in rows],
        )

    figures = [[labels["score"], data["score"]], *data["figures"]]
    tables = [
        Table(Text("Results"), (), figures),
        table(labels["costliest"], [decisions[i] for i in data["costliest"]]),
        table(labels["decisions"], decisions),
        Table(labels["violations"], (), [[rule] for rule in data.get("refusals", ())]),
    ]
    return Sheet(data["title"], data["sentences"], [each for each in tables if each.rows])


def debrief_html(data: Mapping[str, Any], language: str) -> str:
    """With both runs, to play offline."""
    module, player = debrief_class(data["kind"])
    return debrief_sheet(data).html(language, Animation(module, player, dict(data)))


def _verdict(review: Review, voice: Voice) -> Text:
    gap = joined(voice.amount(abs(review.gap)), voice.unit)
    if not review.solved:
        return Text(
            "Unfinished: {share} % of the work is done. "
            "To compare with par, the rest is counted as the built-in dispatcher would do it.",
            share=round(100 * review.done),
        )
    if review.gap < 0:
        return Text("You beat par by {gap}.", gap=gap)
    return Text("You lost {gap} against par.", gap=gap) if review.gap else Text("You matched par.")


def _row(judged: Judged, from_s: float, voice: Voice, language: str) -> dict[str, Any]:
    late = Text("after {time} idle", time=voice.clock(judged.waited_s)) if judged.waited_s >= 1 else ""
    size = say(voice.amount(abs(judged.loss)), language)
    return {
        "number": judged.number,
        "at": judged.at_s - voice.origin_s(from_s),
        "clock": voice.clock(judged.at_s),
        "text": say(joined(voice.order(judged.decision, judged.choice), late, by=", "), language),
        "loss": round(judged.loss / voice.per_unit, 6) + 0.0,
        "shown": "" if size == say(voice.amount(0), language) else "+−"[judged.loss < 0] + size,
        "better": "" if judged.better is None else say(voice.order(judged.decision, judged.better), language),
    }


def _said(labels: Mapping[str, str], language: str) -> dict[str, str]:
    return {key: say(label, language) for key, label in labels.items()}

"""A debrief as plain data. It is recorded like that, and so plays whatever becomes of the engine."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from station_abm.errors import at
from station_abm.report.animation import Animation
from station_abm.report.common_words import say_labels
from station_abm.report.sheet import Sheet, Table
from station_abm.report.training.voice import Voice, debrief_class, say_figures, voice_of
from station_abm.texts import LANGUAGES, Text, joined, say
from station_abm.training.attempt import Attempt
from station_abm.training.exercise import in_language
from station_abm.training.records import AttemptRow
from station_abm.training.review import PASS, VIOLATION, Judged, Review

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
    """A review in one language: both runs, the score, and what each decision cost."""
    voice = voice_of(kind)
    cost = _rounded(review.cost if review.gap else review.par, voice)
    par = _rounded(review.par, voice)
    figures = [(voice.measure, voice.amount(cost)), (Text("Par"), voice.amount(par))]
    decisions = [_decision(judged, review, voice, language) for judged in review.decisions]
    for decision, loss in zip(decisions, _rounded_losses(review, voice), strict=True):
        decision["shown"] = _signed_loss(loss, voice, language)
    sentences = [_verdict(review, cost - par, voice), _score_in_parts(review), *notes]
    return {
        "kind": kind,
        "title": title,
        "labels": say_labels(_LABELS, language),
        "own": voice.scene(review.run, review.from_s, language),
        "par": voice.scene(review.par_run, review.from_s, language),
        "score": say(Text("{score}", score=review.score(violations)), language),
        "figures": say_figures(figures, language),
        "sentences": [say(sentence, language) for sentence in sentences if sentence],
        "unit": say(voice.unit, language),
        "decisions": decisions,
        "costliest": [review.decisions.index(judged) for judged in review.costliest],
    }


def recording(attempt: Attempt, review: Review) -> dict[str, Any]:
    """The debrief in every language, since the instructor's may be another than the trainee's."""
    entry = attempt.records.entry(attempt.entry.id)
    notes = [_counts(entry)]
    voice = voice_of(entry.kind)
    broken_rules = [at(voice.refused_order(review.run, each), each.rule) for each in attempt.broken_rules()]
    by_language = {}
    for language in LANGUAGES:
        title = in_language(entry.title, language)
        data = debrief(review, entry.kind, title, language, notes, entry.violations)
        data["refusals"] = [say(rule, language) for rule in broken_rules]
        by_language[language] = data
    return by_language


def so_far(attempt: Attempt, board: Mapping[str, Any], language: str) -> dict[str, Any]:
    """The recording of an attempt that hasn't ended: its picture and orders, without a judgement."""
    data = {
        "kind": attempt.entry.kind,
        "title": in_language(attempt.entry.title, language),
        "labels": say_labels(_LABELS, language),
        "own": board["scene"],
        "par": None,
        "score": None,
        "figures": board["figures"],
        "sentences": [say(Text("This attempt has not ended."), language)],
        "unit": "",
        "decisions": [{"number": number, **row} for number, row in enumerate(board["log"], 1)],
        "costliest": [],
    }
    return {language: data}


def debrief_sheet(data: Mapping[str, Any]) -> Sheet:
    """A debrief's sentences and tables, without its pictures."""
    labels = data["labels"]
    loss = joined(Text("Loss"), data["unit"], by=", ")
    header = Text("No."), Text("Time"), Text("Decision"), loss, labels["better"]
    decisions = [_decision_cells(decision) for decision in data["decisions"]]
    costliest = [decisions[index] for index in data["costliest"]]
    tables = [
        Table(Text("Results"), (), [[labels["score"], data["score"]], *data["figures"]]),
        Table(labels["costliest"], header, costliest),
        Table(labels["decisions"], header, decisions),
        Table(labels["violations"], (), [[rule] for rule in data.get("refusals", ())]),
    ]
    return Sheet(data["title"], data["sentences"], [table for table in tables if table.rows])


def debrief_html(data: Mapping[str, Any], language: str) -> str:
    """A debrief with both runs, as a page that plays offline."""
    module, player = debrief_class(data["kind"])
    return debrief_sheet(data).html(language, Animation(module, player, dict(data)))


def _counts(entry: AttemptRow) -> Text:
    if entry.is_exam:
        return Text("Exam. Violations: {n}, at {points} points each.", n=entry.violations, points=VIOLATION)
    return Text(
        "Hints: {hints}. Undone: {undos}. Refused: {refused}.",
        hints=entry.hints,
        undos=entry.undos,
        refused=entry.refusals,
    )


def _rounded(cost: float, voice: Voice) -> float:
    return round(cost / voice.step) * voice.step


def _rounded_losses(review: Review, voice: Voice) -> list[float]:
    """The steps of the rounded forecast, so that the losses on the screen add up to the gap on the screen."""
    forecasts = accumulate((judged.loss for judged in review.decisions), initial=review.par)
    rounded = [_rounded(forecast, voice) for forecast in forecasts]
    return [after - before for before, after in pairwise(rounded)]


def _verdict(review: Review, shown_gap: float, voice: Voice) -> Text:
    if not review.solved:
        return Text(
            "Unfinished: {share} % of the work is done. "
            "To compare with par, the rest is counted as the built-in dispatcher would do it.",
            share=round(100 * review.done),
        )
    gap = joined(voice.amount(abs(shown_gap)), voice.unit)
    if review.gap < 0:
        return Text("You beat par by {gap}.", gap=gap)
    if review.gap > 0:
        return Text("You lost {gap} against par.", gap=gap)
    return Text("You matched par.")


def _score_in_parts(review: Review) -> Text:
    """How the score is made up, before any violations: an instructor must be able to defend it."""
    if review.solved:
        return Text(
            "Points: {base} for finishing, and {earned} out of {most} for nearness to par.",
            base=PASS,
            earned=round(review.score() - PASS, 1),
            most=100 - PASS,
        )
    return Text(
        "Points: {most} × {done} % for the work done × {quality} % for nearness to par.",
        most=PASS - 1,
        done=round(100 * review.done, 1),
        quality=round(100 * review.quality, 1),
    )


def _decision(judged: Judged, review: Review, voice: Voice, language: str) -> dict[str, Any]:
    order = voice.order(judged.decision, judged.choice)
    if judged.waited_s >= 1:
        idle = Text("after {time} idle", time=voice.clock(judged.waited_s))
        order = joined(order, idle, by=", ")
    better = ""
    if judged.better is not None:
        better = voice.better_order(review.run, judged)
    return {
        "number": judged.number,
        "at": judged.at_s - voice.origin_s(review.from_s),
        "clock": voice.order_time(review.run, judged.at_s),
        "text": say(order, language),
        "loss": round(judged.loss / voice.per_unit, 6) + 0.0,  # adding zero turns -0.0 into 0.0
        "better": say(better, language),
    }


def _signed_loss(loss: float, voice: Voice, language: str) -> str:
    """Nothing, for a loss that would be shown as zero."""
    size = say(voice.amount(abs(loss)), language)
    if size == say(voice.amount(0), language):
        return ""
    sign = "−" if loss < 0 else "+"
    return sign + size


def _decision_cells(decision: Mapping[str, Any]) -> list[Any]:
    """Until an attempt has ended, its decisions have no loss and no better choice."""
    return [
        decision["number"],
        decision["clock"],
        decision["text"],
        decision.get("loss"),
        decision.get("better"),
    ]

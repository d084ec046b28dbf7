"""A line in a window in words, and for its board."""

from typing import Any

from station_abm.core.decision import Decision
from station_abm.files.times import DAY_S
from station_abm.line.choices import HOLD, Situation
from station_abm.line.train import Train
from station_abm.report.line.scene import animation
from station_abm.report.training.listed import ListedVoice
from station_abm.scenario.line import LineRun
from station_abm.texts import Text, joined
from station_abm.training.attempt import Attempt


class WindowVoice(ListedVoice):
    unit, measure, passive = Text("train-hours"), Text("Delay, train-hours"), (HOLD, "apart", "keep")
    keys = Text("Click an answer, or a train twice. Keys: ↑ ↓ or a digit to choose, Enter.")

    def amount(self, cost: float) -> str:
        return Text("{n:.2f}", n=float(cost))

    def origin_s(self, from_s: float) -> float:
        return from_s // DAY_S * DAY_S

    def scene(self, run: LineRun, from_s: float, language: str) -> dict[str, Any]:
        return animation(run, language, int(from_s // DAY_S) + 1).scene | {"opens": from_s % DAY_S}

    def order(self, decision: Decision[Situation], choice: str) -> str:
        """An answer such as "Divert it" is read in the log without its question."""
        wording = decision.state.wording[choice]
        return wording if decision.kind == "send" else joined(", ".join(decision.subjects), wording, by=": ")

    def asking(self, attempt: Attempt, decision: Decision[Situation]) -> tuple[str, list[str]]:
        trains = () if decision.kind == "send" else decision.state.trains
        return decision.state.question, [joined(train.name, _about(train), by=": ") for train in trains]

    def options(self, attempt: Attempt, decision: Decision[Situation]) -> list[dict[str, Any]]:
        if decision.kind != "send":
            return [{"choice": choice, "detail": ""} for choice in decision.options]
        trains = sorted(decision.state.trains, key=lambda train: (train.station, train.since_s))
        sends = [{"choice": f"send:{t.name}", "detail": _about(t), "train": t.name} for t in trains]
        return [*sends, {"choice": HOLD, "detail": ""}]

    def marks(self, attempt: Attempt, choice: str) -> dict[str, Any]:
        decision = attempt.position.decision
        if decision and decision.kind != "send":
            return {"train": decision.subjects[0]}
        return {"train": choice.removeprefix("send:")}


def _about(train: Train) -> str:
    waited = Text("waiting for {n} min", n=round(train.waited_s / 60)) if train.waited_s >= 30 else ""
    is_moving = train.journey.entered_s is not None and train.motion.halt_s > train.model.now_s
    return joined(
        train.category.name,
        Text("{n} m", n=round(train.length_m)),
        Text("still running in") if is_moving else waited,
        Text("coupled with {train}", train=train.partner.name) if train.partner else "",
        by=", ",
    )


VOICE = WindowVoice()

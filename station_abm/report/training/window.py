"""A line in a window in words, and for its board."""

from typing import Any

from station_abm.core.decision import Decision
from station_abm.files.times import DAY_S
from station_abm.line.choices import HOLD, Situation
from station_abm.line.train import Train
from station_abm.report.line.scene import animation
from station_abm.report.training.listed import ListedVoice
from station_abm.scenario.line import LineRun
from station_abm.texts import Text, joined, say
from station_abm.training.attempt import Attempt
from station_abm.training.line_game import packets, trains_of_packet

_USUAL_CATEGORIES = {str(name): name for name in (Text("heavy"), Text("standard"), Text("light"))}


class WindowVoice(ListedVoice):
    """The voice of a line's dispatcher while a track is closed."""

    unit = Text("train-hours")
    measure = Text("Delay, train-hours")
    step = 0.01
    keys = Text("Click an answer, or a train twice. Keys: ↑ ↓ or a digit to choose, Enter.")

    def amount(self, cost: float) -> str:
        """Train-hours, to two decimals."""
        return Text("{n:.2f}", n=float(cost))

    def origin_s(self, from_s: float) -> float:
        """The midnight before `from_s`, since a line's scene holds whole days."""
        return from_s // DAY_S * DAY_S

    def scene(self, run: LineRun, from_s: float, language: str) -> dict[str, Any]:
        """The line's scene from the day of `from_s`, which opens at that time."""
        days_before, time_of_day_s = divmod(from_s, DAY_S)
        scene = animation(run, language, int(days_before) + 1).scene
        for category in scene["categories"]:
            category["name"] = say(_category_name(category["name"]), language)
        return scene | {"opens": time_of_day_s}

    def order(self, decision: Decision[Situation], choice: str) -> str:
        """An answer with its trains' names, since "Divert it" is read in the log without its question."""
        packet = trains_of_packet(choice)
        if packet:
            return Text("Send {trains} as a packet", trains=packet)
        wording = decision.state.wording[choice]
        if decision.kind == "send":
            return wording
        return joined(", ".join(decision.subjects), wording, by=": ")

    def asking(self, attempt: Attempt, decision: Decision[Situation]) -> tuple[str, list[str]]:
        """The question, and a fact about each train unless the answers themselves list the trains."""
        situation = decision.state
        if decision.kind == "send":
            return situation.question, []
        return situation.question, [joined(train.name, _about(train), by=": ") for train in situation.trains]

    def options(self, attempt: Attempt, decision: Decision[Situation]) -> list[dict[str, Any]]:
        """The answers. Trains to send are listed by station, the longest waiting first."""
        if decision.kind != "send":
            return [{"choice": choice, "detail": ""} for choice in decision.options]
        options = []
        for train in sorted(decision.state.trains, key=lambda train: (train.station, train.since_s)):
            options.append({"choice": f"send:{train.name}", "detail": _about(train), "train": train.name})
        for packet in packets(decision):
            options.append({"choice": packet, "detail": Text("each follows as soon as it can")})
        if HOLD in decision.options:
            options.append({"choice": HOLD, "detail": ""})
        return options

    def marks(self, attempt: Attempt, choice: str) -> dict[str, Any]:
        """The train that an answer is about."""
        decision = attempt.position.decision
        if decision and decision.kind != "send":
            return {"train": decision.subjects[0]}
        trains = trains_of_packet(choice) or [choice.removeprefix("send:")]
        return {"train": trains[0]}


def _category_name(name: str) -> str:
    return _USUAL_CATEGORIES.get(name, name)


def _about(train: Train) -> str:
    facts = [_category_name(train.category.name), Text("{n} m", n=round(train.length_m))]
    is_moving = train.journey.entered_s is not None and train.motion.halt_s > train.model.now_s
    if is_moving:
        facts.append(Text("still running in"))
    elif train.waited_s >= 30:
        facts.append(Text("waiting for {n} min", n=round(train.waited_s / 60)))
    if train.partner:
        facts.append(Text("coupled with {train}", train=train.partner.name))
    return joined(*facts, by=", ")


VOICE = WindowVoice()

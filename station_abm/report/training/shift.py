"""A station shift in words, and for its board."""

from itertools import takewhile
from typing import Any

from station_abm.core.decision import Decision
from station_abm.files.times import HOUR_S
from station_abm.report.station import words
from station_abm.report.station.scene import scene
from station_abm.report.training.listed import ListedVoice
from station_abm.report.training.paths import paths_data
from station_abm.scenario.station import StationRun
from station_abm.station.policies import WAIT, View
from station_abm.texts import Text, joined
from station_abm.training.attempt import Attempt
from station_abm.training.game import Position

_RECENT_H = 2
_FORECAST_H = 3
_EXPECTED = 3  # trains that are announced


class ShiftVoice(ListedVoice):
    unit, measure, passive = Text("wagon-hours"), Text("Waiting, wagon-hours"), (WAIT,)
    keys = Text("Click an answer, or a track twice. Keys: ↑ ↓ or a digit to choose, Enter.")

    def amount(self, cost: float) -> str:
        return Text("{n:.1f}", n=float(cost))

    def recent_s(self, position: Position) -> float:
        last_s = position.history[-1][0].at_s if position.history else 0
        return min(last_s, position.at_s - _RECENT_H * HOUR_S) // HOUR_S * HOUR_S

    def scene(self, run: StationRun, from_s: float, language: str) -> dict[str, Any]:
        return scene(run, from_s, max(run.model.now_s, from_s + 1), language)

    def order(self, decision: Decision[View], choice: str) -> str:
        subject = decision.subjects[0]
        if decision.kind == "receive":
            if choice == WAIT:
                return Text("Hold train {train} outside", train=subject)
            return Text("Receive train {train} on track {track}", train=subject, track=choice)
        if decision.kind == "make_up":
            return Text("Make up the train for {name} on track {track}", name=subject, track=choice)
        if choice == WAIT:
            return Text("Leave {locomotives} idle for now", locomotives=decision.subjects)
        if offer := decision.state.offers.get(choice):
            return joined(offer.locomotive, _work(offer.kind, offer.place), by=": ")
        return joined(subject, _work(*choice.split(" ", 1)), by=": ")

    def asking(self, attempt: Attempt, decision: Decision[View]) -> tuple[str, list[str]]:
        run, now_s, subject = attempt.position.run, decision.at_s, decision.subjects[0]
        soon = takewhile(
            lambda train: train.due_s < now_s + _FORECAST_H * HOUR_S, run.prepared.traffic.trains
        )
        expected = [
            Text(
                "Train {train} is due at {time}: {wagons}.",
                train=t.name,
                time=self.clock(t.due_s),
                wagons=words.wagon_count(t.wagons),
            )
            for t in soon
            if t.due_s > now_s
        ]
        troubles = [
            Text("Until {time}, {trouble}.", time=self.clock(each.end_s), trouble=words.disruption(each))
            for each in run.trace.disruptions
            if each.start_s <= now_s < each.end_s
        ]
        if decision.kind == "receive":
            wagons = words.wagon_count(_wagons(run, subject))
            text = Text(
                "Train {train} is at the entry signal with {wagons}. Which track?",
                train=subject,
                wagons=wagons,
            )
        elif decision.kind == "make_up":
            text = Text("On which track is the train for {name} to be made up?", name=subject)
        else:
            text = Text("Which job is next for {locomotives}?", locomotives=decision.subjects)
        return text, [*troubles, *expected[:_EXPECTED]]

    def options(self, attempt: Attempt, decision: Decision[View]) -> list[dict[str, Any]]:
        plan = attempt.position.run.plan
        rails, order = list(plan.layout.rails), list(plan.layout.tracks)
        choices = [each for each in (*decision.options, *decision.refused) if each != WAIT]
        options: list[dict[str, Any]]
        if decision.kind == "job":
            choices.sort(key=lambda choice: self.order(decision, choice))
            options = [{"choice": each, "detail": self._due(attempt, decision, each)} for each in choices]
        else:
            holds = {
                each: Text("holds {wagons}", wagons=words.wagon_count(plan.train_holds(each)))
                for each in choices
            }
            options = [{"choice": each, "detail": holds[each]} for each in sorted(choices, key=order.index)]
        for option in options:
            tracks = _tracks(attempt.position.run, decision, option["choice"])
            option["rail"] = rails.index(tracks[0]) if tracks else None
        return options + [{"choice": WAIT, "detail": Text("for up to 10 min")}] * (WAIT in decision.options)

    def marks(self, attempt: Attempt, choice: str) -> dict[str, Any]:
        run, decision = attempt.position.run, attempt.position.decision
        tracks = _tracks(run, decision, choice) if decision else []
        layout = run.plan.layout
        return {"route": paths_data(layout, (layout.tracks[track].entered("A") for track in tracks))}

    def _due(self, attempt: Attempt, decision: Decision[View], choice: str) -> str:
        offer = decision.state.offers.get(choice)
        key = f"{offer.kind} {offer.place}" if offer else choice
        need = next(need for need in attempt.position.run.station.dispatcher.needs if need.key == key)
        minutes = round((decision.at_s - need.since_s) / 60)
        return joined(words.wagon_count(need.wagons), Text("waiting for {n} min", n=minutes), by=", ")


def _work(kind: str, place: str) -> Text:
    return {
        "sort": Text("sort the train on track {place}", place=place),
        "place": Text("place wagons at {place}", place=place),
        "collect": Text("collect the wagons from {place}", place=place),
        "make_up": Text("make up a train for {place}", place=place),
    }[kind]


def _wagons(run: StationRun, train: str) -> int:
    return next(
        each.wagons for each in reversed(run.trace.trains) if each.name == train and not each.destination
    )


def _tracks(run: StationRun, decision: Decision[View], choice: str) -> list[str]:
    """Those that a choice is about. The first is the one to click."""
    if choice == WAIT or choice not in (*decision.options, *decision.refused):
        return []
    if decision.kind != "job":
        return [choice]
    offer = decision.state.offers.get(choice)
    kind, place = (offer.kind, offer.place) if offer else choice.split(" ", 1)
    if kind == "place":
        return [*run.plan.front_tracks[place], *run.plan.sorting[place]]
    return list(run.plan.services[place].tracks) if kind == "make_up" else [place]


VOICE = ShiftVoice()

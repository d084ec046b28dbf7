"""A station shift in words, and for its board."""

import math
from statistics import median
from typing import Any, NamedTuple

from station_abm.core.decision import Decision
from station_abm.files.times import HOUR_S
from station_abm.report.station import words
from station_abm.report.station.scene import scene
from station_abm.report.training.listed import ListedVoice
from station_abm.report.way_numbers import paths_data
from station_abm.scenario.station import StationRun
from station_abm.station.inputs.categories import PASSENGER
from station_abm.station.inputs.timetables import Passing
from station_abm.station.policies import WAIT, View
from station_abm.texts import Text, joined
from station_abm.training.attempt import Attempt
from station_abm.training.game import Position

_RECENT_H = 2
_FORECAST_H = 3
_EXPECTED = 3  # trains that are announced


class _ChosenJob(NamedTuple):
    """What an answer to a decision of kind `job` stands for."""

    locomotive: str  # empty for work that is refused, since no locomotive is offered it
    kind: str
    place: str


class ShiftVoice(ListedVoice):
    """Words the decisions of a station's dispatcher: tracks for trains, and jobs for locomotives."""

    unit = Text("wagon-hours")
    measure = Text("Waiting, wagon-hours")
    step = 0.1
    keys = Text("Click an answer, or a track twice. Keys: ↑ ↓ or a digit to choose, Enter.")

    def amount(self, cost: float) -> str:
        """Wagon-hours, to a tenth."""
        return Text("{n:.1f}", n=float(cost))

    def recent_s(self, position: Position) -> float:
        """A full hour before the last answer, and at least two hours ago."""
        last_answer_s = 0.0
        if position.history:
            last_decision, _ = position.history[-1]
            last_answer_s = last_decision.at_s
        return min(last_answer_s, position.at_s - _RECENT_H * HOUR_S) // HOUR_S * HOUR_S

    def scene(self, run: StationRun, from_s: float, language: str) -> dict[str, Any]:
        """The shift from a time until now."""
        return scene(run, from_s, max(run.model.now_s, from_s + 1), language)

    def order(self, decision: Decision[View], choice: str) -> str:
        """An answer as the order that a dispatcher would give."""
        subject = decision.subjects[0]
        if decision.kind == "receive" and choice == WAIT:
            return Text("Hold train {train} outside", train=subject)
        if decision.kind == "receive":
            return Text("Receive train {train} on track {track}", train=subject, track=choice)
        if decision.kind == "make_up":
            return Text("Make up the train for {name} on track {track}", name=subject, track=choice)
        if choice == WAIT:
            return Text("Leave {locomotives} idle for now", locomotives=decision.subjects)
        job = _chosen_job(decision, choice)
        return joined(job.locomotive or subject, _job_order(job), by=": ")

    def asking(self, attempt: Attempt, decision: Decision[View]) -> tuple[str, list[str]]:
        """The question, with the disruptions under way and the trains that are due next."""
        run = attempt.position.run
        now_s = decision.at_s
        facts: list[str] = []
        for spell in run.trace.disruptions:
            if spell.start_s <= now_s < spell.end_s:
                trouble = words.disruption(spell)
                facts.append(Text("Until {time}, {trouble}.", time=self.clock(spell.end_s), trouble=trouble))
        for spell in run.trace.breaks:
            if spell.start_s <= now_s < spell.end_s:
                facts.append(Text("{name} is on a break.", name=spell.place))
        return _question(run, decision), [*facts, *self._expected_trains(run, now_s)]

    def options(self, attempt: Attempt, decision: Decision[View]) -> list[dict[str, Any]]:
        """The answers, refused ones among them, each with the `rail` whose click takes it up."""
        run = attempt.position.run
        layout = run.plan.layout
        choices = [choice for choice in (*decision.options, *decision.refused) if choice != WAIT]
        if decision.kind == "job":
            choices.sort(key=lambda choice: self.order(decision, choice))
        else:
            choices.sort(key=list(layout.tracks).index)
        options: list[dict[str, Any]] = []
        for choice in choices:
            tracks = _tracks(run, decision, choice)
            rail = list(layout.rails).index(tracks[0]) if tracks else None
            options.append({"choice": choice, "detail": _detail(attempt, decision, choice), "rail": rail})
        if WAIT in decision.options:
            options.append({"choice": WAIT, "detail": Text("for up to 10 min")})
        return options

    def is_in_sight(self, attempt: Attempt, decision: Decision[View], choice: str) -> bool:
        """Wagons on a track can be seen. That it is closed, or promised to other work, can't."""
        return decision.kind != "job" and decision.state.wagons_on.get(choice, 0) > 0

    def marks(self, attempt: Attempt, choice: str) -> dict[str, Any]:
        """The tracks to light up for an answer."""
        run = attempt.position.run
        decision = attempt.position.decision
        layout = run.plan.layout
        tracks = _tracks(run, decision, choice) if decision else []
        return {"route": paths_data(layout, (layout.tracks[track].entered("A") for track in tracks))}

    def _expected_trains(self, run: StationRun, now_s: float) -> list[Text]:
        traffic = run.prepared.traffic
        until_s = now_s + _FORECAST_H * HOUR_S
        announced = []
        for train in traffic.trains:
            if now_s < train.due_s < until_s:
                text = Text(
                    "Train {train} is due at {time}: {wagons}.",
                    train=train.name,
                    time=self.clock(train.due_s),
                    wagons=words.wagon_count(train.wagons),
                )
                announced.append((train.due_s, text))
        for passing in traffic.through:
            if now_s < passing.due_s < until_s:
                announced.append((passing.due_s, self._expected_through(passing)))
        return [text for _, text in sorted(announced)[:_EXPECTED]]

    def _expected_through(self, train: Passing) -> Text:
        time = self.clock(train.due_s)
        if train.category == PASSENGER:
            return Text("Passenger train {train} is due at {time}.", train=train.name, time=time)
        if train.is_shunted:
            return Text(
                "Transit train {train} is due at {time}, and needs a locomotive for a group of wagons.",
                train=train.name,
                time=time,
            )
        return Text("Transit train {train} is due at {time}.", train=train.name, time=time)


def _question(run: StationRun, decision: Decision[View]) -> Text:
    subject = decision.subjects[0]
    if decision.kind == "make_up":
        return Text("On which track is the train for {name} to be made up?", name=subject)
    if decision.kind == "job":
        return Text("Which job is next for {locomotives}?", locomotives=decision.subjects)
    arrivals = {train.name: train for train in run.trace.trains if train.direction == "in"}
    return Text(
        "Train {train} is at the entry signal with {wagons}. Which track?",
        train=subject,
        wagons=words.wagon_count(arrivals[subject].wagons),
    )


def _chosen_job(decision: Decision[View], choice: str) -> _ChosenJob:
    offer = decision.state.offers.get(choice)
    if offer:
        return _ChosenJob(offer.locomotive, offer.kind, offer.place)
    kind, place = choice.split(" ", 1)
    return _ChosenJob("", kind, place)


def _job_order(job: _ChosenJob) -> Text:
    place = job.place
    orders = {
        "sort": Text("sort the train on track {place}", place=place),
        "hump": Text("hump the wagons on track {place}", place=place),
        "push_up": Text("close the gaps on track {place}", place=place),
        "resort": Text("sort the strays on track {place} again", place=place),
        "deliver": Text("take the train on track {place} whole to its front", place=place),
        "place": Text("place wagons at {place}", place=place),
        "collect": Text("collect the wagons from {place}", place=place),
        "make_up": Text("make up a train for {place}", place=place),
        "attach": Text("add a group to the train on track {place}", place=place),
    }
    return orders[job.kind]


def _usual_time(attempt: Attempt, kind: str, subject: str) -> str:
    """How long such a job takes in this shift: for this front or train, or else for any."""
    done = [spell for spell in attempt.par_run.trace.jobs if spell.kind == kind and spell.end_s < math.inf]
    alike = [spell for spell in done if spell.subject == subject] or done
    if not alike:
        return ""
    usual_s = median(spell.end_s - spell.start_s for spell in alike)
    return Text("takes about {n} min", n=round(usual_s / 60))


def _detail(attempt: Attempt, decision: Decision[View], choice: str) -> Text:
    """What a track holds; or a job's wagons, how long they have waited, and how long it takes."""
    run = attempt.position.run
    if decision.kind != "job":
        wagons = words.wagon_count(run.plan.train_holds(choice))
        metres = Text("{n} m", n=round(run.plan.lengths_m[choice]))
        return joined(Text("holds {wagons}", wagons=wagons), metres, by=", ")
    job = _chosen_job(decision, choice)
    needs = {(need.kind, need.place): need for need in run.station.dispatcher.needs}
    need = needs[job.kind, job.place]
    minutes = round((decision.at_s - need.since_s) / 60)
    parts: list[str] = [words.wagon_count(need.wagons), Text("waiting for {n} min", n=minutes)]
    parts.append(_usual_time(attempt, job.kind, need.subject))
    for train in run.trace.trains:
        if train.direction == "through" and train.name == need.subject and train.track == need.place:
            parts.append(Text("transit train {name} waits for this", name=train.name))
    return joined(*parts, by=", ")


def _tracks(run: StationRun, decision: Decision[View], choice: str) -> list[str]:
    """Those that a choice is about. The first is the one to click."""
    if choice == WAIT or choice not in (*decision.options, *decision.refused):
        return []
    if decision.kind != "job":
        return [choice]
    job = _chosen_job(decision, choice)
    if job.kind == "place":
        return [*run.plan.front_tracks[job.place], *run.plan.sorting[job.place]]
    if job.kind == "make_up":
        return list(run.plan.services[job.place].tracks)
    return [job.place]


VOICE = ShiftVoice()

"""A shunting exercise in words, and for its board."""

import math
from collections.abc import Iterable
from typing import Any, cast

from station_abm.planner.loose import loose_actions
from station_abm.report import roll_scene
from station_abm.report import shunting_words as words
from station_abm.report.common_words import say_labels
from station_abm.report.sorting.scene import scene
from station_abm.report.training.voice import Voice
from station_abm.report.way_numbers import paths_data
from station_abm.shunting.move import Drive
from station_abm.shunting.plan import Step
from station_abm.shunting.state import length_of, mass_of, names_of
from station_abm.texts import Plural, Text, joined, say
from station_abm.trace.record import HALF_RUNS
from station_abm.track.path import Path
from station_abm.training.attempt import Attempt
from station_abm.training.game import Refused
from station_abm.training.yard_game import YardGame
from station_abm.training.yard_run import YardRun

_FEW_TRACKS = 12  # of a larger station, the picture opens on those that the task needs
_SPARE_M = 100  # of a track that is shown beyond what the vehicles could fill
_WHOLE_WITHIN_M = 260  # a track with less to spare than this is shown whole
_LABELS = {
    "action": Text("Action"),
    "track": Text("Track"),
    "wagons": Text("Wagons"),
    "at_m": Text("At, m"),
    "locomotive": Text("Locomotive"),
    "end": Text("End"),
    "pull": Text("pull"),
    "set": Text("set"),
    "kick": Text("kick"),
    "hump": Text("hump"),
    "go": Text("go"),
}


class YardVoice(Voice):
    """The voice of a sorting, in which the trainee makes up each step."""

    unit = Text("min")
    per_unit = 60
    step = 1
    measure = Text("Time")
    keys = Text(
        "Click a wagon to pull, or a track to set; click again to give the order. "
        "Keys: P pull, S set, K kick, R hump, G go, ↑ ↓ track, ← → wagons, [ ] depth, Enter."
    )

    def amount(self, cost: float) -> str:
        """A cost in seconds, as minutes and seconds."""
        return words.clock(cost)

    def clock(self, at_s: float) -> str:
        """The time since the work began."""
        return words.clock(at_s)

    def scene(self, run: YardRun, from_s: float, language: str) -> dict[str, Any]:
        """The scene of the whole run, since the trainee gives every order."""
        return scene(run, language)

    def order(self, decision: Any, choice: Step) -> str:
        """A step as a switch list words it."""
        return words.order(choice)

    def log(self, attempt: Attempt) -> list[tuple[float, str]]:
        """The steps so far, each at the time that it began."""
        run = attempt.position.run
        starts_s = {order.step: order.start_s for order in run.trace.orders}
        return [(starts_s[step.number], _named(run, step)) for step in run.prepared.plan]

    def figures(self, attempt: Attempt) -> list[tuple[str, str]]:
        """The time so far, and par."""
        return [
            (Text("Time"), words.clock(attempt.position.at_s)),
            (Text("Par"), words.clock(attempt.par_run.duration_s)),
        ]

    def question(self, attempt: Attempt, language: str) -> dict[str, Any]:
        """The goal, and what stands on each track and behind each locomotive."""
        run: YardRun = attempt.position.run
        consists = {
            name: _vehicles(run, names_of(consist.wagons)) for name, consist in run.yard.consists.items()
        }
        return {
            "text": say(_goal(run), language),
            "limits": say(_limits(run), language),
            "ending": say(_prompt(run), language),
            "actions": ["pull", "set", *loose_actions(run.prepared.site, run.prepared.settings.kicks), "go"],
            "tracks": _tracks(run),
            "consists": consists,
            "area": paths_data(run.trace.layout, _area(run, attempt.par_run)),
            "labels": say_labels(_LABELS, language),
        }

    def preview(self, attempt: Attempt, choice: str, language: str) -> dict[str, Any]:
        """What a step would take, its route, its wagons, and where a set would leave them."""
        run = attempt.position.run
        move = cast(YardGame, attempt.game).preview(attempt.position, choice)
        drives = [task for task in move.tasks if isinstance(task, Drive)]
        cost: Text = Plural(
            "{time}, {n} half-run, {length} m.",
            "{time}, {n} half-runs, {length} m.",
            time=words.clock(move.duration_s),
            n=sum(drive.kind in HALF_RUNS for drive in drives),
            length=round(sum(drive.length_m for drive in drives)),
        )
        paths = [drive.path for drive in drives]
        for roll in move.rolls:
            paths.append(roll.path)
            cost = Text(
                "{time}. {outcome}.", time=words.clock(move.duration_s), outcome=roll_scene.outcome(roll)
            )
        left_at = []
        if move.step.action not in ("pull", "go"):
            left_at = [place for vehicle, place in move.yard.places() if vehicle.name in move.wagons]
        return {
            "text": say(joined(_named(run, move.step), cost, by=": "), language),
            "route": paths_data(run.trace.layout, paths),
            "places": paths_data(run.trace.layout, left_at),
            "vehicles": _vehicles(run, move.wagons),
        }

    def blind_preview(self, attempt: Attempt, choice: str, language: str) -> dict[str, Any]:
        """The step's track, and the length and mass of the consist, to weigh against the limits."""
        run = attempt.position.run
        site = run.prepared.site
        step = cast(YardGame, attempt.game).step(choice)
        consist = run.yard.consists[step.locomotive]
        taken = []
        if step.action == "pull":
            end = step.end or site.throat_ends[step.track]
            taken = list(run.yard.wagons_on(step.track, end)[: step.wagons])
        figures = Text(
            "the consist is {length} m long, and its wagons weigh {mass} t.",
            length=round(length_of([*consist.vehicles, *taken])),
            mass=round(mass_of([*consist.wagons, *taken])),
        )
        return {
            "text": say(joined(_named(run, step), figures, by=": "), language),
            "route": paths_data(site.layout, [site.track(step.track).entered("A")]),
            "vehicles": _vehicles(run, names_of(taken)),
        }

    def pointing(self, attempt: Attempt, refused: Refused) -> dict[str, Any]:
        """The track and the vehicles that a refusal is about."""
        run = attempt.position.run
        refusal = refused.detail
        if refusal is None:
            return {}
        paths = [refusal.path] if refusal.path else []
        return {"route": paths_data(run.trace.layout, paths), "vehicles": _vehicles(run, refusal.vehicles)}


def _goal(run: YardRun) -> Text:
    if not run.unmet:
        return Text("The goal is reached.")
    sentences = [Text("The goal, from the throat.")]
    for track, destinations in run.prepared.settings.goal.items():
        sentences.append(Text("Track {track}: {names}.", track=track, names=destinations or "—"))
    return joined(*sentences)


def _limits(run: YardRun) -> str:
    """What the leads hold and the locomotives may move, and each track's mass if that counts."""
    site = run.prepared.site
    sentences = []
    for lead in site.leads:
        sentences.append(Text("Lead {track} holds {n} m.", track=lead, n=round(site.track(lead).length_m)))
    limited = [vehicle for vehicle in run.trace.vehicles.values() if vehicle.tonnage_t < math.inf]
    for locomotive in limited:
        sentences.append(Text("{name} may move {n} t.", name=locomotive.name, n=round(locomotive.tonnage_t)))
    for track, throat_end in site.throat_ends.items():
        mass_t = mass_of(run.yard.wagons_on(track, throat_end))
        if limited and mass_t:
            sentences.append(Text("Track {track} has {n} t.", track=track, n=round(mass_t)))
    return joined(*sentences)


def _prompt(run: YardRun) -> Text:
    """Once the work has begun, it has the shortest reason why the goal is not reached."""
    if not run.unmet:
        return Text("The goal is reached.")
    if not run.prepared.plan:
        return Text("Your order?")
    return joined(Text("Your order?"), min(run.unmet, key=len))


def _tracks(run: YardRun) -> list[dict[str, Any]]:
    site = run.prepared.site
    rails = list(site.layout.rails)
    tracks = []
    for name in site.layout.tracks:
        throat_end = site.throat_ends[name]
        track = {
            "name": name,
            "rail": rails.index(name),
            "throat": throat_end,
            "isThrough": site.named_end(name) is not None,
            "isLead": name in site.leads,
            "wagons": _vehicles(run, names_of(run.yard.wagons_on(name, throat_end))),
        }
        tracks.append(track)
    return tracks


def _named(run: YardRun, step: Step) -> str:
    """A step in words, after its locomotive's name if there are several."""
    if len(run.yard.consists) > 1:
        return joined(step.locomotive, words.order(step), by=" · ")
    return words.order(step)


def _area(run: YardRun, par: YardRun) -> list[Path]:
    """As much of each track as all the vehicles together could fill, and all that stands."""
    site = run.prepared.site
    names = [*site.leads, *run.prepared.goal, *(step.track for step in par.prepared.plan)]
    if len(site.layout.tracks) <= _FEW_TRACKS:
        # The main line beyond the far throat would shrink the wagons too much to be clicked.
        names += [name for name, track in site.layout.tracks.items() if not track.rail.main]
    vehicles_m = sum(vehicle.length_m for vehicle in run.trace.vehicles.values())
    area = []
    for name in dict.fromkeys(names):
        useful = site.from_throat(site.layout.tracks[name])
        shown_m = useful.length_m
        if shown_m >= vehicles_m + _WHOLE_WITHIN_M:
            shown_m = vehicles_m + _SPARE_M
        area.append(useful.part(0, shown_m))
    area += [place for _, place in run.yard.places()]
    return area


def _vehicles(run: YardRun, names: Iterable[str]) -> list[int]:
    """The numbers that the scene has for these vehicles."""
    order = list(run.trace.vehicles)
    return [order.index(name) for name in names]


VOICE = YardVoice()

"""A shunting exercise in words, and for its board."""

from collections.abc import Iterable
from typing import Any, cast

from station_abm.report.sorting import words
from station_abm.report.sorting.scene import scene
from station_abm.report.training.paths import paths_data
from station_abm.report.training.voice import Voice
from station_abm.shunting.move import Drive
from station_abm.shunting.plan import Step
from station_abm.shunting.state import names_of
from station_abm.texts import Plural, Text, joined, say
from station_abm.trace.record import HALF_RUNS
from station_abm.track.path import Path
from station_abm.training.attempt import Attempt
from station_abm.training.game import Refused
from station_abm.training.yard_game import YardGame
from station_abm.training.yard_run import YardRun

_FEW_TRACKS = 12  # of a larger station, the picture opens on those that the task needs
_LABELS = {
    "action": Text("Action"),
    "track": Text("Track"),
    "wagons": Text("Wagons"),
    "at_m": Text("At, m"),
    "locomotive": Text("Locomotive"),
    "end": Text("End"),
    "pull": Text("pull"),
    "set": Text("set"),
    "go": Text("go"),
}


class YardVoice(Voice):
    unit, per_unit, measure = Text("min"), 60, Text("Time")
    keys = Text(
        "Click a wagon to pull, or a track to set; click again to give the order. "
        "Keys: P pull, S set, G go, ↑ ↓ track, ← → wagons, [ ] depth, Enter."
    )

    def amount(self, cost: float) -> str:
        return words.clock(cost)

    def clock(self, at_s: float) -> str:
        return words.clock(at_s)

    def scene(self, run: YardRun, from_s: float, language: str) -> dict[str, Any]:
        return scene(run, language)

    def order(self, decision: Any, choice: Step) -> str:
        return words.order(choice)

    def log(self, attempt: Attempt) -> list[tuple[float, str]]:
        run = attempt.position.run
        starts_s = {order.step: order.start_s for order in run.trace.orders}
        return [(starts_s[step.number], _named(run, step)) for step in run.prepared.plan]

    def figures(self, attempt: Attempt) -> list[tuple[str, str]]:
        return [
            (Text("Time"), words.clock(attempt.position.at_s)),
            (Text("Par"), words.clock(attempt.par_run.duration_s)),
        ]

    def question(self, attempt: Attempt, language: str) -> dict[str, Any]:
        run: YardRun = attempt.position.run
        site, goal = run.prepared.site, run.prepared.settings.goal
        rails = list(site.layout.rails)
        tracks = [
            {
                "name": name,
                "rail": rails.index(name),
                "throat": site.throat_ends[name],
                "isThrough": site.named_end(name) is not None,
                "isLead": name in site.leads,
                "wagons": _vehicles(run, names_of(run.yard.wagons_on(name, site.throat_ends[name]))),
            }
            for name in site.layout.tracks
        ]
        wanted = (
            Text("Track {track}: {names}.", track=track, names=names or "—") for track, names in goal.items()
        )
        asked = joined(Text("The goal, from the throat."), *wanted)
        ending = (
            joined(Text("Your order?"), min(run.unmet, key=len))
            if run.prepared.plan and run.unmet
            else Text("Your order?")
        )
        return {
            "text": say(asked if run.unmet else Text("The goal is reached."), language),
            "ending": say(ending if run.unmet else Text("The goal is reached."), language),
            "tracks": tracks,
            "consists": {name: _vehicles(run, names_of(c.wagons)) for name, c in run.yard.consists.items()},
            "area": paths_data(run.trace.layout, _area(run, attempt.par_run)),
            "labels": {key: say(label, language) for key, label in _LABELS.items()},
        }

    def preview(self, attempt: Attempt, choice: str, language: str) -> dict[str, Any]:
        run, move = attempt.position.run, cast(YardGame, attempt.game).preview(attempt.position, choice)
        drives = [task for task in move.tasks if isinstance(task, Drive)]
        cost = Plural(
            "{time}, {n} half-run, {length} m.",
            "{time}, {n} half-runs, {length} m.",
            time=words.clock(move.duration_s),
            n=sum(drive.kind in HALF_RUNS for drive in drives),
            length=round(sum(drive.length_m for drive in drives)),
        )
        left = [
            place for v, place in move.yard.places() if move.step.action == "set" and v.name in move.wagons
        ]
        return {
            "text": say(joined(_named(run, move.step), cost, by=": "), language),
            "route": paths_data(run.trace.layout, (drive.path for drive in drives)),
            "places": paths_data(run.trace.layout, left),
            "vehicles": _vehicles(run, move.wagons),
        }

    def pointing(self, attempt: Attempt, refused: Refused) -> dict[str, Any]:
        run, detail = attempt.position.run, refused.detail
        if detail is None:
            return {}
        return {
            "route": paths_data(run.trace.layout, filter(None, [detail.path])),
            "vehicles": _vehicles(run, detail.vehicles),
        }


def _named(run: YardRun, step: Step) -> str:
    return joined(step.locomotive if len(run.yard.consists) > 1 else "", words.order(step), by=" · ")


def _area(run: YardRun, par: YardRun) -> list[Path]:
    """As much of each track as all the vehicles together could fill, and all that stands."""
    site, length_m = run.prepared.site, sum(vehicle.length_m for vehicle in run.trace.vehicles.values())
    needed = [*site.leads, *run.prepared.settings.goal, *(step.track for step in par.prepared.plan)]
    names = site.layout.tracks if len(site.layout.tracks) <= _FEW_TRACKS else dict.fromkeys(needed)
    useful = (site.from_throat(site.layout.tracks[name]) for name in names)
    parts = [
        each.part(0, each.length_m if each.length_m < length_m + 260 else length_m + 100) for each in useful
    ]
    return [*parts, *(place for _, place in run.yard.places())]


def _vehicles(run: YardRun, names: Iterable[str]) -> list[int]:
    order = list(run.trace.vehicles)
    return [order.index(name) for name in names]


VOICE = YardVoice()

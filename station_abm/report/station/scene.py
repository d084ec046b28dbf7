"""Some hours of a station as the player needs them. The run may be unfinished."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from station_abm.files.times import DAY_S
from station_abm.report.common_words import say_labels
from station_abm.report.html import render
from station_abm.report.station import colours, words
from station_abm.report.station.schedule import Schedule
from station_abm.report.station.vehicles import SceneVehicles
from station_abm.report.yard_scene import YardScene
from station_abm.scenario.station import StationRun
from station_abm.station.results.kpis import ON_TIME_S
from station_abm.station.trace import STAGES, Spell, StationTrace, TrainRecord
from station_abm.texts import Text, joined
from station_abm.trace.record import Movement
from station_abm.trace.results import activities
from station_abm.track.extending import way_off_the_map
from station_abm.track.load import cached_layout
from station_abm.track.path import Path

PLAYER = "station/station_player.js"
_TURNOUT_M = 40  # of each leg, marked when it fails
_LABELS = {
    "heat": Text("Heat map"),
    "inUse": Text("In use:"),
    "idle": Text("idle, with no job to start"),
    "still": Text("Nothing is moving."),
    "now": Text("Now"),
    "coach": Text("Passenger train"),
    "transit": Text("Transit train"),
    "beyond": Text("beyond the map"),
    "passing": Text("It only runs through, and is not counted among the wagons on hand."),
}
_CHARTS = {"schedule.html": Text("Plan-schedule"), "stock.html": Text("Wagons on hand")}


def scene(run: StationRun, from_s: float, to_s: float, language: str = "en") -> dict[str, Any]:
    """Plain data for `PLAYER`, with every text in the reader's language and times counted from `from_s`."""
    return _StationScene(run, from_s, to_s, language).data()


class _StationScene(YardScene):
    trace: StationTrace

    def __init__(self, run: StationRun, from_s: float, to_s: float, language: str) -> None:
        plan = run.plan
        self._run = run
        self._plan = plan
        self._results = run.so_far()
        self._from_s = from_s
        self._to_s = to_s
        self._destinations = self._in_the_legends_order()
        indexes = {name: index for index, name in enumerate(self._destinations)}
        self._present = SceneVehicles(run.trace, indexes, from_s, to_s, language)
        in_use = [*plan.work_tracks, *plan.leads, *plan.entrances]
        layout_file = run.prepared.files["layout"]
        super().__init__(run.trace, layout_file, plan.leads, in_use, self._present.names, language)

    def data(self) -> dict[str, Any]:
        trace = self.trace
        schedule = Schedule(self._run, self._from_s, self._to_s)
        data = self.layout_data(self._from_s, self._to_s) | self._series()
        data["labels"] |= say_labels(_LABELS, self.language)
        standing = [work for work in self._within(trace.work) if work.kind in ("inspection", "cargo")]
        return data | {
            "title": self.say(words.day_title(self._from_s)),
            "startsAt": self._from_s % DAY_S,
            "destinations": [{"name": name, "track": tracks} for name, tracks in self._destinations.items()],
            "entrances": list(self._plan.entrances),
            "beyondMap": self._beyond_the_map(),
            "vehicles": [self._vehicle(name) for name in self.vehicles],
            "shunters": [self.vehicles[name] for name in self._plan.homes],
            "activities": self._activities(),
            "changes": self._changes(),
            "jobs": self._jobs(),
            "breaks": [self._break(spell) for spell in self._within(trace.breaks)],
            "standing": [self._period(work, words.job(work)) for work in standing],
            "waits": [self._period(wait, words.wait(wait)) for wait in self._within(trace.waits)],
            "disruptions": [self._disruption(spell) for spell in self._within(trace.disruptions)],
            "heat": self._heat(schedule),
            "charts": self._charts(schedule),
            "failure": None,
        }

    def entrances(self) -> Sequence[str]:
        return self._plan.entrances

    def is_train(self, movement: Movement) -> bool:
        return movement.locomotive not in self._plan.homes

    def _in_the_legends_order(self) -> dict[str, str]:
        """The tracks of each destination. Those that share theirs are listed together."""
        sharing = defaultdict(list)
        for name in self._plan.sorting:
            sharing[", ".join(self._plan.targets_of(name))].append(name)
        destinations: dict[str, str] = {}
        for tracks, names in sharing.items():
            destinations |= dict.fromkeys(names, tracks)
        return destinations

    def _beyond_the_map(self) -> list[dict[str, Any]]:
        """The track that was added to the entrances, to hold the longest trains."""
        as_drawn = cached_layout(self._run.prepared.files["layout"], self._run.prepared.settings.clearance_m)
        paths = []
        for entrance in self._plan.entrances:
            way_out = way_off_the_map(self.layout, entrance)
            drawn_m = as_drawn.rails[entrance].length_m
            if way_out and way_out.rail.length_m > drawn_m:
                paths.append(self.path_data(Path((way_out,), drawn_m, way_out.rail.length_m)))
        return paths

    def _vehicle(self, name: str) -> dict[str, Any]:
        start = self.trace.place(name, self._from_s)
        return self._present.data(name) | {"start": self.path_data(start)}

    def _activities(self) -> list[dict[str, Any]]:
        described = []
        for activity in activities(self.trace, self._from_s, self._to_s):
            # A train waits for its route before it is on the layout, perhaps on the day before.
            if activity.locomotive in self.vehicles:
                text = self.say(words.doing(activity, self.trace))
                described.append(self.activity_data(activity, self._from_s, text))
        return described

    def _changes(self) -> list[dict[str, Any]]:
        changes = []
        for at_s, text, wagons in self._present.history():
            change = {
                "at": at_s - self._from_s,
                "text": self.say(text),
                "wagons": [self.vehicles[wagon] for wagon in wagons],
            }
            if not self._from_s <= at_s <= self._to_s:
                change["when"] = self.say(words.when(at_s))  # the time of day alone would mislead
            changes.append(change)
        return changes

    def _jobs(self) -> list[dict[str, Any]]:
        """The locomotive of a through train has one job, for as long as it is on the layout."""
        through_trains = {train.name: train for train in self._results.through}
        jobs = []
        hauling = {}
        for job in self.trace.jobs:
            if job.place in self.vehicles and job.kind == "through":
                hauling[job.place] = through_trains[job.subject]
            elif job.place in self.vehicles:
                jobs += [self._job(spell) for spell in self._within([job])]
        jobs += [self._through_job(train, locomotive) for locomotive, train in hauling.items()]
        return sorted(jobs, key=lambda job: job["start"])

    def _job(self, job: Spell) -> dict[str, Any]:
        data = self._period(job, words.job(job))
        data["colour"] = colours.WORK[job.kind].colour
        data["locomotive"] = self.vehicles[job.place]
        if job.kind == "give_way":
            data["flag"] = self.say(Text("making way"))
        return data

    def _through_job(self, train: TrainRecord, locomotive: str) -> dict[str, Any]:
        text = words.through_train(train)
        held_s = train.moved_s - train.ready_s
        if held_s > ON_TIME_S:
            text = joined(text, Text("held outside for {n} min", n=round(held_s / 60)), by=", ")
        stay = Spell("through", locomotive, train.name, train.wagons, self.trace.entered_s[locomotive])
        stay.end_s = self.trace.left_s.get(locomotive, math.inf)
        colour = colours.paint_of_train(train).colour
        return self._period(stay, text) | {"colour": colour, "locomotive": self.vehicles[locomotive]}

    def _break(self, spell: Spell) -> dict[str, Any]:
        return self._period(spell, Text("on a break")) | {
            "colour": colours.BREAK.colour,
            "locomotive": self.vehicles[spell.place],
            "flag": self.say(Text("on a break")),
        }

    def _disruption(self, spell: Spell) -> dict[str, Any]:
        data = self._period(spell, words.disruption(spell))
        paths = []
        if spell.kind == "locomotive":
            data["locomotive"] = self.vehicles[spell.place]
        elif spell.kind == "track":
            paths.append(self.layout.tracks[spell.place].entered("A"))
        else:
            for port, way in self.layout.joints[spell.place].ports.items():
                if port != "toe":
                    paths.append(Path((way,), 0, min(_TURNOUT_M, way.rail.length_m)))
        return data | {"paths": [self.path_data(path) for path in paths]}

    def _within(self, spells: Iterable[Spell]) -> list[Spell]:
        """Those that take some time in the scene, or that begin as it ends."""
        lasting = [spell for spell in spells if spell.end_s > spell.start_s]
        return [spell for spell in lasting if spell.end_s > self._from_s and spell.start_s <= self._to_s]

    def _period(self, spell: Spell, text: str) -> dict[str, Any]:
        end_s = min(spell.end_s, self._to_s + 1)
        return {"start": spell.start_s - self._from_s, "end": end_s - self._from_s, "text": self.say(text)}

    def _heat(self, schedule: Schedule) -> list[float]:
        """The share of the time for which each rail is in use."""
        shares = dict.fromkeys(self.rails, 0.0)
        for rail in self.used:
            shares[rail] = round(schedule.usage.track(rail.name), 3)
        return list(shares.values())

    def _charts(self, schedule: Schedule) -> list[dict[str, str]]:
        return [
            {"name": self.say(name), "html": render(template, self.language, schedule=schedule)}
            for template, name in _CHARTS.items()
        ]

    def _series(self) -> dict[str, Any]:
        """The figures beside the picture, at each moment at which one changes."""
        moments_s = {change.at_s for change in self.trace.changes}
        moments_s.update(train.ready_s for train in self.trace.trains if train.ready_s < math.inf)
        times_s = [self._from_s, *sorted(at_s for at_s in moments_s if self._from_s < at_s <= self._to_s)]
        series = self._results.series(times_s)
        by_stage = [series[stage] for stage in STAGES]
        on_hand = [sum(counts) for counts in zip(*by_stage, strict=True)]
        gone = [count - series["left"][0] for count in series["left"]]
        come = [now + left - on_hand[0] for now, left in zip(on_hand, gone, strict=True)]
        figures = {
            Text("Wagons on hand"): on_hand,
            Text("Trains outside"): series["trains_outside"],
            Text("Wagons in today"): come,
            Text("Wagons out today"): gone,
        }
        return {
            "samples": [at_s - self._from_s for at_s in times_s],
            "figures": [{"name": self.say(name), "values": values} for name, values in figures.items()],
            "stages": [
                {"name": self.say(name), "colour": colours.STAGE_COLOURS[stage], "values": series[stage]}
                for stage, name in words.STAGE_NAMES.items()
            ],
        }

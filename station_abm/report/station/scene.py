"""Some hours of a station as the player needs them. The run may be unfinished."""

import math
from collections.abc import Iterable
from typing import Any

from station_abm.files.times import DAY_S
from station_abm.report import shunting_words
from station_abm.report.html import render
from station_abm.report.station import words
from station_abm.report.station.schedule import Schedule
from station_abm.report.yard_scene import YardScene
from station_abm.scenario.station import StationRun
from station_abm.station.trace import STAGES, Spell, StationTrace
from station_abm.station.usage import Usage
from station_abm.texts import Text
from station_abm.trace.record import Movement, Operation
from station_abm.trace.results import activities
from station_abm.track.path import Path

PLAYER = "station/station_player.js"
_TURNOUT_M = 40  # of each leg, marked when it fails
_LABELS = {
    "heat": Text("Heat map"),
    "inUse": Text("In use:"),
    "idle": Text("idle, with no job to start"),
    "still": Text("Nothing is moving."),
    "now": Text("Now"),
}


def scene(run: StationRun, from_s: float, to_s: float, language: str = "en") -> dict[str, Any]:
    return _StationScene(run, from_s, to_s, language).data()


class _StationScene(YardScene):
    trace: StationTrace

    def __init__(self, run: StationRun, from_s: float, to_s: float, language: str) -> None:
        self.run, self.plan, self.trace, self.from_s, self.to_s = run, run.plan, run.trace, from_s, to_s
        trace, plan = run.trace, run.plan
        present = (
            v
            for v in trace.vehicles
            if trace.entered_s.get(v, 0) <= to_s and trace.left_s.get(v, to_s) >= from_s
        )
        in_use = [*plan.work_tracks, *plan.leads, *plan.entrances]
        super().__init__(trace, run.prepared.files["layout"], plan.leads, in_use, present, language)
        self.destinations = {name: i for i, name in enumerate(plan.sorting)}

    def data(self) -> dict[str, Any]:
        from_s, to_s, trace, plan = self.from_s, self.to_s, self.trace, self.plan
        data, schedule = self.layout_data(from_s, to_s), Schedule(self.run, from_s, to_s)
        usage = Usage(plan, self.trace, from_s, to_s)
        charts = {"schedule.html": Text("Plan-schedule"), "stock.html": Text("Wagons on hand")}
        jobs = [job for job in self._within(trace.jobs) if job.place in self.vehicles]
        standing = self._within(each for each in trace.work if each.kind in ("inspection", "cargo"))
        return (
            data
            | self._series()
            | {
                "title": self.say(Text("day {n}", n=int(from_s // DAY_S) + 1)),
                "startsAt": from_s % DAY_S,
                "labels": data["labels"] | {key: self.say(label) for key, label in _LABELS.items()},
                "destinations": [
                    {"name": name, "track": ", ".join(tracks)} for name, tracks in plan.sorting.items()
                ],
                "vehicles": [self._vehicle(name) for name in self.vehicles],
                "shunters": [self.vehicles[name] for name in plan.homes],
                "activities": [self._activity(each) for each in activities(self.trace, from_s, to_s)],
                "changes": self._changes(),
                "jobs": [self._work(job) | {"locomotive": self.vehicles[job.place]} for job in jobs],
                "standing": [self._work(each) for each in standing],
                "waits": [self._period(wait, words.wait(wait)) for wait in self._within(trace.waits)],
                "disruptions": [self._disruption(each) for each in self._within(trace.disruptions)],
                "heat": [round(usage.track(rail.name), 3) if rail in self.used else 0 for rail in self.rails],
                "charts": [
                    {"name": self.say(name), "html": render(page, self.language, schedule=schedule)}
                    for page, name in charts.items()
                ],
                "steps": [],
                "failure": None,
            }
        )

    def _within(self, periods: Iterable[Spell]) -> list[Spell]:
        return [each for each in periods if self.from_s < each.end_s > each.start_s <= self.to_s]

    def _period(self, period: Spell, text: str) -> dict[str, Any]:
        end_s = min(period.end_s, self.to_s + 1)
        return {"start": period.start_s - self.from_s, "end": end_s - self.from_s, "text": self.say(text)}

    def _work(self, period: Spell) -> dict[str, Any]:
        text = words.job(period.kind, period.subject, period.wagons)
        return self._period(period, text) | {"colour": words.colour(period.kind)}

    def _disruption(self, period: Spell) -> dict[str, Any]:
        data, paths = self._period(period, words.disruption(period)), []
        if period.kind == "locomotive":
            data["locomotive"] = self.vehicles[period.place]
        elif period.kind == "track":
            paths = [self.layout.tracks[period.place].entered("A")]
        else:
            ways = (way for port, way in self.layout.joints[period.place].ports.items() if port != "toe")
            paths = [Path((way,), 0, min(_TURNOUT_M, way.rail.length_m)) for way in ways]
        return data | {"paths": [self.path_data(path) for path in paths]}

    def _vehicle(self, name: str) -> dict[str, Any]:
        trace, vehicle = self.trace, self.trace.vehicles[name]
        data = {
            "name": name,
            "length": vehicle.length_m,
            "destination": self.destinations.get(vehicle.destination or ""),
            "start": self.path_data(trace.place(name, self.from_s)),
        }
        for key, times_s in ("enters", trace.entered_s), ("leaves", trace.left_s):
            data |= {key: times_s[name] - self.from_s} if name in times_s else {}
        if rebound := self.trace.rebound.get(name):
            data["rebound"] = rebound[0][0] - self.from_s, self.destinations[rebound[0][1]]
        return data

    def _activity(self, activity: Movement | Operation) -> dict[str, Any]:
        doing = shunting_words.doing(activity, self.trace.steps[activity.step][0])
        if isinstance(activity, Operation) and activity.kind == "wait":
            holder = activity.subjects[0]
            if closure := next((d for d in self.trace.disruptions if f"{d.kind} {d.place}" == holder), None):
                doing = Text("waiting, since {cause}", cause=words.disruption(closure))
        return self.activity_data(activity, self.from_s, self.say(doing))

    def _changes(self) -> list[dict[str, Any]]:
        own = ((c, [self.vehicles[w] for w in c.wagons if w in self.vehicles]) for c in self.trace.changes)
        return [
            {"at": c.at_s - self.from_s, "text": self.say(words.change(c)), "wagons": wagons}
            for c, wagons in own
            if wagons
        ]

    def _series(self) -> dict[str, Any]:
        """The figures beside the picture, at each moment at which one changes."""
        moments = [
            *(c.at_s for c in self.trace.changes),
            *(t.ready_s for t in self.trace.trains if t.ready_s < math.inf),
        ]
        times_s = sorted({self.from_s, *(at_s for at_s in moments if self.from_s < at_s <= self.to_s)})
        series = self.run.so_far().series(times_s)
        on_hand = [sum(counts) for counts in zip(*(series[stage] for stage in STAGES), strict=True)]
        gone = [count - series["left"][0] for count in series["left"]]
        figures = {
            Text("Wagons on hand"): on_hand,
            Text("Trains outside"): series["trains_outside"],
            Text("Wagons in today"): [
                now + left - on_hand[0] for now, left in zip(on_hand, gone, strict=True)
            ],
            Text("Wagons out today"): gone,
        }
        return {
            "samples": [at_s - self.from_s for at_s in times_s],
            "figures": [{"name": self.say(name), "values": values} for name, values in figures.items()],
            "stages": [
                {"name": self.say(name), "colour": words.STAGE_COLOURS[stage], "values": series[stage]}
                for stage, name in words.STAGE_NAMES.items()
            ],
        }

"""A run as the player needs it: plain data, with every text already in the reader's language."""

import cmath
import math
import zlib
from itertools import pairwise
from typing import Any

import numpy as np

from station_abm.report.animation import TRANSPORT_LABELS
from station_abm.report.sorting import words
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined, say
from station_abm.trace.record import HALF_RUNS, Movement, Operation
from station_abm.trace.results import activities, work_of
from station_abm.track.layout import KINDS, Joint
from station_abm.track.path import Path, Rail, Way

LABELS = {
    **TRANSPORT_LABELS,
    "diagram": Text("Track diagram"),
    "zoomIn": Text("Zoom in"),
    "zoomOut": Text("Zoom out"),
    "fit": Text("Fit"),
    "whole": Text("Whole layout"),
    "follow": Text("Follow"),
    "steps": Text("Steps"),
    "close": Text("Close"),
    "lead": Text("lead"),
    "metres": Text("m"),
    "post": Text("clearance post"),
    "route": Text("route set"),
    "stretched": Text("widths"),
    "notToScale": Text("not to scale"),
    "startsOn": Text("Starts on track"),
    "keys": Text("Space plays and pauses, ← and → step, + and − zoom, F fits."),
    **words.KPI_NAMES,
}


def scene(run: SortingRun, language: str = "en") -> dict[str, Any]:
    return _Scene(run, language).data()


class _Scene:
    def __init__(self, run: SortingRun, language: str) -> None:
        self.run, self.language = run, language
        self.trace, self.layout, self.plan = run.trace, run.trace.layout, run.job.plan
        self.rails = {rail: i for i, rail in enumerate(self.layout.rails.values())}
        self.vehicles = {name: i for i, name in enumerate(self.trace.vehicles)}
        goal = run.job.settings.goal
        self.homes: dict[str | None, str] = {name: track for track, names in goal.items() for name in names}
        present = dict.fromkeys(v.destination for v in self.trace.vehicles.values() if not v.is_locomotive)
        self.destinations = {
            name: i for i, name in enumerate(n for n in self.homes | present if n in present)
        }
        paths = [*self.trace.starts.values(), *(movement.path for movement in self.trace.movements)]
        self.used = {way.rail for path in paths for way in path.ways}
        self.used |= {self.layout.rails[name] for name in [*goal, *run.job.site.leads]}
        self.several = sum(vehicle.is_locomotive for vehicle in self.trace.vehicles.values()) > 1
        self.turn = self._upright()

    def data(self) -> dict[str, Any]:
        trace = self.trace
        joints = [joint for joint in self.layout.joints.values() if joint.kind != "joint"]
        joint_index = {joint.name: i for i, joint in enumerate(joints)}
        return {
            "layoutKey": zlib.crc32(self.run.job.files["layout"].data),
            "language": self.language,
            "labels": {key: self._say(label) for key, label in LABELS.items()},
            "work": {work: self._say(name) for work, name in words.WORK_NAMES.items()},
            "credit": self.layout.credit,
            "toScale": self.layout.to_scale,
            "duration": trace.duration_s,
            "rails": [self._rail(rail) for rail in self.rails],
            "joints": [self._joint(joint) for joint in joints],
            "throws": [(throw.at_s, joint_index[throw.joint], throw.position) for throw in trace.throws],
            "destinations": [{"name": name, "track": self.homes.get(name)} for name in self.destinations],
            "vehicles": [self._vehicle(name) for name in self.vehicles],
            "activities": [self._activity(activity) for activity in activities(trace)],
            "steps": self._steps(),
            "ending": self._ending(),
            "failure": self._failure(),
        }

    def _say(self, text: str) -> str:
        return say(text, self.language)

    def _upright(self) -> complex:
        """The rotation that lays the greatest length of the tracks in use level."""
        rails = [rail for rail in self.rails if rail in self.used and rail.name in self.layout.tracks]
        steps = [complex(*b) - complex(*a) for rail in rails for a, b in pairwise(rail.points)]
        slopes = np.array([math.remainder(cmath.phase(step), math.pi) for step in steps])
        lengths_m = np.abs(steps)
        longest = slopes[np.argsort(-lengths_m)[:100]]
        return cmath.rect(1, -max(longest, key=lambda slope: lengths_m[np.abs(slopes - slope) < 0.003].sum()))

    def _way(self, way: Way) -> int:
        return 2 * self.rails[way.rail] + (not way.forward)

    def _path(self, path: Path) -> dict[str, Any]:
        return {"ways": [self._way(way) for way in path.ways], "start": path.start_m, "length": path.length_m}

    def _rail(self, rail: Rail) -> dict[str, Any]:
        track, layout = self.layout.tracks.get(rail.name), self.layout
        points = [complex(*point) * self.turn for point in rail.points]
        ends = Way(rail, False), Way(rail, True)
        return {
            "name": rail.name,
            "length": rail.length_m,
            "points": [(round(point.real, 3), round(point.imag, 3)) for point in points],
            "useful": track and (track.from_m, track.to_m),
            "ends": [
                "buffer" if way in layout.buffers else "joint" if layout.graph.succ[way] else "open"
                for way in ends
            ],
            "lead": rail.name in self.run.job.site.leads,
            "used": rail in self.used,
        }

    def _joint(self, joint: Joint) -> dict[str, Any]:
        positions = KINDS[joint.kind].positions if joint.movable else {}
        return {
            "name": joint.name,
            "at": self._way(next(iter(joint.ports.values()))),
            "normal": joint.normal,
            "positions": {
                position: [self._way(joint.ports[port]) for port in ports if port != "toe"]
                for position, ports in positions.items()
            },
        }

    def _vehicle(self, name: str) -> dict[str, Any]:
        vehicle, start = self.trace.vehicles[name], self.trace.starts[name]
        return {
            "name": name,
            "length": vehicle.length_m,
            "destination": self.destinations.get(vehicle.destination),
            "careful": vehicle.needs_care,
            "start": self._path(start),
            "track": start.ways[0].rail.name,
        }

    def _activity(self, activity: Movement | Operation) -> dict[str, Any]:
        doing = words.doing(activity, self.plan[activity.step - 1])
        sentence = Text("Step {n} of {total}: {doing}.", n=activity.step, total=len(self.plan), doing=doing)
        data = {
            "step": activity.step,
            "locomotive": self.vehicles[activity.locomotive],
            "start": activity.start_s,
            "end": activity.end_s,
            "work": work_of(activity),
            "text": (f"{activity.locomotive} · " if self.several else "") + self._say(sentence),
        }
        if isinstance(activity, Movement):
            data |= {
                "path": self._path(activity.path),
                "vehicles": [self.vehicles[name] for name in activity.vehicles],
                "pieces": activity.pieces,
                "halfRun": activity.kind in HALF_RUNS,
            }
        return data

    def _steps(self) -> list[dict[str, Any]]:
        done = {order.step: order for order in self.trace.orders}
        steps = []
        for step in self.plan:
            text = (f"{step.locomotive} · " if self.several else "") + self._say(words.order(step))
            data = {"number": step.number, "text": text, "action": step.action, "wagons": []}
            data["locomotive"] = self.vehicles[step.locomotive]
            if order := done.get(step.number):
                data |= {"start": order.start_s, "end": order.end_s}
                data |= {"wagons": [self.vehicles[name] for name in order.wagons]}
            steps.append(data)
        return steps

    def _ending(self) -> str:
        time = words.clock(self.trace.duration_s)
        if self.trace.failure:
            return self._say(
                Text("Stopped at {time}: step {n} can't be done.", time=time, n=self.trace.failure.step)
            )
        if self.run.unmet:
            return self._say(
                Text("Done in {time}, short of the goal. {why}", time=time, why=self.run.unmet[0])
            )
        reached = Text("The goal is reached.") if self.run.job.settings.goal else ""
        return self._say(joined(Text("Done in {time}.", time=time), reached))

    def _failure(self) -> dict[str, Any] | None:
        failure = self.trace.failure
        return failure and {
            "step": failure.step,
            "text": self._say(Text("Step {n} can't be done: {cause}", n=failure.step, cause=failure.cause)),
            "path": failure.path and self._path(failure.path),
            "vehicles": [self.vehicles[name] for name in failure.vehicles],
        }

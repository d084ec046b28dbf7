"""The part of a player's scene that every run on a yard has: the layout, and movements over it."""

import cmath
import math
import zlib
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from station_abm.files.source import File
from station_abm.report import shunting_words as words
from station_abm.report.animation import TRANSPORT_LABELS
from station_abm.texts import Text, say
from station_abm.trace.record import HALF_RUNS, Movement, Operation, Trace
from station_abm.trace.results import work_of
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


class YardScene:
    def __init__(
        self,
        trace: Trace,
        layout: File,
        leads: Sequence[str],
        in_use: Iterable[str],
        vehicles: Iterable[str],
        language: str,
    ) -> None:
        """`in_use` are tracks to draw in full even if nothing moves on them."""
        self.trace, self.layout, self.leads, self.language = trace, trace.layout, leads, language
        self.key = zlib.crc32(layout.data)
        self.rails = {rail: i for i, rail in enumerate(self.layout.rails.values())}
        self.joints = [joint for joint in self.layout.joints.values() if joint.kind != "joint"]
        self.vehicles = {name: i for i, name in enumerate(vehicles)}
        routes = {path.ways for path in (*trace.starts.values(), *(each.path for each in trace.movements))}
        self.used = {way.rail for ways in routes for way in ways} | {
            self.layout.rails[name] for name in in_use
        }
        self.turn = self._upright()

    def layout_data(self, from_s: float, to_s: float) -> dict[str, Any]:
        """A scene's times count from `from_s`."""
        index, throws = {joint.name: i for i, joint in enumerate(self.joints)}, self.trace.throws
        positions = {throw.joint: throw.position for throw in throws if throw.at_s < from_s}
        return {
            "layoutKey": self.key,
            "language": self.language,
            "labels": {key: self.say(label) for key, label in LABELS.items()},
            "work": {work: self.say(name) for work, name in words.WORK_NAMES.items()},
            "credit": self.layout.credit,
            "toScale": self.layout.to_scale,
            "duration": to_s - from_s,
            "rails": [self._rail(rail) for rail in self.rails],
            "joints": [self._joint(joint, positions.get(joint.name, joint.normal)) for joint in self.joints],
            "throws": [
                (t.at_s - from_s, index[t.joint], t.position) for t in throws if from_s <= t.at_s <= to_s
            ],
        }

    def activity_data(self, activity: Movement | Operation, from_s: float, text: str) -> dict[str, Any]:
        data = {
            "step": activity.step,
            "locomotive": self.vehicles[activity.locomotive],
            "start": activity.start_s - from_s,
            "end": activity.end_s - from_s,
            "work": work_of(activity),
            "text": text,
        }
        if isinstance(activity, Movement):
            data |= {
                "path": self.path_data(activity.path),
                "vehicles": [self.vehicles[name] for name in activity.vehicles],
                "pieces": activity.pieces,
                "halfRun": activity.kind in HALF_RUNS,
            }
        return data

    def say(self, text: str) -> str:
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

    def path_data(self, path: Path) -> dict[str, Any]:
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
            "lead": rail.name in self.leads,
            "used": rail in self.used,
        }

    def _joint(self, joint: Joint, position: str) -> dict[str, Any]:
        positions = KINDS[joint.kind].positions if joint.movable else {}
        return {
            "name": joint.name,
            "at": self._way(next(iter(joint.ports.values()))),
            "normal": position,
            "positions": {
                name: [self._way(joint.ports[port]) for port in ports if port != "toe"]
                for name, ports in positions.items()
            },
        }

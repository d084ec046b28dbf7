"""The part of a player's scene that every run on a yard has: the layout, and movements over it."""

import cmath
import math
import zlib
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from station_abm.files.source import File
from station_abm.interlocking.signals import signals_in_use
from station_abm.report import roll_scene
from station_abm.report import shunting_words as words
from station_abm.report.animation import TRANSPORT_LABELS
from station_abm.report.common_words import say_labels
from station_abm.report.signal_aspects import cleared_signals, signals_data
from station_abm.report.way_numbers import path_data, rail_numbers, way_number
from station_abm.texts import Text, say
from station_abm.trace.record import Movement, Operation, Roll, Trace
from station_abm.trace.results import work_of
from station_abm.track.layout import KINDS, Joint
from station_abm.track.path import Path, Rail, Way

_LEVEL_RAD = 0.003  # pieces of track whose slopes differ by less count as parallel
_SLOPES_TRIED = 100  # those of the longest pieces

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
    "signalSign": Text("signal"),
    "careful": Text("dangerous goods"),
    "signs": Text("Signs"),
    "stretched": Text("widths"),
    "notToScale": Text("not to scale"),
    "startsOn": Text("Starts on track"),
    "keys": Text("Space plays and pauses, ← and → step, + and − zoom, F fits."),
    **words.KPI_NAMES,
    **roll_scene.LABELS,
}


class YardScene:
    """The base of a sorting's scene and of a station's. Rails and vehicles are known by their index."""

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
        self.trace = trace
        self.layout = trace.layout
        self.language = language
        self.rails = rail_numbers(self.layout)
        self.vehicles = {name: index for index, name in enumerate(vehicles)}
        self.used = self._rails_run_over() | {self.layout.rails[name] for name in in_use}
        self._leads = leads
        self._layout_key = zlib.crc32(layout.data)
        self._turnouts = [joint for joint in self.layout.joints.values() if joint.kind != "joint"]
        self._rotation = self._upright()

    def layout_data(self, from_s: float, to_s: float) -> dict[str, Any]:
        """The track, and the throws between two times. A scene's times count from the first."""
        indexes = {joint.name: index for index, joint in enumerate(self._turnouts)}
        positions = {joint.name: joint.normal for joint in self._turnouts}
        throws = []
        for throw in self.trace.throws:
            if throw.at_s < from_s:
                positions[throw.joint] = throw.position
            elif throw.at_s <= to_s:
                throws.append((throw.at_s - from_s, indexes[throw.joint], throw.position))
        rolls = [roll for roll in self.trace.rolls if roll.end_s > from_s and roll.start_s <= to_s]
        signals = signals_in_use(self.layout, self.entrances())
        labels = LABELS | {"moves": words.moves_name(bool(rolls))}
        return {
            "layoutKey": self._layout_key,
            "language": self.language,
            "labels": say_labels(labels, self.language),
            "work": say_labels(words.WORK_NAMES, self.language),
            "credit": self.layout.credit,
            "toScale": self.layout.to_scale,
            "duration": to_s - from_s,
            "rails": [self._rail(rail) for rail in self.rails],
            "joints": [self._joint(joint, positions[joint.name]) for joint in self._turnouts],
            "throws": throws,
            "signals": signals_data(self.layout, signals),
            "cleared": cleared_signals(self.trace, signals, from_s, to_s, self.is_train),
            "rolls": [self._roll(roll, from_s) for roll in rolls],
        }

    def entrances(self) -> Sequence[str]:
        """The tracks by which trains enter. A sorting has none."""
        return ()

    def is_train(self, movement: Movement) -> bool:
        """Whether a movement runs on train signals. In a sorting none does."""
        return False

    def activity_data(self, activity: Movement | Operation, from_s: float, text: str) -> dict[str, Any]:
        """A movement or an operation, with the sentence that is shown while it lasts."""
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
                "halfRun": activity.starts_half_run,
            }
        return data

    def path_data(self, path: Path) -> dict[str, Any]:
        """A path, with its ways numbered as `client/yard/layout.js` reads them."""
        return path_data(path, self.rails)

    def say(self, text: str) -> str:
        """A text in the scene's language."""
        return say(text, self.language)

    def _roll(self, roll: Roll, from_s: float) -> dict[str, Any]:
        return roll_scene.motion_data(roll, from_s) | {
            "path": self.path_data(roll.path),
            "vehicles": [self.vehicles[name] for name in roll.vehicles],
            "text": self.say(roll_scene.outcome(roll)),
        }

    def _rails_run_over(self) -> set[Rail]:
        routes = {path.ways for path in self.trace.starts.values()}
        routes.update(movement.path.ways for movement in (*self.trace.movements, *self.trace.rolls))
        return {way.rail for ways in routes for way in ways}

    def _upright(self) -> complex:
        """The rotation that lays the greatest length of the tracks in use level."""
        pieces = []
        for rail in self.rails:
            if rail in self.used and rail.name in self.layout.tracks:
                pieces += [complex(*end) - complex(*start) for start, end in pairwise(rail.points)]
        slopes = np.array([math.remainder(cmath.phase(piece), math.pi) for piece in pieces])
        lengths_m = np.abs(pieces)

        def parallel_m(slope: float) -> float:
            return lengths_m[np.abs(slopes - slope) < _LEVEL_RAD].sum()

        longest = np.argsort(-lengths_m)[:_SLOPES_TRIED]
        return cmath.rect(1, -max(slopes[longest], key=parallel_m))

    def _rail(self, rail: Rail) -> dict[str, Any]:
        track = self.layout.tracks.get(rail.name)
        points = [complex(*point) * self._rotation for point in rail.points]
        return {
            "name": rail.name,
            "length": rail.length_m,
            "points": [(round(point.real, 3), round(point.imag, 3)) for point in points],
            "useful": (track.from_m, track.to_m) if track else None,
            "ends": [self._end_of(Way(rail, False)), self._end_of(Way(rail, True))],
            "lead": rail.name in self._leads,
            "used": rail in self.used,
            **roll_scene.relief_data(self.layout, rail),
        }

    def _end_of(self, way: Way) -> str:
        if self.layout.ends_at_buffer(way):
            return "buffer"
        if self.layout.graph.succ[way]:
            return "joint"
        return "open"

    def _joint(self, joint: Joint, position: str) -> dict[str, Any]:
        legs = {}
        if joint.movable:
            for name, ports in KINDS[joint.kind].positions.items():
                legs[name] = [way_number(joint.ports[port], self.rails) for port in ports if port != "toe"]
        any_way = way_number(next(iter(joint.ports.values())), self.rails)
        return {
            "name": joint.name,
            "at": any_way,
            "normal": position,
            "positions": legs,
        }

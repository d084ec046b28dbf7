"""The drawing of a route panel, and the scene of what it has shown."""

import math
from bisect import bisect_right
from collections import defaultdict
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from station_abm.interlocking.sections import divide
from station_abm.interlocking.signal_routes import Signalling, SignalRoute
from station_abm.report.layouts.upright import levelling
from station_abm.track.layout import KINDS, Joint, Layout
from station_abm.track.path import Span, Way
from station_abm.track.polylines import Point, part_of
from station_abm.training.panel.lamps import Indication
from station_abm.training.panel.run import PanelRun

Polyline = list[list[float]]
_PLAIN_M = 230  # as long as any longer stretch of plain track is drawn, to leave room for the throats
_RELEASE_SHOWN_S = 60  # a section that was released longer ago is left out of a scene
_LEVEL = 0.02  # the slope below which a drawing is left as it lies
_BLADE_M = 37  # of the leg that shows how a turnout lies


class Mimic:
    """A layout's lines, with its long tracks shortened as on a real panel."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._turn = levelling(layout)
        if abs(self._turn.imag) < _LEVEL:
            self._turn = 1
        points = [point for rail in layout.rails.values() for point in rail.points]
        self._true_m = sorted({self._levelled(point)[0] for point in points})
        gaps_m = [min(after - before, _PLAIN_M) for before, after in pairwise(self._true_m)]
        self._drawn_m = list(accumulate(gaps_m, initial=0.0))
        self.rails = [self.line(Span(rail, 0, rail.length_m)) for rail in layout.rails.values()]
        self.turnouts = [self._turnout(joint) for joint in layout.joints.values() if joint.movable]
        self._sections: dict[str, list[Polyline]] = defaultdict(list)
        for rail, extents in divide(layout).items():
            for section, from_m, to_m in extents:
                self._sections[section].append(self.line(Span(rail, from_m, to_m)))

    def point(self, point: Point) -> list[float]:
        """Where the panel has a point of the layout's drawing."""
        x, y = self._levelled(point)
        return [round(float(np.interp(x, self._true_m, self._drawn_m)), 1), round(y, 2)]

    def line(self, span: Span) -> Polyline:
        """A part of a rail."""
        rail = span.rail
        scale = rail.drawn_m[-1] / rail.length_m
        return [self.point(point) for point in part_of(rail.points, scale * span.from_m, scale * span.to_m)]

    @lru_cache(maxsize=5000)  # noqa: B019 - the drawings are themselves kept by `mimic_of`
    def section_lines(self, section: str, route: SignalRoute | None = None) -> list[Polyline]:
        """A whole section, or the part of it that a route takes."""
        if route is None:
            return self._sections.get(section, [])
        extent = route.extents[route.sections.index(section)]
        from_m = extent.from_m
        if section == route.sections[0]:
            from_m = 0  # its signal may stand some way before it
        elif section == route.sections[-1]:
            from_m = min(from_m, max(other.to_m for other in route.extents[:-1]))
        return [self.line(span) for span in route.path.part(from_m, extent.to_m).spans()]

    def _levelled(self, point: Point) -> Point:
        turned = complex(*point) * self._turn
        return turned.real, turned.imag

    def _turnout(self, joint: Joint) -> dict[str, Any]:
        blades = {}
        for position, ports in KINDS[joint.kind].positions.items():
            ways = [joint.ports[port] for port in ports if port != "toe"]
            blades[position] = [self._start_of(way) for way in ways]
        # The number stands beside the normal leg, on the side that the other leaves free.
        normal_leg = blades[joint.normal][0]
        other_leg = list(blades.values())[-1][0]
        label_at = np.mean(normal_leg, axis=0).round(1).tolist()
        is_below = np.mean(other_leg, axis=0)[1] > label_at[1]
        return {"name": joint.name, "labelAt": label_at, "isLabelBelow": bool(is_below), "blades": blades}

    def _start_of(self, way: Way) -> Polyline:
        return self.line(way.span(0, min(_BLADE_M, way.rail.length_m)))


@lru_cache(maxsize=20)
def mimic_of(layout: Layout) -> Mimic:
    """The drawing of a layout, which all its shifts share."""
    return Mimic(layout)


def panel_scene(run: PanelRun, from_s: float) -> dict[str, Any]:
    """The panel, how it stood at `from_s`, and each change since. Its texts are yet to be added."""
    plan = run.plan
    mimic = mimic_of(plan.layout)
    now_s = run.model.now_s
    indications = run.station.lamps.indications
    past = bisect_right(indications, from_s, key=lambda indication: indication.at_s)
    standing = {(indication.kind, indication.name): indication for indication in indications[:past]}
    for key, indication in list(standing.items()):
        if indication.state == "released" and indication.at_s < from_s - _RELEASE_SHOWN_S:
            del standing[key]
    waits = []
    for mover in run.movers:
        waits += [[wait.start_s, min(wait.end_s, now_s)] for wait in mover.waits if wait.start_s < now_s]
    return {
        **_face(plan.signalling),
        "start": plan.settings.start,
        "duration": max(now_s, 1),
        "indications": [_shown(each, mimic) for each in [*standing.values(), *indications[past:]]],
        "waits": waits,
    }


def panel_at_rest(signalling: Signalling) -> dict[str, Any]:
    """The scene of a layout's panel with no shift on it. Its texts are yet to be added."""
    mimic = mimic_of(signalling.layout)
    indications = [Indication(0, "turnout", *lying) for lying in signalling.layout.normal_positions.items()]
    indications += [Indication(0, "signal", name, each.at_stop) for name, each in signalling.signals.items()]
    return _face(signalling) | {"indications": [_shown(each, mimic) for each in indications], "failures": []}


def _face(signalling: Signalling) -> dict[str, Any]:
    mimic = mimic_of(signalling.layout)
    return {
        "rails": mimic.rails,
        "turnouts": mimic.turnouts,
        "signals": _signals(signalling, mimic),
        "tracks": _tracks(signalling, mimic),
    }


def _signals(signalling: Signalling, mimic: Mimic) -> list[dict[str, Any]]:
    signals = []
    for signal in signalling.signals.values():
        track = signal.track
        ends = {
            "A": mimic.point(track.rail.point(track.from_m)),
            "B": mimic.point(track.rail.point(track.to_m)),
        }
        faces_east = ends[signal.end][0] >= max(x for x, _ in ends.values())
        place = mimic.point(track.rail.point(signal.way.span(signal.at_m, signal.at_m).from_m))
        signals.append({"name": signal.name, "kind": signal.kind, "at": place, "facesEast": faces_east})
    return signals


def _tracks(signalling: Signalling, mimic: Mimic) -> list[dict[str, Any]]:
    tracks = []
    for track in signalling.layout.tracks.values():
        middle = track.rail.point((track.from_m + track.to_m) / 2)
        holds_m = math.floor(round(signalling.berth(track.name).length_m, 3))
        tracks.append({"name": track.name, "at": mimic.point(middle), "length": holds_m})
    return tracks


def _shown(indication: Indication, mimic: Mimic) -> dict[str, Any]:
    shown = {
        "at": indication.at_s,
        "kind": indication.kind,
        "name": indication.name,
        "state": indication.state,
    }
    if indication.kind == "section":
        shown["lines"] = mimic.section_lines(indication.name, indication.route)
        shown["occupant"] = indication.occupant
    return shown

"""An auditor that trusts nothing: it replays the trace on the graph with none of the rules' code."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from station_abm.trace.record import Movement, Throw, Trace
from station_abm.track.layout import KINDS, Zone
from station_abm.track.path import Path, Rail, Span

_MM = 1e-3
_MS = 1e-3


class Finding(NamedTuple):
    fault: str  # count, turn, jump, overlap, fouling, turnout, coupling, tonnage, norm or motion
    at_s: float
    detail: str

    def __str__(self) -> str:
        return f"{self.fault} at {self.at_s:.1f} s: {self.detail}"


def audit(trace: Trace) -> list[Finding]:
    """Everything in the trace that could not happen on a railway, or doesn't take the norm's time."""
    if unreadable := [*_count(trace), *_turns(trace)]:
        return unreadable
    findings = [*_Replay(trace).findings(), *_couplings(trace)]
    for movement in trace.movements:
        findings += [Finding(fault, movement.start_s, detail) for fault, detail in _timing(trace, movement)]
    return sorted(findings, key=lambda finding: finding.at_s)


def _count(trace: Trace) -> Iterator[Finding]:
    for name in sorted(trace.vehicles.keys() ^ trace.starts.keys()):
        yield Finding("count", 0, f"{name} is listed without a place, or placed without being listed")
    for name in trace.vehicles.keys() & trace.starts.keys():
        if abs(trace.starts[name].length_m - trace.vehicles[name].length_m) > _MM:
            yield Finding("count", 0, f"{name} takes more or less track than its length")
    for movement in trace.movements:
        known = [trace.vehicles[name] for name in dict.fromkeys(movement.vehicles) if name in trace.vehicles]
        consist_m = movement.path.length_m - movement.length_m
        if len(known) != len(movement.vehicles) or abs(sum(v.length_m for v in known) - consist_m) > _MM:
            yield Finding("count", movement.start_s, f"a wagon is made or lost in step {movement.step}")
        elif [vehicle.name for vehicle in known if vehicle.is_locomotive] != [movement.locomotive]:
            yield Finding("count", movement.start_s, f"step {movement.step} moves without its locomotive")


def _turns(trace: Trace) -> Iterator[Finding]:
    paths = [(0.0, path) for path in trace.starts.values()] + [(m.start_s, m.path) for m in trace.movements]
    for at_s, path in paths:
        for way, onward in pairwise(path.ways):
            if not trace.layout.graph.has_edge(way, onward):
                yield Finding("turn", at_s, f"no way leads from {way.rail.name} to {onward.rail.name}")
        if path.start_m < -_MM or path.end_m > sum(way.rail.length_m for way in path.ways) + _MM:
            yield Finding("turn", at_s, f"a vehicle runs off the end of {path.ways[-1].rail.name}")


def _couplings(trace: Trace) -> Iterator[Finding]:
    """A consist gains wagons only by coupling, and loses them only by uncoupling."""
    events = sorted([*trace.operations, *trace.movements], key=lambda each: (each.start_s, each.end_s))
    wagons: dict[str, set[str]] = defaultdict(set)
    done: dict[str, set[str]] = defaultdict(set)
    for movement in reversed(trace.movements):  # a train comes ready coupled
        if (entered_s := trace.entered_s.get(movement.locomotive)) is not None:
            came_too = (name for name in movement.vehicles if trace.entered_s.get(name) == entered_s)
            wagons[movement.locomotive] = set(came_too) - {movement.locomotive}
    for event in events:
        name = event.locomotive
        if not isinstance(event, Movement):
            done[name].add(event.kind)
            continue
        now = set(event.vehicles) - {name}
        for changed, work in (now - wagons[name], "couple"), (wagons[name] - now, "uncouple"):
            if changed and work not in done[name]:
                yield Finding("coupling", event.start_s, f"{name} did not {work} {min(changed)}")
        wagons[name], done[name] = now, set()


def _timing(trace: Trace, movement: Movement) -> Iterator[tuple[str, str]]:
    timing, length_m = trace.timing, movement.length_m
    vehicles = [trace.vehicles[name] for name in movement.vehicles]
    if sum(vehicle.mass_t for vehicle in vehicles) > trace.vehicles[movement.locomotive].tonnage_t + 1e-6:
        yield "tonnage", f"{movement.locomotive} moves more than its limit"
    careful = any(vehicle.needs_care for vehicle in vehicles)
    limit_kmh = timing.limit_kmh(movement.wagons, vehicles[0].is_locomotive, careful)
    limit_kmh = min([limit_kmh, *(way.rail.speed_kmh for way in movement.path.ways if way.rail.speed_kmh)])
    if movement.kind == "creep":
        limit_kmh = min(limit_kmh, timing.operations.closing_up_kmh)
        norm_s = 3.6 * min(length_m, timing.operations.closing_up_m) / limit_kmh
    else:
        norm_s = timing.half_run_s(max(length_m, 0), movement.wagons, limit_kmh)
    if abs(movement.duration_s - norm_s) > _MS:
        yield "norm", f"{length_m:.1f} m take {movement.duration_s:.2f} s, and the norm is {norm_s:.2f} s"

    at_m, speeds_ms = 0.0, []
    ends_s = [piece.start_s for piece in movement.pieces[1:]] + [movement.duration_s]
    for piece, end_s in zip(movement.pieces, ends_s, strict=True):
        if abs(piece.start_m - at_m) > _MM or end_s < piece.start_s - _MS:
            yield "motion", f"{movement.locomotive} leaps in the course of a movement"
        speeds_ms += [piece.speed_ms, piece.speed_ms + piece.acceleration_ms2 * (end_s - piece.start_s)]
        at_m = piece.start_m + (speeds_ms[-2] + speeds_ms[-1]) / 2 * (end_s - piece.start_s)
    if abs(at_m - length_m) > _MM or not all(-_MM <= speed <= limit_kmh / 3.6 + _MM for speed in speeds_ms):
        yield "motion", f"{movement.locomotive} misses its mark, or runs over {limit_kmh:g} km/h"
    joins = [0, *speeds_ms, 0]
    if movement.kind != "creep" and any(
        abs(a - b) > _MM for a, b in zip(joins[::2], joins[1::2], strict=True)
    ):
        yield "motion", f"the speed of {movement.locomotive} changes at a stroke"


class _Replay:
    """Walks through the run, keeping where each vehicle stands and which movements are under way.

    A movement is taken to need all the track that it sweeps, for all its duration.
    """

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.places: dict[str, Path] = {}
        self.on_rail: dict[Rail, dict[str, Span]] = defaultdict(dict)
        self.moving: list[Movement] = []
        self.positions = {name: joint.normal for name, joint in trace.layout.joints.items()}
        self.zones_on: dict[Rail, list[Zone]] = defaultdict(list)
        self.zones_of: dict[tuple[str, str], list[Zone]] = defaultdict(list)
        for zone in trace.layout.zones:
            self.zones_on[zone.way.rail].append(zone)
            self.zones_of[zone.joint.name, zone.port].append(zone)

    def findings(self) -> Iterator[Finding]:
        trace = self.trace
        events: list[tuple[float, int, Callable[[Any], Iterator[tuple[str, str]]], Any]] = [
            *((at_s, 0, self._leave, name) for name, at_s in trace.left_s.items()),
            *((trace.entered_s.get(name, 0), 1, self._enter, name) for name in trace.starts),
            *((throw.at_s, 2, self._throw, throw) for throw in trace.throws),
            *((movement.start_s, 3, self._start, movement) for movement in trace.movements),
        ]
        for at_s, _, check, subject in sorted(events, key=itemgetter(0, 1)):
            for movement in [each for each in self.moving if each.end_s <= at_s + 1e-9]:
                self.moving.remove(movement)
                for name, place in self._line_up(movement, movement.length_m):
                    self._stand(name, place)
            yield from (Finding(fault, at_s, detail) for fault, detail in check(subject))

    def _enter(self, name: str) -> Iterator[tuple[str, str]]:
        place = self.trace.starts[name]
        if name in self.trace.entered_s and not self._at_an_entrance(place):
            yield "jump", f"{name} appears inside the station"
        for other in self._users(place.spans()):
            yield "overlap", f"{name} stands on {other}"
        self._stand(name, place)

    def _leave(self, name: str) -> Iterator[tuple[str, str]]:
        place = self._lift(name)
        if place is None or not self._at_an_entrance(place):
            yield "count", f"{name} vanishes inside the station"

    def _at_an_entrance(self, place: Path) -> bool:
        return all(way.rail.name in self.trace.entrances for way in place.ways)

    def _start(self, movement: Movement) -> Iterator[tuple[str, str]]:
        for name, place in self._line_up(movement, 0):
            if not _same(self._lift(name), place):
                yield "jump", f"{name} sets out from where it was not"
        swept = list(movement.path.spans())
        for other in self._users(swept):
            yield "overlap", f"{movement.locomotive} runs into {other}"
        for joint, port in dict.fromkeys(self._ports_under(swept)):
            for other in self._users(zone.span for zone in self.zones_of[joint, port]):
                yield "fouling", f"{other} fouls the route of {movement.locomotive} at turnout {joint}"
        for turn in self.trace.layout.turns(movement.path):
            if turn.joint.movable and self.positions[turn.joint.name] != turn.position:
                yield "turnout", f"turnout {turn.joint.name} lies against {movement.locomotive}"
        self.moving.append(movement)

    def _throw(self, throw: Throw) -> Iterator[tuple[str, str]]:
        layout = self.trace.layout
        near = [name for way in layout.joints[throw.joint].ports.values() for name in self.on_rail[way.rail]]
        paths = [self.places[name] for name in near] + [movement.path for movement in self.moving]
        if any(turn.joint.name == throw.joint for path in paths for turn in layout.turns(path)):
            yield "turnout", f"turnout {throw.joint} is thrown under a vehicle or a movement"
        self.positions[throw.joint] = throw.position

    def _ports_under(self, spans: Iterable[Span]) -> Iterator[tuple[str, str]]:
        """The ports that must be clear for something to be on `spans`."""
        for span in spans:
            for zone in self.zones_on[span.rail]:
                if _share(zone.span, span):
                    yield from ((zone.joint.name, port) for port in KINDS[zone.joint.kind].rivals(zone.port))

    def _users(self, spans: Iterable[Span]) -> list[str]:
        users = []
        for span in spans:
            users += [name for name, own in self.on_rail[span.rail].items() if _share(own, span)]
            users += [m.locomotive for m in self.moving if any(_share(own, span) for own in m.path.spans())]
        return list(dict.fromkeys(users))

    def _line_up(self, movement: Movement, tail_m: float) -> Iterator[tuple[str, Path]]:
        for name in movement.vehicles:
            head_m = tail_m + self.trace.vehicles[name].length_m
            yield name, movement.path.part(tail_m, head_m)
            tail_m = head_m

    def _stand(self, name: str, place: Path) -> None:
        self._lift(name)
        self.places[name] = place
        for span in place.spans():
            self.on_rail[span.rail][name] = span

    def _lift(self, name: str) -> Path | None:
        place = self.places.pop(name, None)
        for way in place.ways if place else ():
            self.on_rail[way.rail].pop(name, None)
        return place


def _share(one: Span, other: Span) -> bool:
    return one.rail is other.rail and min(one.to_m, other.to_m) - max(one.from_m, other.from_m) > _MM


def _same(one: Path | None, other: Path) -> bool:
    if one is None:
        return False
    common_m = sum(
        max(0, min(a.to_m, b.to_m) - max(a.from_m, b.from_m))
        for a in one.spans()
        for b in other.spans()
        if a.rail is b.rail
    )
    return common_m > other.length_m - _MM

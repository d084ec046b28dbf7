"""An auditor that trusts nothing: it replays the trace on the graph with none of the rules' code."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from station_abm.trace.finding import MM, Finding
from station_abm.trace.record import RELEASES, Movement, Roll, Trace
from station_abm.trace.replay import Replay
from station_abm.trace.roll_audit import roll_findings
from station_abm.trace.timing_audit import push_findings, timing_findings


def audit(trace: Trace) -> list[Finding]:
    """Everything in the trace that could not happen on a railway, or doesn't take the norm's time."""
    unreadable = [*_count(trace), *_turns(trace)]
    if unreadable:
        return unreadable
    findings = [*Replay(trace).findings(), *_couplings(trace), *push_findings(trace), *roll_findings(trace)]
    for movement in trace.movements:
        if movement.kind not in RELEASES:
            findings += timing_findings(trace, movement)
    return sorted(findings, key=lambda finding: finding.at_s)


def _count(trace: Trace) -> Iterator[Finding]:
    for name in sorted(trace.vehicles.keys() ^ trace.starts.keys()):
        yield Finding("count", 0, f"{name} is listed without a place, or placed without being listed")
    for name in trace.vehicles.keys() & trace.starts.keys():
        if abs(trace.starts[name].length_m - trace.vehicles[name].length_m) > MM:
            yield Finding("count", 0, f"{name} takes more or less track than its length")
    for movement in (*trace.movements, *trace.rolls):
        driven_by = [] if type(movement) is Roll else [movement.locomotive]
        known = [trace.vehicles[name] for name in dict.fromkeys(movement.vehicles) if name in trace.vehicles]
        known_m = sum(vehicle.length_m for vehicle in known)
        if len(known) != len(movement.vehicles) or abs(known_m - movement.consist_m) > MM:
            yield Finding("count", movement.start_s, f"a wagon is made or lost in step {movement.step}")
        elif [vehicle.name for vehicle in known if vehicle.is_locomotive] != driven_by:
            yield Finding("count", movement.start_s, f"step {movement.step} moves without its locomotive")


def _turns(trace: Trace) -> Iterator[Finding]:
    paths = [(0.0, path) for path in trace.starts.values()]
    paths += [(movement.start_s, movement.path) for movement in (*trace.movements, *trace.rolls)]
    for at_s, path in paths:
        for way, onward in pairwise(path.ways):
            if not trace.layout.graph.has_edge(way, onward):
                yield Finding("turn", at_s, f"no way leads from {way.rail.name} to {onward.rail.name}")
        if path.start_m < -MM or path.end_m > sum(way.rail.length_m for way in path.ways) + MM:
            yield Finding("turn", at_s, f"a vehicle runs off the end of {path.ways[-1].rail.name}")


def _couplings(trace: Trace) -> Iterator[Finding]:
    """A consist gains wagons only by coupling, and loses them only by uncoupling or letting them roll."""
    activities = sorted([*trace.operations, *trace.movements], key=lambda each: (each.start_s, each.end_s))
    wagons = _ready_coupled(trace)
    done: dict[str, set[str]] = defaultdict(set)  # by locomotive: its work since its last movement
    let_go = {(roll.locomotive, roll.start_s): roll.vehicles for roll in trace.rolls}
    for activity in activities:
        name = activity.locomotive
        if not isinstance(activity, Movement):
            done[name].add(activity.kind)
            continue
        now = set(activity.vehicles) - {name}
        wagons[name].difference_update(let_go.get((name, activity.start_s), ()))
        for changed, work in (now - wagons[name], "couple"), (wagons[name] - now, "uncouple"):
            if changed and work not in done[name]:
                yield Finding("coupling", activity.start_s, f"{name} did not {work} {min(changed)}")
        wagons[name] = now
        done[name] = set()


def _ready_coupled(trace: Trace) -> dict[str, set[str]]:
    """The wagons with which each train's locomotive came in."""
    wagons: dict[str, set[str]] = defaultdict(set)
    for movement in reversed(trace.movements):
        entered_s = trace.entered_s.get(movement.locomotive)
        if entered_s is not None:
            came_too = {name for name in movement.vehicles if trace.entered_s.get(name) == entered_s}
            wagons[movement.locomotive] = came_too - {movement.locomotive}
    return wagons

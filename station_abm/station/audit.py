"""What a station's run must keep to, beyond the physics that `trace.audit` checks."""

from collections import defaultdict
from collections.abc import Iterator

from station_abm.station.plan import StationPlan
from station_abm.station.trace import StationTrace
from station_abm.trace.audit import Finding, audit
from station_abm.trace.record import Trace
from station_abm.track.path import Span

_MM = 1e-3
# The stage that a wagon may enter from each. Shunting leads to wherever it is left.
_NEXT = {
    "": ("arrival", "to_place", "accumulation"),
    "arrival": ("to_sort",),
    "to_sort": ("shunting",),
    "shunting": ("to_place", "front", "accumulation", "departure"),
    "to_place": ("shunting",),
    "front": ("to_collect",),
    "to_collect": ("shunting",),
    "accumulation": ("shunting",),
    "departure": ("left",),
    "left": (),
}


def station_audit(plan: StationPlan, trace: StationTrace) -> list[Finding]:
    findings = [
        *audit(trace),
        *_limits(plan, trace),
        *_disruptions(plan, trace),
        *_itineraries(plan, trace),
    ]
    return sorted(findings, key=lambda finding: finding.at_s)


def _limits(plan: StationPlan, trace: Trace) -> Iterator[Finding]:
    beyond = {span.rail: span for span in plan.beyond_limits}
    for movement in (each for each in trace.movements if each.locomotive in plan.homes):
        for span in movement.path.spans():
            if span.rail in beyond and _shared_m(span, beyond[span.rail]) > _MM:
                yield Finding(
                    "limit", movement.start_s, f"{movement.locomotive} passes the limit on {span.rail.name}"
                )


def _disruptions(plan: StationPlan, trace: StationTrace) -> Iterator[Finding]:
    for each in trace.disruptions:
        during = [m for m in trace.movements if m.start_s < each.end_s - _MM and m.end_s > each.start_s + _MM]
        if each.kind == "track":
            closed = plan.span(each.place)
            times = [
                m.start_s for m in during if any(_shared_m(span, closed) > _MM for span in m.path.spans())
            ]
        elif each.kind == "turnout":
            times = [
                m.start_s
                for m in during
                if any(t.joint.name == each.place for t in plan.layout.turns(m.path))
            ]
        else:
            times = [
                j.start_s
                for j in trace.jobs
                if j.place == each.place and each.start_s < j.start_s < each.end_s
            ]
        yield from (
            Finding("closed", at_s, f"{each.kind} {each.place} is used while out of use") for at_s in times
        )


def _itineraries(plan: StationPlan, trace: StationTrace) -> Iterator[Finding]:
    """Each wagon really stands where its stage says, and goes by way of its front to its departure."""
    stages: dict[str, str] = defaultdict(str)
    onward: dict[str, str] = {}
    for at_s, stage, wagons, track in trace.changes:
        for name in wagons:
            if stages[name] == "front":
                onward[name] = trace.rebound[name][1]
            bound = onward.get(name) or trace.vehicles[name].destination or ""
            proper = {
                "to_sort": plan.receiving,
                "to_place": plan.sorting[bound] if bound in plan.fronts else (),
                "front": [plan.front_tracks.get(bound, "")],
                "accumulation": plan.sorting[bound] if bound in plan.outbound else (),
                "departure": plan.departure if bound in plan.outbound else (),
            }.get(stage)
            if stage not in _NEXT[stages[name]]:
                yield Finding("itinerary", at_s, f"{name} goes from {stages[name] or 'outside'} to {stage}")
            elif proper is not None and (track not in proper or trace.track_under(name, at_s) != track):
                yield Finding("itinerary", at_s, f"{name} is not on a track for {stage}")
            elif stage == "left" and trace.left_s.get(name) != at_s:
                yield Finding("count", at_s, f"{name} is counted out while it is still there")
            stages[name] = stage
    for name, vehicle in trace.vehicles.items():
        if not vehicle.is_locomotive and (
            name not in stages or (stages[name] == "left") != (name in trace.left_s)
        ):
            yield Finding("count", trace.left_s.get(name, 0), f"{name} comes or goes uncounted")


def _shared_m(one: Span, other: Span) -> float:
    return min(one.to_m, other.to_m) - max(one.from_m, other.from_m) if one.rail is other.rail else 0

"""What a station's run must keep to, beyond the physics that `trace.audit` checks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from station_abm.station.plan import StationPlan
from station_abm.station.results.duty_audit import duty_findings
from station_abm.station.trace import Spell, StationTrace
from station_abm.trace.audit import audit
from station_abm.trace.finding import MM, MS, Finding, shared_m
from station_abm.trace.record import Movement, Trace

# The stage that a wagon may enter from each. Shunting leads to wherever it is left.
# One that is there at the start may begin in any.
_NEXT = {
    "": ("arrival",),
    "arrival": ("to_sort",),
    "to_sort": ("shunting",),
    "shunting": ("to_sort", "to_place", "front", "accumulation", "departure"),
    "to_place": ("shunting",),
    "front": ("to_collect",),
    "to_collect": ("shunting",),
    "accumulation": ("shunting",),
    "departure": ("left",),
    "left": (),
}


def station_audit(plan: StationPlan, trace: StationTrace) -> list[Finding]:
    """Everything in a station's trace that could not happen, or that its scenario forbids."""
    findings = [
        *audit(trace),
        *_limits(plan, trace),
        *_disruptions(plan, trace),
        *_itineraries(plan, trace),
        *duty_findings(plan, trace),
    ]
    return sorted(findings, key=lambda finding: finding.at_s)


def _limits(plan: StationPlan, trace: Trace) -> Iterator[Finding]:
    beyond = {span.rail: span for span in plan.beyond_limits}
    for movement in (each for each in trace.movements if each.locomotive in plan.homes):
        for span in movement.path.spans():
            if span.rail in beyond and shared_m(span, beyond[span.rail]) > MM:
                yield Finding(
                    "limit", movement.start_s, f"{movement.locomotive} passes the limit on {span.rail.name}"
                )


def _disruptions(plan: StationPlan, trace: StationTrace) -> Iterator[Finding]:
    for spell in trace.disruptions:
        if spell.kind == "locomotive":
            jobs = (job for job in trace.jobs if job.place == spell.place and job.kind != "give_way")
            times_s = [job.start_s for job in jobs if spell.start_s < job.start_s < spell.end_s]
        else:
            times_s = [movement.start_s for movement in trace.movements if _uses(plan, movement, spell)]
        for at_s in times_s:
            yield Finding("closed", at_s, f"{spell.kind} {spell.place} is used while out of use")


def _uses(plan: StationPlan, movement: Movement, closure: Spell) -> bool:
    """Whether a movement has yet to pass a track or a turnout when that is closed."""
    if movement.start_s > closure.end_s - MS or movement.end_s < closure.start_s + MS:
        return False
    ahead = movement.path.part(movement.travelled_m(closure.start_s) + MM, movement.path.length_m)
    if closure.kind == "turnout":
        return any(turn.joint.name == closure.place for turn in plan.layout.turns(ahead))
    closed = plan.layout.tracks[closure.place].span
    return any(shared_m(span, closed) > MM for span in ahead.spans())


def _itineraries(plan: StationPlan, trace: StationTrace) -> Iterator[Finding]:
    """Each wagon really stands where its stage says, and goes by way of its fronts to its departure."""
    stages: dict[str, str] = defaultdict(str)
    for at_s, stage, wagons, track in trace.changes:
        for name in wagons:
            bound_s = at_s - MS if stage == "front" else at_s  # work that takes no time sends it on at once
            proper = _proper_tracks(plan, stage, trace.destination_of(name, bound_s))
            if stage not in _NEXT[stages[name]] and (stages[name] or name in trace.entered_s):
                yield Finding("itinerary", at_s, f"{name} goes from {stages[name] or 'outside'} to {stage}")
            elif proper is not None and (track not in proper or trace.track_under(name, at_s) != track):
                yield Finding("itinerary", at_s, f"{name} is not on a track for {stage}")
            elif stage == "left" and trace.left_s.get(name) != at_s:
                yield Finding("count", at_s, f"{name} is counted out while it is still there")
            stages[name] = stage
    runs_through = {name for train in trace.trains if train.direction == "through" for name in train.consist}
    for name, vehicle in trace.vehicles.items():
        if vehicle.is_locomotive or (name in runs_through and name not in stages):
            continue
        if name not in stages or (stages[name] == "left") != (name in trace.left_s):
            yield Finding("count", trace.left_s.get(name, 0), f"{name} comes or goes uncounted")


def _proper_tracks(plan: StationPlan, stage: str, destination: str) -> Sequence[str] | None:
    """Where a wagon may stand in a stage; or None, for one in which it moves."""
    is_for_a_front = destination in plan.fronts
    if stage in ("to_sort", "to_collect"):
        return plan.work_tracks
    if stage == "front":
        return plan.front_tracks.get(destination, ())
    if stage == "departure":
        return () if is_for_a_front else [*plan.departure, *plan.receiving]
    if stage in ("to_place", "accumulation"):
        return plan.sorting[destination] if is_for_a_front == (stage == "to_place") else ()
    return None

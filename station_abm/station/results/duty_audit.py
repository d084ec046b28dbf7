"""Checks that trains, fronts and locomotives have kept to what the scenario asks of them.

A train is read off the movement by which it leaves, and not from the dispatcher's list.
"""

import math
from collections.abc import Iterator, Sequence
from operator import attrgetter

from station_abm.files.times import DAY_S
from station_abm.station.inputs.formation import blocks_of
from station_abm.station.plan import StationPlan
from station_abm.station.trace import StationTrace, TrainRecord
from station_abm.trace.finding import MM, MS, Finding
from station_abm.trace.record import Order, Roll


def duty_findings(plan: StationPlan, trace: StationTrace) -> Iterator[Finding]:
    """Faults of the kinds `train`, `order`, `barrier`, `front`, `duty` and `hump`."""
    for train, wagons in _departed(trace):
        for kind, fault in _train_faults(plan, trace, train, wagons):
            yield Finding(kind, train.left_s, f"train {train.name} {fault}")
    if "barrier_wagons" in plan.settings.model_fields_set:
        for name in unguarded_trains(plan, trace):
            yield Finding("barrier", 0, f"train {name} has dangerous goods too near its locomotive")
    yield from _fronts(plan, trace)
    yield from _locomotives(plan, trace)
    yield from _hump(plan, trace)


def unguarded_trains(plan: StationPlan, trace: StationTrace) -> Iterator[str]:
    """The trains that have left with too few ordinary wagons before their dangerous goods."""
    for train in trace.trains:
        head = train.consist_out[: plan.settings.barrier_wagons]
        has_left = train.direction == "out" and train.left_s < math.inf
        if has_left and any(trace.vehicles[name].is_dangerous for name in head):
            yield train.name


def _departed(trace: StationTrace) -> Iterator[tuple[TrainRecord, Sequence[str]]]:
    """Each train that was made up and has left, with its wagons from the locomotive on."""
    last_movements = {movement.locomotive: movement for movement in trace.movements}
    engines = {job.subject: job.place for job in trace.jobs if job.kind == "depart"}
    for train in trace.trains:
        if train.direction == "out" and train.left_s < math.inf:
            engine = engines[train.name]
            vehicles = last_movements[engine].vehicles
            if vehicles[0] != engine:
                vehicles = vehicles[::-1]
            yield train, vehicles[1:]


def _train_faults(
    plan: StationPlan, trace: StationTrace, train: TrainRecord, wagons: Sequence[str]
) -> Iterator[tuple[str, str]]:
    outbound = plan.outbound[train.destination or ""]
    if tuple(wagons) != tuple(train.consist_out):
        yield "train", "differs from its list"
    if len(wagons) > plan.services[outbound.name].limit.wagons:
        yield "train", "has too many wagons"
    if sum(trace.vehicles[name].length_m for name in wagons) > (outbound.train_m or math.inf) + MM:
        yield "train", "is too long"
    if sum(trace.mass_t(name, train.left_s) for name in wagons) > (outbound.train_t or math.inf) + 1e-3:
        yield "train", "is too heavy"
    blocks = blocks_of(outbound)
    destinations = [trace.destination_of(name, train.left_s) for name in wagons]
    if not set(destinations) <= set(blocks):
        yield "order", "has a wagon of a block that it doesn't carry"
        return
    ranks = [blocks.index(destination) for destination in destinations]
    if any(trace.vehicles[name].is_dangerous for name in wagons):
        del ranks[: plan.settings.barrier_wagons]  # those may be of any block
    if ranks != sorted(ranks):
        yield "order", "has its blocks out of order"


def _fronts(plan: StationPlan, trace: StationTrace) -> Iterator[Finding]:
    for work in trace.work:
        if work.kind != "cargo":
            continue
        front = plan.fronts[work.subject]
        if work.wagons > (front.places or math.inf) and work.start_s > plan.settings.start:
            yield Finding("front", work.start_s, f"{front.name} has more wagons than places")
        from_s = (work.start_s + MS) % DAY_S
        to_s = from_s + work.end_s - work.start_s - 2 * MS
        is_within = any(opens_s <= from_s and to_s <= closes_s for opens_s, closes_s in front.working_hours)
        if front.hours and work.end_s < math.inf and not is_within:
            yield Finding("front", work.start_s, f"{front.name} works outside its hours")


def _locomotives(plan: StationPlan, trace: StationTrace) -> Iterator[Finding]:
    for job in trace.jobs:
        if job.kind in plan.able and job.place not in plan.able[job.kind]:
            yield Finding("duty", job.start_s, f"{job.place} does a job that is not of its kinds")
    for order in trace.orders:
        if order.kind != "go" and order.track in plan.forbidden.get(order.locomotive, ()):
            yield Finding(
                "duty", order.start_s, f"{order.locomotive} works on {order.track}, outside its district"
            )
    for pause in trace.breaks:
        for job in trace.jobs:
            if (
                job.place == pause.place
                and job.kind != "give_way"
                and job.within_s(pause.start_s, pause.end_s) > MS
            ):
                yield Finding("duty", job.start_s, f"{job.place} works during its break")


def _hump(plan: StationPlan, trace: StationTrace) -> Iterator[Finding]:
    """The hump keeps its hours, and no cut rolls onto a track on which another locomotive is working."""
    if not plan.bowl:
        return
    starts_s = [work.start_s for work in trace.hump_work]
    if plan.settings.hump.closes_tracks:
        in_the_bowl = [
            order for order in trace.orders if order.kind != "go" and order.track in plan.bowl.ends
        ]
        jobs = dict.fromkeys(trace.steps[order.step][1] for order in in_the_bowl)
        starts_s += [job.start_s for job in jobs if job.kind != "hump"]
    for start_s in starts_s:
        if plan.bowl.hours.opening_s(start_s + MS) > start_s + MS:
            yield Finding("hump", start_s, "work starts in the hump's closed hours")
    last_rolls: dict[str, Roll] = {}
    rolls_and_orders: list[Roll | Order] = [*trace.rolls, *trace.orders]
    for each in sorted(rolls_and_orders, key=attrgetter("start_s")):
        if isinstance(each, Roll):
            last_rolls[each.track] = each
            continue
        roll = last_rolls.get(each.track)
        is_trimming = trace.steps[each.step][1].kind != "hump"
        if roll and roll.kind == "hump" and is_trimming and roll.end_s > each.start_s + MS:
            yield Finding(
                "hump", each.start_s, f"{each.locomotive} works on {each.track} while a cut rolls there"
            )

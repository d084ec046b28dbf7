"""Puts the wagons that are there at the start on their tracks, each in the stage that suits its place."""

from collections.abc import Sequence

from station_abm.core.model import Process
from station_abm.shunting.state import length_of
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.dispatching.dispatcher import StationDispatcher
from station_abm.station.dispatching.needs import TrackToClear
from station_abm.station.inputs.waybills import Waybill
from station_abm.station.ways.admission import clearing


def stand(state: StationState, track: str, waybills: Sequence[Waybill]) -> list[StationWagon]:
    """Put wagons on a track as one cut, closed up from the first lead's end unless cuts go deep.

    Where cuts roll in, the wagons leave room for them.
    """
    plan = state.plan
    end = plan.sites[plan.leads[0]].throat_ends[track]
    useful = plan.layout.tracks[track].entered(end)
    is_deep = plan.sets_deep or (plan.settings.kicks and track in plan.destinations_on)
    if plan.bowl and track in plan.bowl.ends:
        is_deep = plan.bowl.ends[track] == end
    vehicles = state.stock.vehicles(waybills)
    from_m = useful.length_m - length_of(vehicles) if is_deep else 0
    wagons = state.stock.agents(vehicles, waybills)
    state.live.stand(state.live.bring(wagons, useful.part(from_m, from_m + length_of(vehicles))))
    state.record_count(track)
    state.trace.waybills.update({wagon.name: wagon.waybill for wagon in wagons})
    return wagons


def take_stock(
    state: StationState, dispatcher: StationDispatcher, standing: dict[str, list[StationWagon]]
) -> Process[None]:
    """When the run starts, wagons that are where they belong go on from there, and the others are sorted."""
    plan = state.plan
    handover = dispatcher.handover
    yield state.model.clock.timeout(plan.settings.start)
    for track, wagons in standing.items():
        to_work = [wagon for wagon in wagons if wagon.destination == plan.front_on.get(track)]
        if to_work:
            state.stock.advance([wagon for wagon in wagons if wagon not in to_work], "to_collect", track)
            handover.have_worked(to_work, track)
            continue
        order = dispatcher.orders.already_made_up(track) if track in plan.departure else None
        if order:
            handover.have_sent(order, wagons, track)
            continue
        own = plan.destinations_on.get(track, ())
        handover.leave_to_wait([wagon for wagon in wagons if wagon.destination in own], track)
        others = [wagon for wagon in wagons if wagon.destination not in own]
        if others:
            _have_sorted(state, dispatcher, others, track)
    for track in standing:
        if dispatcher.needs.watch:
            dispatcher.needs.watch.look_at(track)
    state.model.clock.process(dispatcher.work())


def _have_sorted(
    state: StationState, dispatcher: StationDispatcher, wagons: list[StationWagon], track: str
) -> None:
    plan = state.plan
    is_at_a_front = track in plan.front_on
    state.stock.advance(wagons, "to_collect" if is_at_a_front else "to_sort", track)
    transfer = clearing(plan, [wagon.waybill for wagon in wagons])
    kind = "collect" if is_at_a_front else state.usual.kind_of_sorting(track, transfer.kind)
    if kind == "hump" and dispatcher.needs.watch and track in dispatcher.needs.watch.post.bowl.ends:
        kind = dispatcher.needs.watch.kind_of_job(track, wagons)
    dispatcher.needs.to_clear[track] = TrackToClear(kind, plan.front_on.get(track, track), state.model.now_s)
    if track in plan.receiving or track in plan.departure:
        dispatcher.reception.inbound[track] = transfer._replace(kind=kind, sources=(track,))

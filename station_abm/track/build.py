"""Builds the graph, the posts and the coordinates of a layout from its general form."""

import math
from collections.abc import Iterator

import networkx as nx

from station_abm.errors import Problems, at, suggestion
from station_abm.files.schema import PlaceNamer
from station_abm.texts import Plural, Text, joined
from station_abm.track.form import Dimensions, GeneralForm
from station_abm.track.layout import KINDS, Joint, Layout, Track, Turn, Zone
from station_abm.track.path import EPS_M, Rail, Way, distances
from station_abm.track.posts import given_zones, measured_zones
from station_abm.track.scale_drawing import drawn_to_scale
from station_abm.track.schematic import schematic
from station_abm.track.wiring import Port, WiredRail, Wiring

_FROG_NUMBERS = 4, 24  # turnouts are built from 1/4.5 to 1/22


def build(form: GeneralForm, place: PlaceNamer) -> Layout:
    wiring = Wiring(form, place)
    rails, joints, graph = _connected(wiring)
    zones, too_close = _zones(wiring, graph, joints)
    depths_m = post_depths(zones)
    for piece in wiring.pieces.values():
        rail = rails[piece.name]
        if piece.is_track and piece.form.length_m:
            rail.length_m = piece.form.length_m + sum(depths_m.get(Way(rail, f), 0) for f in (True, False))
    if not wiring.drawn:
        draw = schematic if form.schematic else drawn_to_scale
        for name, points in draw(wiring, {name: rail.length_m for name, rail in rails.items()}).items():
            rails[name].points = points
    for rail in rails.values():
        rail.chains.clear()  # those made while the posts were measured have outdated lengths
    for way, data in graph.nodes(data=True):
        data.update(rail=way.rail.name, length_m=way.rail.length_m)

    tracks = [useful_part(rails[track.name], depths_m, track.role) for track in form.tracks]
    layout = Layout(
        form.name,
        graph,
        rails,
        joints,
        zones,
        tracks={track.name: track for track in tracks if track.length_m > EPS_M},
        leads=tuple(form.lead),
        buffers=tuple(_buffers(wiring, rails)),
        to_scale=all(
            math.isclose(r.drawn_m[-1], r.length_m, rel_tol=0.005, abs_tol=0.1) for r in rails.values()
        ),
        credit=form.credit,
    )
    problems = Problems()
    for lead in form.lead:
        if lead not in layout.tracks:
            problems.add(place("lead"), no_such_track(lead, layout))
    problems.check()
    layout.warnings += _doubts(wiring, layout, too_close, place)
    return layout


def useful_lengths_m(form: GeneralForm, place: PlaceNamer) -> dict[str, float]:
    """What each rail would hold as a track. All must be given as links. It may be less than 0."""
    wiring = Wiring(form, place)
    rails, joints, graph = _connected(wiring)
    depths_m = post_depths(_zones(wiring, graph, joints)[0])
    return {name: useful_part(rail, depths_m).length_m for name, rail in rails.items()}


def no_such_track(name: str, layout: Layout) -> Text:
    return joined(Text("the layout has no track “{name}”.", name=name), suggestion(name, layout.tracks))


def post_depths(zones: list[Zone]) -> dict[Way, float]:
    """How far into each way its clearance post stands."""
    depths_m: dict[Way, float] = {}
    for zone in zones:
        depths_m[zone.way] = max(zone.depth_m, depths_m.get(zone.way, 0))
    return depths_m


def useful_part(rail: Rail, depths_m: dict[Way, float], role: str | None = None) -> Track:
    from_m, short_of_b_m = (depths_m.get(Way(rail, forward), 0.0) for forward in (True, False))
    return Track(rail, from_m, rail.length_m - short_of_b_m, role)


def _connected(wiring: Wiring) -> tuple[dict[str, Rail], dict[str, Joint], nx.DiGraph]:
    rails = {name: _rail(piece) for name, piece in wiring.pieces.items()}
    joints = {name: _joint(wiring, name, rails) for name in wiring.turnouts}
    return rails, joints, _graph(rails, joints)


def _rail(piece: WiredRail) -> Rail:
    form = piece.form
    if form.points:
        length_m = distances(form.points)[-1]
    elif piece.is_track:
        length_m = math.inf  # until the posts at its ends are known
    else:
        ports = piece.ports.values()
        length_m = form.length_m or max(port.turnout.d0 for port in ports) + sum(map(_to_insert_m, ports))
    return Rail(
        piece.name, max(length_m, 0.001), form.points or (), form.speed_kmh, form.gradient_permille, form.main
    )


def _to_insert_m(port: Port) -> float:
    """From a port to where the straight insert before the next turnout begins."""
    return 0 if port.name in ("toe", "a", "b") else port.centre_m + port.turnout.b0


def _joint(wiring: Wiring, name: str, rails: dict[str, Rail]) -> Joint:
    form = wiring.turnouts[name]
    ports = {port: Way(rails[piece.name], end == "A") for port, (piece, end) in wiring.ends[name].items()}
    return Joint(name, form.kind, ports, form.control == "hand", form.b0 if "slip" in form.kind else 0)


def _graph(rails: dict[str, Rail], joints: dict[str, Joint]) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(Way(rail, forward) for rail in rails.values() for forward in (True, False))
    for joint in joints.values():
        for position, ports in KINDS[joint.kind].positions.items():
            one, other = (joint.ports[port] for port in ports)
            graph.add_edges_from([(one.back, other), (other.back, one)], turn=Turn(joint, position))
    return graph


def _zones(wiring: Wiring, graph: nx.DiGraph, joints: dict[str, Joint]) -> tuple[list[Zone], list[str]]:
    zones, too_close = [], []
    for name, joint in joints.items():
        form = wiring.turnouts[name]
        if wiring.drawn and not form.post_m:
            measured, all_clear = measured_zones(graph, joint, wiring.form.clearance_m)
            zones += measured
            too_close += [] if all_clear else [name]
        else:
            centre_m = Port(form, KINDS[form.kind].ports[-1]).centre_m
            zones += given_zones(graph, joint, form.post_m or centre_m + form.l_dp)
    return zones, too_close


def _buffers(wiring: Wiring, rails: dict[str, Rail]) -> Iterator[Way]:
    for name, piece in wiring.pieces.items():
        ends = (False, piece.form.A), (True, piece.form.B)
        yield from (Way(rails[name], forward) for forward, end in ends if end == "buffer")


def _doubts(wiring: Wiring, layout: Layout, too_close: list[str], place: PlaceNamer) -> Iterator[str]:
    form = wiring.form
    if too_close:
        cause: Text = Plural(
            "the tracks behind turnout {names} never get {clearance} m apart, so their posts stand where "
            "they stop parting. If the station allows less, lower clearance_m.",
            "the tracks behind turnouts {names} never get {clearance} m apart, so their posts stand where "
            "they stop parting. If the station allows less, lower clearance_m.",
            n=len(too_close),
            names=too_close,
            clearance=form.clearance_m,
        )
        yield at(place(), cause)
    if lost := [track.name for track in form.tracks if track.name not in layout.tracks]:
        yield at(place(), Text("no wagon can stand clear of the posts on: {names}.", names=lost))
    if not layout.to_scale and not form.schematic:
        cause = Text(
            "the lengths can't be drawn to scale. Times use them as given; the picture is stretched."
        )
        yield at(place(), cause)
    if not wiring.drawn and not form.schematic:
        yield from _odd_dimensions(form.turnout, form.clearance_m, place("turnout"))
        for i, turnout in enumerate(form.turnouts):
            if turnout.model_fields_set & {"b0", "l_dp"}:
                yield from _odd_dimensions(form.sized(turnout), form.clearance_m, place("turnouts", i))


def _odd_dimensions(size: Dimensions, clearance_m: float, place: str) -> Iterator[str]:
    frog = size.l_dp / clearance_m
    if size.l_dp <= size.b0:
        cause = Text(
            "l_dp is no longer than b0, so the clearance post stands inside the turnout. Check both."
        )
        yield at(place, cause)
    elif not _FROG_NUMBERS[0] <= frog <= _FROG_NUMBERS[1]:
        yield at(place, Text("l_dp would fit a 1/{frog} turnout, which is not built. Check it.", frog=frog))

"""Builds the graph, the posts and the coordinates of a layout from its general form."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from station_abm.errors import InputError, Problems, at, suggestion
from station_abm.files.schema import PlaceNamer
from station_abm.stages import counted
from station_abm.texts import Text, joined
from station_abm.track.branches import limit_branches
from station_abm.track.curves import curve_deg
from station_abm.track.doubts import layout_doubts, posts_too_near
from station_abm.track.drawn_sizes import centre_m
from station_abm.track.form import SIGNAL_KEYS, GeneralForm, TrackForm, TurnoutForm
from station_abm.track.layout import KINDS, Joint, Layout, Track, Turn, Zone
from station_abm.track.path import EPS_M, Rail, Way
from station_abm.track.polylines import distances
from station_abm.track.posts import given_zones, measured_zones
from station_abm.track.profiles import lay_profiles
from station_abm.track.scale_drawing import drawn_to_scale
from station_abm.track.schematic import schematic
from station_abm.track.wiring import Port, WiredRail, Wiring

_SHORTEST_RAIL_M = 0.001


class _ConnectedRails(NamedTuple):
    """Rails, the joints between them, and the turns that those allow."""

    rails: dict[str, Rail]
    joints: dict[str, Joint]
    graph: nx.DiGraph


class _Posts(NamedTuple):
    """Where the clearance posts stand."""

    zones: list[Zone]
    depths_m: dict[Way, float]  # how far into each way its post stands
    too_close: list[str]  # the turnouts whose tracks never get far enough apart
    by_l_dp_m: dict[str, float]  # to the posts of the drawn turnouts whose `l_dp` places them


def build(form: GeneralForm, place: PlaceNamer) -> Layout:
    """The layout that a general form describes. Raises `InputError` if it can't be built."""
    wiring = Wiring(form, place)
    connected = _connected(wiring)
    posts = _posts(wiring, connected)
    _finish_rails(wiring, connected, posts)
    rails = connected.rails
    useful_parts = {name: _useful_part(rail, posts) for name, rail in rails.items()}
    tracks = [_as_listed(useful_parts[track.name], track) for track in form.tracks]
    layout = Layout(
        form.name,
        connected.graph,
        rails,
        connected.joints,
        posts.zones,
        tracks={track.name: track for track in tracks if track.length_m > EPS_M},
        leads=tuple(form.lead),
        buffers=tuple(_buffers(wiring, rails)),
        to_scale=all(_is_to_scale(rail) for rail in rails.values()),
        credit=form.credit,
        humps=lay_profiles(wiring.rails, useful_parts, place),
    )
    _check_leads(layout, place)
    _check_signals(form, layout, place)
    layout.warnings += layout_doubts(form, layout, posts.too_close, place)
    layout.warnings += posts_too_near(form, layout, posts.by_l_dp_m, place)
    return layout


def useful_lengths_m(form: GeneralForm, place: PlaceNamer) -> dict[str, float]:
    """What each rail would hold as a track. All must be given as links. It may be less than 0."""
    wiring = Wiring(form, place)
    connected = _connected(wiring)
    posts = _posts(wiring, connected)
    return {name: _useful_part(rail, posts).length_m for name, rail in connected.rails.items()}


def given_post_m(form: GeneralForm, graph: nx.DiGraph, joint: Joint, turnout: TurnoutForm) -> float | None:
    """From where a listed turnout's rails meet to its posts. It is None if those are to be measured."""
    if turnout.post_m:
        return turnout.post_m
    if not form.is_drawn:
        sized = form.sized(turnout)
        return Port(sized, KINDS[turnout.kind].ports[-1]).centre_m + sized.l_dp
    if form.gives_l_dp(turnout):
        return centre_m(graph, joint, turnout) + form.sized(turnout).l_dp
    return None


def no_such_track(name: str, layout: Layout) -> Text:
    """The cause of refusing a track's name, with the nearest one that the layout has."""
    return joined(Text("the layout has no track “{name}”.", name=name), suggestion(name, layout.tracks))


def _connected(wiring: Wiring) -> _ConnectedRails:
    rails = {name: _rail(wired) for name, wired in wiring.rails.items()}
    joints = {name: _joint(wiring, name, rails) for name in wiring.turnouts}
    return _ConnectedRails(rails, joints, _graph(rails, joints))


def _rail(wired: WiredRail) -> Rail:
    form = wired.form
    length_m = max(_length_m(wired), _SHORTEST_RAIL_M)
    return Rail(wired.name, length_m, form.points or (), form.speed_kmh, form.gradient_permille, form.main)


def _length_m(wired: WiredRail) -> float:
    if wired.form.points:
        return distances(wired.form.points)[-1] * wired.form.scale
    if wired.is_track:
        return math.inf  # until the posts at its ends are known
    if wired.form.length_m:
        return wired.form.length_m
    ports = wired.ports.values()
    insert_m = max(port.turnout.d0 for port in ports)
    return insert_m + sum(_to_insert_m(port) for port in ports)


def _to_insert_m(port: Port) -> float:
    """From a port to where the straight insert before the next turnout begins."""
    if port.name in ("toe", "a", "b"):
        return 0
    return port.centre_m + port.turnout.b0


def _joint(wiring: Wiring, name: str, rails: dict[str, Rail]) -> Joint:
    turnout = wiring.turnouts[name]
    ports = {}
    for port, wired_end in wiring.ends[name].items():
        ports[port] = Way(rails[wired_end.rail.name], forward=wired_end.end == "A")
    blades_m = turnout.b0 if "slip" in turnout.kind else 0
    return Joint(name, turnout.kind, ports, by_hand=turnout.control == "hand", blades_m=blades_m)


def _graph(rails: dict[str, Rail], joints: dict[str, Joint]) -> nx.DiGraph:
    graph = nx.DiGraph()
    for rail in rails.values():
        graph.add_nodes_from([Way(rail, True), Way(rail, False)])
    for joint in joints.values():
        for position, ports in KINDS[joint.kind].positions.items():
            one, other = (joint.ports[port] for port in ports)
            graph.add_edges_from([(one.back, other), (other.back, one)], turn=Turn(joint, position))
    return graph


def _posts(wiring: Wiring, connected: _ConnectedRails) -> _Posts:
    zones = []
    too_close = []
    by_l_dp_m = {}
    joints = counted(Text("Placing the clearance posts"), connected.joints.values())
    for turnout, joint in zip(wiring.form.turnouts, joints, strict=True):
        if joint.kind == "joint":
            continue
        post_m = given_post_m(wiring.form, connected.graph, joint, turnout)
        if post_m is None:
            measured, all_clear = measured_zones(connected.graph, joint, wiring.form.clearance_m)
            zones += measured
            if not all_clear:
                too_close.append(joint.name)
            continue
        zones += given_zones(connected.graph, joint, post_m)
        if wiring.is_drawn and not turnout.post_m:
            by_l_dp_m[joint.name] = post_m
    depths_m: dict[Way, float] = {}
    for zone in zones:
        depths_m[zone.way] = max(zone.depth_m, depths_m.get(zone.way, 0))
    return _Posts(zones, depths_m, too_close, by_l_dp_m)


def _finish_rails(wiring: Wiring, connected: _ConnectedRails, posts: _Posts) -> None:
    """Give the rails what had to wait for the posts: whole lengths, a drawing, limits and curves."""
    rails = connected.rails
    for name, wired in wiring.rails.items():
        if wired.is_track and wired.form.length_m:
            rails[name].length_m = wired.form.length_m + sum(_to_posts_m(rails[name], posts))
    if not wiring.is_drawn:
        _draw(wiring, rails)
    for name, joint in connected.joints.items():
        limit_branches(connected.graph, joint, wiring.turnouts[name])
    for name, rail in rails.items():
        rail.curve_deg = curve_deg(wiring.rails[name], rail, connected.graph, connected.joints)
        rail.chains.clear()  # those made while the posts were measured have outdated lengths
    for way, attributes in connected.graph.nodes(data=True):
        attributes.update(rail=way.rail.name, length_m=way.rail.length_m)


def _draw(wiring: Wiring, rails: dict[str, Rail]) -> None:
    draw = schematic if wiring.form.schematic else drawn_to_scale
    lengths_m = {name: rail.length_m for name, rail in rails.items()}
    for name, points in draw(wiring, lengths_m).items():
        rails[name].points = points


def _to_posts_m(rail: Rail, posts: _Posts) -> tuple[float, float]:
    """How far a rail's end A is from its post, and how far its end B is."""
    return posts.depths_m.get(Way(rail, True), 0.0), posts.depths_m.get(Way(rail, False), 0.0)


def _useful_part(rail: Rail, posts: _Posts) -> Track:
    from_a_m, from_b_m = _to_posts_m(rail, posts)
    return Track(rail, from_a_m, rail.length_m - from_b_m)


def _as_listed(track: Track, form: TrackForm) -> Track:
    marks = form.model_dump(include={"role", *SIGNAL_KEYS})
    return Track(track.rail, track.from_m, track.to_m, **marks)


def _check_signals(form: GeneralForm, layout: Layout, place: PlaceNamer) -> None:
    for index, listed in enumerate(form.tracks):
        track = layout.tracks.get(listed.name)
        setbacks_m = (listed.signal_a_m or 0) + (listed.signal_b_m or 0)
        if track and setbacks_m >= track.length_m:
            cause = Text(
                "track {name} is {n} m long, and its signals leave no room on it. Put them nearer its posts.",
                name=track.name,
                n=round(track.length_m),
            )
            raise InputError(at(place("tracks", index), cause))


def _buffers(wiring: Wiring, rails: dict[str, Rail]) -> Iterator[Way]:
    """The ways that end at a buffer stop."""
    for name, wired in wiring.rails.items():
        if wired.form.A == "buffer":
            yield Way(rails[name], forward=False)
        if wired.form.B == "buffer":
            yield Way(rails[name], forward=True)


def _is_to_scale(rail: Rail) -> bool:
    return math.isclose(rail.drawn_m[-1], rail.length_m, rel_tol=0.005, abs_tol=0.1)


def _check_leads(layout: Layout, place: PlaceNamer) -> None:
    problems = Problems()
    for lead in layout.leads:
        if lead not in layout.tracks:
            problems.add(place("lead"), no_such_track(lead, layout))
    problems.check()

"""What is doubtful in a layout that can be built."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import networkx as nx

from station_abm.texts import Text
from station_abm.track.form import GeneralForm
from station_abm.track.geometry import is_any_turnout, post_faults, spacing_faults
from station_abm.track.layout import Layout
from station_abm.track.path import Way


class Fault(NamedTuple):
    """Something doubtful, and the rails that it is about."""

    text: str
    rails: Sequence[str] = ()  # to be marked


def faults(form: GeneralForm, layout: Layout) -> Iterator[Fault]:
    """The layout's own warnings, then dimensions that can't be built, then rails that are cut off."""
    yield from map(Fault, layout.warnings)
    if not form.schematic and not form.is_drawn:
        yield from map(Fault, _dimension_faults(form))
    yield from _connection_faults(layout)


def _dimension_faults(form: GeneralForm) -> Iterator[str]:
    turnout = form.turnout
    has_standard_link = any(not link.length_m for link in form.links)
    yield from spacing_faults(turnout, in_a_row=has_standard_link)
    if is_any_turnout(turnout):
        yield from post_faults(turnout)


def _connection_faults(layout: Layout) -> Iterator[Fault]:
    net = layout.graph.to_undirected(as_view=True).copy()
    net.add_edges_from((way, way.back) for way in layout.graph)
    if layout.leads:
        reached = set()
        for lead in layout.leads:
            ways = nx.node_connected_component(net, Way(layout.rails[lead], True))
            reached |= {way.rail for way in ways}
        cut_off = [name for name, track in layout.tracks.items() if track.rail not in reached]
        if cut_off:
            yield Fault(Text("no way leads from the lead to: {names}.", names=cut_off), cut_off)
        return
    pieces = sorted(nx.connected_components(net), key=len)
    if len(pieces) > 1:
        outside_largest = sorted({way.rail.name for piece in pieces[:-1] for way in piece})
        yield Fault(Text("the layout is in {n} separate pieces.", n=len(pieces)), outside_largest)

"""What is doubtful in a layout that can be built."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import networkx as nx

from station_abm.texts import Text
from station_abm.track.form import GeneralForm
from station_abm.track.frogs import Turnouts
from station_abm.track.geometry import is_any_turnout, post_faults, spacing_faults
from station_abm.track.layout import Layout
from station_abm.track.path import Way


class Fault(NamedTuple):
    text: str
    rails: Sequence[str] = ()  # to be marked


def faults(form: GeneralForm, layout: Layout) -> Iterator[Fault]:
    yield from map(Fault, layout.warnings)
    if not form.schematic and not any(rail.points for rail in (*form.tracks, *form.links)):
        size = Turnouts(**form.turnout.model_dump())
        yield from map(Fault, spacing_faults(size, in_a_row=any(not link.length_m for link in form.links)))
        yield from map(Fault, post_faults(size) if is_any_turnout(size) else ())
    net = layout.graph.to_undirected(as_view=True).copy()
    net.add_edges_from((way, way.back) for way in layout.graph)
    if layout.leads:
        starts = (Way(layout.rails[lead], True) for lead in layout.leads)
        reached = {way.rail for start in starts for way in nx.node_connected_component(net, start)}
        if cut_off := [name for name, track in layout.tracks.items() if track.rail not in reached]:
            yield Fault(Text("no way leads from the lead to: {names}.", names=cut_off), cut_off)
    elif len(pieces := sorted(nx.connected_components(net), key=len)) > 1:
        apart = sorted({way.rail.name for piece in pieces[:-1] for way in piece})
        yield Fault(Text("the layout is in {n} separate pieces.", n=len(pieces)), apart)

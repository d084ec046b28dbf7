"""A layout's signals and routes, as a table to print."""

from itertools import groupby

from station_abm.errors import InputError, at
from station_abm.interlocking.signal_routes import Signalling, SignalRoute, conflicts
from station_abm.interlocking.signals import ENTRY, EXIT, SHUNTING
from station_abm.report.sheet import Sheet, Table
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout

MAX_PRINTED_ROUTES = 3000
SIGNAL_KINDS = {ENTRY: Text("entry signal"), EXIT: Text("exit signal"), SHUNTING: Text("shunting signal")}


def route_table_sheet(layout: Layout) -> Sheet:
    """The signals, and each route with its turnouts, its sections and the routes that conflict with it."""
    signalling = Signalling(layout)
    routes: list[SignalRoute] = []
    for signal in signalling.signals.values():
        routes += signalling.routes_from(signal).values()
        if len(routes) > MAX_PRINTED_ROUTES:
            cause = Text(
                "a route table has at most {n} routes. Use a part of the station.", n=MAX_PRINTED_ROUTES
            )
            raise InputError(at(layout.name, cause))
    signal_rows = [
        [signal.name, SIGNAL_KINDS[signal.kind], signal.track.name, signal.end, round(signal.setback_m)]
        for signal in signalling.signals.values()
    ]
    route_rows = []
    for index, hostile in enumerate(conflicts(routes)):
        route = routes[index]
        flanks = _lying(layout, {flank.name: flank.position for flank in route.flanks})
        route_rows.append([index + 1, *_route_cells(layout, route), _in_runs(hostile), flanks])
    signal_header = [Text("Signal"), Text("Kind"), Text("Track"), Text("End"), Text("Before the post, m")]
    route_header = [
        Text("No."),
        Text("Signal"),
        Text("To track"),
        Text("Kind"),
        Text("Turnouts"),
        Text("Length, m"),
        Text("Conflicts with"),
        Text("Flank turnouts"),
    ]
    note = Text(
        "A turnout lies normal (+) or reversed (−). A flank turnout leads other vehicles away from a train's "
        "route. Two routes conflict if they need the same section, or a turnout in different positions. "
        "The table is for teaching and studies: it has no overlaps."
    )
    tables = [
        Table(Text("Route table"), route_header, route_rows),
        Table(Text("Signals"), signal_header, signal_rows),
    ]
    return Sheet(joined(Text("Route table"), layout.name, by=": "), [note], tables)


def _route_cells(layout: Layout, route: SignalRoute) -> list[str | int]:
    kind = Text("train route") if route.is_for_trains else Text("shunting route")
    turnouts = _lying(layout, route.positions)
    return [route.signal.name, route.track.name, kind, turnouts, round(route.path.length_m)]


def _lying(layout: Layout, positions: dict[str, str]) -> str:
    turnouts = []
    for name, position in positions.items():
        joint = layout.joints[name]
        if joint.kind == "turnout":
            turnouts.append(name + ("+" if position == joint.normal else "−"))
        else:
            turnouts.append(f"{name} ({position})")
    return ", ".join(turnouts)


def _in_runs(indices: list[int]) -> str:
    """Route numbers, with those that follow each other written as a range.

    >>> _in_runs([0, 1, 2, 6])
    '1–3, 7'
    """
    runs = []
    for _, run in groupby(enumerate(indices), lambda counted: counted[1] - counted[0]):
        numbers = [index + 1 for _, index in run]
        runs.append(str(numbers[0]) if len(numbers) == 1 else f"{numbers[0]}–{numbers[-1]}")
    return ", ".join(runs)

"""Sections, the route table and sectional release, on the published fan and on a loop."""

import math

import pytest

from station_abm.core.model import Model
from station_abm.interlocking.granting import avoiding_traps
from station_abm.interlocking.interlocking import Interlocking
from station_abm.interlocking.passage import Closure, Passage
from station_abm.interlocking.route_table import RouteTable
from station_abm.shunting.rules import work_out
from station_abm.trace.audit import audit
from station_abm.trace.record import Trace
from station_abm.yard.live import LiveYard
from station_abm.yard.locomotive import Locomotive
from tests.support import loop, prepared, shunt

RATE_MS2 = 2 / (3.6 * 0.76)
TOP_MS = 15 / 3.6


def test_a_route_has_its_sections_turnouts_and_length():
    trace = shunt({}, "go 4").trace
    route = RouteTable(trace.layout).route(trace.movements[0].path)
    assert route.positions == {"1": "branch", "5": "branch"}
    assert route.length_m == 550 + 42.5 + 52 + 850
    assert trace.locks[0].sections == {"track L", "turnout 1", "turnout 5", "track 4"}


def test_the_locks_are_a_table():
    run = shunt({}, "go 4; go 3")
    routes = run.tables["routes"]
    assert routes.sections.tolist()[1:] == ["track 4, turnout 1, turnout 5", "track 3, turnout 1, turnout 5"]
    assert routes.end_s.tolist() == run.tables["half_runs"].end_s.tolist()
    assert routes.start_s[1] == routes.start_s[2] == routes.end_s[0], "a reversal is locked whole"


def station_rules(plan, locomotives, closed=None):
    """Each locomotive asks for its one step at the start, under the rule by which a station grants routes."""
    ready = prepared({}, plan, loop(lengths=(900, 900)), locomotives)
    model = Model(0)
    trace = Trace(ready.site.layout, ready.site.timing)
    interlocking = Interlocking(model.clock, trace, RouteTable(trace.layout), avoiding_traps)
    live = LiveYard(model, trace)

    def work(step):
        consist = ready.yard.consists[step.locomotive]
        locomotive = Locomotive(live, interlocking, consist.locomotive, consist.body)
        alone = ready.yard._replace(consists={step.locomotive: consist})
        passage = Passage(interlocking.table, step.locomotive)
        interlocking.book(passage, [work_out(ready.site, alone, step)])
        move = yield interlocking.request(passage)
        yield from locomotive.carry_out(move, passage)
        interlocking.finish(passage)

    begun_s = []
    for step in ready.plan:
        model.clock.process(work(step))
    model.advance(1)
    if closed:
        interlocking.close(Closure(closed, frozenset([closed]), lambda: begun_s.append(model.now_s)))
    model.advance()
    assert audit(trace) == []
    return trace, begun_s


def time_to_s(distance_m):
    """Of a light locomotive that has reached 15 km/h."""
    return distance_m / TOP_MS + TOP_MS / (2 * RATE_MS2)


def test_a_turnout_is_released_as_the_tail_passes_its_post():
    """A runs from the west lead through track 1. B may leave track 2 once A's tail is 17 + 52 m on."""
    trace, _ = station_rules("A: go E; B: go W", {"A": "W", "B": "2"})
    first, second = trace.movements
    assert second.start_s == pytest.approx(time_to_s(17 + 52))
    assert second.start_s < first.end_s - 200
    assert trace.throws[-1][:3] == (second.start_s, "w", "branch")


def test_a_closure_begins_behind_a_movement():
    _, begun_s = station_rules("A: go E", {"A": "W"}, closed="track 1")
    assert begun_s == [pytest.approx(time_to_s(17 + 52 + 900))]


def test_the_auditor_catches_a_section_that_is_released_a_metre_early():
    trace, _ = station_rules("A: go E; B: go W", {"A": "W", "B": "2"})
    trace.locks[1].start_s -= 1 / TOP_MS
    assert {finding.fault for finding in audit(trace)} == {"lock"}
    assert all(lock.end_s < math.inf for lock in trace.locks)

"""Each fault is planted in a sound record, and must be found."""

from dataclasses import replace

import pytest

from station_abm.line.audit import audit
from station_abm.line.plan import BookedStop
from station_abm.line.record import Delay, RootCause
from station_abm.line.works import LineSpeedLimit, StationWindow
from tests.line.support import run_of, stations, timetable, window


def shift(journey, by_s):
    for i in range(0, len(journey.pieces), 4):
        journey.pieces[i] += by_s
    for key in "offered_s", "entered_s", "delivered_s", "left_s":
        setattr(journey, key, getattr(journey, key) + by_s)


def with_station(record, **keys):
    first, second, *rest = record.plan.stations
    return record._replace(plan=replace(record.plan, stations=[first, replace(second, **keys), *rest]))


def slower(record, journey):
    journey.category = replace(journey.category, speeds_ms={"down": [20, 19, 20]})


PLANTED = {
    "block": lambda record, a, b, up: shift(b, -3600 + 100),
    "station": lambda record, a, b, up: shift(b, -3600 + 300),
    "head-on": lambda record, a, b, up: up.tracks.__setitem__(1, "down"),
    "closed": lambda record, a, b, up: shift(b, 7 * 3600),
    "motion": lambda record, a, b, up: a.pieces.__setitem__(5, a.pieces[5] + 5),
    "speed": lambda record, a, b, up: slower(record, a),
    "stop": lambda record, a, b, up: with_station(record, stop_s=601),
    "length": lambda record, a, b, up: with_station(record, tracks_m=(700, 800)),
    "count": lambda record, a, b, up: setattr(a, "delivered_s", None),
    "coupling": lambda record, a, b, up: b.follows.update({1: a}),
}


def sound_record():
    keys = timetable("1,down,00:00", "2,down,01:00", "3,up,00:10")
    record = run_of(stations(0, 10, 22, 30, B={"stop_min": 10}), windows=[window()], **keys).record
    return record, sorted(record.journeys, key=lambda journey: journey.name)


@pytest.mark.parametrize("fault", PLANTED)
def test_a_planted_fault_is_found(fault):
    record, trains = sound_record()
    record = PLANTED[fault](record, *trains) or record
    assert fault in {finding.fault for finding in audit(record)}


def with_works(record, **works):
    return record._replace(plan=replace(record.plan, **works))


def with_stop(journey, stop):
    journey.working = journey.working._replace(stops=(stop,))


def with_roots(journey, roots):
    journey.delays.append(Delay(0, "window", 0, 60, roots))


# The first train stands at B from 575 s to 1,175 s, and passes C at full speed.
PLANTED_IN_A_SEASON = {
    "speed: a limit": lambda record, a: with_works(
        record, speed_limits=[LineSpeedLimit("L", 14e3, 15e3, 19)]
    ),
    "speed: its tail": lambda record, a: with_works(record, speed_limits=[LineSpeedLimit("L", 0, 100, 10)]),
    "speed: for a time": lambda record, a: with_works(
        record, speed_limits=[LineSpeedLimit("L", 14e3, 15e3, 19, "down", 1200, 1800)]
    ),
    "closed: entered": lambda record, a: with_works(
        record, station_windows=[StationWindow("W", 0, 600, 1, "down", 0)]
    ),
    "closed: in its stop": lambda record, a: with_works(
        record, station_windows=[StationWindow("W", 1100, 2000, 1, "down", 0)]
    ),
    "stop: early": lambda record, a: with_stop(a, BookedStop(1, departs_s=1180)),
    "stop: short": lambda record, a: with_stop(a, BookedStop(1, dwell_s=601)),
    "stop: missed": lambda record, a: with_stop(a, BookedStop(2)),
    "motion: its first station": lambda record, a: setattr(a, "working", a.working._replace(origin=1)),
    "count: its last station": lambda record, a: setattr(a, "working", a.working._replace(goal=2)),
    "cause: shares": lambda record, a: with_roots(a, {RootCause("traffic"): 0.9}),
    "cause: no such window": lambda record, a: with_roots(a, {RootCause("window", "None"): 1.0}),
}


@pytest.mark.parametrize("planted", PLANTED_IN_A_SEASON)
def test_a_fault_against_the_timetable_or_the_works_is_found(planted):
    record, (first, *_) = sound_record()
    record = PLANTED_IN_A_SEASON[planted](record, first) or record
    assert planted.partition(":")[0] in {finding.fault for finding in audit(record)}


@pytest.mark.parametrize(("behind_s", "is_safe"), [(140, False), (175, True)])
def test_a_train_must_be_able_to_stop_short_of_an_occupied_block(behind_s, is_safe):
    """A block and a train pass in 138 s, and braking needs 25 s more."""
    record = run_of(stations(0, 40), **timetable("1,down,00:00", "2,down,01:00")).record
    shift(record.journeys[1], behind_s - 3600)
    on_the_way = [each for each in audit(record) if each.fault == "block" and 600 < each.at_s < 1500]
    assert (not on_the_way) == is_safe

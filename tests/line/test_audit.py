"""Each fault is planted in a sound record, and must be found."""

from dataclasses import replace

import pytest

from station_abm.line.audit import audit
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


@pytest.mark.parametrize(("behind_s", "is_safe"), [(140, False), (175, True)])
def test_a_train_must_be_able_to_stop_short_of_an_occupied_block(behind_s, is_safe):
    """A block and a train pass in 138 s, and braking needs 25 s more."""
    record = run_of(stations(0, 40), **timetable("1,down,00:00", "2,down,01:00")).record
    shift(record.journeys[1], behind_s - 3600)
    on_the_way = [each for each in audit(record) if each.fault == "block" and 600 < each.at_s < 1500]
    assert (not on_the_way) == is_safe

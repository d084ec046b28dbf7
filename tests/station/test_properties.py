"""Small random stations, overloaded, disrupted and dispatched at random."""

import math
from random import Random

import pytest
from hypothesis import given, settings

from tests.shunting.test_properties import chances
from tests.station.hump_yards import DEPARTURE, SORTING, hump_day, in_line
from tests.station.random_stations import random_hump_station, random_station, unfinished
from tests.station.support import ladder, prepared, sound

FEW = settings(max_examples=settings.default.max_examples * 2 // 5)


def at_random(chance):
    return lambda decision: chance.choice(decision.options)


def two_ladders(through, spurs, lead_m):
    """Through tracks between the leads Main and East, with I to run round by. Spurs leave either ladder."""
    names, tracks, links, turnouts = ["I", *through], [], [], []
    west, east = "Main", "East"
    tracks += [{"name": "Main", "A": "open", "B": "w0.toe", "length_m": 400}]
    tracks += [{"name": "East", "A": "e0.toe", "length_m": lead_m}]
    sides = {"w": [*names, *list(spurs)[::2]], "e": [*names, *list(spurs)[1::2]]}
    ports = {}
    for side, served in sides.items():
        last = len(served) - 1
        turnouts += [{"name": f"{side}{i}"} for i in range(last)]
        ports[side] = dict(
            zip(
                served,
                [*(f"{side}{i}.straight" for i in range(last)), f"{side}{last - 1}.branch"],
                strict=True,
            )
        )
        for i in range(last - 1):
            ends = f"{side}{i}.branch", f"{side}{i + 1}.toe"
            links.append(dict(zip("AB" if side == "w" else "BA", ends, strict=True)))
    for name, length_m in {"I": 300, **through, **spurs}.items():
        ends = {end: ports[side][name] for end, side in ("Aw", "Be") if name in ports[side]}
        tracks.append({"name": name, "length_m": length_m, **ends})
    return {"lead": [west, east], "turnouts": turnouts, "tracks": tracks, "links": links}


def crowded_station(chance):
    def length_m(least):
        return chance.choice([least, least + 9, least + 60])

    size, locomotives = chance.randint(3, 8), chance.randint(1, 3)
    receiving = [f"R{i}" for i in range(chance.randint(1, 3))]
    departure = receiving if len(receiving) > 1 and chance.random() < 0.4 else ["D"]
    fronts = [
        {
            "name": f"F{i}",
            "track": f"F{i}",
            "tracks": f"S{i}",
            "work": chance.choice([0, 20]),
            "then": ["N", "W"],
        }
        for i in range(chance.randint(0, 2))
    ]
    departures = [
        {
            "name": name,
            "tracks": [name, f"{name}2"][: chance.randint(1, 2)],
            "train_wagons": size,
            "policy": chance.choice(["norm", "rigid", "flexible"]),
            "slots_per_day": 24,
        }
        for name in "NW"
    ]
    long = {track: length_m(34 + 14 * size) for track in [*receiving, *departure]}
    long |= {track: length_m(14 * size) for each in departures for track in each["tracks"]}
    long |= {each["tracks"]: length_m(28) for each in fronts}
    spurs = {each["track"]: length_m(14) for each in fronts} | {f"L{i}": 20 for i in range(locomotives)}
    long, spurs = (dict(chance.sample(sorted(each.items()), len(each))) for each in (long, spurs))
    layout = (
        ladder(long | spurs) if chance.random() < 0.4 else two_ladders(long, spurs, chance.choice([50, 150]))
    )
    struck = [
        {"track": chance.choice(layout["tracks"])["name"]},
        {"turnout": chance.choice(layout["turnouts"])["name"]},
        {"locomotive": "M0"},
    ]
    destinations = [each["name"] for each in [*fronts, *departures]]
    return prepared(
        layout,
        days=4,
        seed=chance.randrange(100),
        shunting_limits_m={"Main": chance.choice([50, 120, 300])},
        receiving_tracks=receiving,
        departure_tracks=departure,
        locomotives=[{"name": f"M{i}", "track": f"L{i}"} for i in range(locomotives)],
        fronts=fronts,
        departures=departures,
        arrivals={"timetable": "t.csv"},
        files={
            "t.csv": "train,time,destination,wagons,day\n"
            + "\n".join(
                f"{train},{train // 3}:{train % 3}0,{chance.choice(destinations)},1,1"
                for train in range(6)
                for _ in range(chance.randint(1, size))
            )
        },
        arrival_inspection=chance.choice([0, 15]),
        inspection_crews=chance.randint(1, 2),
        timing={"operations": chance.choice(["none", "standard"])},
        disruptions=[
            each
            | {"start": f"{chance.randrange(4)}:{chance.randrange(60):02}", "hours": chance.choice([0.2, 2])}
            for each in chance.sample(struck, chance.randint(0, 3))
        ],
    )


@FEW
@given(chances)
@pytest.mark.slow
def test_whatever_the_dispatcher_answers_all_the_work_gets_done(chance):
    ready = crowded_station(chance)
    run = sound(ready.run(at_random(chance)).checked())
    state = run.station.state
    assert (run.kpis["trains_in"], state.interlocking.passages, state.holders) == (6, [], {})
    assert all(each.end_s < math.inf for each in [*run.trace.jobs, *run.trace.waits])
    for (stage, destination), wagons in (+state.stock.staged).items():
        outbound = run.plan.outbound[destination]
        assert stage == "left" or (
            stage == "accumulation" and outbound.policy == "norm" and wagons < outbound.train_wagons
        )


@FEW
@given(chances)
@pytest.mark.slow
def test_with_every_kind_of_work_nothing_sticks_and_every_train_is_as_planned(chance):
    """The auditor checks each train's limits and order, and that no wagon is lost."""
    run = sound(random_station(chance).run(at_random(chance)).checked())
    assert unfinished(run) == []


@FEW
@given(chances)
@pytest.mark.slow
def test_with_a_hump_nothing_sticks_and_no_wagon_is_lost(chance):
    run = sound(random_hump_station(chance).run(at_random(chance)).checked())
    assert unfinished(run) == []


def test_a_through_trains_turnouts_are_not_thrown_before_a_kicked_cut_has_passed_them():
    chance = Random(37)
    run = sound(random_station(chance, kicks=True).run(at_random(chance)))
    assert run.kpis["cuts_rolled"] and run.kpis["trains_through"]


def test_a_locomotive_that_stands_aside_in_the_others_only_way_tries_another_place():
    run = sound(random_hump_station(Random(438)).run().checked())
    assert any(job.kind == "give_way" for job in run.trace.jobs)
    assert unfinished(run) == []


def test_a_kick_keeps_its_route_until_after_its_last_turnout_is_thrown():
    assert sound(random_station(Random(0)).run()).kpis["cuts_rolled"]


def test_a_kick_waits_for_a_slow_cut_that_still_fouls_its_way_from_the_next_track():
    assert sound(random_station(Random(936)).run()).kpis["cuts_rolled"]


def test_a_plain_joint_inside_a_turnouts_section_is_closed_only_once_it_is_clear():
    chance = Random(847)
    run = sound(random_hump_station(chance).run(at_random(chance)))
    assert [spell.place for spell in run.trace.disruptions] == ["foot"]


@pytest.mark.parametrize(("tracks", "is_jammed"), [(["R1"], False), (["R1", "R2"], True)])
def test_wagons_that_leave_no_way_behind_themselves_at_the_start_are_named(tracks, is_jammed):
    layout = in_line({"R1": 300, "R2": 300}, SORTING, DEPARTURE, has_running_track=False)
    standing = "track,wagon,destination\n" + "\n".join(f"{track},w{track},A" for track in tracks)
    in_the_east = [{"name": "T", "track": "L1"}]
    run = hump_day(None, layout, {"standing.csv": standing}, wagons="standing.csv", locomotives=in_the_east)
    assert any("stood on R1, R2 at the start" in warning for warning in run.warnings) == is_jammed
    assert (run.kpis["cuts_rolled"] == 0) == is_jammed


def test_a_locomotive_stands_aside_on_a_spur_when_trains_bar_its_way_to_every_empty_track():
    chance = Random(1659)
    assert unfinished(sound(random_hump_station(chance).run(at_random(chance)))) == []

"""Random timetables and works, put straight into a line's plan."""

import random
from dataclasses import replace

from station_abm.line.plan import DAY_S, DIRECTIONS, BookedStop, TimetabledTrain, Working
from station_abm.line.works import LineSpeedLimit, StationWindow
from station_abm.scenario.line import LineRun
from tests.line.support import random_draft


def with_plan(prepared, **changes):
    return replace(prepared, plan=replace(prepared.plan, **changes))


def audited(prepared, **changes):
    run = with_plan(prepared, **changes).run()
    assert run.audit() == []
    return run


def drained(prepared, policy=None):
    """With the traffic and the windows over, whatever is not stuck arrives."""
    line = prepared.start(policy)
    line.model.advance(60 * 86_400)
    run = LineRun(prepared, line)
    assert run.kpis["trains_remaining"] == 0, "a deadlock"
    assert run.audit() == []
    return run


def random_working(chance, plan, category):
    """Between any two stations that hold the train, with stops, booked times and passing times."""
    fit = [number for number, station in enumerate(plan.stations) if station.length_m >= category.length_m]
    origin, goal = chance.sample(fit, 2)
    stops = [BookedStop(origin, None, chance.choice([None, 0, 300]))]
    for stretch in plan.stretches_of(Working(origin, goal))[:-1]:
        booked_s = abs(plan.stations[stretch.goal].at_m - plan.stations[origin].at_m) / chance.uniform(8, 20)
        kinds = [
            BookedStop(stretch.goal, dwell_s=chance.choice([0, 60])),
            BookedStop(stretch.goal, booked_s, booked_s + 120, 30),
            BookedStop(stretch.goal, None, booked_s, stands=False),
        ]
        if stretch.goal in fit and chance.random() < 0.6:
            stops.append(chance.choice(kinds))
    return Working(origin, goal, tuple(stops), makes_technical_stops=chance.random() < 0.5)


def random_timetable(chance, plan, category_choice, count):
    trains = []
    for number in range(count):
        category = chance.choice(category_choice)
        working = random_working(chance, plan, category)
        at_s = chance.uniform(plan.start_s, plan.end_s)
        trains.append(TimetabledTrain(at_s, working.direction, f"T{number}", category, working))
    return sorted(trains, key=lambda train: train.at_s)


def random_limits(chance, plan):
    limits = []
    for number in range(chance.randint(0, 5)):
        from_m = chance.uniform(-500, plan.stations[-1].at_m)
        to_m = from_m + chance.choice([50, 900, 7000])
        track = chance.choice([None, *DIRECTIONS])
        limit = LineSpeedLimit(f"L{number}", from_m, to_m, chance.choice([15, 25, 40, 60]) / 3.6, track)
        if chance.random() < 0.7:
            start_s = chance.uniform(0, plan.end_s)
            limit = limit._replace(start_s=start_s, end_s=start_s + chance.choice([600, 7200, DAY_S]))
        limits.append(limit)
    return limits


def random_station_windows(chance, plan):
    windows = []
    for number in range(chance.randint(0, 5)):
        station = chance.randrange(len(plan.stations))
        berth = chance.randrange(len(plan.stations[station].tracks_m))
        start_s = chance.uniform(0, plan.end_s)
        end_s = start_s + 3600 * chance.choice([0.2, 3, 8, 24])
        windows.append(StationWindow(f"S{number}", start_s, end_s, station, chance.choice(DIRECTIONS), berth))
    return windows


def random_season(seed, flows=(0, 10, 30, 60, 150, "saturated"), days=2):
    """A random line with short workings, speed limits and closed station tracks, and mostly overtaking."""
    chance = random.Random(f"season {seed}")
    prepared = random_draft(seed, flows, days).prepared()
    freight = prepared.plan.categories
    speeds_ms = {direction: [25.0] * len(prepared.plan.sections) for direction in DIRECTIONS}
    express = replace(freight[-1], name="express", length_m=300, share=0, priority=9, speeds_ms=speeds_ms)
    plan = replace(prepared.plan, categories=[*freight, express], warm_up_days=chance.choice([0, 0, 1]))
    plan = replace(
        plan,
        timetable=random_timetable(chance, plan, [*freight, *[express] * 4], chance.choice([10, 40, 120])),
        overtaking=chance.random() < 0.75,
        patience_s=chance.choice([3600, 3 * 3600]),
        speed_limits=random_limits(chance, plan),
        station_windows=random_station_windows(chance, plan),
    )
    return replace(prepared, plan=plan)

"""A station's capacity, against figures worked out by hand."""

import json
from itertools import islice

import pytest

from station_abm import InputError
from station_abm.core.progress import Stopped
from station_abm.files.source import Disk
from station_abm.files.times import DAY_S
from station_abm.report.station_studies.capacity import _limit_sentences, _reliefs
from station_abm.scenario import Draft
from station_abm.station.results.usage import Resource
from station_abm.studies.intervals import Estimate
from station_abm.studies.station.capacity.levels import Level, levels_around, sustained
from station_abm.studies.station.capacity.loaded import LoadedStation, without_end
from station_abm.studies.station.capacity.pattern import TrafficPattern
from station_abm.studies.station.capacity.study import Limit, QueueTrial, StationCapacity, capacity
from tests.cli.conftest import cli  # noqa: F401
from tests.station.support import TRACKS, ladder, through_station
from tests.studies.station.support import draft_of, files_of
from tests.support import EXAMPLES

QUICK = {"arrival_inspection": 5, "departure_inspection": 5}
FOR_NORTH = [{"trains_per_day": 2, "wagons": 8, "groups": 1, "mix": "North"}]
ONE_CREW = {
    "arrivals": FOR_NORTH,
    "inspection_crews": 1,
    "arrival_inspection": 150,
    "departure_inspection": 90,
}
TWO_ENTRANCES = {
    "layout": through_station(
        dict.fromkeys(["R1", "R2", "D", "S1", "S2"], 200), {"F": (100, "w"), "L": (40, "w")}
    ),
    "entrance": "West",
    "shunting_limits_m": {},
}


def mill(work, **keys):
    return [
        {"name": "Mill", "track": "F", "tracks": ["S1"], "places": 4, "work": work, "then": "North", **keys}
    ]


def limits(measured):
    return [limit.resource[:2] for limit in (measured.limit, measured.next_limit)]


def pattern_of(**keys):
    return TrafficPattern(draft_of(**keys).prepared())


@pytest.mark.slow
def test_one_crew_allows_a_day_over_its_work_on_a_train():
    measured = capacity(draft_of(**ONE_CREW), days=8)
    assert measured.trains_per_day.mean == pytest.approx(1440 / (150 + 90), rel=0.02)
    assert measured.wagons_per_day.mean == pytest.approx(48, rel=0.02)
    assert measured.limit.resource.kind == "inspectors"
    assert measured.limit.proof.wagons_per_day.mean == pytest.approx(96, rel=0.1)
    assert [level.is_steady for level in measured.levels] == [True, False]
    assert measured.levels[-1].growth_wagons_per_day == pytest.approx(4.8, rel=0.3)


@pytest.mark.slow
def test_a_slow_front_allows_its_places_a_cycle_over_its_share_and_the_blocked_tracks_are_not_blamed():
    measured = capacity(draft_of(fronts=mill(300), arrival_inspection=330), days=16)
    cycle_min = 300 + 15  # with collecting and placing
    assert measured.wagons_per_day.mean == pytest.approx(4 * 1440 / cycle_min / 0.5, rel=0.07)
    assert measured.limit.resource[:2] == ("front", "Mill")
    assert measured.limit.proof


@pytest.mark.slow
def test_a_front_works_only_in_its_hours():
    arrivals = [{"at": "06:00", "wagons": 8, "mix": "Mill"}]
    measured = capacity(draft_of(arrivals=arrivals, fronts=mill(150, hours="08:00-13:30"), **QUICK), days=10)
    assert 8 <= measured.wagons_per_day.mean <= 4 * 330 / 150
    assert measured.limit.resource[:2] == ("front", "Mill")


@pytest.mark.slow
def test_the_next_limit_is_what_binds_once_the_first_is_relieved():
    arrivals = [{"trains_per_day": 1, "wagons": 8, "mix": "Mill"}]
    draft = draft_of(**ONE_CREW | {"arrivals": arrivals}, fronts=mill(150))
    measured = capacity(draft, days=6)
    assert limits(measured) == [("front", "Mill"), ("inspectors", "")]
    assert measured.wagons_per_day.mean == pytest.approx(4 * 1440 / 165, rel=0.05)
    assert measured.next_wagons_per_day.mean == pytest.approx(48, rel=0.05)


@pytest.mark.parametrize(
    "times", [{"policy": "rigid", "slots_per_day": 3}, {"timetable": "daily.csv"}, {"timetable": "once.csv"}]
)
@pytest.mark.slow
def test_set_times_of_departure_are_a_limit(times):
    files = {
        "daily.csv": "train,time\n1,04:00\n3,12:00\n5,20:00",
        "once.csv": "train,day,time\n1,1,04:00\n3,1,12:00\n5,1,20:00",
    }
    departures = [{"name": "North", "tracks": ["S2"], "train_wagons": 8, **times}]
    measured = capacity(draft_of(files=files, **ONE_CREW, departures=departures), days=6)
    assert measured.wagons_per_day.mean == pytest.approx(3 * 8, rel=0.02)
    assert limits(measured)[0] == ("slots", "North")
    assert measured.next_wagons_per_day.mean == pytest.approx(48, rel=0.1)


@pytest.mark.slow
def test_slots_that_follow_the_traffic_are_no_limit():
    departures = [{"name": "North", "tracks": ["S2"], "train_wagons": 8, "policy": "rigid"}]
    measured = capacity(draft_of(**ONE_CREW, departures=departures), days=4)
    assert measured.wagons_per_day.mean > 40


@pytest.mark.slow
def test_what_a_long_track_swallows_is_not_capacity():
    """One wagon in eight is for a train that takes two a day. Its track would hide that for months."""
    files = {"in.csv": "train,time,wagons,destination\n1,06:00,7,North\n1,06:00,1,South"}
    departures = [
        {"name": "North", "tracks": ["S2"], "train_wagons": 8},
        {"name": "South", "tracks": ["S1"], "train_wagons": 2, "policy": "rigid", "slots_per_day": 1},
    ]
    keys = ONE_CREW | {"arrivals": [{"timetable": "in.csv"}], "fronts": [], "departures": departures}
    keys |= {"inspection_crews": 3, "arrival_inspection": 470, "departure_inspection": 5}
    measured = capacity(draft_of(ladder(TRACKS | {"S1": 3000}), files, **keys), days=6)
    assert measured.wagons_per_day.mean == pytest.approx(2 * 8, rel=0.15)
    assert measured.limit.resource[:2] == ("slots", "South")
    assert "South were still piling up" in measured.warnings[-1]


@pytest.mark.slow
def test_easy_trains_from_another_entrance_do_not_change_the_mix():
    arrivals = [
        {"trains_per_day": 1, "wagons": 4, "mix": "North", "entrance": "West"},
        {"trains_per_day": 1, "wagons": 4, "mix": "Mill", "entrance": "East"},
    ]
    measured = capacity(draft_of(**TWO_ENTRANCES, **QUICK, arrivals=arrivals, fronts=mill(465)), days=8)
    assert measured.trains_per_day.mean == pytest.approx(2 * 1440 / 480, rel=0.05)


@pytest.mark.slow
def test_a_lone_locomotive_is_the_limit_where_all_else_is_quick():
    timing = {"operations": {"reverse_min": 20}}
    measured = capacity(draft_of(**QUICK, fronts=mill(5), timing=timing), days=4)
    assert measured.limit.resource.kind == "locomotives"
    assert measured.limit.proof


def verdict_on_a_throat(wagons_with_two_locomotives):
    locomotives = Resource("locomotives", "", 0.75)
    throat = Resource("throat", "1–23", 0.48)
    parts = [locomotives, Resource("receiving", "", 0.65), throat, Resource("departure", "", 0.3)]
    trials = [
        QueueTrial(None, reliefs, Estimate(wagons, wagons - 20, wagons + 20), parts)
        for reliefs, wagons in [((), 660), ((locomotives,), wagons_with_two_locomotives), ((throat,), 900)]
    ]
    limit = Limit(throat, trials[0], trials[2])
    measured = StationCapacity(trials[0].wagons_per_day, None, limit, None, trials, [], 2, 6, [])
    return " ".join(_limit_sentences(limit, measured))


def test_a_throat_that_is_named_before_busier_parts_is_explained():
    verdict = verdict_on_a_throat(wagons_with_two_locomotives=668)
    assert "The locomotives are 75 % used, but one more locomotive hardly helps (668 wagons a day)" in verdict
    assert "not between half-runs" in verdict
    assert "also frees the receiving tracks (65 % used)" in verdict
    assert "departure" not in verdict


def test_a_locomotive_that_helps_a_little_is_not_called_useless():
    assert "hardly helps" not in verdict_on_a_throat(wagons_with_two_locomotives=750)


def test_listed_trains_repeat_without_their_numbers_and_bookings():
    files = {
        "in.csv": "train,day,time,wagon,destination,outbound\n1,1,06:00,a,North,8\n"
        "3,2,07:00,b,North,\n3,2,07:00,c,Mill,",
        "daily.csv": "train,time,wagons,destination\n5,23:00,4,North",
        "out.csv": "train,time\n8,12:00",
    }
    arrivals = [
        {"timetable": "in.csv"},
        {"timetable": "daily.csv"},
        {"at": "01:00", "wagons": 2, "mix": "Mill"},
    ]
    departures = [{"name": "North", "tracks": ["S2"], "train_wagons": 8, "timetable": "out.csv"}]
    pattern = pattern_of(files=files, days=5, arrivals=arrivals, departures=departures)
    assert (pattern.trains_per_day, pattern.wagons_per_day) == (3, 7.5)
    trains = list(islice(pattern.trains(), 12))
    assert [train.wagons for train in trains] == [2, 1, 4, 2, 2, 4] * 2
    assert [train.due_s / 3600 for train in trains[6:9]] == [49, 54, 71]
    assert len({train.name for train in trains}) == 12
    assert not any(waybill.number or waybill.outbound for train in trains for waybill in train.waybills)


def test_drawn_trains_have_the_mix_in_every_forty():
    arrivals = [{"trains_per_day": 5, "wagons": 8, "groups": 2, "mix": {"Mill": 1, "North": 4}}]
    trains = list(islice(pattern_of(arrivals=arrivals).trains(), 40))
    assert sum(bill.code == "Mill" for train in trains for bill in train.waybills) == pytest.approx(64, abs=1)


def test_the_trains_of_a_line_come_without_the_line():
    prepared = Draft.read(Disk().read(EXAMPLES / "port-station/with-line.yaml")).prepared()
    pattern = TrafficPattern(prepared)
    station = LoadedStation(without_end(prepared, pattern, 1, {}), pattern)
    station.feed_at(1)
    station.run_a_day()
    assert station.readings[-1].trains_in == pytest.approx(pattern.trains_per_day, abs=1)
    assert pattern.has_bursts


def test_through_trains_and_breaks_come_every_day_and_a_disruption_never():
    files = {
        "through.csv": "train,day,time,entrance,exit,length_m\n"
        "7,1,03:00,West,East,150\n9,,09:00,East,West,150"
    }
    keys = {
        "through": [{"timetable": "through.csv"}],
        "locomotives": [{"name": "A", "track": "L", "breaks": "12:00-12:30"}],
        "disruptions": [{"locomotive": "A", "hours": 20}],
    }
    prepared = draft_of(**TWO_ENTRANCES, files=files, **keys).prepared()
    pattern = TrafficPattern(prepared)
    station = LoadedStation(without_end(prepared, pattern, 2, {}), pattern)
    station.feed_at(2)
    for _ in range(3):
        station.run_a_day()
    trace = station.run.trace
    assert [train.due_s // DAY_S for train in trace.trains if train.direction == "through"] == [
        0,
        0,
        1,
        1,
        2,
        2,
    ]
    assert (len(trace.breaks), trace.disruptions) == (3, [])
    assert station.run.audit() == []


@pytest.mark.parametrize(
    ("turns_at", "has_bursts", "expected"),
    [(105, False, 100), (160, False, 160), (160, True, 100), (70, True, 70)],
)
def test_the_capacity_is_where_the_queue_starts_to_grow(turns_at, has_bursts, expected):
    under_a_queue = Estimate(100, 95, 105)
    levels = levels_around(under_a_queue, lambda wagons: Level(wagons, 0, 0, None, wagons < turns_at, []))
    assert sustained(under_a_queue, levels, has_bursts).mean == pytest.approx(expected, rel=0.06)


def test_it_refuses_what_it_cannot_study_and_can_be_stopped():
    with pytest.raises(InputError, match="no traffic to raise"):
        capacity(draft_of(arrivals=[{"trains_per_day": 0, "mix": "North", "wagons": 8}]))
    with pytest.raises(InputError, match="--days: a run counts 3 to 90 days"):
        capacity(draft_of(), days=1)
    with pytest.raises(Stopped):
        capacity(draft_of(), on_progress=lambda share: False)


@pytest.mark.slow
def test_the_command(cli, tmp_path):  # noqa: F811
    for name, data in files_of(**ONE_CREW).items():
        (tmp_path / name).write_bytes(data)
    command = "station", "capacity", "day.yaml", "--days", 3
    status, output, _ = cli(*command, "--json", "--out", "capacity.html")
    data = json.loads(output)
    assert (status, data["limit"], data["limit_confirmed"]) == (0, "the inspection crews", True)
    low, high = data["intervals"]["wagons_per_day"]
    assert low <= data["wagons_per_day"] <= high < data["next_limit"]["wagons_per_day"]
    assert data["trains_per_day"] == pytest.approx(6, rel=0.05)
    assert cli(*command, "--json")[1] == output
    assert "Пропускная способность" in cli(*command, "--language", "ru", "--out", "capacity.xlsx")[1]
    assert cli(*command, "--out", "capacity.txt")[0] == 2


@pytest.mark.parametrize(
    ("kinds", "wording"),
    [
        (["locomotives", "locomotives"], "two more locomotives"),
        (["locomotives", "throat", "locomotives"], "two more locomotives + quicker shunting"),
        (["front"] * 3, "front Mill 8 times as quick"),
        (["throat", "throat"], "quicker shunting, two times over"),
    ],
)
def test_a_relief_that_is_repeated_is_named_once(kinds, wording):
    names = {"front": "Mill"}
    assert _reliefs([Resource(kind, names.get(kind, ""), 0.9) for kind in kinds]) == wording

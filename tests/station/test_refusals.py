import pytest

from tests.station.support import SMALL, TRACKS, ladder, prepared
from tests.support import error_of

MILL, NORTH, TRAINS = SMALL["fronts"][0], SMALL["departures"][0], SMALL["arrivals"][0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"arrivals": TRAINS | {"mix": ["Mill", "South"]}}, "destination South has no track"),
        ({"departures": [{"name": "North"}]}, "destination North has no track"),
        ({"fronts": [MILL | {"then": "Mill"}]}, "sent on to Mill would come back to Mill"),
        ({"fronts": [MILL | {"then": "Sea"}]}, "destination Sea has no track. List it under departures"),
        (
            {"arrivals": TRAINS | {"wagons": 12}},
            "longer than every receiving track: a train has 12 wagons, and track R1 holds 11",
        ),
        (
            {"departures": [NORTH | {"train_wagons": 15}]},
            "a train for North has 15 wagons, and its tracks hold 14",
        ),
        ({"departures": [NORTH | {"train_wagons": 12}]}, "track D holds 11"),
        ({"fronts": [MILL | {"min_wagons": 8}]}, "its tracks hold 7"),
        ({"shunting_limits_m": {"Main": 25}, "receiving_tracks": "R1"}, "No locomotive could sort the train"),
        (
            {"departure_tracks": "R1", "receiving_tracks": "R1"},
            "R1 is the last one on which a train for North can be made up",
        ),
        ({"departures": [NORTH | {"tracks": ["S1"]}]}, "track S1 already serves as fronts.0.tracks"),
        ({"locomotives": [{"name": "A", "track": "Main"}]}, "track Main already serves"),
        (
            {"locomotives": [{"name": "A", "track": "L"}, {"name": "B", "track": "L"}]},
            "track L has no room for B",
        ),
        ({"locomotives": [{"name": "A", "track": "L", "length_m": 40}]}, "A is longer than track L"),
        ({"receiving_tracks": ["R7"]}, "the layout has no track “R7”"),
        ({"disruptions": [{"turnout": "t9", "hours": 1}]}, "the station has no “t9”"),
        ({"disruptions": [{"track": "D", "train": "1", "hours": 1}]}, "give exactly one of"),
        ({"standing": {"S1": 15}}, "track S1 holds 14 wagons"),
        ({"standing": {"R1": 1}}, "sorting tracks alone"),
        ({"shift_changes": "00:00-24:00"}, "no time for work"),
        ({"arrivals": TRAINS | {"mix": {"Mill": 0}}}, "no destination has a share"),
        ({"arrivals": TRAINS | {"trains_per_day": "nan"}}, "not a finite number"),
        ({"arrivals": TRAINS | {"trains_per_day": 1000}, "days": 366}, "over the limit of 250000 wagons"),
        ({"arrivals": {"from_line": 1, "mix": "North"}}, "a `line` goes with"),
        ({"arrivals": {"from_line": 1, "mix": "North"}, "line": "day.yaml"}, "a scenario of kind line"),
        ({"policy": "mine.py"}, "is not a choice here"),
        ({"days": 0}, "too small"),
    ],
)
def test_it_is_refused_before_the_run(keys, words):
    message = error_of(prepared, **keys)
    assert message.startswith("day.yaml, line ")
    assert words in message


def test_a_front_that_cannot_be_reached():
    layout = ladder(TRACKS)
    layout["tracks"].append({"name": "Island", "length_m": 100})
    assert "front Mill can't be reached" in error_of(prepared, layout, fronts=[MILL | {"track": "Island"}])


def test_a_timetable_names_its_rows():
    table = "train,time,destination,wagons\n1,01:00,North,3\n1,02:00,North,3\n2,55:00,North,1\n3,03:00,Nord,1"
    message = error_of(prepared, files={"t.csv": table}, arrivals={"timetable": "t.csv"})
    assert [line.split(":")[0] for line in message.splitlines()] == [
        "t.csv, row 3",
        "t.csv, row 4, time",
        "t.csv, row 5",
    ]
    long = "train,time,destination,wagons\n2201,01:00,North,9\n2201,01:00,Mill,9"
    assert "row 2, 2201: the train is longer" in error_of(
        prepared, files={"t.csv": long}, arrivals={"timetable": "t.csv"}
    )


def test_tracks_are_taken_from_their_roles():
    roles = {
        "R1": "receiving",
        "R2": "receiving",
        "D": "departure",
        "S1": "sorting",
        "S2": "sorting",
        "F": "front",
    }
    layout = ladder(TRACKS)
    layout["tracks"] = [track | {"role": roles.get(track["name"])} for track in layout["tracks"]]
    plain = {
        "fronts": [{"name": "Mill", "then": "North"}],
        "departures": [{"name": "North", "train_wagons": 8}],
    }
    plan = prepared(layout, receiving_tracks=None, departure_tracks=None, **plain).admission.routing.plan
    assert (plan.receiving, plan.departure) == (["R1", "R2"], ["D"])
    assert (plan.sorting, plan.front_tracks) == ({"Mill": ["S1"], "North": ["S2"]}, {"Mill": ["F"]})

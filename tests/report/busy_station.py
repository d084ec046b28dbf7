"""A small station whose one day has something of everything that the picture must show."""

from functools import cache

from station_abm.files.source import Uploads
from station_abm.scenario import Draft
from tests.station.support import through_station
from tests.support import as_bytes, audited

START_S = 6 * 3600
TRAINS = """train,time,entrance,wagon,destination,type,load_t,marks,outbound
2001,06:10,West,w1,4107,container,40,,801
2001,06:10,West,w2,4107,container,40,,801
2001,06:10,West,w3,Pit,open,60,,
2001,06:10,West,w4,Pit,open,60,,801
2001,06:10,West,w5,Lime,tank,50,dangerous,
2003,12:50,East,w6,Lime,covered,50,,803
2003,12:50,East,w7,South,tank,0,,
"""
THROUGH = """train,time,entrance,exit,category,length_m,stop_min,drop_wagons,drop_for,gain_wagons,gain_for
15,07:00,West,East,passenger,500,0,,,,
16,09:00,East,West,passenger,150,3,,,,
1101,15:00,West,East,transit,120,5,1,South,1,South
1102,05:50,West,East,transit,120,30,,,,
"""
SCENARIO = {
    "kind": "station",
    "layout": "yard.yaml",
    "start": "06:00",
    "receiving_tracks": ["R1", "R2"],
    "departure_tracks": ["D"],
    "locomotives": [
        {"name": "A", "track": "L", "jobs": ["make_up"], "breaks": "12:00-12:40"},
        {"name": "B", "track": "L"},
    ],
    "arrivals": [{"timetable": "in.csv"}, {"timetable": "block.csv", "category": "block"}],
    "through": [{"timetable": "passing.csv"}],
    "blocks": [{"name": "Elm", "codes": ["41*"]}],
    "fronts": [
        {"name": "Pit", "track": "F1", "tracks": ["S1"], "does": "unload", "work": 90, "then": "South"},
        {
            "name": "Mill",
            "track": "F2",
            "tracks": ["S4"],
            "hours": "08:00-20:00",
            "loading": {"type": "open", "wagons_per_day": 1},
            "then": "South",
        },
    ],
    "departures": [
        {
            "name": "North",
            "blocks": ["Elm", "Lime"],
            "tracks": ["S2"],
            "timetable": "out.csv",
            "train_m": 150,
        },
        {"name": "South", "tracks": ["S3"], "train_wagons": 6, "make_up_min": 10},
    ],
    "crews": {"clerks": 1},
    "categories": {
        "arrival": {
            "operations": [
                {"name": "inspection", "minutes": 30, "crew": "inspectors"},
                {"name": "papers", "minutes": 15, "crew": "clerks", "with_previous": True},
            ]
        }
    },
    "disruptions": [
        {"turnout": "wm", "start": "08:50", "hours": 0.5},
        {"track": "East lead", "start": "22:00", "hours": 1},
    ],
}


def busy_files(**keys):
    tracks = dict.fromkeys(["R1", "R2", "D", "S1", "S2", "S3", "S4"], 220)
    spurs = {"F1": (100, "w"), "F2": (100, "w"), "L": (60, "w")}
    files = {
        "busy.yaml": SCENARIO | keys,
        "yard.yaml": through_station(tracks, spurs, far=["F1"]),
        "in.csv": TRAINS,
        "block.csv": "train,time,day,entrance,wagons,destination,type\n2601,17:00,1,West,4,Pit,open",
        "passing.csv": THROUGH,
        "out.csv": "train,time\n801,08:30\n803,13:00\n805,19:00\n807,23:00",
    }
    return {name: as_bytes(content) for name, content in files.items()}


def busy_draft(**keys):
    return Draft.read(Uploads(busy_files(**keys)).read("busy.yaml"))


@cache
def busy_day():
    return audited(busy_draft().prepared().run().checked())

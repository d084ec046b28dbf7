"""A small sound input for each reader, with nearly every key and column in use."""

from tests.station.support import SMALL, TRACKS, ladder
from tests.support import EXAMPLES, loop, short_form

TIMING = {
    "model": "kinematic",
    "speed_kmh": 15,
    "brakes": True,
    "traction": {"locomotive_s_per_kmh": 0.76, "wagon_s_per_kmh": 0.13},
    "limits": {"careful_kmh": 10},
    "operations": {"closing_up_m": 10, "closing_up_kmh": 3, "couple_min": 0.1, "shoes_per_wagon": 0.02},
}
SORTING = {
    "format": 1,
    "kind": "sorting",
    "name": "Sort",
    "seed": 1,
    "layout": "yard.yaml",
    "wagons": "wagons.csv",
    "locomotives": [{"name": "A", "track": "L", "length_m": 17, "tonnage_t": 900}],
    "goal": {"2": ["N"], "3": ["S", "P"]},
    "timing": TIMING,
    "reverse_at": "nearest",
    "barrier_wagons": 1,
}
YARD = short_form(tracks=(300, 200, 200), lead=200, turnout={"a0": 15, "b0": 15, "d0": 12.5, "l_dp": 37})
YARD["tracks"][1] |= {"speed_kmh": 10, "gradient_permille": 1}
LOOP = loop() | {"spacing_m": 5.3, "clearance_m": 4.1, "turnout": {"a0": 15, "l_dp": 37, "control": "hand"}}
WAGONS = """wagon,track,destination,length_m,mass_t,marks,at_m
007,1,N,14,80,,5
52400009,1,S,13.5,22.5,,
w3,1,P,,60,dangerous,
w4,1,N,19,70,people,80
"""
PLAN = (
    "action,track,wagons,at_m,locomotive,end\npull,1,4,,A,\nset,2,1,20,,A\nset,3,2,,,\nset,2,1,,,\ngo,L,,,,\n"
)
_SORT = {"yard.yaml": YARD, "wagons.csv": WAGONS}

STATION = SMALL | {
    "days": 0.3,
    "policy": "priority",
    "arrivals": [
        {"trains_per_day": 4, "spread_min": 5, "wagons": 4, "groups": 2, "mix": {"Mill": 1, "North": 2}},
        {"timetable": "trains.csv"},
    ],
    "fronts": [SMALL["fronts"][0] | {"work": {"minutes": 9, "per_wagon_min": 1, "cv": 0.2}, "min_wagons": 1}],
    "departures": [
        {"name": "North", "tracks": ["S2"], "train_wagons": 6, "policy": "flexible", "slots_per_day": 8}
        | {"min_wagons": 2, "make_up_min": 30, "closed_hours": ["05:00-05:30"]}
    ],
    "standing": {"S2": 2},
    "wagon_m": 14,
    "train_locomotive_m": 34,
    "arrival_inspection": 10,
    "inspection_crews": 1,
    "shift_changes": ["02:00-02:20"],
    "disruptions": [
        {"track": "R1", "day": 1, "start": "01:00", "hours": 1},
        {"locomotive": "A", "start": "03:00", "hours": 0.5},
        {"train": "11", "hours": 1},
    ],
}
_STATION = {
    "run.yaml": STATION,
    "yard.yaml": ladder(TRACKS),
    "trains.csv": "train,time,destination,wagons,day\n11,1:30,Mill,2,\n11,1:30,North,1,\n13,4:00,North,3,1\n",
}

ACCUMULATION = {
    "kind": "accumulation",
    "wagons_per_day": 90,
    "train_wagons": 20,
    "policy": "flexible",
    "slots_per_day": 5,
    "min_wagons": 2,
    "closed_hours": ["06:30-09:00"],
    "batch_wagons": 2.5,
    "days": 4,
    "engine": "agents",
    "reliability_target": 0.9,
    "listed_wagons": 50,
    "costs": {"currency": "USD", "per_train": 60, "load_t": 60},
}
LOG = "date,time,wagons,destination\n04.03.2024,05:59,12,N\n,08:27,2,N\n05.03.2024,09:50,30,N\n"
LOGGED = {"kind": "accumulation", "wagons": "log.csv", "policy": "rigid", "slot_times": ["07:00", "19:00"]}

LINE = {
    "kind": "line",
    "layout": "line.yaml",
    "days": 2,
    "categories": [
        {"name": "heavy", "mass_t": 8096, "length_m": 1100, "speed_kmh": 50, "share": 0.5, "priority": 3},
        {"name": "light", "mass_t": 969, "length_m": 600, "speed_kmh": 75, "share": 0.5},
    ],
    "traffic": {"down": 6, "up": 5, "arrivals": "poisson"},
    "timetable": "trains.csv",
    "running_times": "times.csv",
    "windows": [{"between": ["A", "B"], "track": "down", "start": "08:00", "hours": 8, "days": [2]}],
    "measures": {"wrong_line_signals": True, "packet": 3, "coupled_share": 0.3, "crossover_min": 1},
    "diversion": {"wait_h": 2, "per_day": 1},
    "required_per_day": 5,
}
_LINE = {
    "run.yaml": LINE,
    "line.yaml": {
        "block_m": 2000,
        "stations": [
            {"name": "A", "km": 0, "tracks": 3},
            {"name": "B", "km": 9, "tracks": 2, "stop_min": 5, "length_m": 1200},
            {"name": "C", "km": 15, "tracks": 4, "occupation_h": 1},
        ],
        "single_track": [["B", "C"]],
    },
    "trains.csv": "train,direction,category,time,day\n1,down,light,06:30,\n2,up,light,07:45,2\n",
    "times.csv": "from,to,category,minutes\nA,B,heavy,14\nC,B,light,9\n",
}
PRICES = {"currency": "USD", "track_per_m": 600, "turnout": 6e4, "locomotive_per_h": 80, "wagon_per_h": 1}
PRICES |= {"trains_per_day": 10, "interest_percent": 8, "life_years": 30}


def _shipped(name):
    return (EXAMPLES / "norms" / name).read_text("utf-8")


# Each has its files, of which the first is the one to run, and the names of those that are damaged.
SAMPLES = {
    "classic": ({"run.yaml": SORTING | {"parts": 2}, **_SORT}, ["run.yaml", "yard.yaml", "wagons.csv"]),
    "best": (
        {"run.yaml": SORTING | {"method": "best", "effort": 1, "objective": "time"}, **_SORT},
        ["run.yaml", "yard.yaml", "wagons.csv"],
    ),
    "plan": ({"run.yaml": SORTING | {"plan": "plan.csv"}, "plan.csv": PLAN, **_SORT}, ["plan.csv"]),
    "through": (
        {
            "run.yaml": SORTING
            | {"wagons": {"random": {"count": 5, "cuts": 3, "track": 1}}, "lead": ["W", "E"]}
            | {"goal": {"1": ["N"], "2": ["S"]}, "locomotives": [{"name": "A", "track": "W"}]},
            "yard.yaml": LOOP,
        },
        ["run.yaml", "yard.yaml"],
    ),
    "station": (_STATION, ["run.yaml", "run.yaml", "trains.csv", "yard.yaml"]),
    "accumulation": ({"run.yaml": ACCUMULATION}, ["run.yaml"]),
    "log": ({"run.yaml": LOGGED, "log.csv": LOG}, ["log.csv", "log.csv", "run.yaml"]),
    "line": (_LINE, ["run.yaml", "run.yaml", "line.yaml", "trains.csv", "times.csv"]),
    "prices": ({"prices.yaml": PRICES}, ["prices.yaml"]),
    "experiment": ({"experiment.csv": _shipped("experiment.csv")}, ["experiment.csv"]),
    "stopwatch": ({"stopwatch.csv": _shipped("stopwatch.csv")}, ["stopwatch.csv"]),
}

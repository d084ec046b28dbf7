"""Small stations for the tests. Every run that passes through here is audited."""

import station_abm
from station_abm.files.source import Uploads
from station_abm.scenario import Draft
from tests.support import EXAMPLES, as_bytes, audited

PORT = EXAMPLES / "port-station/day.yaml"


def ladder(tracks, main_m=400):
    """Dead ends behind Main, which is the entrance and the lead. Track k is behind k turnouts."""
    names, last = list(tracks), len(tracks) - 1
    ports = [f"t{i}.straight" for i in range(last)] + [f"t{last - 1}.branch"]
    return {
        "lead": "Main",
        "turnouts": [{"name": f"t{i}"} for i in range(last)],
        "tracks": [
            {"name": "Main", "A": "open", "B": "t0.toe", "length_m": main_m},
            *({"name": n, "A": port, "length_m": tracks[n]} for n, port in zip(names, ports, strict=True)),
        ],
        "links": [{"A": f"t{i}.branch", "B": f"t{i + 1}.toe"} for i in range(last - 1)],
    }


def through_station(tracks, spurs, leads_m=(400, 400), far=(), has_main=True):
    """Entrances West and East, each with a lead beside it, and `tracks` between two ladders.

    A spur has a length and a side, w or e. One that is `far` lies at the end of a 2 km branch.
    """
    west_m, east_m = leads_m
    rails = [
        {"name": "West", "A": "open", "B": "wm.toe" if has_main else "wl.straight", "length_m": 400},
        {"name": "East", "A": "em.toe" if has_main else "el.straight", "B": "open", "length_m": 400},
        {"name": "West lead", "B": "wl.branch", "length_m": west_m},
        {"name": "East lead", "A": "el.branch", "length_m": east_m},
    ]
    turnouts = [{"name": "wl"}, {"name": "el"}]
    links = []
    ends = {name: {} for name in [*tracks, *spurs]}
    for side, near, away in ("w", "A", "B"), ("e", "B", "A"):
        port = f"{side}l.toe"
        *others, last = [*tracks, *(name for name, (_, own) in spurs.items() if own == side)]
        for i, name in enumerate(others):
            turnouts.append({"name": f"{side}{i}"})
            links.append({near: port, away: f"{side}{i}.toe"})
            ends[name][near] = f"{side}{i}.straight"
            port = f"{side}{i}.branch"
        ends[last][near] = port
        for name in far:
            if near in ends[name]:
                turnouts.append({"name": f"j{name}", "kind": "joint"})
                links.append({near: ends[name][near], away: f"j{name}.a", "length_m": 2000, "speed_kmh": 25})
                ends[name][near] = f"j{name}.b"
        if has_main:
            turnouts.append({"name": f"{side}m"})
            links.append({near: f"{side}m.branch", away: f"{side}l.straight"})
    if has_main:
        rails.append({"name": "I", "A": "wm.straight", "B": "em.straight", "length_m": 900, "main": True})
    lengths_m = tracks | {name: length_m for name, (length_m, _) in spurs.items()}
    rails += [{"name": name, "length_m": length_m, **ends[name]} for name, length_m in lengths_m.items()]
    return {"lead": ["West lead", "East lead"], "turnouts": turnouts, "tracks": rails, "links": links}


SMALL = {
    "kind": "station",
    "layout": "yard.yaml",
    "entrance": "Main",
    "shunting_limits_m": {"Main": 300},
    "receiving_tracks": ["R1", "R2"],
    "departure_tracks": ["D"],
    "locomotives": [{"name": "A", "track": "L"}],
    "arrivals": [{"trains_per_day": 6, "wagons": 8, "groups": 3, "mix": ["Mill", "North"]}],
    "fronts": [{"name": "Mill", "track": "F", "tracks": ["S1"], "work": 30, "then": "North"}],
    "departures": [{"name": "North", "tracks": ["S2"], "train_wagons": 8}],
}
TRACKS = {"R1": 200, "R2": 200, "D": 200, "S1": 200, "S2": 200, "F": 100, "L": 30, "L2": 30}


def prepared(layout=None, files=None, **keys):
    given = {"day.yaml": SMALL | keys, "yard.yaml": layout or ladder(TRACKS), **(files or {})}
    return Draft.read(
        Uploads({name: as_bytes(each) for name, each in given.items()}).read("day.yaml")
    ).prepared()


def sound(run):
    kpis = audited(run).kpis
    assert kpis["wagons_in"] == kpis["wagons_out"] + kpis["wagons_on_hand"]
    assert kpis["wagons_on_hand"] == len(run.station.state.live.wagons)
    return run


def day(*arguments, **keys):
    return sound(prepared(*arguments, **keys).run().checked())


def port(seed=0, **overrides):
    return sound(station_abm.simulate(PORT, seed=seed, overrides=overrides))


TWO_ENDED = {
    "entrance": "West",
    "shunting_limits_m": {},
    "receiving_tracks": ["R1", "R2"],
    "departure_tracks": ["D"],
    "arrivals": [],
    "fronts": [],
    "departures": [{"name": "North", "tracks": ["S1"], "train_wagons": 8}],
}
PARKS = dict.fromkeys(["R1", "R2", "D", "S1", "S2", "S3"], 400)
SPURS = {"F": (150, "w"), "G": (150, "w"), "L": (60, "w"), "L2": (60, "e")}


def wagon_list(*trains, columns="destination"):
    """Each train is its number, its time and its wagons' cells. The wagons are numbered w1, w2 and so on."""
    rows = [f"{train},{time},{cells}" for train, time, wagons in trains for cells in wagons.split()]
    return "\n".join([f"wagon,train,time,{columns}", *(f"w{i},{row}" for i, row in enumerate(rows, 1))])


def two_ended(trains=None, layout=None, files=None, **keys):
    """The keys for `day` or `prepared` of a station with two entrances and two leads."""
    if trains:
        files = {"in.csv": trains, **(files or {})}
        keys = {"arrivals": [{"timetable": "in.csv"}]} | keys
    return TWO_ENDED | {"layout": layout or through_station(PARKS, SPURS), "files": files} | keys


def trains_out(run, column="wagon"):
    """A column of the wagons of each train that has left, from its locomotive on."""
    wagons = run.tables["wagons"].sort_values("position_out")
    return {train: own[column].tolist() for train, own in wagons.groupby("train_out")}


def jobs(run, kind):
    return [job for job in run.trace.jobs if job.kind == kind]

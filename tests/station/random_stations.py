"""Small random stations that use every key, with one day's trains and days to work them off."""

import math
from contextlib import suppress

from station_abm import InputError
from tests.station.hump_yards import in_line, side_by_side
from tests.station.support import prepared, through_station

BLOCKS = ["N1", "N2", "N3", "W"]
TYPES = ["open", "tank", "container", "covered"]
LONGEST_M = 19.62


def random_station(chance, **keys):
    """One that the checks accept."""
    while True:
        with suppress(InputError):
            return prepared(**Drawing(chance).station() | keys)


def random_hump_station(chance, **keys):
    """One with a hump that the checks accept."""
    while True:
        with suppress(InputError):
            return prepared(**HumpDrawing(chance).station() | keys)


def unfinished(run):
    """What is stuck at the end. Only wagons that are too few for their train or their front may be left."""
    state = run.station.state
    long_ago_s = run.duration_s - 12 * 3600
    stuck = [f"train {train.name}" for train in run.trace.trains if is_stuck(train, long_ago_s)]
    for spell in (*run.trace.jobs, *run.trace.waits):
        if spell.end_s == math.inf and spell.start_s < long_ago_s:
            stuck.append(f"{spell.kind} {spell.place} {spell.subject}")
    for (stage, destination), wagons in (+state.stock.staged).items():
        if stage == "to_place" and wagons >= run.plan.fronts[destination].min_wagons:
            stuck.append(f"{wagons} wagons for {destination}")
        elif stage in ("arrival", "to_sort", "front", "to_collect"):
            stuck.append(f"{wagons} wagons {stage} for {destination}")
    return stuck


def is_stuck(train, long_ago_s):
    gone_s = train.moved_s if train.direction == "in" else train.left_s
    return train.due_s < long_ago_s and gone_s == math.inf and not train.is_cancelled


class Drawing:
    """One try. The checks may refuse it."""

    entrances = ("West", "East")

    def __init__(self, chance):
        self.chance = chance
        self.size = chance.randint(3, 9)
        self.fronts = [f"F{i}" for i in range(chance.randint(0, 3))]
        self.receiving = [f"R{i}" for i in range(chance.randint(1, 3))]
        self.departure = [f"D{i}" for i in range(chance.randint(1, 2))]
        if len(self.receiving) > 1 and self.maybe(0.3):
            self.departure = self.receiving
        self.sorting = [f"S{i}" for i in range(chance.randint(2, 5))]
        self.numbers = iter(range(1, 10_000))
        self.timetabled = self.maybe(0.3)
        self.files = {}

    def maybe(self, share=0.5):
        return self.chance.random() < share

    def length_m(self, least_m):
        return math.ceil(least_m) + self.chance.choice([0, 9, 60, 200])

    def time(self, hours=6):
        return f"{self.chance.randrange(hours)}:{self.chance.randrange(60):02}"

    def station(self):
        chance = self.chance
        fronts = [self.front(name) for name in self.fronts]
        locomotives = [self.locomotive(i) for i in range(chance.randint(1, 3))]
        layout = self.layout(fronts, locomotives)
        struck = [
            {"track": chance.choice(layout["tracks"])["name"]},
            {"turnout": chance.choice(layout["turnouts"])["name"]},
            {"locomotive": "M0"},
        ]
        return {
            "layout": layout,
            "files": self.files,
            "days": 6,
            "seed": chance.randrange(100),
            "start": chance.choice([0, 0, "00:40"]),
            "entrance": None,
            "shunting_limits_m": {},
            "receiving_tracks": self.receiving,
            "departure_tracks": self.departure,
            "locomotives": locomotives,
            "fronts": fronts,
            "departures": self.departures(),
            "arrivals": self.arrivals(),
            "through": self.through(),
            "wagons": self.standing(layout),
            "arrival_inspection": chance.choice([0, 15]),
            "inspection_crews": chance.randint(1, 2),
            "shift_changes": chance.choice([[], "03:00-03:30"]),
            "kicks": self.maybe(0.3),
            "timing": {"operations": chance.choice(["none", "standard"])},
            "disruptions": [
                what | {"start": self.time(), "hours": chance.choice([0.2, 2])}
                for what in chance.sample(struck, chance.randint(0, 3))
            ],
        }

    def layout(self, fronts, locomotives):
        chance = self.chance
        train_m = self.size * LONGEST_M
        tracks = {name: self.length_m(34 + train_m) for name in [*self.receiving, *self.departure]}
        tracks |= {name: self.length_m(train_m) for name in self.sorting}
        tracks |= {name: self.length_m(40) for front in fronts for name in front["tracks"]}
        spurs = {name: self.length_m(40) for front in fronts for name in front["track"]}
        spurs |= {engine["track"]: 60 for engine in locomotives if engine["track"].startswith("L")}
        spurs["Spare"] = 40
        if self.maybe():
            spurs |= {name: tracks.pop(name) for name in list(tracks) if name[0] in "ST"}
        sides = chance.choice(["w", "w", "we"])
        return through_station(
            dict(chance.sample(sorted(tracks.items()), len(tracks))),
            {
                name: (length_m, chance.choice(sides) if name[0] in "FL" else "w")
                for name, length_m in spurs.items()
            },
            leads_m=[chance.choice([60, 150, 400]) for _ in "we"],
            far=[name for name in spurs if name[0] == "F" and self.maybe(0.3)],
            has_main=self.maybe(0.8),
        )

    def locomotive(self, i):
        engine = {
            "name": f"M{i}",
            "track": self.chance.choice([f"L{i}", f"L{i}", "L0", "L0" if i else "West lead"]),
        }
        if self.maybe(0.2):
            engine["tonnage_t"] = self.chance.choice([200, 500])
        if self.maybe(0.3):
            engine["breaks"] = "02:00-02:40"
        if i and self.maybe(0.4):
            engine["jobs"] = self.chance.sample(["sort", "place", "collect", "make_up"], 2)
        if i and self.maybe(0.3):
            engine["district"] = self.chance.choice(["West lead", "East lead", *self.fronts])
        return engine

    def front(self, name):
        chance = self.chance
        later = self.fronts[self.fronts.index(name) + 1 :]
        front = {
            "name": name,
            "track": [name, f"{name}b"][: chance.choice([1, 1, 2])],
            "tracks": [f"T{name}"][: chance.choice([1, 1, 1, 1, 0])],
            "work": chance.choice([0, 20]),
            "does": chance.choice([None, "unload", "both"]),
            "then": chance.sample([*BLOCKS, *later], 2),
            "min_wagons": chance.choice([1, 1, 2]),
        }
        if self.maybe(0.3):
            front["places"] = chance.randint(2, 4)
        if self.maybe(0.2):
            front["hours"] = ["03:00-12:00", "13:00-20:00"]
        if not later and self.maybe(0.4):
            front["loading"] = [{"type": "open", "wagons_per_day": 3}]
        return front

    def departures(self):
        chance = self.chance
        last = self.sorting[-1]
        departures = [
            {"name": "North", "blocks": BLOCKS[:3], "tracks": self.sorting[:-1], "entrance": "East"},
            {"name": "W", "tracks": chance.choice([last, last, self.sorting[-2:]])},
        ]
        for departure in departures:
            limits = [{"train_wagons": self.size}, {"train_m": 15 * self.size}, {"train_t": 80 * self.size}]
            departure |= chance.choice(limits)
            departure |= {"policy": chance.choice(["norm", "rigid", "flexible"]), "slots_per_day": 24}
        if self.timetabled:
            self.files["out.csv"] = "train,time\n" + "\n".join(
                f"{800 + hour},{hour}:00" for hour in (4, 7, 12, 20)
            )
            departures[0]["timetable"] = "out.csv"
        return departures

    def wagon(self, destination=None):
        """The cells `wagon, destination, type, load_t, marks, outbound`."""
        chance = self.chance
        destination = destination or chance.choice([*BLOCKS, *self.fronts])
        marks = chance.choice(["dangerous", "no_roll"]) if self.maybe(0.1) else ""
        is_booked = self.timetabled and destination != "W" and self.maybe(0.3)
        outbound = chance.choice([804, 807, 812]) if is_booked else ""
        load_t = chance.choice([0, 50])
        return f"w{next(self.numbers)},{destination},{chance.choice(TYPES)},{load_t},{marks},{outbound}"

    def arrivals(self):
        arrivals = [{"timetable": self.trains("in.csv", range(6))}]
        if self.fronts and self.maybe(0.3):
            arrivals.append({"timetable": self.trains("block.csv", [9], self.fronts[0]), "category": "block"})
        return arrivals

    def trains(self, file, numbers, destination=None):
        rows = ["train,time,entrance,wagon,destination,type,load_t,marks,outbound"]
        for number in numbers:
            train = f"{number},{1 + number // 3}:{number % 3}0,{self.chance.choice(self.entrances)}"
            rows += [f"{train},{self.wagon(destination)}" for _ in range(self.chance.randint(1, self.size))]
        self.files[file] = "\n".join(rows)
        return file

    def through(self):
        chance = self.chance
        rows = [
            "train,time,day,entrance,exit,category,length_m,stop_min,drop_wagons,drop_for,gain_wagons,gain_for"
        ]
        for number in range(chance.choice([0, 2, 6])):
            ends = ",".join(chance.sample(["West", "East"], 2))
            category = chance.choice(["passenger", "transit"])
            drop = f"1,{chance.choice([*BLOCKS, *self.fronts])}" if self.maybe(0.2) else ","
            gain = f"2,{chance.choice(BLOCKS)}" if self.maybe(0.2) else ","
            rows.append(
                f"9{number},{self.time()},1,{ends},{category},90,{chance.choice([0, 5, 40])},{drop},{gain}"
            )
        self.files["through.csv"] = "\n".join(rows)
        return [{"timetable": "through.csv"}] if rows[1:] else []

    def standing(self, layout):
        if self.maybe(0.6):
            return None
        tracks = [track["name"] for track in layout["tracks"] if track["name"][0] in "RDSTF"]
        tracks = [name for name in tracks if name not in ("Spare", "Spur", "Running", "Trim")]
        rows = ["track,wagon,destination,type,load_t,marks,outbound"]
        for track in self.chance.sample(tracks, 3):
            rows += [f"{track},{self.wagon()}" for _ in range(self.chance.randint(1, 2))]
        self.files["standing.csv"] = "\n".join(rows)
        return "standing.csv"


class HumpDrawing(Drawing):
    """A yard in line or side by side, whose hump may be too fast, too weak or too low."""

    entrances = ("West",)

    def __init__(self, chance):
        super().__init__(chance)
        self.is_in_line = self.maybe()
        self.has_far_end = self.is_in_line or self.maybe()
        self.departure = [f"D{i}" for i in range(chance.randint(1, 2))]
        self.spare = ["S9"] if self.maybe() else []

    def station(self):
        chance = self.chance
        keys = super().station()
        keys["timing"]["rolling"] = {
            "humping_kmh": chance.choice([3, 5, 12]),
            "headwind_ms": chance.choice([0, 0, 12, -5]),
        }
        closed_hours = chance.choice([[], ["02:00-02:30"], ["Mon 01:30-09:00", "12:00-12:20"]])
        hump = {
            "closed_hours": closed_hours,
            "closes_tracks": self.maybe(),
            "pause_min": chance.choice([0, 4]),
        }
        return keys | {"hump": hump, "entrance": "West"}

    def layout(self, fronts, locomotives):
        train_m = self.size * LONGEST_M
        receiving = {name: self.length_m(34 + train_m) for name in self.receiving}
        departure = {name: self.length_m(34 + train_m) for name in self.departure}
        sorting = {name: self.length_m(train_m) for name in [*self.sorting, *self.spare]}
        sorting |= {name: self.length_m(40) for front in fronts for name in front["tracks"]}
        spurs = {name: self.length_m(40) for front in fronts for name in front["track"]}
        parks = receiving, sorting, departure, spurs, self.chance.choice([100, 400]), self.maybe(0.7)
        if self.is_in_line:
            return in_line(*parks, has_running_track=self.maybe(0.7))
        return side_by_side(*parks, is_through=self.has_far_end)

    def locomotive(self, i):
        """The first two may do nothing but hump."""
        engine = super().locomotive(i)
        engine.pop("district", None)
        homes = ["H1", "H2", "L1", "L2"] if self.has_far_end else ["H1", "H2"]
        engine["track"] = self.chance.choice(homes)
        if i < 2 and self.maybe():
            engine["jobs"] = self.chance.choice([["hump"], ["hump", "make_up", "place", "collect"]])
        return engine

    def departures(self):
        way_out = "East" if self.has_far_end else "West"
        return [departure | {"entrance": way_out} for departure in super().departures()]

    def through(self):
        return super().through() if self.has_far_end and not self.is_in_line else []


def busy_station(chance):
    """A station with more work than one locomotive does at ease, as a function of how many it has."""
    size = chance.randint(15, 30)
    train_m = 14 * size + 40
    blocks = [f"B{i}" for i in range(chance.randint(2, 4))]
    fronts = [f"F{i}" for i in range(chance.randint(0, 2))]
    tracks = dict.fromkeys(["R0", "R1", "R2", "D0", "D1"], train_m)
    tracks |= {f"S{name}": 2 * train_m for name in [*blocks, *fronts]}
    has_two_leads = chance.random() < 0.6
    sides = "we" if has_two_leads else "w"
    spurs = {name: (train_m, chance.choice(sides)) for name in fronts}
    spurs |= {f"L{i}": (40, sides[i % len(sides)]) for i in range(4)}
    far = [name for name in fronts if chance.random() < 0.5]
    layout = through_station(tracks, spurs, [chance.choice([train_m, train_m / 2])] * 2, far)
    if not has_two_leads:
        layout["lead"] = "West lead"
    homes = chance.choice([["L0", "L1", "L2", "L3"], ["West lead", "L1", "L2", "L3"]])
    mix = dict.fromkeys(blocks, 3) | dict.fromkeys(fronts, 1)
    keys = {
        "entrance": "West",
        "inspection_crews": 5,
        "arrival_inspection": 15,
        "departure_inspection": 15,
        "shunting_limits_m": {},
        "receiving_tracks": ["R0", "R1", "R2"],
        "departure_tracks": ["D0", "D1"],
        "arrivals": [
            {"trains_per_day": chance.randint(24, 40), "spread_min": 90, "wagons": size, "mix": mix}
        ],
        "fronts": [{"name": name, "track": name, "tracks": f"S{name}", "then": blocks} for name in fronts],
        "departures": [{"name": name, "tracks": f"S{name}", "train_wagons": size} for name in blocks],
    }

    def with_locomotives(count, **more):
        locomotives = [{"name": f"M{i}", "track": homes[i]} for i in range(count)]
        return prepared(layout, locomotives=locomotives, **keys, **more)

    return with_locomotives

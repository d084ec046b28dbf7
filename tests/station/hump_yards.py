"""Invented yards with a hump, of any size. Every throat is a fan of symmetrical turnouts."""

from itertools import count

from tests.station.support import prepared, sound

RETARDER = {"length_m": 25, "height_m": 2.4}


class Yard:
    """A layout under construction. End A of every rail is its west end."""

    def __init__(self):
        self.turnouts = []
        self.tracks = {}
        self.links = []
        self._numbers = count(1)

    def track(self, name, length_m, **keys):
        self.tracks[name] = {"name": name, "length_m": length_m, **keys}

    def fan(self, branches, end, **link):
        """The toe of a fan to the `end` of some tracks, or of other fans. A single branch has no fan."""
        if len(branches) == 1:
            return branches[0]
        turnout = f"t{next(self._numbers)}"
        self.turnouts.append({"name": turnout})
        half = (len(branches) + 1) // 2
        for leg, own in ("straight", branches[:half]), ("branch", branches[half:]):
            self.join(f"{turnout}.{leg}", self.fan(own, end, **link), end, **link)
        return f"{turnout}.toe"

    def join(self, port, other, end, **link):
        """Join a port to the `end` of a track, or by a link to another port."""
        if other in self.tracks:
            self.tracks[other][end] = port
        else:
            self.links.append({end: port, "B" if end == "A" else "A": other, **link})

    def hump(self, sorting, has_retarders, running=()):
        """The port at which the rise to the crest begins."""
        for name, length_m in sorting.items():
            third = [{"at_m": 15, "length_m": 10.8}] if has_retarders else []
            self.track(name, length_m, role="sorting", gradient_permille=0.6, retarders=third)
        descent = [(35, 45), (30, 12), (30, 7)] if has_retarders else [(20, 25), (30, 6)]
        self.turnouts.append({"name": "foot", "kind": "joint"})
        self.links.append(
            {
                "name": "Hump",
                "A": "foot.b",
                "B": self.fan([*sorting, *running], "A", gradient_permille=2),
                "length_m": 60 + sum(length_m for length_m, _ in descent),
                "profile": [{"length_m": m, "gradient_permille": i} for m, i in [(60, -10), *descent]],
                "crest": {"at_m": 60},
                "retarders": [RETARDER | {"at_m": at_m} for at_m in (97, 127) if has_retarders],
            }
        )
        return "foot.a"

    def far_end(self, inner, lead_m, spurs):
        """A throat from some tracks to the lead Trim, the entrance East and some spurs."""
        self.track("Trim", lead_m)
        self.track("East", 400, B="open")
        for name in spurs:
            self.track(name, 60)
        self.join(self.fan(["Trim", "East", *spurs], "A"), self.fan(inner, "B"), "B")

    def form(self, leads):
        keys = {"turnouts": self.turnouts, "tracks": list(self.tracks.values()), "links": self.links}
        return {"lead": leads, "turnout": {"frog": "1/6"}, **keys}


def in_line(receiving, sorting, departure, fronts=(), lead_m=400, has_retarders=True, has_running_track=True):
    """West, the receiving park, the hump and the sorting park follow each other. H1 and H2 lie in the west.

    Locomotives pass the receiving park by Running, and the sorting park by Past.
    """
    yard = Yard()
    yard.track("West", 400, A="open")
    for name in "Spur", "H1", "H2":
        yard.track(name, 60)
    for name, length_m in receiving.items():
        yard.track(name, length_m, role="receiving")
    park = list(receiving)
    if has_running_track:
        yard.track("Running", max(receiving.values()), role="running")
        park.append("Running")
    yard.join(yard.fan(["West", "Spur", "H1", "H2"], "B"), yard.fan(park, "A"), "A")
    yard.track("Past", max(sorting.values()), role="running")
    yard.join(yard.hump(sorting, has_retarders, ["Past"]), yard.fan(park, "B"), "B")
    for name, length_m in departure.items():
        yard.track(name, length_m, role="departure")
    for name, length_m in dict(fronts).items():
        yard.track(name, length_m, role="front")
    yard.far_end([*sorting, "Past", *departure, *fronts], lead_m, ["L1", "L2"])
    return yard.form(["Trim"])


def side_by_side(receiving, sorting, departure, fronts=(), lead_m=400, has_retarders=True, is_through=False):
    """A small hump on the lead Back, beside the other tracks. Unless it `is_through`, all are dead ends."""
    yard = Yard()
    yard.track("West", 400, A="open")
    yard.track("Back", lead_m)
    for name in "H1", "H2":
        yard.track(name, 60)
    for role, tracks in ("receiving", receiving), ("departure", departure), ("front", dict(fronts)):
        for name, length_m in tracks.items():
            yard.track(name, length_m, role=role)
    beside = yard.fan([*receiving, *departure, *fronts, "H1", "H2"], "A")
    yard.join(
        yard.fan(["Back", "West"], "B"), yard.fan([yard.hump(sorting, has_retarders), beside], "A"), "A"
    )
    if not is_through:
        return yard.form(["Back"])
    yard.far_end([*sorting, *receiving, *departure], lead_m, ["L1", "L2"])
    return yard.form(["Back", "Trim"])


RECEIVING = {"R1": 300, "R2": 300, "R3": 300}
SORTING = dict.fromkeys(["S1", "S2", "S3", "S4"], 300)
DEPARTURE = {"D1": 300, "D2": 300}
HUMPED = {
    "entrance": "West",
    "shunting_limits_m": {},
    "receiving_tracks": None,
    "departure_tracks": None,
    "locomotives": [
        {"name": "H", "track": "H1", "jobs": "hump"},
        {"name": "T", "track": "L1", "jobs": "make_up"},
    ],
    "arrivals": [{"trains_per_day": 12, "wagons": 15, "groups": 8, "mix": list("ABC")}],
    "fronts": [],
    "departures": [
        {"name": name, "tracks": track, "train_wagons": 15, "entrance": "East"}
        for name, track in zip("ABC", SORTING, strict=False)
    ],
}


def hump_station(trains=None, layout=None, files=None, **keys):
    """A small yard in line, prepared. S4 is its spare track."""
    if trains:
        files = {"in.csv": trains, **(files or {})}
        keys = {"arrivals": [{"timetable": "in.csv"}]} | keys
    return prepared(layout or in_line(RECEIVING, SORTING, DEPARTURE), files, **HUMPED | keys)


def hump_day(*arguments, **keys):
    return sound(hump_station(*arguments, **keys).run().checked())

"""Line scenarios in memory, random ones, and checks that read only the public tables."""

import random
from itertools import pairwise

from station_abm.files.document import dump_document
from station_abm.files.source import Uploads
from station_abm.scenario import Draft

FREIGHT = {"name": "freight", "length_m": 800, "speed_kmh": 72, "acceleration_ms2": 0.2, "braking_ms2": 0.4}


def stations(*kms, tracks=4, **own):
    """Named A, B, C and so on. `own` has further keys for a station, under its name."""
    named = zip("ABCDEFGHIJKL", kms, strict=False)
    return [{"name": name, "km": km, "tracks": tracks, **own.get(name, {})} for name, km in named]


def window(between="BC", track="down", start="08:00", hours=8, **keys):
    return {"between": list(between), "track": track, "start": start, "hours": hours, **keys}


def draft_of(listed=None, layout=None, files=None, **keys):
    line = {"stations": listed or stations(0, 10, 22, 30), **(layout or {})}
    scenario = {"kind": "line", "layout": "line.yaml", "days": 2, "categories": [FREIGHT], **keys}
    folder = Uploads({"line.yaml": dump_document(line), "s.yaml": dump_document(scenario), **(files or {})})
    return Draft.read(folder.read("s.yaml"))


def run_of(*arguments, policy=None, **keys):
    run = draft_of(*arguments, **keys).prepared().run(policy)
    assert run.audit() == []
    return run


def timetable(*rows):
    """The keys for `run_of`; each row is `train,direction,time` and optionally a category."""
    table = "\n".join(["train,direction,time,category", *rows]).encode()
    return {"timetable": "t.csv", "files": {"t.csv": table}, "days": 1}


def random_draft(seed, flows=(20, 60, 150, "saturated"), days=2):
    chance = random.Random(seed)
    pick, km, listed = chance.choice, 0.0, []
    for i in range(count := chance.randint(2, 7)):
        listed.append({"name": f"S{i}", "km": round(km, 1), "tracks": pick([1, 2, 2, 3, 5])})
        km += pick([1.6, 3, 6, 9.5, 14.6])
        if 0 < i < count - 1:
            listed[-1] |= pick([{}, {}, {"stop_min": pick([2, 25])}, {"length_m": 700}])
        if "length_m" not in listed[-1] and chance.random() < 0.2:
            listed[-1] |= {"tracks": 3, "length_m": [1100, 650, 900]}
    listed[-1]["occupation_h"] = pick([0, 0, 0.3, 1])
    pairs = [[first["name"], second["name"]] for first, second in pairwise(listed)]
    windows = [
        window(
            pick(pairs), pick(["down", "up"] * 3 + ["both"]), f"{chance.randint(0, 23)}:{pick(['00', '37'])}"
        )
        | {"hours": pick([0.2, 2, 8, 12, 24]), "days": pick([[1], [1], [1, 2]])}
        for _ in range(chance.randint(0, 4))
    ]
    times = "".join(f"{a},{b},heavy,{pick([6, 11, 19])}\n" for a, b in pairs if chance.random() < 0.4)
    return draft_of(
        listed,
        {
            "block_m": pick([500, 1200, 2000, 3000]),
            "single_track": [p for p in pairs if chance.random() < 0.25],
        },
        {"r.csv": f"from,to,category,minutes\n{times}".encode()},
        seed=seed,
        days=days,
        running_times="r.csv",
        categories=[
            {"name": "heavy", "mass_t": 8096, "length_m": 1100, "speed_kmh": 50, "priority": pick([1, 3])},
            {"name": "standard", "mass_t": 4300, "length_m": 850, "speed_kmh": 60, "priority": 2},
            {"name": "light", "mass_t": 969, "length_m": 600, "speed_kmh": 90, "braking_ms2": 0.5},
        ],
        traffic={"down": pick(flows), "up": pick(flows), "arrivals": pick(["even", "poisson"])},
        windows=windows,
        measures={
            "wrong_line_signals": pick([True, False]),
            "packet": pick([1, 2, 4]),
            "coupled_share": pick([0, 0.5, 1]),
            "crossover_min": pick([0, 1, 3]),
            "wrong_line_kmh": pick([None, 40]),
        },
        diversion=pick([{}, {"wait_h": 0.5, "per_day": 9}, {"wait_h": 0.2, "per_day": 9, "at": ["S1"]}]),
    )


def check_tables(run):
    """The safety rules again, as a user would check them in a spreadsheet."""
    sections, blocks, kpis = run.tables["sections"], run.tables["blocks"], run.kpis
    blocks = blocks.sort_values(["block", "enter_s"])
    same = blocks.block == blocks.block.shift()
    assert (blocks.enter_s >= blocks.leave_s.shift())[same].all(), "two trains in a block"
    ends = [" ".join(sorted(pair)) for pair in zip(sections["from"], sections["to"], strict=True)]
    for (name, track), rows in sections.groupby([ends, sections.track]):
        rows = rows.sort_values("enter_s")
        turned = rows.direction != rows.direction.shift()
        assert not (rows.enter_s < rows.leave_s.cummax().shift())[turned].any(), "a head-on meeting"
        for closed in run.tables["windows"].itertuples(index=False):
            if (" ".join(sorted(closed[:2])), closed.track) == (name, track):
                assert not ((rows.enter_s < closed.end_s) & (rows.leave_s > closed.start_s)).any(), "closed"
    causes = [value for key, value in kpis.items() if key.startswith("delay_") and key != "delay_train_h"]
    assert abs(sum(causes) - kpis["delay_train_h"]) < 1e-6

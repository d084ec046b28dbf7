"""Fresh exercises. The same kind, difficulty and seed always give the same one."""

from typing import Any, cast

import numpy as np

from station_abm.core.chance import stream
from station_abm.errors import InputError, not_a_choice
from station_abm.files.document import dump_document
from station_abm.files.source import Disk, Folder, Uploads, examples_folder
from station_abm.shunting.wagon_list import WAGON_M
from station_abm.texts import LANGUAGES, Plural, Text, say
from station_abm.training.exercise import KIND_NAMES, Exercise
from station_abm.training.policy_game import PolicyGame

DIFFICULTIES = range(1, 6)
MAX_SEED = 999_999
_DESTINATIONS = ["Harbour", "Elevator", "Steelworks", "Quarry", "Timber yard"]
# By difficulty: wagons, cuts, destinations, the tracks that those share, and the wagons that the lead holds.
_TRAINS = [(5, 3, 2, 2, 8), (8, 5, 3, 3, 10), (12, 7, 3, 3, 7), (16, 9, 4, 3, 10), (24, 13, 5, 3, 12)]

Made = tuple[Text, dict[str, Any], Folder]  # the lesson, the exercise's other keys, and where its files are


def generate(kind: str, difficulty: int, seed: int) -> Exercise:
    makers = {"sorting": _sorting, "station": _shift, "line": _window}
    if kind not in makers:
        raise InputError(not_a_choice(kind, makers))
    if difficulty not in DIFFICULTIES or not 0 <= seed <= MAX_SEED:
        raise InputError(
            Text(
                "Give a difficulty from 1 to {hardest}, and a seed from 0 to {most}.",
                hardest=DIFFICULTIES[-1],
                most=MAX_SEED,
            )
        )
    lesson, keys, folder = makers[kind](difficulty, stream(seed, "exercise", kind, str(difficulty)))
    title = Text("{kind}, difficulty {n}, seed {seed}", kind=KIND_NAMES[kind], n=difficulty, seed=seed)
    texts = {
        key: {code: say(text, code) for code in LANGUAGES}
        for key, text in (("title", title), ("lesson", lesson))
    }
    keys["change"] = {"seed": seed, **keys.get("change", {})}
    return Exercise.made(texts | keys, folder)


def _sorting(difficulty: int, chance: np.random.Generator) -> Made:
    """Every track holds the whole train, and one is spare, so the goal can always be reached."""
    wagons, cuts, destinations, tracks, on_lead = _TRAINS[difficulty - 1]
    names = [str(name) for name in chance.permutation(_DESTINATIONS)[:destinations]]
    layout = {
        "lead": {"name": tracks + 3, "length_m": 20 + WAGON_M * on_lead},
        "throat": str(chance.choice(["fan", "ladder"])),
        "tracks": [{"name": n, "length_m": 60 + WAGON_M * wagons} for n in range(1, tracks + 3)],
    }
    scenario = {
        "kind": "sorting",
        "layout": "generated-yard.yaml",
        "wagons": {"random": {"count": wagons, "cuts": cuts, "track": 1}},
        "locomotives": [{"name": "TEM2", "track": tracks + 3}],
        "goal": {str(2 + i): names[i::tracks] for i in range(tracks)},
        "timing": {"speed_kmh": 15},
        "effort": 20,
    }
    lesson = Plural(
        "Sort the train in the least time. The lead holds {n} wagon.",
        "Sort the train in the least time. The lead holds {n} wagons.",
        n=on_lead,
    )
    return lesson, {"scenario": scenario}, Uploads({"generated-yard.yaml": dump_document(layout)})


def _shift(difficulty: int, chance: np.random.Generator) -> Made:
    """The port station, with more hours, trains and disruptions at each level."""
    hours, faults = (
        3 + difficulty,
        [{"track": "2"}, {"locomotive": "ChME3"}, {"track": "4"}, {"turnout": "28"}],
    )
    disruptions = [
        faults[i] | {"start": f"{chance.integers(1, hours - 1):02}:{chance.integers(60):02}", "hours": 1.5}
        for i in chance.permutation(len(faults))[: difficulty - 1]
    ]
    mix = {name: int(chance.integers(1, 4)) for name in ("Coal", "Grain", "Mines", "Inland")}
    arrivals = {"trains_per_day": 7 + difficulty, "wagons": 45, "groups": 2 + difficulty, "mix": mix}
    change = {
        "arrivals": [arrivals | {"pattern": "poisson" if difficulty > 2 else "even"}],
        "disruptions": disruptions,
    }
    lesson = Text("Run the station for {n} hours, and keep wagons from waiting.", n=hours)
    keys = {"scenario": "day.yaml", "hours": hours, "change": change}
    return lesson, keys, Disk(examples_folder() / "port-station")


def _window(difficulty: int, chance: np.random.Generator) -> Made:
    """The school line, with more trains at each level, and from the fourth no signals for the wrong line."""
    hours, is_hard = 3 + difficulty // 3, difficulty > 3
    lesson = Text("Take the trains through a window of {n} hours with the least delay.", n=hours)
    while True:  # traffic may happen to leave the window all but empty
        down, up = (int(trains) for trains in 42 + 5 * difficulty + chance.integers(-6, 7, size=2))
        change = {
            "seed": int(chance.integers(MAX_SEED)),
            "traffic": {"down": down, "up": up, "arrivals": "poisson"},
            "windows.0.track": str(chance.choice(["down", "up"])),
            "windows.0.hours": hours,
            "measures": {"wrong_line_signals": not is_hard, "packet": 3, "coupled_share": 0.5 * is_hard},
            "diversion": {"wait_h": 0.8, "per_day": 3 * (difficulty == DIFFICULTIES[-1])},
        }
        keys, folder = (
            {"scenario": "school-window.yaml", "change": change},
            Disk(examples_folder() / "course"),
        )
        game = cast(PolicyGame, Exercise.made({"title": "?", **keys}, folder).game())
        if 3 + 3 * difficulty <= len(game.finished([], "built-in")[1]) <= 6 + 7 * difficulty:
            return lesson, keys, folder

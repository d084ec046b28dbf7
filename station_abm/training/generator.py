"""Fresh exercises. The same kind, difficulty and seed always give the same one."""

import json
import secrets
from collections.abc import Mapping
from typing import Any, NamedTuple, cast

import numpy as np

from station_abm.core.chance import stream
from station_abm.errors import InputError, not_a_choice
from station_abm.files.document import dump_document
from station_abm.files.source import Disk, Folder, Uploads, examples_folder
from station_abm.files.times import clock_time
from station_abm.shunting.wagon_list import WAGON_M
from station_abm.texts import LANGUAGES, Plural, Text, say
from station_abm.training.exercise import KIND_NAMES, Exercise
from station_abm.training.policy_game import PolicyGame

DIFFICULTIES = range(1, 6)
MAX_SEED = 999_999
_SECRET_SEEDS = 10**9
_DESTINATIONS = ["Harbour", "Elevator", "Steelworks", "Quarry", "Timber yard"]
_PANEL_START_S = 8 * 3600
_PANEL_FAULTS = [
    {"signal": "N West in"},
    {"signal": "Ch East in"},
    {"track": "II"},
    {"track": "I"},
    {"turnout": "5"},
]
_SHIFT_FAULTS = [{"track": "2"}, {"locomotive": "ChME3"}, {"track": "4"}, {"turnout": "28"}]


class _SortingLevel(NamedTuple):
    wagons: int
    cuts: int
    destinations: int
    tracks: int  # that the destinations share
    on_lead: int  # the wagons that the lead holds


_SORTING_LEVELS = {
    1: _SortingLevel(wagons=5, cuts=3, destinations=2, tracks=2, on_lead=8),
    2: _SortingLevel(wagons=8, cuts=5, destinations=3, tracks=3, on_lead=10),
    3: _SortingLevel(wagons=12, cuts=7, destinations=3, tracks=3, on_lead=7),
    4: _SortingLevel(wagons=16, cuts=9, destinations=4, tracks=3, on_lead=10),
    5: _SortingLevel(wagons=24, cuts=13, destinations=5, tracks=3, on_lead=12),
}


class _Generated(NamedTuple):
    lesson: Text
    keys: dict[str, Any]  # the exercise's others
    folder: Folder  # where its files are


def generate(kind: str, difficulty: int, seed: int) -> Exercise:
    """Make up an exercise, with its title and its lesson in every language."""
    if kind not in KIND_NAMES:
        raise InputError(not_a_choice(kind, KIND_NAMES))
    if difficulty not in DIFFICULTIES or not 0 <= seed <= MAX_SEED:
        cause = Text(
            "Give a difficulty from 1 to {hardest}, and a seed from 0 to {most}.",
            hardest=DIFFICULTIES[-1],
            most=MAX_SEED,
        )
        raise InputError(cause)
    title = Text("{kind}, difficulty {n}, seed {seed}", kind=KIND_NAMES[kind], n=difficulty, seed=seed)
    return _generated(kind, difficulty, seed, _in_every_language(title))


def secret_task(kind: str, difficulty: int, title: Mapping[str, str] | None = None) -> Exercise:
    """Make up an exercise for an exam. Its seed is drawn beyond those that `generate` takes, and not told."""
    usual_title = Text("{kind}, difficulty {n}", kind=KIND_NAMES[kind], n=difficulty)
    return _generated(kind, difficulty, _secret_seed(), title or _in_every_language(usual_title))


def another_secret_task(task: Exercise, difficulty: int) -> Exercise:
    """Another for the same exam. A station's shifts differ so much that only the wagons are drawn anew."""
    keys = json.loads(task.file.data)
    if task.kind != "station":
        return secret_task(task.kind, difficulty, keys["title"])
    keys["change"]["seed"] = _secret_seed()
    return Exercise.made(keys, task.file.folder)


def _secret_seed() -> int:
    return MAX_SEED + 1 + secrets.randbelow(_SECRET_SEEDS)


def _generated(kind: str, difficulty: int, seed: int, title: Mapping[str, str]) -> Exercise:
    makers = {"sorting": _sorting, "station": _shift, "line": _window, "panel": _panel}
    chance = stream(seed, "exercise", kind, str(difficulty))
    lesson, keys, folder = makers[kind](difficulty, chance)
    texts = {"title": dict(title), "lesson": _in_every_language(lesson)}
    if kind == "station" and seed > MAX_SEED:  # in an exam, nobody is to be unlucky with a bunch of trains
        keys["change"]["arrivals"][0]["pattern"] = "even"
    if kind != "panel":
        keys["change"] = {"seed": seed, **keys.get("change", {})}
    return Exercise.made(texts | keys, folder)


def _in_every_language(text: Text) -> dict[str, str]:
    return {language: say(text, language) for language in LANGUAGES}


def _sorting(difficulty: int, chance: np.random.Generator) -> _Generated:
    """Every track holds the whole train, and one is spare, so the goal can always be reached."""
    level = _SORTING_LEVELS[difficulty]
    destinations = [str(name) for name in chance.permutation(_DESTINATIONS)[: level.destinations]]
    lead = level.tracks + 3  # after the train's own track, the goal's tracks and the spare one
    layout = {
        "lead": {"name": lead, "length_m": 20 + WAGON_M * level.on_lead},
        "throat": str(chance.choice(["fan", "ladder"])),
        "tracks": [{"name": track, "length_m": 60 + WAGON_M * level.wagons} for track in range(1, lead)],
    }
    scenario = {
        "kind": "sorting",
        "layout": "generated-yard.yaml",
        "wagons": {"random": {"count": level.wagons, "cuts": level.cuts, "track": 1}},
        "locomotives": [{"name": "TEM2", "track": lead}],
        "goal": {str(2 + index): destinations[index :: level.tracks] for index in range(level.tracks)},
        "timing": {"speed_kmh": 15},
        "effort": 20,
    }
    lesson = Plural(
        "Sort the train in the least time. The lead holds {n} wagon.",
        "Sort the train in the least time. The lead holds {n} wagons.",
        n=level.on_lead,
    )
    return _Generated(lesson, {"scenario": scenario}, Uploads({"generated-yard.yaml": dump_document(layout)}))


def _shift(difficulty: int, chance: np.random.Generator) -> _Generated:
    """The port station, with more hours, trains and disruptions at each level."""
    hours = 3 + difficulty
    disruptions = []
    for fault in chance.permutation(len(_SHIFT_FAULTS))[: difficulty - 1]:
        hour = chance.integers(1, hours - 1)
        minute = chance.integers(60)
        disruptions.append(_SHIFT_FAULTS[fault] | {"start": f"{hour:02}:{minute:02}", "hours": 1.5})
    arrivals = {
        "trains_per_day": 7 + difficulty,
        "wagons": 45,
        "groups": 2 + difficulty,
        "mix": {name: int(chance.integers(1, 4)) for name in ("Coal", "Grain", "Mines", "Inland")},
        "pattern": "poisson" if difficulty > 2 else "even",
    }
    change = {"arrivals": [arrivals], "disruptions": disruptions}
    lesson = Text("Run the station for {n} hours, and keep wagons from waiting.", n=hours)
    keys = {"scenario": "day.yaml", "hours": hours, "change": change}
    return _Generated(lesson, keys, Disk(examples_folder() / "port-station"))


def _window(difficulty: int, chance: np.random.Generator) -> _Generated:
    """The school line, with more trains at each level, and from the fourth no signals for the wrong line."""
    hours = 3 + difficulty // 3
    lesson = Text("Take the trains through a window of {n} hours with the least delay.", n=hours)
    folder = Disk(examples_folder() / "course")
    while True:  # traffic may happen to leave the window all but empty
        keys = {"scenario": "school-window.yaml", "change": _window_change(difficulty, hours, chance)}
        game = cast(PolicyGame, Exercise.made({"title": "?", **keys}, folder).game())
        _, decisions = game.finished([], "built-in")
        if 3 + 3 * difficulty <= len(decisions) <= 6 + 7 * difficulty:
            return _Generated(lesson, keys, folder)


def _window_change(difficulty: int, hours: int, chance: np.random.Generator) -> dict[str, Any]:
    usual_per_day = 42 + 5 * difficulty
    down, up = (usual_per_day + chance.integers(-6, 7, size=2)).tolist()
    measures = {"wrong_line_signals": True, "packet": 3, "coupled_share": 0.0}
    if difficulty > 3:
        measures |= {"wrong_line_signals": False, "coupled_share": 0.5}
    diversion = {"wait_h": 0.8, "per_day": 0}
    if difficulty == DIFFICULTIES[-1]:
        diversion["per_day"] = 3
    return {
        "seed": int(chance.integers(MAX_SEED)),
        "traffic": {"down": down, "up": up, "arrivals": "poisson"},
        "windows.0.track": str(chance.choice(["down", "up"])),
        "windows.0.hours": hours,
        "measures": measures,
        "diversion": diversion,
    }


def _panel(difficulty: int, chance: np.random.Generator) -> _Generated:
    """The panel station: more trains at each level, shunting from the second, failures from the third."""
    trains = []
    due_min = 0
    for index in range(2 + 2 * difficulty):
        due_min += int(chance.integers(3, 9 - difficulty // 2))
        trains.append({**_panel_train(index, chance), "time": _panel_time(due_min)})
    shunting = []
    if difficulty > 1:
        out_min = int(chance.integers(3, due_min // 2))
        moves = [{"time": _panel_time(out_min), "to": "4"}, {"time": _panel_time(out_min + 8), "to": "6"}]
        shunting.append({"name": "TEM2", "track": "6", "length_m": 120, "moves": moves})
    failures = []
    for fault in chance.permutation(len(_PANEL_FAULTS))[: max(0, difficulty - 2)]:
        failures.append({**_PANEL_FAULTS[fault], "time": _panel_time(int(chance.integers(2, due_min - 3)))})
    panel = {"layout": "panel-station.yaml", "start": _panel_time(0), "trains": trains}
    lesson = Text("Set every route in time, and keep the passenger trains moving.")
    keys = {"panel": {**panel, "shunting": shunting, "failures": failures}}
    return _Generated(lesson, keys, Disk(examples_folder() / "course"))


def _panel_train(index: int, chance: np.random.Generator) -> dict[str, Any]:
    """Eastbound trains have odd numbers. Every third train carries passengers, and stops at a platform."""
    is_eastbound = bool(chance.integers(2))
    number = 2 * index + (1 if is_eastbound else 2)
    ends = {"entrance": "East in", "exit": "West out"}
    if is_eastbound:
        ends = {"entrance": "West in", "exit": "East out"}
    if index % 3 == 1:
        stop = {"stop_min": 2, "tracks": ["3", "I"]}
        return {"train": str(100 + number), "category": "passenger", "length_m": 400, **ends, **stop}
    length_m = int(chance.choice([500, 680, 820]))
    return {
        "train": str(2000 + number),
        "length_m": length_m,
        "stop_min": int(chance.choice([0, 0, 8])),
        **ends,
    }


def _panel_time(after_min: int) -> str:
    return clock_time(_PANEL_START_S + 60 * after_min)

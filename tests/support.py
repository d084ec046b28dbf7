"""Builds small scenarios for the tests. Every run that passes through here is audited."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from station_abm import InputError
from station_abm.files.source import Uploads, examples_folder
from station_abm.scenario import Draft
from station_abm.track.importers.options import Options
from station_abm.track.load import cached_layout, open_layout
from station_abm.track.writing import as_yaml

EXAMPLES = examples_folder()
ROOT = Path(__file__).parents[1]


def real_yard(name):
    """Other people's data, which the repository doesn't hold."""
    if not os.environ.get("STATION_ABM_YARDS"):
        pytest.skip("set STATION_ABM_YARDS to the folder of real stations")
    return Path(os.environ["STATION_ABM_YARDS"]) / name


def short_form(throat="fan", tracks=(850, 850, 850, 850), lead=550, **more):
    """Tracks 1 to n, and the lead L."""
    listed = [{"name": i, "length_m": length} for i, length in enumerate(tracks, 1)]
    return {"lead": {"name": "L", "length_m": lead}, "throat": throat, "tracks": listed, **more}


def loop(lengths=(300, 300), west=200, east=200):
    """Through tracks 1 and 2 between the leads W and E, with turnouts w and e."""
    return {
        "lead": ["W", "E"],
        "turnouts": [{"name": "w"}, {"name": "e"}],
        "tracks": [
            {"name": "W", "B": "w.toe", "length_m": west},
            {"name": "1", "A": "w.straight", "B": "e.straight", "length_m": lengths[0]},
            {"name": "2", "A": "w.branch", "B": "e.branch", "length_m": lengths[1]},
            {"name": "E", "A": "e.toe", "length_m": east},
        ],
    }


def as_bytes(content):
    if isinstance(content, bytes):
        return content
    return content.encode() if isinstance(content, str) else json.dumps(content, indent=1).encode()


def file(content, name="file"):
    return Uploads({name: as_bytes(content)}).read(name)


def layout_of(content, name="yard.yaml", clearance_m=None):
    return cached_layout(file(content, name), clearance_m)


def wagon_list(tracks):
    """{"1": "NNS"} is wagons w1 and w2 for N and w3 for S on track 1."""
    letters = [(track, letter) for track, train in tracks.items() for letter in train]
    rows = (f"w{i},{track},{letter}" for i, (track, letter) in enumerate(letters, 1))
    return "\n".join(["wagon,track,destination", *rows])


def plan_table(plan):
    """'pull 1 3; set 2 1 at=28; B: go 4 end=A'"""
    rows = ["action,track,wagons,at_m,locomotive,end"]
    for step in filter(str.strip, plan.split(";")):
        locomotive, _, order = step.rpartition(":")
        named = dict(word.split("=") for word in order.split() if "=" in word)
        action, track, count = [*(word for word in order.split() if "=" not in word), ""][:3]
        rows.append(
            f"{action},{track},{count},{named.get('at', '')},{locomotive.strip()},{named.get('end', '')}"
        )
    return "\n".join(rows)


def scenario_files(wagons, plan=None, layout=None, locomotives=None, **keys):
    layout = short_form() if layout is None else layout
    starts = locomotives or {"A": "W" if "turnouts" in layout else "L"}
    scenario = {
        "kind": "sorting",
        "layout": "yard.yaml",
        "wagons": wagons if isinstance(wagons, dict) and "random" in wagons else "wagons.csv",
        "locomotives": starts
        if isinstance(starts, list)
        else [{"name": n, "track": t} for n, t in starts.items()],
        "timing": {"speed_kmh": 15, "operations": "none"},
    } | keys
    files = {"yard.yaml": layout}
    if scenario["wagons"] == "wagons.csv":
        files["wagons.csv"] = wagon_list(wagons) if isinstance(wagons, dict) else wagons
    if plan is not None:
        scenario["plan"], files["plan.csv"] = "plan.csv", plan_table(plan) if isinstance(plan, str) else plan
    return {name: as_bytes(content) for name, content in (files | {"sort.yaml": scenario}).items()}


def prepared(*arguments, **keys):
    return Draft.read(Uploads(scenario_files(*arguments, **keys)).read("sort.yaml")).prepared()


def audited(run):
    assert run.audit() == []
    if run.prepared.settings.kind == "sorting":
        assert not run.model.interlocking.passages, "a route stays locked"
    return run


def attempt(*arguments, **keys):
    """A run that may stop at a failing step."""
    return audited(prepared(*arguments, **keys).run())


def shunt(*arguments, **keys):
    return attempt(*arguments, **keys).checked()


def refusal(*arguments, **keys):
    with pytest.raises(InputError) as caught:
        shunt(*arguments, **keys)
    return str(caught.value)


def error_of(function, *arguments, **keys):
    with pytest.raises(InputError) as caught:
        function(*arguments, **keys)
    return str(caught.value)


def half_runs(run, step=None):
    table = run.tables["half_runs"]
    return [(row.length_m, row.wagons) for row in table.itertuples() if step in (None, row.step)]


def write(folder, files):
    for name, data in files.items():
        (folder / name).write_bytes(as_bytes(data))
    return folder / "sort.yaml"


def command(*arguments, cwd=None, **environment):
    """Runs `station-abm` in a process of its own."""
    line = [sys.executable, "-m", "station_abm", *map(str, arguments)]
    env = os.environ | {"PYTHONIOENCODING": "utf-8"} | environment
    return subprocess.run(line, capture_output=True, encoding="utf-8", cwd=cwd, env=env, check=False)


def convert_layout(source):
    """The file as `layout import` saves it, and the layout that it holds."""
    opened = open_layout(source, Options())
    return as_yaml(opened.form), opened.layout

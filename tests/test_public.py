"""What a program written against a release may count on. Names may be added here, and never taken out."""

import inspect
import os
import subprocess
import sys

import pytest
import typer

import station_abm
from station_abm.cli import app
from tests.support import ROOT

SIGNATURES = {
    "simulate": "scenario seed overrides",
    "load_layout": "path clearance_m",
    "Run.positions": "self t",
    "Run.audit": "self",
    "StationPolicy.job": "self offers view",
    "StationPolicy.track": "self tracks view",
    "norms.half_run_s": "length_m wagons speed_kmh model",
    "norms.table": "speed_kmh kind",
    "show": "run language height_px",
    "norms.roll": "profile start_kmh mass_t resistance axles",
    "norms.breakup_s": "wagons cuts gradient_permille kicks",
    "norms.humping_s": "wagons cuts speed_kmh wagon_m",
    "norms.sorting": "wagons cuts speed_kmh throat_m",
}


def test_the_names():
    released = {"InputError", "PlanError", "Run", "StationPolicy", "load_layout", "norms", "simulate"}
    assert {*released, "show"} == {name for name in station_abm.__all__ if getattr(station_abm, name)}
    assert {"MODELS", "OutOfRangeWarning", "Traction", "calibrate", "factorial"} <= {
        *station_abm.norms.__all__
    }


@pytest.mark.parametrize(("name", "arguments"), SIGNATURES.items())
def test_the_arguments(name, arguments):
    function = station_abm
    for part in name.split("."):
        function = getattr(function, part)
    assert " ".join(inspect.signature(function).parameters).startswith(arguments)


@pytest.mark.parametrize("line", (ROOT / "tests/stored/commands.txt").read_text("utf-8").splitlines())
def test_the_commands_and_their_options(line):
    names, _, options = line.partition(":")
    command = typer.main.get_command(app)
    for name in names.split():
        command = command.commands[name]
    assert {*options.split()} <= {option for parameter in command.params for option in parameter.opts}


@pytest.mark.slow
def test_the_addresses_of_the_app(tmp_path):
    script = "from station_abm.web.app import routes; print(*(route.path for route in routes))"
    environment = os.environ | {"SOLARA_HOME": str(tmp_path)}
    paths = subprocess.check_output([sys.executable, "-c", script], text=True, env=environment).split()
    assert {"/", "station", "line", "accumulation", "compare", "training", "layouts", "norms"} <= {*paths}

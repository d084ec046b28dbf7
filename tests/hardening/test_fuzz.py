"""Damaged input is refused in plain words, or else gives a sound result. STATION_ABM_FUZZ=2000 tries more."""

import json
import os
import random
import warnings
from functools import cache

import pytest

from station_abm import InputError
from station_abm.files.document import read_document
from station_abm.files.source import Uploads
from station_abm.norms.calibration import read_calibration
from station_abm.norms.experiment import read_experiment
from station_abm.report.export import summary
from station_abm.report.norms.calibration import calibration_sheet
from station_abm.report.norms.experiment import experiment_sheet
from station_abm.report.studies import Report
from station_abm.scenario import Draft
from station_abm.studies.cost import Prices
from station_abm.studies.runner import Runner
from station_abm.studies.study import replicate
from station_abm.studies.variants import VariantWording, compared
from station_abm.texts import Text
from tests.hardening.damage import damaged
from tests.hardening.samples import SAMPLES
from tests.support import as_bytes, audited

CASES = int(os.environ.get("STATION_ABM_FUZZ", 40))


def opened(files):
    return Uploads({name: as_bytes(each) for name, each in files.items()}).read(next(iter(files)))


def scenario(file):
    run = audited(Draft.read(file).prepared().run()).checked()
    assert all(len(table.columns) for table in run.tables.values())
    places = run.positions(run.duration_s / 2)[["x_m", "y_m"]].to_numpy().tolist()
    return summary(run), [run.kpis, run.warnings, run.details(), places]


@cache
def _study():
    variants = compared(Draft.read(opened(SAMPLES["classic"][0])), varied=[VariantWording.read("lead_m=300")])
    return replicate(variants, 1, Runner(1, None, None), None)


def prices(file):
    report = Report("Study", _study(), prices=read_document(file).validate(Prices))
    return report.sheet(), report.data()


def experiment(file):
    found = read_experiment(file)
    return experiment_sheet(found), [found.coefficients, found.natural, found.cochran, found.fisher]


def stopwatch(file):
    fit = read_calibration(file, "kinematic")
    return calibration_sheet(fit), [fit.coefficients, fit.intervals, fit.error_s]


def use(sample, files):
    """Raises `InputError`, or gives what a command would print."""
    reader = {"prices": prices, "experiment": experiment, "stopwatch": stopwatch}.get(sample, scenario)
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        sheet, data = reader(opened(files))
        return json.dumps(data, allow_nan=False), [list(table.shown("ru")) for table in sheet.tables]


def case(sample, seed):
    (files, targets), chance = SAMPLES[sample], random.Random(f"{sample} {seed}")
    name = chance.choice(targets)
    return files | {name: damaged(files[name], chance)}


def is_refused(sample, files):
    try:
        use(sample, files)
    except InputError as error:
        for problem in error.problems:
            assert isinstance(problem, Text)
            assert len(problem) < 2000
            assert any(name in problem for name in files), problem
            assert "Input should" not in problem  # pydantic's own words
        return True
    return False


@pytest.mark.parametrize("sample", SAMPLES)
def test_damage_is_refused_or_harmless(sample):
    use(sample, SAMPLES[sample][0])
    refused = []
    for seed in range(CASES):
        try:
            refused.append(is_refused(sample, case(sample, seed)))
        except Exception as error:
            error.add_note(f"To see the files: case({sample!r}, {seed})")
            raise
    assert 0 < sum(refused) < CASES

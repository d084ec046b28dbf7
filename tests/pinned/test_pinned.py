"""Shipped scenarios give what they gave in release 1."""

import json
from pathlib import Path

import pytest

from tests.pinned import pins
from tests.support import EXAMPLES, audited

RELEASE_1 = json.loads((Path(__file__).parent / "release-1.json").read_text("utf-8"))


@pytest.mark.parametrize("case", pins.CASES)
def test_the_results_are_those_of_release_1(case):
    run, before = audited(pins.run_case(case)), RELEASE_1["results"][case]
    assert {name: run.kpis[name] for name in before["kpis"]} == pytest.approx(before["kpis"], nan_ok=True)
    for name, table in before["tables"].items():
        assert pins.digest(run.tables[name][table["columns"]]) == table["digest"], name


def test_every_pinned_scenario_still_ships():
    assert all((EXAMPLES / name).exists() for name in pins.SORTINGS + pins.OTHERS + pins.STATIONS)

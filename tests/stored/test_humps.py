"""Layouts with a hump, as they were first stored, still open with the same profile."""

from pathlib import Path

import pytest

from station_abm import load_layout


@pytest.mark.parametrize(
    ("name", "crest_m", "retarder_m"),
    [("hump-short-form.yaml", 915, 59.88), ("hump-general-form.yaml", 440, 20)],
)
def test_a_stored_hump_opens(name, crest_m, retarder_m):
    layout = load_layout(Path(__file__).parent / "format-2" / name)
    assert layout.humps[0].crest_m == crest_m
    assert layout.rails["1"].retarders[0].from_m == pytest.approx(retarder_m)

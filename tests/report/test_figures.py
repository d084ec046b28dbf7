"""No sheet prints "-0", or an interval whose ends read alike."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station_abm.report.figures import rise_or_fall, with_interval
from station_abm.report.sheet import Table
from station_abm.report.studies.measures import measure
from station_abm.studies.intervals import Estimate
from station_abm.texts import LANGUAGES, Text, say

SIGNED_ZERO = re.compile(r"[-+]0(?:[.,]0+)?(?![.,]?\d)")
SAME_ENDS = re.compile(r"(?<![-\d.,])(-?\d+(?:[.,]\d+)?) (?:to|до) \1(?![.,]?\d)")


@pytest.mark.parametrize("spec", ["", ".0f", "+.0f", ".2f", "+.1f", ".0%"])
@pytest.mark.parametrize("figure", [-0.0, -0.0004, 0.0004])
def test_what_rounds_to_nothing_has_no_sign(spec, figure):
    for language in LANGUAGES:
        assert say(Text(f"{{x:{spec}}}", x=figure), language).startswith("0")
        ((cell, _),) = next(Table("", (), [[figure]], [spec]).shown(language))
        assert cell.startswith("0")


def test_other_figures_keep_their_sign():
    assert Text("{a:.2f} {b:+.0f} {c:g}", a=-0.006, b=10.0, c=-1e-7) == "-0.01 +10 -1e-07"


@given(st.floats(-1e4, 1e4), st.integers(-14, 2), st.sampled_from(list(LANGUAGES)))
def test_the_ends_of_an_interval_or_a_change_never_read_alike(mean, power, language):
    low = mean - 10.0**power
    high = mean + 10.0**power
    texts = [
        measure("station", "dwell_h").span(Estimate(mean, low, high)),
        with_interval(mean, low, high, decimals=1),
        rise_or_fall(low, high, decimals=0),
    ]
    for text in texts:
        assert not SAME_ENDS.search(say(text, language))
        assert not SIGNED_ZERO.search(say(text, language))


def test_a_narrow_interval_gets_more_decimals():
    span = measure("station", "dwell_h").span
    assert span(Estimate(3.11, 3.1081, 3.1119)) == "95 % interval 3.108 to 3.112 h"
    assert span(Estimate(3.11, 3.11, 3.11 + 1e-12)) == "the same in every replication"
    assert SAME_ENDS.search("interval 3.11 to 3.11 h")

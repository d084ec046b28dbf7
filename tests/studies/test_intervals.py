import numpy as np
import pytest

from station_abm.files.source import Uploads
from station_abm.scenario import Draft
from station_abm.studies.intervals import estimate, paired, share
from station_abm.studies.study import Precision, Variant
from tests.studies.support import draft, study, variants
from tests.support import as_bytes, error_of


def test_students_own_example():
    """Extra hours of sleep on two drugs (Student 1908): the paired interval is 0.70 to 2.46."""
    one = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    two = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    assert paired(two, one) == pytest.approx((1.58, 0.7001, 2.4599), abs=1e-4)


def test_equal_values_have_exactly_no_spread():
    assert estimate([0.1] * 3) == (0.1, 0.1, 0.1)


def test_a_share_has_the_exact_binomial_interval():
    assert share(5, 10) == pytest.approx((0.5, 0.187, 0.813), abs=1e-3)
    assert share(10, 10) == pytest.approx((1, 0.025**0.1, 1))


def test_small_normal_samples_are_covered_95_times_in_100():
    found = [estimate(row) for row in np.random.default_rng(1).normal(7, 2, (3000, 3)).tolist()]
    assert 0.938 < np.mean([each.low <= 7 <= each.high for each in found]) < 0.962


@pytest.mark.slow
def test_replications_cover_a_known_mean():
    """Full trains of 5 from 120 wagons a day: a wagon waits for 2 more on average, or 0.4 h."""
    keys = {"kind": "accumulation", "wagons_per_day": 120, "train_wagons": 5, "policy": "norm", "days": 10}
    scenario = Draft.read(Uploads({"a.yaml": as_bytes(keys | {"engine": "arrays"})}).read("a.yaml"))
    studies = (study([Variant("", scenario.changed({"seed": seed}))], 4) for seed in range(200))
    found = [done.samples[0].estimates["wait_h"] for done in studies]
    assert 0.905 <= np.mean([each.low <= 0.4 <= each.high for each in found]) <= 0.99  # 0.95 ± 3 sd


def test_twenty_replications_are_twenty_streams_and_the_same_again():
    first, again = (study([Variant("", draft())], 20) for _ in range(2))
    assert len(set(first.seeds)) == 20
    assert len(set(first.samples[0].values("time_s"))) > 15
    assert first.samples[0].outcomes == again.samples[0].outcomes
    alone = draft(seed=first.seeds[7]).prepared().run()
    assert alone.kpis == first.samples[0].outcomes[7].kpis


def test_precision_replicates_until_the_interval_is_narrow_enough():
    loose, tight = (study([Variant("", draft())], 500, precision=Precision.read(p)) for p in ("20%", "1.5%"))
    found = tight.samples[0].estimates["time_s"]
    assert loose.replications == 10 < tight.replications < 200
    assert 0.01 < found.half_width / found.mean <= 0.015


def test_precision_of_a_comparison_is_that_of_the_difference():
    done = study(variants("d0=20"), 500, precision=Precision.read("5", of_differences=True))
    base, other = done.samples
    assert other.against(base, "time_s").half_width <= 5 < base.estimates["time_s"].half_width


def test_precision_ends_at_the_most_replications():
    assert study([Variant("", draft())], 12, precision=Precision.read("0.001%")).replications == 12


@pytest.mark.parametrize("typed", ["0", "-1%", "nan", "inf", "narrow", ""])
def test_a_precision_must_be_a_width(typed):
    assert "above zero" in error_of(Precision.read, typed)

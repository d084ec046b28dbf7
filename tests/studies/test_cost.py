import math

import pytest

from station_abm.report.sheet import Sheet
from station_abm.report.studies import Report, money
from station_abm.studies.cost import Prices, costs, land_m2, pareto_front
from station_abm.studies.study import Sample, Study
from station_abm.studies.trial import Outcome
from tests.studies.support import variants
from tests.support import layout_of

PRICES = Prices(
    track_per_m=100,
    turnout=1000,
    land_per_m2=0,
    locomotive_per_h=8,
    wagon_per_h=1,
    trains_per_day=2,
    interest_percent=0,
)


def made_up(hours, *changes):
    """The base has a lead of 550 m, and 12 wagons: an hour for a train costs 20 × 730 = 14,600 a year."""
    pairs = zip(variants(*changes), hours, strict=True)
    return Study([Sample(v, [Outcome({"time_s": 3600 * h}) for h in own]) for v, own in pairs], "time_s")


def test_cost_and_payback_by_hand():
    base, longer = costs(made_up([[2, 3], [1.9, 2.9]], "lead_m=696"), PRICES)
    rail_m = 550 + 2 * 42.5 + 4 * (52 + 850)
    assert base.capital == pytest.approx(100 * rail_m + 3 * 1000)
    assert base.running.mean == pytest.approx(2.5 * 14_600)
    assert base.total == pytest.approx(2.5 * 14_600 + base.capital / 30)
    assert longer.payback_years(base) == pytest.approx([14_600 / 1460] * 3)


def test_a_saving_that_may_be_chance_promises_no_payback():
    done = made_up([[2, 2, 2], [1, 2, 2.5], [3, 3, 3]], "lead_m=600", "lead_m=700")
    base, unsure, worse = costs(done, PRICES)
    assert unsure.payback_years(base).high == math.inf
    assert [cost.sure_payback_years(base) for cost in (unsure, worse)] == [None, None]
    said = Report("", done, prices=PRICES).details.sentences
    assert "“lead 600 m”" in said[0] and said[1] == "No clear difference from the least: sort | lead 700 m."
    assert "no clear difference in the cost of working" in said[2]
    assert (
        said[3].replace("\xa0", " ").endswith("costs 15 000 USD more to build, and loses 14 600 USD a year.")
    )


def test_the_front_leaves_out_the_beaten_and_the_unbuildable():
    changes = "Cheap: lead_m=400", "Beaten: lead_m=600", "Quick: lead_m=700", "Unbuildable: d0=1"
    done = made_up([[2], [3], [2], [1], [0.5]], *changes)
    assert [cost.sample.name for cost in pareto_front(costs(done, PRICES))] == ["Cheap", "sort", "Quick"]


@pytest.mark.parametrize(("apart_m", "width_m"), [(10, 16), (30, 12)])
def test_land_takes_in_a_narrow_strip_between_tracks(apart_m, width_m):
    tracks = [{"name": i, "points": [[0, i * apart_m], [100, i * apart_m]]} for i in (0, 1)]
    assert land_m2(layout_of({"tracks": tracks})) == pytest.approx(106 * width_m)


def test_the_prices_that_count_and_were_not_given_are_named():
    done = made_up([[2], [1]], "lead_m=600")
    partly = Prices(currency="руб.", track_per_m=45_000, turnout=60_000, locomotive_per_h=3200)
    (said,) = money.placeholders(costs(done, partly))
    assert said.endswith("Set your own: A square metre of land; A wagon-hour.")
    assert said in Report("", done, prices=partly).details.sentences
    assert not list(money.placeholders(costs(done, PRICES)))


def test_in_a_sweep_a_lead_that_gains_no_more_has_no_payback():
    """146 m more cost 14,600, and an hour less saves as much in a year."""
    priced = costs(made_up([[3, 4], [2, 3], [2, 3]], "lead_m=696", "lead_m=842"), PRICES)
    for is_sweep, last in (True, None), (False, pytest.approx(2)):
        _, sums, _ = money.tables(priced, is_sweep)
        assert [row[-1] for row in sums.rows] == [None, pytest.approx(1), last]


def test_sums_and_charts_are_written_as_the_reader_writes_numbers():
    report = Report("", made_up([[2], [1]], "lead_m=600"), prices=PRICES)
    _, sums, _ = money.tables(report.costs, is_sweep=False)
    assert next(sums.shown("ru"))[2][0] == "29\N{NO-BREAK SPACE}200"
    chart = money.pareto(report.costs, str)
    assert chart.data[1].textposition == ("top right", "top left")
    sheet = Sheet("", [], [], [lambda _: chart])
    assert [sheet.figures(code)[0].layout.separators for code in ("en", "ru")] == [".,", ", "]

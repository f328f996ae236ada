import csv
import math
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlrel import XlrelError, call

PUMP = Path(__file__).parents[1] / "data" / "pump"


def read(name):
    return list(csv.DictReader((PUMP / name).read_text().splitlines()))


def by_sinking_fund(rate, capital, costs, salvage):
    """The EUAC by future worth, in exact fractions: a route that shares no step with xlrel's."""
    owed, fund = Fraction(capital), Fraction(0)
    for cost in costs:
        owed, fund = owed * (1 + Fraction(rate)) + cost, fund * (1 + Fraction(rate)) + 1
    return float((owed - salvage) / fund)


@pytest.mark.parametrize("row", read("options.csv"), ids=lambda row: f"{row['option']} {row['component']}")
def test_the_pump_against_its_independent_recomputation(row):
    columns = [
        call("GRADIENT_SERIES", row[f"{k}_year1"], row[f"{k}_gradient"], row["years"], row.get(f"{k}_gradient_from"))
        for k in ("operating", "maintenance", "risk")
    ]
    costs = [[cell[0] for cell in year] for year in zip(*columns, strict=True)]
    if row["warranty_years"] == "1":
        costs[0][1] = None
    totals = [
        float(year["total"])
        for year in read("recomputed_euac.csv")
        if (year["option"], year["component"]) == (row["option"], row["component"])
    ]
    spilled = call("EUAC_TOTAL", 0.08, list(range(1, len(totals) + 1)), row["capital"], costs)
    assert [cell[0] for cell in spilled] == pytest.approx(totals, rel=1e-8)
    assert [year[3] for year in call("EUAC_TABLE", 0.08, row["capital"], costs)[1:]] == pytest.approx(totals, rel=1e-8)
    assert call("ECONOMIC_LIFE", 0.08, row["capital"], costs) == totals.index(min(totals)) + 1


amounts = st.integers(0, 10**9)


@given(st.sampled_from([0, 1e-15, 1e-9, 0.08, 1, -0.02]), amounts, st.lists(amounts, min_size=1, max_size=40), amounts)
def test_euac_against_exact_future_worth(rate, capital, costs, salvage):
    exact = by_sinking_fund(rate, capital, costs, salvage)
    assert call("EUAC_TOTAL", rate, len(costs), capital, costs, salvage) == pytest.approx(exact, rel=1e-10, abs=1e-5)


def test_the_euac_of_marginal_costs_is_the_total():
    table = call("EUAC_TABLE", 0.12, 9000, [500, 900, 1500, 2600], [[6000, 4000, 3000, -200]])[1:]
    marginal = [Fraction(row[4]) for row in table]
    assert [by_sinking_fund(0.12, 0, marginal[:n], 0) for n in (1, 2, 3, 4)] == pytest.approx([r[3] for r in table])


def test_a_zero_rate_is_the_plain_average():
    assert call("EUAC_TOTAL", 0, 2, 1000, [[100, 20], [300, None], [None, None]], [700, 400, None]) == 510


def test_only_that_years_salvage_is_needed():
    assert call("EUAC_TOTAL", 0, 2, 1000, [100, 300, 900], [None, 400]) == 500


def test_a_flat_euac_has_its_life_in_year_one():
    assert call("ECONOMIC_LIFE", 0.07, 0, [123456.789] * 30) == 1


@pytest.mark.parametrize("text", ["Rp 1.124.472", "$1,124,472.00", "Rp1.124.472,00", "1124472"])
def test_amounts_typed_as_text(text):
    assert call("PERFORMANCE_LOSS", 2, text, 3, text, text, text) == 7 * 1124472
    assert call("EUAC_TOTAL", 0, 1, text, [[text, text]], text) == 2 * 1124472
    assert call("GRADIENT_SERIES", text, text, 2) == [[1124472], [2 * 1124472]]
    assert call("RISK_OF_FAILURE", 1, "exponential(1)", text) == pytest.approx(1124472 * (1 - math.exp(-1)))


def test_the_pumps_bearing_against_print():
    loss = call("PERFORMANCE_LOSS", 4.278, 41318817, 3.324, 160014, 1124472, 10762248)
    assert loss == pytest.approx(189162706, rel=2e-4)
    assert call("RISK_OF_FAILURE", 2036, "weibull(0.971428, 1617.11)", 189162706) == pytest.approx(134999052, rel=2e-4)


def test_risk_by_basis_and_age():
    assert call("RISK_OF_FAILURE", 3000, "exponential(0.001)", 10, "Expected_Failures") == pytest.approx(30)
    assert call("RISK_OF_FAILURE", 1, "weibull(2, 3)", 10, None, 2) == pytest.approx(10 * (1 - math.exp(4 / 9 - 1)))


def test_geometric_gradient():
    assert [row[0] for row in call("GRADIENT_SERIES", 100, 0.1, 4, 3, "geometric")] == pytest.approx(
        [100, 100, 110, 121]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("EUAC_TOTAL", 0.08, 4, 10, [1, 2, 3, None]), "horizon of 4 years is longer than yearly_costs.*year 3"),
        (("EUAC_TOTAL", 0.08, 3, 10, [[1, 2, 3]]), "TRANSPOSE"),
        (("EUAC_TOTAL", 8, 1, 10, [1]), "rate.*8% is 0.08"),
        (("EUAC_TOTAL", -1, 1, 10, [1]), "rate"),
        (("EUAC_TOTAL", 0.08, 1.5, 10, [1, 2]), "years.*whole"),
        (("EUAC_TOTAL", 0.08, 0, 10, [1, 2]), "years"),
        (("EUAC_TOTAL", 0.08, 1, -10, [1]), "capital"),
        (("EUAC_TOTAL", 0.08, 1, 10, None), "yearly_costs is blank"),
        (("EUAC_TOTAL", 0.08, 3, 10, [1, None, 3]), "row 2 is blank"),
        (("EUAC_TOTAL", 0.08, 2, 10, [[1, 1], [2, "#N/A"]]), "row 2, column 2"),
        (("EUAC_TOTAL", 0.08, 2, 10, [1, "soon"]), "yearly_costs: row 2"),
        (("EUAC_TOTAL", 0.08, 3, 10, [1, 2, 3], [5, 4]), "salvage has no amount for year 3"),
        (("EUAC_TABLE", 0.08, 10, [1, 2], [10, 5, 4]), "salvage has more years"),
        (("EUAC_TABLE", 0.08, 10, [1, 2], [[5, 4], [3, 2]]), "salvage has several"),
        (("ECONOMIC_LIFE", 0.08, 10, [1, 2], [None, 4]), "salvage has no amount for year 1"),
        (("ECONOMIC_LIFE", -0.999, 10, [1] * 500), "infinite or undefined"),
        (("GRADIENT_SERIES", 100, 5, 3, 2, "geometric"), "5% is 0.05"),
        (("GRADIENT_SERIES", 100, 5, 3, 1), "from_year"),
        (("PERFORMANCE_LOSS", 1, "1.124", 1, 1, 1, 1), "loss_per_hour.*could be"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(XlrelError, match=message):
        call(*arguments)

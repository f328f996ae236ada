import json
import math
from pathlib import Path

import pytest
from scipy import stats

from xlrel import XlrelError, call
from xlrel.integrity.burst import b31g_critical_depth

# Each set of cases names its source.
BURST = json.loads((Path(__file__).parents[1] / "data" / "pipeline" / "burst.json").read_text())
NEW = "normal(0.322, 0.0016)"


def cases(name):
    return list(zip(BURST[name]["inputs"], BURST[name]["expected"], strict=True))


def b31g(case, *more):
    return call(
        "B31G_PRESSURE", *(case[key] for key in ("od_in", "wall_in", "depth_in", "length_in", "smys_psi")), *more
    )


@pytest.mark.parametrize(
    ("mean", "sd", "exact"),
    [
        (0.27669, 0.00041, 0.12625),
        (0.2768, 0.00045, 0.11443),
        (0.27687, 0.00043, 0.10576),
        (0.27668, 0.00031, 0.12434),
        (0.27674, 0.00038, 0.11906),
    ],
)
def test_the_five_locations_of_the_study_against_the_normal_closed_form(mean, sd, exact):
    arguments = (NEW, f"normal({mean}, {sd})", 10, 25, 0.118)
    assert call("CORROSION_POF", *arguments) == pytest.approx(exact, abs=3 * math.sqrt(exact * (1 - exact) / 20_000))
    assert call("CORROSION_POF", *arguments, None, None, "integration") == pytest.approx(exact, abs=1e-5)


def test_the_result_depends_on_the_seed_alone():
    arguments = (NEW, "weibull(3, 0.002, 0.275)", 10, 25, 0.118, 5000)
    assert (
        call("CORROSION_POF", *arguments) == call("CORROSION_POF", *arguments) != call("CORROSION_POF", *arguments, 2)
    )


def test_no_failures_is_a_bound_and_never_a_zero():
    arguments = (NEW, "normal(0.277, 0.0004)", 10, 25, 0.136)
    exact = stats.norm.sf((0.0544 - 0.045) / math.hypot(0.0016, 0.0004))
    table = dict(call("CORROSION_POF_TABLE", *arguments))
    assert (table["failures"], table["monte carlo"]) == (0, "")
    assert table["upper bound"] == pytest.approx(1 - 0.05 ** (1 / 20_000))
    assert table["integration"] == call("CORROSION_POF", *arguments) == pytest.approx(exact, rel=1e-6, abs=0)


def test_a_composite_model_is_a_thickness_too():
    thinner_of_two = "series(weibull(200, 0.28), weibull(200, 0.28))"
    expected = 1 - math.exp(-2 * (0.2748 / 0.28) ** 200)
    assert call("CORROSION_POF", 0.322, thinner_of_two, 10, 25, 0.118) == pytest.approx(expected, abs=0.005)
    found = call("CORROSION_POF", "normal(0.322, 1e-7)", thinner_of_two, 10, 25, 0.118, 1, 1, "integration")
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("case", "expected"), cases("b31g_1991_appendix_a"))
def test_b31g_1991_examples(case, expected):
    safe = min(expected["design_pressure_psi"], case["design_factor"] * b31g(case, "original"))
    assert safe == pytest.approx(expected["safe_pressure_psi"], abs=1)


@pytest.mark.parametrize(("case", "expected"), cases("b31g_2012_level1"))
def test_b31g_2012(case, expected):
    pressure = (
        expected.get("failure_pressure_psi") or 2 * expected["failure_stress_psi"] * case["wall_in"] / case["od_in"]
    )
    assert b31g(case, case["method"]) == pytest.approx(pressure, rel=1e-5)


def test_modified_b31g_of_a_short_defect_with_its_own_flow_stress():
    # Worked separately: z = 4, so M = sqrt(3.456).
    expected = 2 * 62_000 * 0.5 / 18 * (1 - 0.425) / (1 - 0.425 / math.sqrt(3.456))
    assert call("B31G_PRESSURE", 18, 0.5, 0.25, 6, 52_000, None, 62_000) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["original", "modified"])
@pytest.mark.parametrize("length", [3, 10, 40])
def test_the_critical_depth_bursts_at_the_pressure(method, length):
    pressure = call("B31G_PRESSURE", 24, 0.4, 0.23, length, 52_000, method)
    assert b31g_critical_depth(24, 0.4, length, 57_200, pressure, method) == pytest.approx(0.23)
    assert b31g_critical_depth(24, 0.4, length, 57_200, 5000, method) == 0


@pytest.mark.parametrize(("case", "expected"), cases("dnv_rp_f101_single_defect"))
def test_dnv(case, expected):
    arguments = (case[key] for key in ("od_mm", "wall_mm", "depth_mm", "length_mm", "uts_mpa"))
    assert call("DNV_F101_PRESSURE", *arguments) == pytest.approx(expected["failure_pressure_mpa"], rel=1e-6)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("B31G_PRESSURE", 24, 0.4, 0.33, 5, 52_000), "holds to 80%"),
        (("DNV_F101_PRESSURE", 24, 0.4, 0.35, 5, 60_000), "holds to 85%"),
        (("B31G_PRESSURE", 8.625, 8.18, 1, 5, 35_000), "one unit"),
        (("CORROSION_POF", NEW, NEW, 0, 25, 0.118), "years_in_service"),
        (("CORROSION_POF", NEW, NEW, 10, 25, 0.118, 1e12), "trials"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(XlrelError, match=words):
        call(*arguments)

"""The Life worksheet functions, against closed forms and scipy.stats."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

from xlrel import XlrelError, call

MODEL, EXPECTED = "weibull(1.7, 2500, 100)", stats.weibull_min(1.7, 100, 2500)
TIMES = np.array([0.0, 50.0, 800.0, 6000.0])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("RELIABILITY", EXPECTED.sf(TIMES)),
        ("FAILURE_PROB", EXPECTED.cdf(TIMES)),
        ("MAINTAINABILITY", EXPECTED.cdf(TIMES)),
        ("FAILURE_DENSITY", EXPECTED.pdf(TIMES)),
        ("HAZARD", EXPECTED.pdf(TIMES) / EXPECTED.sf(TIMES)),
    ],
)
def test_curves_spill_and_match_scipy(name, expected):
    assert_allclose(call(name, TIMES.tolist(), MODEL), expected[:, None], rtol=1e-12)
    assert call(name, 800, MODEL) == pytest.approx(expected[2], rel=1e-12)


def test_summaries_match_scipy():
    assert call("MTTF", MODEL) == pytest.approx(EXPECTED.mean())
    assert call("CVTTF", MODEL) == pytest.approx(EXPECTED.std() / EXPECTED.mean())
    assert call("RELIABLE_LIFE", 0.65, MODEL) == pytest.approx(EXPECTED.isf(0.65))
    assert call("MEAN_RESIDUAL_LIFE", 900, MODEL) == pytest.approx(EXPECTED.expect(lb=900, conditional=True) - 900)


def test_age_conditions_on_survival():
    assert call("RELIABILITY", 500, MODEL, 2000) == pytest.approx(EXPECTED.sf(2500) / EXPECTED.sf(2000))
    # R(age) underflows here, but the exponential has no memory.
    assert call("RELIABILITY", 1, "exponential(1)", 2000) == pytest.approx(math.exp(-1))


def test_a_tiny_probability_keeps_its_digits():
    assert_allclose(call("FAILURE_PROB", 1, "exponential(1e-20)"), 1e-20, rtol=1e-14)


def test_model_text_is_built_and_read_back():
    assert call("LIFE_MODEL", "Weibull3", 1.7, 2500, 100) == MODEL
    assert [call("MODEL_PARAM", MODEL, name) for name in ("Beta", "eta", "gamma")] == [1.7, 2500, 100]
    assert call("MODEL_PARAM", "normal(5, 2)", "mean") == 5
    assert call("MODEL_PARAM", "exponential(0.1)", "gamma") == 0


def test_availability_takes_models_or_means():
    assert call("AVAILABILITY", MODEL, "exponential(0.05)") == pytest.approx(EXPECTED.mean() / (EXPECTED.mean() + 20))
    assert call("AVAILABILITY", 900, 100) == pytest.approx(0.9)
    assert call("AVAILABILITY", 900, 0) == 1


def test_point_availability_matches_the_markov_chain():
    generator = np.array([[-1 / 400, 1 / 400], [1 / 30, -1 / 30]])
    for t in (0, 12, 5000):
        assert call("AVAILABILITY_AT", t, "exponential(0.0025)", 30) == pytest.approx(linalg.expm(generator * t)[0, 0])
    assert call("AVAILABILITY_AT", 0, "weibull(0.5, 100)", 30) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("RELIABILITY", -1, MODEL), "t: -1 is out of range"),
        (("RELIABILITY", 1, "wiebull(2, 3)"), "Did you mean 'weibull'"),
        (("RELIABILITY", 1, "weibull(2)"), "wrong parameters"),
        (("RELIABILITY", 1, MODEL, 1e9), "age: .* no chance"),
        (("HAZARD", 0, "weibull(0.5, 100)"), "infinite"),
        (("MTTF", "loglogistic(5, 1.2)"), "no finite mean"),
        (("CVTTF", "normal(0, 1)"), "not above zero"),
        (("RELIABLE_LIFE", 90, MODEL), "as a fraction"),
        (("RELIABLE_LIFE", 0.99, "normal(10, 10)"), "at time zero"),
        (("MODEL_PARAM", MODEL, "betta"), "Did you mean 'beta'"),
        (("LIFE_MODEL", "weibull", 2, None, 5), "p2 is blank"),
        (("AVAILABILITY", 0, 5), "failure: "),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(XlrelError, match=message):
        call(*arguments)

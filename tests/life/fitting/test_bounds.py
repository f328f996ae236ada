"""Bounds and measures of fit, against numerical derivatives of scipy.stats, and by simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from tests.life.oracle import censored_sample, frozen, loglik, slopes
from xlrel.life.fitting import METHODS, Samples, fit
from xlrel.life.fitting.candidates import BY_NAME, FAMILY_NAMES

FAILURES, SUSPENSIONS = censored_sample(2)
SAMPLES = Samples.single(FAILURES, SUSPENSIONS)
K = stats.norm.ppf(0.95)
REGULAR = [name for name in FAMILY_NAMES if name != "exponential2"]
PLOT_SCALES = {"exponential": stats.gumbel_l, "weibull": stats.gumbel_l, "loglogistic": stats.logistic}


def by_differences(family):
    """The estimate, and a function giving K standard errors of any function of the parameters."""
    found = fit(SAMPLES, family).values[0, : BY_NAME[family].size]
    steps = 1e-4 * np.abs(found)
    hessian = slopes(lambda at: slopes(lambda p: loglik(family, p, FAILURES, SUSPENSIONS), at, steps), found, steps)

    def margin(function):
        gradient = slopes(function, found, steps / 10)
        return K * np.sqrt(gradient @ np.linalg.solve(-hessian, gradient))

    return found, margin


@pytest.mark.parametrize("family", REGULAR)
def test_parameter_bounds_are_fisher_bounds(family):
    found, margin = by_differences(family)
    bounds = fit(SAMPLES, family).parameters(0.9)
    for place, name in enumerate(BY_NAME[family].parameter_names):
        sides = np.array([-1, 1]) * margin(lambda p, place=place: p[place])
        value = found[place]
        expected = value + sides if name in ("mu", "mean", "gamma") else value * np.exp(sides / value)
        if name == "gamma":
            expected = np.minimum(expected, FAILURES.min())
        assert_allclose([bounds.lower[0, place], bounds.upper[0, place]], expected, rtol=1e-3)


@pytest.mark.parametrize("family", [name for name in REGULAR if name not in ("lognormal3", "loglogistic3")])
def test_life_bounds_follow_the_delta_method(family):
    found, margin = by_differences(family)
    life, sides = frozen(family, found).isf(0.8), np.array([0, -1, 1]) * margin(lambda p: frozen(family, p).isf(0.8))
    expected = life + sides if family == "normal" else life * np.exp(sides / life)
    assert_allclose(np.ravel(fit(SAMPLES, family).reliable_life(0.8)), expected, rtol=1e-5)


@pytest.mark.parametrize("family", [name for name in FAMILY_NAMES if not BY_NAME[name].located])
def test_reliability_bounds_follow_the_delta_method(family):
    found, margin = by_differences(family)
    scale = PLOT_SCALES.get(family, stats.norm)

    def score(parameters):
        return scale.isf(frozen(family, parameters).sf(700))

    expected = scale.sf(score(found) + np.array([0, 1, -1]) * margin(score))
    assert_allclose(np.ravel(fit(SAMPLES, family).reliability(700.0)), expected, rtol=1e-5)


@pytest.mark.parametrize("family", [name for name in FAMILY_NAMES if BY_NAME[name].located])
def test_with_a_location_the_bounds_on_reliability_and_life_are_one_band(family):
    fits = fit(SAMPLES, family)
    life = fits.reliable_life(0.8)
    assert_allclose([fits.reliability(life.lower).lower, fits.reliability(life.upper).upper], 0.8, rtol=1e-8)
    assert fits.reliability(fits.estimates.gamma).lower[0] < 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", FAMILY_NAMES)
def test_bounds_enclose_the_estimate_and_widen_with_confidence(family, method):
    fits, t = fit(SAMPLES, family, method), np.array([[0.0, 1, 300, 700, 1500, 1e4, 1e30]])
    size = BY_NAME[family].size
    for bounds in (
        lambda confidence: np.array(fits.parameters(confidence))[:, :, :size],
        lambda confidence: fits.reliability(t, confidence),
        lambda confidence: fits.reliable_life(np.array([[1 - 1e-9, 0.65, 1e-9]]), confidence),
    ):
        (estimate, lower, upper), (_, lowest, highest) = bounds(0.8), bounds(0.99)
        assert (np.diff([lowest, lower, estimate, upper, highest], axis=0) >= 0).all()
        assert (lower < upper).any()
    curves = np.array(fits.reliability(t))
    assert_allclose(curves[0], fits.models[0].reliability(t), atol=1e-12)
    assert (np.diff(curves) <= 0).all()
    assert ((curves >= 0) & (curves <= 1)).all()


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("exponential", [0.01]),
        ("exponential2", [0.01, 300]),
        ("weibull", [2, 100]),
        ("weibull3", [2.5, 100, 200]),
        ("lognormal", [4, 0.8]),
        ("lognormal3", [4, 0.6, 100]),
        ("normal", [0.277, 0.0004]),
        ("loglogistic", [4, 0.4]),
        ("loglogistic3", [4, 0.35, 100]),
        ("gamma", [3, 50]),
    ],
)
def test_ninety_percent_bounds_cover_the_truth_nine_times_in_ten(family, parameters):
    truth, count, size = frozen(family, parameters), 1000, 80
    life, stop = truth.rvs(count * size, random_state=5), truth.isf(0.2)
    fits = fit(Samples.of(np.minimum(life, stop), life < stop, np.arange(count).repeat(size), count), family)
    for bounds, true in ((fits.reliable_life(0.65), truth.isf(0.65)), (fits.reliability(truth.isf(0.65)), 0.65)):
        assert np.mean(((bounds.lower < true) & (true < bounds.upper))[fits.ok]) == pytest.approx(0.9, abs=0.035)


@pytest.mark.parametrize("family", REGULAR)
def test_complete_samples_give_the_usual_statistics(family):
    fits = fit(Samples.single(FAILURES), family)
    model, n, k = frozen(family, fits.values[0]), FAILURES.size, BY_NAME[family].size
    f, peak = model.cdf(np.sort(FAILURES)), model.logpdf(FAILURES).sum()
    assert fits.ad[0] == pytest.approx(-n - np.mean((2 * np.arange(1, n + 1) - 1) * np.log(f * (1 - f[::-1]))))
    assert fits.ks[0] == pytest.approx(stats.kstest(FAILURES, model.cdf).statistic)
    assert fits.aicc[0] == pytest.approx(2 * k - 2 * peak + 2 * k * (k + 1) / (n - k - 1))
    assert fits.bic[0] == pytest.approx(k * np.log(n) - 2 * peak)


def test_censored_distances_match_quadrature_on_scipys_kaplan_meier():
    failures, suspensions = np.array([20.0, 35, 35, 60, 110]), np.array([10.0, 35, 80, 300])
    fits = fit(Samples.single(failures, suspensions), "weibull")
    model, steps = frozen("weibull", fits.values[0]), stats.ecdf(stats.CensoredData(failures, right=suspensions)).cdf
    area = integrate.quad(
        lambda f: (steps.evaluate(model.ppf(f)) - f) ** 2 / (f * (1 - f)), 0, model.cdf(300), points=model.cdf(failures)
    )[0]
    t = np.concatenate([failures, failures - 1e-9, [300]])
    assert fits.ad[0] == pytest.approx(9 * area)
    assert fits.ks[0] == pytest.approx(np.abs(steps.evaluate(t) - model.cdf(t)).max())

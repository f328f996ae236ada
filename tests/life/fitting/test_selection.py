"""What ``auto`` chooses from simulated lives, and what the ranking says."""

import numpy as np
import pytest
from scipy import stats

from tests.life.oracle import censored_sample, loglik, reference
from xlrel.life.fitting import METHODS, Samples, fit, rank, wear_out


def simulated(truth, size, count):
    time = truth.rvs(count * size, random_state=7)
    return Samples.of(time, time > 0, np.arange(count).repeat(size), count)


def share(samples, *families):
    return np.isin(fit(samples).families, families).mean()


@pytest.mark.parametrize("size", [2, 3, 5, 10, 30])
def test_exponential_lives_mostly_come_back_exponential(size):
    assert share(simulated(stats.expon(), size, 1000), "exponential") > 0.91


@pytest.mark.parametrize(("size", "most"), [(5, 0.3), (10, 0.02), (20, 0.0)])
def test_clear_wear_out_does_not(size, most):
    assert share(simulated(stats.weibull_min(3), size, 500), "exponential") <= most


@pytest.mark.parametrize(
    ("truth", "size", "family"),
    [
        (stats.weibull_min(3), 20, "weibull"),
        (stats.weibull_min(0.6), 100, "weibull"),
        (stats.lognorm(1.5), 300, "lognormal"),
        (stats.fisk(3), 500, "loglogistic"),
        (stats.gamma(0.4), 500, "gamma"),
        (stats.expon(5), 60, "exponential2"),
        (stats.weibull_min(1.8, 5), 300, "weibull3"),
    ],
)
def test_enough_data_find_the_true_family(truth, size, family):
    assert share(simulated(truth, size, 60), family) > 0.8


@pytest.mark.parametrize("method", METHODS)
def test_the_ranking_leads_with_auto_then_goes_by_aicc_with_failures_last(method):
    time = stats.weibull_min(1.6).rvs(500, random_state=1)
    samples = Samples.of(time, np.arange(500) % 7 > 0, np.random.default_rng(1).geometric(0.06, 500) % 60, 60)
    ranking, best = rank(samples, method), fit(samples, "auto", method)
    assert ranking.texts[:, 0].tolist() == best.texts
    assert (np.diff(ranking.ok.astype(int)) <= 0).all()
    assert not (np.diff(ranking.aicc[:, 1:]) < 0).any()
    assert all(ranking.notes[~ranking.ok])
    assert np.isnan(ranking.loglik[~ranking.ok]).all()
    assert max(map(len, ranking.notes.ravel())) < 255


def test_the_first_row_says_when_it_was_chosen_over_a_lower_aicc():
    ranking = rank(Samples.single(*reference("nist_weibull_mle_censored")[:2]))
    assert ranking.families[0, 0] == "exponential"
    assert ranking.aicc[0, 1] < ranking.aicc[0, 0]
    assert "lower AICc" in ranking.notes[0, 0]


def test_a_regression_with_three_parameters_is_not_ranked_without_an_interior_maximum():
    samples = Samples.single(100 + stats.weibull_min(0.6).ppf((np.arange(20) + 0.5) / 20))
    assert fit(samples, "weibull3", "rrx").ok[0]
    ranking = rank(samples, "rrx")
    assert "no interior maximum" in ranking.notes[ranking.families == "weibull3"][0]


def test_tied_first_times_are_no_failure_free_period():
    days = np.array([1.0] * 12 + [2] * 4 + [3, 3, 4, 6])
    assert fit(Samples.single(24 * days)).models[0].parameters.get("gamma", 0) == 0


def test_auto_avoids_a_normal_that_fails_before_time_zero():
    time = stats.norm(100, 45).ppf((np.arange(200) + 0.5) / 200)
    ranking = rank(Samples.single(time[time > 0]))
    assert ranking.best.failed_at_zero[0] < 0.01


def test_auto_avoids_a_model_with_no_mean():
    assert all(np.isfinite(model.mean()) for model in fit(simulated(stats.fisk(0.7), 200, 20)).models)


def test_wear_out_is_the_likelihood_ratio_test():
    failures, suspensions = censored_sample(1, 8)
    beta, _, eta = stats.weibull_min.fit(stats.CensoredData(failures, right=suspensions), floc=0)
    rate = failures.size / (failures.sum() + suspensions.sum())
    gain = loglik("weibull", [beta, eta], failures, suspensions) - loglik("exponential", [rate], failures, suspensions)
    assert np.ravel(wear_out(Samples.single(failures, suspensions))) == pytest.approx(
        [beta, stats.chi2.sf(2 * gain, 1)], rel=1e-4
    )
    assert np.isnan(wear_out(Samples.single(np.array([5.0])))).all()

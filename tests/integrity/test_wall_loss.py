import math
import tracemalloc

import mpmath
import numpy as np
import pytest
from scipy import stats

from xlrel.integrity.wall_loss import WallLoss, binomial_bounds
from xlrel.models import parse_model

NEW = parse_model("normal(0.322, 0.0016)")
SEMANDING = WallLoss(NEW, parse_model("normal(0.27669, 0.00041)"), 10)


@pytest.mark.parametrize("sd", [1e-7, 4e-4, 0.0016, 0.02])
def test_two_normals_have_a_closed_form_far_into_the_tail(sd):
    loss, spread = WallLoss(NEW, parse_model(f"normal(0.277, {sd})"), 10), math.hypot(0.0016, sd)
    for score in (-2, 0, 1, 3, 5.6, 7.9):
        allowable = 2.5 * (0.045 + score * spread)
        assert loss.probability(25, allowable) == pytest.approx(stats.norm.sf(score), rel=1e-7, abs=0)
    assert loss.rate_exceeded_with(1e-8) == pytest.approx((0.045 + stats.norm.isf(1e-8) * spread) / 10, rel=1e-8)


@pytest.mark.parametrize(
    ("model", "start", "cdf"),
    [
        ("weibull(0.7, 0.001, 0.275)", 0.275, lambda x: 1 - mpmath.exp(-((x / 0.001) ** 0.7))),
        ("lognormal(-6.5, 0.6, 0.275)", 0.275, lambda x: mpmath.ncdf((mpmath.log(x) + 6.5) / 0.6)),
        ("loglogistic(-1.285, 0.002)", 0, lambda x: 1 / (1 + mpmath.exp(-(mpmath.log(x) + 1.285) / 0.002))),
        ("exponential(900, 0.276)", 0.276, lambda x: 1 - mpmath.exp(-900 * x)),
    ],
)
@pytest.mark.parametrize("loss", [0.047, 0.055])
def test_other_families_against_mpmath(model, start, cdf, loss):
    edges = np.linspace(max(start + loss, 0.31), 0.345, 30).tolist()
    exact = mpmath.quad(lambda x: mpmath.npdf(x, 0.322, 0.0016) * cdf(max(x - loss - start, 1e-30)), edges)
    assert WallLoss(NEW, parse_model(model), 10).probability(10, loss) == pytest.approx(float(exact), rel=1e-6, abs=0)


def test_a_skewed_new_wall_against_the_difference_of_exponentials():
    loss = WallLoss(parse_model("exponential(500, 0.32)"), parse_model("exponential(2000, 0.28)"), 1)
    assert loss.probability(1, 0.08) == pytest.approx(0.8 * math.exp(-500 * 0.04), rel=1e-7, abs=0)


def test_fixed_thicknesses():
    assert WallLoss(NEW, 0.2764, 10).probability(25, 0.118) == pytest.approx(stats.norm.sf(1))
    assert WallLoss(0.3708, NEW, 10).probability(25, 0.118) == pytest.approx(stats.norm.cdf(1))
    fixed = WallLoss(0.3, 0.2, 10)
    assert fixed.probability([9, 11], 0.1).tolist() == [0, 1]
    assert fixed.rate_exceeded_with(0.01) == pytest.approx(0.01)
    assert fixed.simulate(11, 0.1, 7, [1]).failures == 7


def test_the_kept_trials_and_checkpoints_are_those_of_the_run():
    short, long = SEMANDING.simulate(25, 0.118, 50, [3]), SEMANDING.simulate(25, 0.118, 5000, [3])
    assert short.failures == (0.118 - 2.5 * (short.initial - short.current) < 0).sum() > 0
    assert long.numbers.tolist() == [*range(1, 26), *range(4976, 5001)]
    assert long.initial[:25].tolist() == short.initial[:25].tolist()
    assert long.checkpoints.tolist() == [2000, 4000, 5000]
    assert long.failures_so_far[1] == SEMANDING.simulate(25, 0.118, 4000, [3]).failures


def test_ten_million_trials_in_bounded_memory():
    tracemalloc.start()
    run = SEMANDING.simulate(25, 0.118, 10_000_000, [1])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6
    assert run.failures / run.trials == pytest.approx(0.12625, abs=4 * math.sqrt(0.126 * 0.874 / 1e7))


def test_bounds_against_scipy():
    exact = stats.binomtest(12, 400).proportion_ci(0.9)
    assert binomial_bounds(12, 400, 0.9) == pytest.approx((exact.low, exact.high))
    assert binomial_bounds(0, 400, 0.9) == pytest.approx((0, 1 - 0.1 ** (1 / 400)))
    assert binomial_bounds(400, 400, 0.9) == pytest.approx((0.1 ** (1 / 400), 1))

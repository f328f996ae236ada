"""Fits of small censored samples beside surpyval's and predictr's. Only the answers are compared."""

from collections.abc import Iterator

import numpy as np

import xlrel
from benchmarks.measuring import SEED, Bench, Row, agree

_SURPYVAL_NAMES = {
    "exponential": "Exponential",
    "weibull": "Weibull",
    "lognormal": "LogNormal",
    "normal": "Normal",
    "loglogistic": "LogLogistic",
    "gamma": "Gamma",
}
_TARGET = 0.65


def agreement(bench: Bench) -> Iterator[Row]:
    import predictr
    import surpyval

    random, shape = np.random.default_rng(SEED), (bench.size(25), 30)
    life, watched = 1000 * random.weibull(1.7, shape), 1900 * random.weibull(1.7, shape)
    times, suspended = np.minimum(life, watched), watched < life
    samples, assets = list(zip(times, suspended, strict=True)), np.arange(shape[0]).repeat(shape[1])

    def ours(family: str, method: str = "mle") -> "xlrel.FleetFit":
        return xlrel.fit_fleet(assets, times.ravel(), ~suspended.ravel(), family=family, method=method)

    def theirs(family: str) -> list["surpyval.Parametric"]:
        return [getattr(surpyval, _SURPYVAL_NAMES[family]).fit(t, c=flags.astype(int)) for t, flags in samples]

    def predictr_beta(method: str) -> Iterator[float]:
        for t, flags in samples:
            analysis = predictr.Analysis(df=t[~flags].tolist(), ds=t[flags].tolist(), show=False)
            getattr(analysis, method)()
            yield analysis.beta

    lives = [ours(family).reliable_life(_TARGET).estimate for family in _SURPYVAL_NAMES]
    their_lives = [[float(fit.qf(1 - _TARGET)) for fit in theirs(family)] for family in _SURPYVAL_NAMES]
    yield _row("Six families", "surpyval", agree(f"life at R = {_TARGET}", lives, their_lives, 1e-5))

    beta = ours("weibull").parameter("beta", 0.9)
    their_bounds = [np.ravel(fit.param_cb("beta", alpha_ci=0.1)) for fit in theirs("weibull")]
    yield _row("Weibull", "surpyval", agree("bounds on beta", np.c_[beta.lower, beta.upper], their_bounds, 1e-5))

    betas = [beta.estimate, ours("weibull", "rry").parameter("beta").estimate]
    their_betas = [list(predictr_beta(method)) for method in ("mle", "mrr")]
    yield _row("Weibull by `mle` and `rry`", "predictr", agree("beta", betas, their_betas, 1e-5))


def _row(work: str, against: str, check: str) -> Row:
    return Row(f"{work}, censored samples of 30", None, against, check=check)

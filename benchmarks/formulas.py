"""Single formulas: many of them, and the first."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

import xlrel
from benchmarks.measuring import SEED, Bench, Row, agree, faster

# A time, and the beta and eta of a Weibull.
Case = tuple[float, float, float]


def sheet_cases(count: int, models: int) -> list[Case]:
    random = np.random.default_rng(SEED)
    beta, eta = (np.resize(random.uniform(*span, models), count) for span in ((0.8, 3), (2000, 20_000)))
    return list(zip(random.uniform(1, 5000, count).tolist(), beta.tolist(), eta.tolist(), strict=True))


def as_arguments(cases: list[Case]) -> list[tuple[float, str]]:
    return [(t, f"weibull({beta}, {eta})") for t, beta, eta in cases]


def by_scipy(cases: list[Case]) -> list[float]:
    return [stats.weibull_min(beta, scale=eta).sf(t) for t, beta, eta in cases]


def _by_xlrel(arguments: list[tuple[float, str]]) -> list[float]:
    return [xlrel.call("RELIABILITY", t, model) for t, model in arguments]


def calls(bench: Bench) -> Iterator[Row]:
    count = bench.size(5000)
    for models, which in ((1, "of one model"), (count, "each of another model")):
        cases = sheet_cases(count, models)
        seconds, ours = bench.time(partial(_by_xlrel, as_arguments(cases)))
        their_seconds, theirs = bench.time(partial(by_scipy, cases))
        work, against = f"{count:,} `RELIABILITY` calls, {which}", "a frozen scipy distribution per call"
        yield faster(work, seconds, against, their_seconds, 15, agree("R", ours, theirs, 1e-12))


def start(bench: Bench) -> Iterator[Row]:
    formula = "xlrel.call('RELIABILITY', 1000, 'weibull(2, 3000)')"
    ours = bench.command("-c", f"import math, xlrel; assert math.isclose({formula}, math.exp(-1 / 9))")
    theirs = bench.command("-c", "import scipy.stats")
    work = "Start of the process to the first result"
    yield faster(work, ours.seconds, "`import scipy.stats`", theirs.seconds, 1, "R is exp(-1/9)")

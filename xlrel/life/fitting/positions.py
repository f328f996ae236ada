"""Estimates of the failure probability that assume no model."""

from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.arrays import Floats, Ints
from xlrel.life.fitting.bounds import standard_errors
from xlrel.life.fitting.samples import Samples


def plotting_positions(samples: Samples, benard: bool = False) -> Floats:
    """The median rank of each failure in ``samples.time[samples.failed]``.

    Johnson's adjusted rank j allows for suspensions: n + 1 - j shrinks by k / (k + 1) at a failure with k at risk.
    The median rank is the median of Beta(j, n + 1 - j), or Benard's (j - 0.3) / (n + 0.4).
    """
    failures = samples.failed_rows
    size = failures.each_row(samples.size)
    rank = -(size + 1) * np.expm1(-failures.running_sum(np.log1p(1 / samples.at_risk[samples.failed])))
    return np.asarray((rank - 0.3) / (size + 0.4) if benard else special.betaincinv(rank, size + 1 - rank, 0.5))


def product_limit(samples: Samples) -> tuple[Floats, Floats]:
    """The Kaplan-Meier reliability just before and just after each failure, taking tied failures one by one."""
    at_risk = samples.at_risk[samples.failed]
    steps = np.log1p(-1 / np.maximum(at_risk, 2))
    before = np.exp(samples.failed_rows.running_sum(steps) - steps)
    return before, before * (1 - 1 / at_risk)


class KaplanMeier(NamedTuple):
    """An entry for each different failure time."""

    time: Floats
    reliability: Floats
    lower: Floats
    upper: Floats
    at_risk: Ints
    failures: Ints


@np.errstate(divide="ignore", invalid="ignore")
def kaplan_meier(samples: Samples, confidence: float) -> KaplanMeier:
    """R just after each failure time, with Greenwood's bounds on the scale of ln(-ln R), which are NaN at R = 0."""
    rows, at_risk = samples.failed_rows, samples.at_risk[samples.failed]
    first, last = np.flatnonzero(rows.is_new_time), np.flatnonzero(np.roll(rows.is_new_time, -1))
    r = product_limit(samples)[1][last]
    variance = rows.running_sum(1 / at_risk / np.maximum(at_risk - 1, 1))[last]
    power = np.where(r > 0, np.exp(standard_errors(confidence) * np.sqrt(variance) / -np.log(r)), np.nan)
    return KaplanMeier(rows.time[first], r, r**power, r ** (1 / power), at_risk[first], last - first + 1)

"""Estimates of the failure probability that assume no model."""

import numpy as np
from scipy import special

from xlrel.arrays import Floats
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

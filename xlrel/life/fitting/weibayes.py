"""A Weibull model from few failures or none, with beta taken from experience."""

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.life.families import Weibull


def fit_weibayes(times: Floats, failures: int, beta: float, confidence: float | None = None) -> Weibull:
    """eta = (sum(t^beta) / r)^(1 / beta), over the times of failures and suspensions alike.

    With no failures r is 1, which makes eta a 63.2% lower bound. With a confidence, eta is the one-sided lower
    bound: r becomes half the chi-square quantile with 2 r + 2 degrees of freedom.
    """
    count = max(failures, 1) if confidence is None else special.gammaincinv(failures + 1, confidence)
    longest = times.max()
    return Weibull(beta, float(longest * (np.sum((np.sort(times) / longest) ** beta) / count) ** (1 / beta)))

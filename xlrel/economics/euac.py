"""Equivalent uniform annual cost (EUAC), economic life and marginal cost.

Capital is paid at the start of year 1. Costs and salvage fall at the end of their year. ``rate`` is a fraction a
year, above -1. Arrays have a value for each year along their last axis.
"""

import numpy as np

from xlrel.arrays import Floats

# Amounts this close, relative to their size, are equal: rounding noise must not pick a year or an option.
TIE = 1e-9


def discount_factors(rate: float, years: int) -> Floats:
    """(P/F, i, n) = (1 + i)^-n for n = 1 to ``years``."""
    return np.asarray(np.exp(-np.log1p(rate) * np.arange(1, years + 1)))


def annual_cost(rate: float, costs: Floats) -> Floats:
    """The EUAC of the first n years' costs, for each n: their present worth times (A/P, i, n).

    (A/P, i, n) is taken as one over the sum of the discount factors, which holds at a zero rate too.

    >>> annual_cost(0.0, np.array([100.0, 200.0, 600.0])).tolist()
    [100.0, 150.0, 300.0]
    """
    factors = discount_factors(rate, costs.shape[-1])
    return np.cumsum(costs * factors, axis=-1) / np.cumsum(factors)


def capital_recovery(rate: float, capital: float, salvage: Floats) -> Floats:
    """P (A/P, i, n) - S_n (A/F, i, n) for each n, where S_n is the salvage value at the end of year n."""
    factors = discount_factors(rate, salvage.size)
    return (capital - salvage * factors) / np.cumsum(factors)


def total_euac(rate: float, capital: float, costs: Floats, salvage: Floats) -> Floats:
    """The EUAC of keeping the asset for n years, for each n."""
    return capital_recovery(rate, capital, salvage) + annual_cost(rate, costs)


def marginal_cost(rate: float, capital: float, costs: Floats, salvage: Floats) -> Floats:
    """The cost of keeping the asset through year n: S_(n-1) (1 + i) - S_n + costs_n, with the capital as S_0."""
    opening: Floats = np.concatenate([[capital], salvage[:-1]])
    return opening * (1 + rate) - salvage + costs


def first_least(amounts: Floats) -> int:
    """The position, from 0, of the first amount that ties with the least."""
    least = amounts.min()
    return int(np.argmax(amounts <= least + TIE * abs(least)))


def year_of_least(euac: Floats) -> int:
    """The economic life: the year of least EUAC, and the earliest of several that tie."""
    return first_least(euac) + 1


def worth_of_keeping(rate: float, marginal: Floats, challenger_euac: float) -> Floats:
    """The present worth gained by keeping the defender n years rather than replacing it now, for each n.

    It is the sum over k <= n of (challenger's least EUAC - marginal cost of year k) (P/F, i, k). Where marginal
    costs rise, it peaks in the last year whose marginal cost is below the challenger's EUAC, which is the textbook
    rule. Its peak is also right where they do not rise, as after an overhaul.
    """
    return np.cumsum((challenger_euac - marginal) * discount_factors(rate, marginal.size))

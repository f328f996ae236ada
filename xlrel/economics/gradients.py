"""Yearly costs that change by a fixed amount or a fixed share."""

import numpy as np

from xlrel.arrays import Floats


def gradient_costs(first: float, years: int, *, step: float = 0.0, growth: float = 0.0, from_year: int = 2) -> Floats:
    """first (1 + growth)^k + step k for each year, where k counts the years from ``from_year`` on.

    ``step`` is an arithmetic gradient, in money, and ``growth`` a geometric one, as a fraction.

    >>> gradient_costs(100, 4, step=10, from_year=3).tolist()
    [100.0, 100.0, 110.0, 120.0]
    """
    changes = np.maximum(np.arange(1.0, years + 1) - from_year + 1, 0.0)
    return np.asarray(first * (1 + growth) ** changes + step * changes)


def share_outside_warranty(warranty_years: float, years: int) -> Floats:
    """The share of each year's maintenance that the owner pays.

    >>> share_outside_warranty(1.5, 3).tolist()
    [0.0, 0.5, 1.0]
    """
    return np.clip(np.arange(1.0, years + 1) - warranty_years, 0.0, 1.0)

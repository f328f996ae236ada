"""Availability of an item that is repaired after each failure."""

import numpy as np

from xlrel.arrays import Floats


def steady_availability(mttf: float, mttr: float) -> float:
    """MTTF / (MTTF + MTTR), which holds for any distributions of the two times."""
    return 1 / (1 + mttr / mttf)


def point_availability(t: Floats, hazard: Floats, mttr: float | Floats) -> Floats:
    """A(t) = m / (h + m) + h / (h + m) exp(-(h + m) t) with m = 1 / MTTR, for an item in service at t = 0."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        down_share = 1 / (1 + 1 / (hazard * mttr))
        settled = -np.expm1(-(hazard + 1 / np.asarray(mttr, dtype=float)) * t)
        # An infinite hazard at t = 0 has had no time to act.
        return np.where(t == 0, 1.0, 1 - down_share * settled)

"""The value of an input at which a decision turns."""

import math
from collections.abc import Callable, Iterable


def break_even(saving: Callable[[float], float], base: float, trials: Iterable[float]) -> float:
    """The first value at which ``saving`` changes sign, going from ``base`` through ``trials``; NaN if none."""
    from scipy.optimize import brentq

    pays, previous = saving(base) > 0, base
    for trial in trials:
        if (saving(trial) > 0) != pays:
            return float(brentq(saving, previous, trial, xtol=1e-10, rtol=1e-8))
        previous = trial
    return math.nan

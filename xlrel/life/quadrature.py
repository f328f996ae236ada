"""Adaptive integration that evaluates the integrand on whole arrays.

``scipy.integrate.quad`` asks for one point at a time, which is far too slow for a system of many parts.
"""

from collections.abc import Callable

import numpy as np

from xlrel.arrays import Floats

Integrand = Callable[[Floats], Floats]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_TOLERANCE = 1e-11
_MOST_HALVINGS = 40
_MOST_PANELS = 4000


def _gauss(integrand: Integrand, lower: Floats, upper: Floats) -> Floats:
    half = (upper - lower) / 2
    points = (lower + half)[:, None] + half[:, None] * _NODES
    return np.asarray(half * (integrand(points.ravel()).reshape(points.shape) @ _WEIGHTS))


def integrate(integrand: Integrand, edges: Floats, scale: float = 0.0) -> Floats:
    """The integral over each panel between consecutive ``edges``.

    A panel is halved until its error is negligible beside the whole integral plus ``scale``.
    """
    lower, upper = edges[:-1], edges[1:]
    panel = np.arange(lower.size)
    totals = np.zeros(lower.size)
    coarse = _gauss(integrand, lower, upper)
    allowed = _TOLERANCE * (np.abs(coarse).sum() + scale)
    for _ in range(_MOST_HALVINGS):
        middle = lower + (upper - lower) / 2
        lower, upper, panel = np.concatenate([lower, middle]), np.concatenate([middle, upper]), np.tile(panel, 2)
        halves = _gauss(integrand, lower, upper)
        rough = np.tile(np.abs(halves.reshape(2, -1).sum(axis=0) - coarse) > allowed, 2)
        np.add.at(totals, panel[~rough], halves[~rough])
        lower, upper, panel, coarse = lower[rough], upper[rough], panel[rough], halves[rough]
        # So many rough panels mean rounding noise in the integrand, which halving cannot cure.
        if not 0 < panel.size <= _MOST_PANELS:
            break
    np.add.at(totals, panel, coarse)
    return totals


def integrate_to_infinity(integrand: Integrand, scale: float) -> float:
    """The integral from 0 upward of a function that dies away; infinity where it does so too slowly.

    ``scale`` is a rough width, and may be wrong by many powers of ten.
    """
    edges = np.concatenate([[0.0], scale * 4.0 ** np.arange(-16, 3)])
    total = 0.0
    while True:
        panels = integrate(integrand, edges, total)
        total += float(panels.sum())
        if not panels[-1] > 1e-15 * total:
            return total
        if edges[-1] > 1e140:
            return np.inf
        edges = edges[-1] * 4.0 ** np.arange(5)

"""Adaptive integration that evaluates the integrand on whole arrays.

``scipy.integrate.quad`` asks for one point at a time, which is far too slow for a system of many parts.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import legendre

from xlrel.arrays import Floats

Integrand = Callable[[Floats], Floats]


def lobatto(points: int) -> tuple[Floats, Floats]:
    """Nodes and weights on -1 to 1. The ends are nodes, so that no step can hide at the edge of a panel."""
    polynomial = legendre.Legendre.basis(points - 1)
    nodes = np.concatenate([[-1.0], polynomial.deriv().roots().real, [1.0]])
    nodes = (nodes - nodes[::-1]) / 2
    return nodes, 2 / (points * (points - 1) * polynomial(nodes) ** 2)


def roughness(nodes: Floats) -> Floats:
    """Two columns of weights that give the highest Legendre coefficients of the values at these nodes."""
    return np.asarray(np.linalg.inv(legendre.legvander(nodes, nodes.size - 1))[-2:].T, dtype=float)


def _rule() -> tuple[Floats, Floats, Floats]:
    """Nodes on 0 to 1, their weights, and the weights of the two highest Legendre coefficients."""
    nodes, weights = lobatto(17)
    return (nodes + 1) / 2, weights / 2, roughness(nodes)


_NODES, _WEIGHTS, _ROUGHNESS = _rule()
# On the highest coefficients. The error of the rule is far smaller: their square, where the integrand is smooth.
_TOLERANCE = 1e-9
_MOST_SPLITS = 24
_MOST_PANELS = 4000
_QUARTERS = np.linspace(0, 1, 5)
_LADDER = np.concatenate([[0.0], 4.0 ** np.arange(-12, -1), 2.0 ** np.arange(-2, 7)])


def integrate(integrand: Integrand, edges: Floats, scale: float | Floats = 0.0) -> Floats:
    """The integral over each panel between consecutive ``edges``, at which the integrand must be finite.

    A panel is split until its error is negligible beside the whole integral plus ``scale``. An integrand that
    returns a row for each of several functions gets a row of integrals for each.
    """
    lower, width = edges[:-1], np.diff(edges)
    panel = np.arange(lower.size)
    for splits in range(_MOST_SPLITS + 1):
        values = integrand((lower[:, None] + width[:, None] * _NODES).ravel())
        values = values.reshape(*values.shape[:-1], lower.size, _NODES.size)
        areas, errors = values @ _WEIGHTS * width, np.abs(values @ _ROUGHNESS).sum(axis=-1) * width
        if not splits:
            totals = np.zeros_like(areas)
        allowed = _TOLERANCE * (np.abs(totals).sum(axis=-1) + np.abs(areas).sum(axis=-1) + scale)
        rough = np.atleast_2d(errors > allowed[..., None]).any(axis=0)
        # So many rough panels mean rounding noise in the integrand, which splitting cannot cure.
        if splits == _MOST_SPLITS or not 0 < rough.sum() <= _MOST_PANELS / 4:
            np.add.at(totals.T, panel, areas.T)
            break
        np.add.at(totals.T, panel[~rough], areas.T[~rough])
        lower = (lower[rough, None] + width[rough, None] * _QUARTERS[:-1]).ravel()
        width, panel = np.repeat(width[rough] / 4, 4), np.repeat(panel[rough], 4)
    return totals


def integrate_to_infinity(integrand: Integrand, scale: float, kinks: Sequence[float] = ()) -> float:
    """The integral from 0 upward of a function that dies away; infinity where it does so too slowly.

    ``scale`` is a rough width, and may be wrong by many powers of ten. ``kinks`` are times at which the function is
    known not to be smooth; giving them only saves time.
    """
    return float(integrate_rows_to_infinity(lambda t: integrand(t)[None], scale, kinks)[0])


def integrate_rows_to_infinity(integrand: Integrand, scale: float, kinks: Sequence[float] = ()) -> Floats:
    """The same for an integrand that returns a row for each of several functions."""
    edges = scale * _LADDER
    if inner := [kink for kink in kinks if 0 < kink < edges[-2]][:8]:
        edges = np.unique(np.concatenate([edges, np.outer(inner, 1 + _LADDER[[0, *range(5, 14)]]).ravel()]))
    panels = integrate(integrand, edges)
    total = panels.sum(axis=1)
    while (alive := panels[:, -1] > 1e-15 * total).any():
        if edges[-1] > 1e290:
            return np.where(alive, np.inf, total)
        if edges[-1] > 1e100 * scale:
            # The panels of a power of t form a geometric series.
            # Anything else that lasts so long is as good as infinite.
            with np.errstate(divide="ignore", invalid="ignore"):
                before, ratio = (panels[:, -2:] / panels[:, -3:-1]).T
                converges = (ratio < 1 - 1e-6) & (np.abs(ratio - before) < 1e-8)
                rest = np.where(converges, panels[:, -1] * ratio / (1 - ratio), np.inf)
            return np.asarray(total + np.where(alive, rest, 0.0))
        edges = edges[-1] * 4.0 ** np.arange(9)
        panels = integrate(integrand, edges, total)
        total = total + panels.sum(axis=1)
    return np.asarray(total)

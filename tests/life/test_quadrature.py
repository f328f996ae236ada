"""Integration against closed forms."""

import math

import numpy as np
import pytest
from scipy import special

from xlrel.life.quadrature import integrate, integrate_rows_to_infinity, integrate_to_infinity


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize("beta", [0.1, 0.68, 30])
def test_a_wrong_scale_does_no_harm(beta, scale):
    with np.errstate(over="ignore"):
        area = integrate_to_infinity(lambda t: np.exp(-(t**beta)), scale)
    assert area == pytest.approx(math.gamma(1 + 1 / beta), rel=1e-9)


def test_a_step_at_the_edge_of_a_panel_is_seen():
    assert integrate(lambda t: special.ndtr((1.001 - t) / 1e-4), np.array([0.0, 1, 4])) == pytest.approx([1, 0.001])


def test_power_tails_converge_or_are_infinite():
    areas = integrate_rows_to_infinity(lambda t: (1 + t) ** -np.array([[3], [1.02], [1.0], [0.5]]), 1.0)
    assert areas == pytest.approx([0.5, 50, math.inf, math.inf], rel=1e-8)

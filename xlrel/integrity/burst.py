"""The pressure at which a pipe with one corrosion defect bursts: ASME B31G and DNV-RP-F101.

Lengths are in any one unit, and the pressure comes out in the unit of the strength. Arrays broadcast.
Below, r = depth / wall and z = length^2 / (od x wall).
"""

import numpy as np

from xlrel.arrays import Floats

B31G_METHODS = ("modified", "original")
# The deepest defect, as a share of the wall, to which each method applies.
B31G_DEEPEST = 0.80
DNV_DEEPEST = 0.85
FLOW_STRESS_OVER_SMYS = 1.1

_Size = Floats | float


def _b31g_shape(od: _Size, wall: _Size, length: _Size, method: str) -> tuple[Floats, Floats]:
    """The defect's area over depth x length, and the inverse of the bulging factor M."""
    z = np.asarray(length / od * length / wall)
    if method == "original":
        return np.where(z <= 20, 2 / 3, 1.0), np.where(z <= 20, 1 / np.sqrt(1 + 0.8 * z), 0.0)
    short = np.minimum(z, 50)
    bulging = np.where(z <= 50, np.sqrt(1 + 0.6275 * short - 0.003375 * short**2), 0.032 * z + 3.3)
    return np.asarray(0.85), 1 / bulging


def b31g_pressure(od: _Size, wall: _Size, depth: _Size, length: _Size, flow_stress: _Size, method: str) -> Floats:
    """P = (2 S_flow wall / od) (1 - a r) / (1 - a r / M), for r up to 0.8.

    Original: a = 2/3 and M = sqrt(1 + 0.8 z) up to z = 20; beyond it, a = 1 and M is infinite.
    Modified: a = 0.85 and M = sqrt(1 + 0.6275 z - 0.003375 z^2) up to z = 50; beyond it, M = 0.032 z + 3.3.
    """
    area, inverse_bulging = _b31g_shape(od, wall, length, method)
    lost = area * depth / wall
    return np.asarray(2 * flow_stress * wall / od * (1 - lost) / (1 - lost * inverse_bulging))


def b31g_critical_depth(
    od: _Size, wall: _Size, length: _Size, flow_stress: _Size, pressure: _Size, method: str
) -> Floats:
    """The depth at which the defect bursts at that pressure: ``b31g_pressure`` solved for depth.

    It is 0 where sound pipe would burst, and may exceed the method's range, or the wall.
    """
    area, inverse_bulging = _b31g_shape(od, wall, length, method)
    load = np.minimum(pressure * od / (2 * flow_stress * wall), 1.0)
    return np.asarray(wall * (1 - load) / (area * np.maximum(1 - load * inverse_bulging, 1e-300)))


def dnv_f101_pressure(od: _Size, wall: _Size, depth: _Size, length: _Size, uts: _Size) -> Floats:
    """P = 2 wall UTS / (od - wall) x (1 - r) / (1 - r / Q), with Q = sqrt(1 + 0.31 z), for r up to 0.85."""
    lost = depth / wall
    correction = np.sqrt(1 + 0.31 * length / od * length / wall)
    return np.asarray(2 * wall * uts / (od - wall) * (1 - lost) / (1 - lost / correction))

"""Maximum likelihood for the families in which time, or its logarithm, has a location and a scale."""

from dataclasses import dataclass

import numpy as np

from xlrel.arrays import Bools, Floats
from xlrel.life.fitting.candidates import Estimates
from xlrel.life.fitting.samples import Samples
from xlrel.life.fitting.shapes import SMALLEST_EXTREME, ScaledShape
from xlrel.life.fitting.solvers import maximise


@dataclass(frozen=True)
class ScaledLikelihood:
    """The log-likelihood of z = b x - a. It is concave in (a, b), so Newton's method finds its only maximum."""

    shape: ScaledShape
    samples: Samples
    x: Floats

    def at(self, point: Floats) -> Floats:
        (a, b), samples, x = point, self.samples, self.x
        value, slope, curvature = self.shape.terms(samples.each_row(b) * x - samples.each_row(a), samples.failed)
        moment, failures = curvature * x, samples.failures
        return np.array(
            [
                samples.sum(value) + failures * np.log(b),
                -samples.sum(slope),
                samples.sum(slope * x) + failures / b,
                samples.sum(curvature),
                -samples.sum(moment),
                samples.sum(moment * x) + failures / b**2,
            ]
        )

    def subset(self, chosen: Bools) -> "ScaledLikelihood":
        return ScaledLikelihood(self.shape, self.samples.subset(chosen), self.x[self.samples.each_row(chosen)])


def standardise(samples: Samples, y: Floats) -> tuple[Floats, Floats, Floats]:
    """x = (y - middle) / spread, with the middle and spread, so that no unit or tiny spread upsets the search."""
    middle = samples.sum(y * samples.failed) / samples.failures
    y = y - samples.each_row(middle)
    # Early suspensions say little, and may be far below the rest.
    telling = samples.failed | (y > 0)
    spread = np.sqrt(samples.sum(np.square(y * telling)) / samples.sum(telling))
    return y / samples.each_row(spread), middle, spread


def first_guess(shape: ScaledShape, samples: Samples, x: Floats) -> Floats:
    """A start for (a, b)."""
    b = np.full(samples.count, shape.sd)
    if shape is not SMALLEST_EXTREME:
        return np.array([np.zeros(samples.count), b])
    # The best a for this b, since Newton's method only creeps down the steep side of exp(z).
    top = samples.last(x)
    total = samples.sum(np.exp(shape.sd * (x - samples.each_row(top))))
    return np.array([b * top + np.log(total / samples.failures), b])


def fit_scaled(shape: ScaledShape, samples: Samples, y: Floats) -> tuple[Floats, Floats]:
    """The mu and sigma with which (y - mu) / sigma is likeliest to have the shape."""
    x, middle, spread = standardise(samples, y)
    a, b = maximise(ScaledLikelihood(shape, samples, x), first_guess(shape, samples, x))
    return middle + spread * a / b, spread / b


def fit_exponential(samples: Samples, located: bool) -> Estimates:
    """The mean life is the running time over the failures. The likeliest location is the first failure."""
    gamma = samples.first_failure if located else np.zeros(samples.count)
    running = samples.sum(np.maximum(samples.time - samples.each_row(gamma), 0.0))
    return Estimates.found(running / samples.failures, 1.0, gamma)

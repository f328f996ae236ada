"""What every life model can do, worked out from its log-reliability and log-density."""

import math
from abc import ABC, abstractmethod

import numpy as np

from xlrel.arrays import Floats
from xlrel.life.quadrature import integrate, integrate_to_infinity


class LifeModel(ABC):
    """A distribution of time to failure. Immutable, since parsed models are cached and shared.

    Methods take arrays of any shape. Logarithms keep both tails accurate: R = 1e-20 and F = 1e-20 alike.
    A subclass overrides the numerical methods where it has a closed form.
    """

    @property
    @abstractmethod
    def text(self) -> str:
        """The model as it is written in a cell."""

    @property
    @abstractmethod
    def time_scale(self) -> float:
        """A cheap, rough, positive life, from which numerical searches start."""

    @abstractmethod
    def log_reliability(self, t: Floats) -> Floats:
        """ln R(t)."""

    @abstractmethod
    def log_density(self, t: Floats) -> Floats:
        """ln f(t)."""

    def reliability(self, t: Floats) -> Floats:
        return np.exp(self.log_reliability(t))

    def failure_prob(self, t: Floats) -> Floats:
        return 0.0 - np.expm1(self.log_reliability(t))

    def density(self, t: Floats) -> Floats:
        return np.exp(self.log_density(t))

    def hazard(self, t: Floats) -> Floats:
        with np.errstate(invalid="ignore", over="ignore"):
            return np.exp(self.log_density(t) - self.log_reliability(t))

    def mean(self) -> float:
        """The mean life; infinity where the tail is too heavy to have one."""
        return integrate_to_infinity(self.reliability, self.time_scale)

    def variance(self) -> float:
        mean = self.mean()
        if math.isinf(mean):
            return mean
        # Taken about the mean, because E[T^2] - mean^2 cancels when the spread is small.
        edges = mean * np.concatenate([[0.0], 1 - 0.25 ** np.arange(1, 12), [1.0]])
        below = integrate(lambda t: 2 * (mean - t) * self.failure_prob(t), edges).sum()
        return float(below + integrate_to_infinity(lambda u: 2 * u * self.reliability(mean + u), mean))

    def cv(self) -> float:
        """The coefficient of variation: standard deviation over mean."""
        mean = self.mean()
        return math.sqrt(self.variance()) / mean if mean else math.inf

    def reliable_life(self, r: Floats) -> Floats:
        """The time at which reliability falls to ``r``, for 0 < r < 1."""
        target = np.log(r)
        lower = np.full(np.shape(r), self.time_scale)
        upper = lower.copy()
        while (early := (self.log_reliability(upper) > target) & (upper < 1e290)).any():
            lower, upper = np.where(early, upper, lower), np.where(early, upper * 16, upper)
        while (late := (self.log_reliability(lower) < target) & (lower > 1e-290)).any():
            lower, upper = np.where(late, lower / 16, lower), np.where(late, lower, upper)
        for _ in range(52):
            middle = np.sqrt(lower) * np.sqrt(upper)
            alive = self.log_reliability(middle) > target
            lower, upper = np.where(alive, middle, lower), np.where(alive, upper, middle)
        return np.where(upper > 1e290, np.inf, np.where(lower < 1e-290, 0.0, upper))

    def mean_residual_life(self, age: float) -> float:
        """The mean life left, having survived to ``age``."""
        survived = float(self.log_reliability(np.asarray(age)))
        if survived < -1e8:
            # Differences of so large a logarithm are noise, and 1 / h is exact in the limit.
            return float(1 / self.hazard(np.asarray(age)))
        return integrate_to_infinity(lambda u: np.exp(self.log_reliability(age + u) - survived), self.time_scale)

    def restricted_mean(self, t: Floats) -> Floats:
        """The integral of R from 0 to ``t``: the mean running time when the item is renewed at that age."""
        ladder = self.time_scale * 4.0 ** np.arange(-16, 60)
        edges = np.unique(np.concatenate([[0.0], ladder[ladder < t.max()], t.ravel()]))
        running = np.concatenate([[0.0], np.cumsum(integrate(self.reliability, edges))])
        return np.asarray(running[np.searchsorted(edges, t)])

    def sample(self, generator: np.random.Generator, size: int) -> Floats:
        """Random lives."""
        return self.reliable_life(np.maximum(generator.random(size), 2.0**-54))

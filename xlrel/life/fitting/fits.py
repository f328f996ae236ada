"""Fitted models for many samples, and all that follows from them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrel.arrays import Bools, Floats, Ints
from xlrel.life.families import Family
from xlrel.life.fitting.bounds import Bounds, Uncertainty, standard_errors
from xlrel.life.fitting.candidates import CANDIDATES, FAMILY_NAMES, Candidate, Estimates
from xlrel.life.fitting.goodness import distances, log_likelihood
from xlrel.life.fitting.information import covariance
from xlrel.life.fitting.problems import REASONS, Problem
from xlrel.life.fitting.samples import Samples

MOST_FAILED_AT_ZERO = 0.01
_SIZES = np.array([candidate.size for candidate in CANDIDATES])


@dataclass(frozen=True, eq=False)
class Fits:
    """One fit, or the reason for none, for each sample. Numbers are NaN where there is no fit."""

    samples: Samples
    candidate: Ints
    """Each sample's place in ``CANDIDATES``."""
    estimates: Estimates

    @cached_property
    def ok(self) -> Bools:
        return np.asarray(self.estimates.problem == Problem.NONE)

    @cached_property
    def families(self) -> list[str]:
        """The family that was fitted, or tried."""
        return [FAMILY_NAMES[index] for index in self.candidate.tolist()]

    @cached_property
    def values(self) -> Floats:
        """Three columns: the parameters in the order of model text, then NaN."""
        values = np.full((self.samples.count, 3), np.nan)
        with np.errstate(all="ignore"):
            for candidate, chosen in self._groups():
                values[chosen, : candidate.size] = candidate.parameters(self.estimates.take(chosen))
        return values

    @cached_property
    def models(self) -> list[Family | None]:
        rows = zip(self.ok.tolist(), self.candidate.tolist(), self._size.tolist(), self.values.tolist(), strict=True)
        return [CANDIDATES[index].model(*values[:size]) if ok else None for ok, index, size, values in rows]

    @cached_property
    def texts(self) -> list[str]:
        """Model text, or an empty text."""
        return ["" if model is None else model.text for model in self.models]

    @cached_property
    def notes(self) -> list[str]:
        """The reason and remedy where there is no fit; else the gravest caution, if any."""
        samples = self.samples
        cautions = {
            "The model has over 1% failing before time zero.": self.failed_at_zero > MOST_FAILED_AT_ZERO,
            "Fewer than five failures: the fit is rough, and its bounds are too narrow.": samples.failures < 5,
            "Many times are tied; record them more finely if you can.": samples.distinct_failures * 2
            <= samples.failures,
            "Over 90% are suspensions: later life is extrapolated.": samples.failures * 10 < samples.size,
        }
        texts = [*(REASONS[problem] for problem in Problem), *cautions]
        caution = np.select(list(cautions.values()), list(range(len(Problem), len(texts))), Problem.NONE)
        return [texts[index] for index in np.where(self.ok, caution, self.estimates.problem).tolist()]

    @cached_property
    def failed_at_zero(self) -> Floats:
        """F(0), which is above zero for a normal, or a negative location."""

        def at_zero(candidate: Candidate, _: Samples, estimates: Estimates) -> Floats:
            d = candidate.deviation(np.zeros(()), estimates.centre, estimates.gamma)
            return -np.expm1(candidate.shape.log_reliability(d, estimates.sigma))

        return self._by_family(at_zero)

    @cached_property
    def loglik(self) -> Floats:
        return self._by_family(log_likelihood)

    @property
    def aicc(self) -> Floats:
        """-2 loglik + 2 k n / (n - k - 1), for k parameters and n times; NaN unless n > k + 1."""
        n, k = self.samples.size, self._size
        return np.asarray(2 * k * n / np.where(n > k + 1, n - k - 1, np.nan) - 2 * self.loglik)

    @property
    def bic(self) -> Floats:
        """-2 loglik + k ln n."""
        return np.asarray(self._size * np.log(np.maximum(self.samples.size, 1)) - 2 * self.loglik)

    @property
    def ad(self) -> Floats:
        """Anderson-Darling; NaN for an exponential that starts at the first failure, where it is infinite."""
        return np.where(np.isinf(self._distances[:, 0]), np.nan, self._distances[:, 0])

    @property
    def ks(self) -> Floats:
        """Kolmogorov-Smirnov."""
        return self._distances[:, 1]

    def parameters(self, confidence: float = 0.9) -> Bounds:
        """The columns of ``values``, with bounds."""
        result = np.full((3, self.samples.count, 3), np.nan)
        with np.errstate(all="ignore"):
            for chosen, uncertainty in self._uncertainties(confidence):
                bounds = uncertainty.parameters(self.samples.first_failure[chosen])
                result[:, chosen, : uncertainty.candidate.size] = bounds
        return Bounds(*result)

    def reliability(self, t: Floats | float, confidence: float = 0.9) -> Bounds:
        """R(t). ``t`` is one value, one for each sample, or a grid with one row or a row for each sample."""
        return Bounds(*self._curve(Uncertainty.reliability, t, confidence))

    def reliable_life(self, r: Floats | float, confidence: float = 0.9) -> Bounds:
        """The time at which R = r, for 0 < r < 1, shaped as in ``reliability``. Zero where R(0) is below r."""
        return Bounds(*np.maximum(self._curve(Uncertainty.reliable_life, r, confidence), 0.0))

    def _curve(self, bound: Callable[[Uncertainty, Floats], Bounds], at: Floats | float, confidence: float) -> Floats:
        grid = np.asarray(at, dtype=float) if np.ndim(at) == 2 else np.reshape(at, (-1, 1)).astype(float)
        grid = np.broadcast_to(grid, (self.samples.count, grid.shape[1]))
        result = np.full((3, *grid.shape), np.nan)
        with np.errstate(all="ignore"):
            for chosen, uncertainty in self._uncertainties(confidence):
                result[:, chosen] = bound(uncertainty, grid[chosen])
        return result if np.ndim(at) == 2 else result[:, :, 0]

    @property
    def _size(self) -> Ints:
        return np.asarray(_SIZES[self.candidate])

    @cached_property
    def _distances(self) -> Floats:
        return self._by_family(distances, 2)

    @cached_property
    def _covariance(self) -> Floats:
        return self._by_family(covariance, 3, 3)

    def _uncertainties(self, confidence: float) -> Iterator[tuple[Bools, Uncertainty]]:
        k = standard_errors(confidence)
        for candidate, chosen in self._groups():
            yield chosen, Uncertainty(candidate, self.estimates.take(chosen), self._covariance[chosen], k)

    def _groups(self) -> Iterator[tuple[Candidate, Bools]]:
        for index in np.flatnonzero(np.bincount(self.candidate[self.ok])):
            yield CANDIDATES[index], self.ok & (self.candidate == index)

    def _by_family(self, measure: Callable[[Candidate, Samples, Estimates], Floats], *shape: int) -> Floats:
        result = np.full((self.samples.count, *shape), np.nan)
        with np.errstate(all="ignore"):
            for candidate, chosen in self._groups():
                result[chosen] = measure(candidate, self.samples.subset(chosen), self.estimates.take(chosen))
        return result

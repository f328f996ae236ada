"""The families and methods that can be fitted, and the one form in which every estimate is held."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlrel.arrays import Floats, Ints
from xlrel.errors import XlrelError, quoted, suggestion
from xlrel.life.families import Exponential, Family, Gamma, Loglogistic, Lognormal, Normal, Weibull
from xlrel.life.fitting.samples import Samples
from xlrel.life.fitting.shapes import FAR_BELOW, GAUSSIAN, LOG_GAMMA, LOGISTIC, SMALLEST_EXTREME, Shape


class Estimates(NamedTuple):
    """For each sample, a shape's place on the time axis, its spread, the location, and a ``Problem``.

    The ``centre`` is eta, 1 / rate, exp(mu), or the mean of a normal or gamma.
    """

    centre: Floats
    sigma: Floats
    gamma: Floats
    problem: Ints

    @classmethod
    def found(cls, centre: Floats, sigma: Floats | float, gamma: Floats | float = 0.0) -> "Estimates":
        zeros = np.zeros(centre.size)
        return cls(centre, zeros + sigma, zeros + gamma, zeros.astype(np.int64))

    @classmethod
    def missing(cls, problem: Ints) -> "Estimates":
        centre, sigma, gamma = np.full((3, problem.size), np.nan)
        return cls(centre, sigma, gamma, problem.copy())

    def take(self, index: Any) -> "Estimates":
        return Estimates(self.centre[index], self.sigma[index], self.gamma[index], self.problem[index])

    def put(self, index: Any, other: "Estimates") -> None:
        self.centre[index], self.sigma[index], self.gamma[index], self.problem[index] = other


@dataclass(frozen=True)
class Candidate:
    """A family as it is fitted: with or without a location."""

    name: str
    model: type[Family]
    shape: Shape
    located: bool = False

    @property
    def logarithmic(self) -> bool:
        return self.model is not Normal

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(name for name in self.model.parameter_names if self.located or name != "gamma")

    @property
    def size(self) -> int:
        """The number of parameters fitted."""
        return len(self.parameter_names)

    def deviation(self, t: Floats, centre: Floats, gamma: Floats | float = 0.0) -> Floats:
        if not self.logarithmic:
            return t - centre
        return np.maximum(np.log(np.maximum(t - gamma, 0.0) / centre), FAR_BELOW)

    def row_deviations(self, samples: Samples, estimates: Estimates) -> Floats:
        gamma = samples.each_row(estimates.gamma) if self.located else 0.0
        return self.deviation(samples.time, samples.each_row(estimates.centre), gamma)

    def time(self, deviation: Floats, centre: Floats) -> Floats:
        """The time past the location at which the deviation has that value."""
        return np.asarray(centre * np.exp(deviation) if self.logarithmic else centre + deviation)

    def parameters(self, estimates: Estimates) -> Floats:
        """The parameters of model text, a row for each sample."""
        centre, sigma, gamma, _ = estimates
        columns = {
            Exponential: (1 / centre, gamma),
            Weibull: (1 / sigma, centre, gamma),
            Normal: (centre, sigma),
            Gamma: (sigma**-2, centre * sigma**2),
        }.get(self.model) or (np.log(centre), sigma, gamma)
        return np.column_stack(columns[: self.size])


CANDIDATES = (
    Candidate("exponential", Exponential, SMALLEST_EXTREME),
    Candidate("exponential2", Exponential, SMALLEST_EXTREME, located=True),
    Candidate("weibull", Weibull, SMALLEST_EXTREME),
    Candidate("weibull3", Weibull, SMALLEST_EXTREME, located=True),
    Candidate("lognormal", Lognormal, GAUSSIAN),
    Candidate("lognormal3", Lognormal, GAUSSIAN, located=True),
    Candidate("normal", Normal, GAUSSIAN),
    Candidate("loglogistic", Loglogistic, LOGISTIC),
    Candidate("loglogistic3", Loglogistic, LOGISTIC, located=True),
    Candidate("gamma", Gamma, LOG_GAMMA),
)
FAMILY_NAMES = tuple(candidate.name for candidate in CANDIDATES)
BY_NAME = dict(zip(FAMILY_NAMES, CANDIDATES, strict=True))
FAMILY_CHOICES = ("auto", *FAMILY_NAMES)
METHODS = ("mle", "rrx", "rry", "rrx-benard", "rry-benard")

_SPELLINGS = {
    spelling: candidate.name
    for candidate in CANDIDATES
    for stem, size in [(candidate.model.name, candidate.size)]
    for spelling in (candidate.name, f"{stem}{size}", f"{stem}{size}p", f"{size}p{stem}", f"{size}parameter{stem}")
} | {"auto": "auto"}


def family_named(text: object) -> str:
    """One of ``FAMILY_CHOICES``, from any usual spelling.

    >>> family_named("Weibull_2P"), family_named("3-parameter log-normal")
    ('weibull', 'lognormal3')
    """
    return _named(text, _SPELLINGS, FAMILY_CHOICES)


def method_named(text: object) -> str:
    """One of ``METHODS``, in any letter case and with any separator."""
    return _named(text, {method.replace("-", ""): method for method in METHODS} | {"maximumlikelihood": "mle"}, METHODS)


def _named(text: object, spellings: dict[str, str], choices: tuple[str, ...]) -> str:
    key = re.sub(r"[\s_-]+", "", str(text).lower())
    if key not in spellings:
        raise XlrelError(f"{quoted(text)} is not a choice. {suggestion(str(text), choices)}")
    return spellings[key]

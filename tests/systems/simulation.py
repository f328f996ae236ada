"""Lives of a system by direct simulation, from model text. It shares only the parser with the product."""

import heapq

import numpy as np

from xlrel.life.syntax import read_term


def simulate(text, size=200_000, seed=1):
    return _lives(read_term(text), np.random.default_rng(seed), size)


def assert_agrees(lives, t, reliability, mean):
    """To 4.5 standard errors."""
    seen = (lives[:, None] > t).mean(axis=0)
    assert (np.abs(seen - reliability) <= 4.5 * np.sqrt(reliability * (1 - reliability) / lives.size)).all()
    assert abs(lives.mean() - mean) <= 4.5 * lives.std() / np.sqrt(lives.size)


def _lives(term, random, size):
    numbers = [argument for argument in term.arguments if isinstance(argument, (float, list))]
    if len(numbers) == len(term.arguments):
        return np.maximum(_PARTS[term.name](random, size, *numbers), 0)
    parts = np.array([_lives(part, random, size) for part in term.arguments[len(numbers) :]])
    return _SYSTEMS[term.name](random, parts, *numbers)


def _switched(random, parts, p):
    reached = np.cumprod(random.random(parts[1:].shape) < p, axis=0)
    return parts[0] + (parts[1:] * reached).sum(axis=0)


def _warm(_, parts, dormancy):
    clock = parts[0]
    for spare in parts[1:]:
        clock = clock + np.maximum(spare - dormancy * clock, 0)
    return clock


def _shared(_, parts, k):
    def one(lives):
        ends = sorted(lives[: int(k)])
        for spare in lives[int(k) :]:
            heapq.heapreplace(ends, ends[0] + spare)
        return ends[0]

    return np.array([one(lives) for lives in parts.T.tolist()])


_PARTS = {
    "exponential": lambda r, n, rate, gamma=0: gamma + r.exponential(1 / rate, n),
    "weibull": lambda r, n, beta, eta, gamma=0: gamma + eta * r.weibull(beta, n),
    "lognormal": lambda r, n, mu, sigma, gamma=0: gamma + r.lognormal(mu, sigma, n),
    "loglogistic": lambda r, n, mu, sigma, gamma=0: gamma + np.exp(r.logistic(mu, sigma, n)),
    "normal": lambda r, n, mean, sd: r.normal(mean, sd, n),
    "gamma": lambda r, n, shape, scale: r.gamma(shape, scale, n),
    "erlang": lambda r, n, phases, rate: r.gamma(phases, 1 / rate, n),
    "hypoexponential": lambda r, n, *rates: sum(r.exponential(1 / rate, n) for rate in rates),
    "hyperexponential": lambda r, n, chances, rates: r.exponential(1 / r.choice(rates, n, p=chances)),
    "coxian": lambda r, n, rates, onward: _switched(r, r.exponential(1 / np.c_[rates], (len(rates), n)), np.c_[onward]),
}
_SYSTEMS = {
    "series": lambda _, parts: parts.min(axis=0),
    "parallel": lambda _, parts: parts.max(axis=0),
    "kofn": lambda _, parts, k: np.sort(parts, axis=0)[-int(k)],
    "standby": lambda _, parts: parts.sum(axis=0),
    "standby_switch": _switched,
    "standby_warm": _warm,
    "standby_kofn": _shared,
    "paths": lambda _, parts, paths: np.max([parts[np.array(path, int) - 1].min(axis=0) for path in paths], axis=0),
}

"""Block diagrams and phase-type fits."""

import csv
from collections.abc import Iterator
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np
from scipy import linalg, stats

import xlrel
from benchmarks.measuring import Bench, Disagreement, Row, agree, faster

# The most and least peaked lives of the turbine example, and a skewed one.
_LIVES = {
    "weibull(3.32, 1)": (stats.weibull_min(3.32), "weibull", {"shape": 3.32, "scale": 1.0}),
    "weibull(0.68, 1)": (stats.weibull_min(0.68), "weibull", {"shape": 0.68, "scale": 1.0}),
    "lognormal(0, 0.8)": (stats.lognorm(0.8), "lognorm", {"mu": 0.0, "sigma": 0.8}),
}


def _turbine() -> dict[str, list[dict[str, str]]]:
    """The example's equipment, by the groups that stand in series."""
    groups: dict[str, list[dict[str, str]]] = {}
    for item in csv.DictReader((files("xlrel") / "examples/system/equipment.csv").read_text("utf-8").splitlines()):
        groups.setdefault(item["group"] or item["tag"], []).append(item)
    return groups


def diagram(bench: Bench) -> Iterator[Row]:
    import surpyval
    from repyability import NonRepairableRBD, PerfectReliability

    groups, times = _turbine(), np.linspace(0, 2000, bench.size(1000))
    parts, edges, needed, before = [], [], {}, "in"
    makers: dict[str, Any] = {}
    for name, items in groups.items():
        for item in items:
            family, _, numbers = item["model"].rstrip(")").partition("(")
            first, *rest = map(float, numbers.split(","))
            makers[item["tag"]] = (
                partial(surpyval.Exponential.from_params, [first], *rest)
                if family == "exponential"
                else partial(surpyval.Weibull.from_params, [rest[0], first], *rest[1:])
            )
            edges.append((before, item["tag"]))
        models, before = ", ".join(item["model"] for item in items), name
        if len(items) > 1:
            needed[name] = int(items[0]["units_needed"])
            edges += [(item["tag"], name) for item in items]
        parts.append(f"kofn({needed[name]}, {models})" if name in needed else models)
    system = f"series({', '.join(parts)})"

    def peer() -> list[float]:
        nodes = {tag: make() for tag, make in makers.items()} | dict.fromkeys(needed, PerfectReliability)
        rbd = NonRepairableRBD([*edges, (before, "out")], nodes, k=needed)
        return [*rbd.sf(times), rbd.mean()]

    seconds, (curve, mttf) = bench.time(lambda: (xlrel.call("RELIABILITY", times, system), xlrel.call("MTTF", system)))
    their_seconds, theirs = bench.time(peer)
    check = agree("R and MTTF", np.append(curve, mttf), theirs, 1e-8)
    work = f"{len(makers)}-block diagram, R at {times.size:,} times and MTTF"
    yield faster(work, seconds, "repyability", their_seconds, 5, check)


def cdf_error(life: Any, alpha: Any, matrix: Any) -> float:
    """The largest difference in the CDF, by the matrix exponential, at 2,000 quantiles."""
    probabilities = np.linspace(1e-4, 1 - 1e-4, 2000)
    survived = linalg.expm(np.multiply.outer(life.ppf(probabilities), np.asarray(matrix, dtype=float))).sum(axis=2)
    return float(np.abs(1 - survived @ np.asarray(alpha, dtype=float).ravel() - probabilities).max())


def _by_xlrel(order: int) -> list[str]:
    return [xlrel.call("PH_FIT", model, order) for model in _LIVES]


def _by_phasedist(order: int) -> list[Any]:
    from phasedist.fitcph2dist import fitcph2dist

    fits = [fitcph2dist(nphases=order, seed=1) for _ in _LIVES]
    for fit, (_, family, parameters) in zip(fits, _LIVES.values(), strict=True):
        getattr(fit, family)(**parameters)
        fit.fit()
    return fits


def phase_type(bench: Bench) -> Iterator[Row]:
    for order in (4, 10):
        seconds, models = bench.time(partial(_by_xlrel, order))
        their_seconds, fits = bench.time(partial(_by_phasedist, order))
        errors = []
        for (name, (life, *_)), model, fit in zip(_LIVES.items(), models, fits, strict=True):
            alpha, *matrix = xlrel.call("PH_MATRIX", model)
            ours, theirs = cdf_error(life, alpha, matrix), cdf_error(life, fit.getinitdist(), fit.getphasegen())
            if not ours <= theirs:
                raise Disagreement(
                    f"{name} at order {order}: the CDF error is {ours:.3g}, and phasedist's {theirs:.3g}"
                )
            errors.append(f"{ours:.2g} to {theirs:.2g}")
        work = f"`PH_FIT` of three lives at order {order}"
        yield faster(work, seconds, "phasedist", their_seconds, 3, f"CDF errors {', '.join(errors)}")

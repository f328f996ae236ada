"""How strong the evidence for a schedule row is, in plain words."""

from dataclasses import dataclass

from xlrel.maintenance.renewal import ON_CONDITION, RESTORATION
from xlrel.studies.rcm.trends import IMPROVING, WORSENING

STRONG, MODERATE, WEAK, VERY_WEAK, HANDBOOK, NONE = "strong", "moderate", "weak", "very weak", "handbook", "none"
_BY_COUNT = ((20, STRONG), (10, MODERATE), (5, WEAK), (0, VERY_WEAK))
_SIGNIFICANT = 0.05
_TRENDS = {
    WORSENING: (
        "Failures are coming faster, so a life model is the wrong tool and this interval is likely too long: "
        "find the cause."
    ),
    IMPROVING: (
        "Failures are coming more slowly, so a life model is the wrong tool: "
        "refit on recent orders, or check that it still runs."
    ),
}


@dataclass(frozen=True)
class Basis:
    task: str
    fitted: bool
    intervals: int
    pooled: bool
    # Of the likeliest Weibull, and of its likelihood-ratio test against the exponential.
    beta: float
    p: float
    trend: str
    blurred: bool


def evidence(basis: Basis) -> tuple[str, str]:
    """A grade, and the sentences behind it, for an asset that has a model."""
    if not basis.fitted:
        unused = f" The log's {basis.intervals} intervals were not used." if basis.intervals else ""
        return HANDBOOK, f"The model was given, not fitted to this plant's history.{unused}"
    grade = next(name for least, name in _BY_COUNT if basis.intervals >= least)
    sentences = [f"{basis.intervals} interval{'s' * (basis.intervals != 1)}{', pooled' * basis.pooled}."]
    doubt = _doubt(basis)
    if doubt:
        sentences.append(doubt)
    elif basis.task != ON_CONDITION and basis.intervals >= 5:
        sentences.append(f"{_claim(basis)} is supported ({_p(basis.p)}).")
    if basis.trend in _TRENDS:
        sentences.append(_TRENDS[basis.trend])
    if (doubt or basis.trend in _TRENDS) and grade in (STRONG, MODERATE):
        grade = WEAK
    return grade, " ".join(sentences)


def _doubt(basis: Basis) -> str:
    """Why the shape of the hazard, and so the kind of task, may be wrong."""
    ageing = basis.p < _SIGNIFICANT
    if basis.intervals < 5:
        return "Too few to show whether it wears out."
    if basis.blurred:
        return "It fails too often for whole days to show wear-out. Record times of day, or group by component."
    if basis.task == ON_CONDITION:
        way = "rise" if basis.beta > 1 else "fall"
        return f"The hazard seems to {way} with age ({_p(basis.p)}), which this model ignores." if ageing else ""
    if ageing and (basis.beta > 1) == (basis.task == RESTORATION):
        return ""
    why = f": random failure fits too ({_p(basis.p)})" if basis.p >= _SIGNIFICANT else ""
    return f"{_claim(basis)} is not established{why}."


def _claim(basis: Basis) -> str:
    return "Wear-out" if basis.task == RESTORATION else "A falling hazard"


def _p(p: float) -> str:
    return "p < 0.01" if p < 0.01 else f"p = {p:.2f}"

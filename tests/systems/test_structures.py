"""Structures against enumeration of every state, and against closed forms."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from xlrel import XlrelError, call

BRIDGE = [[1, 4, None], [2, 5, None], [1, 3, 5], [2, 3, 4]]
RATES = [0.5, 1.0, 1.5, 2.0, 2.5]
PARTS = [f"exponential({rate})" for rate in RATES]


def chance(works, t):
    up, down = np.exp(-np.array(RATES) * t), -np.expm1(-np.array(RATES) * t)
    return sum(np.where(state, up, down).prod() for state in product([False, True], repeat=5) if works(state))


def bridge_works(state):
    return any(all(state[part - 1] for part in path if part) for path in BRIDGE)


@pytest.mark.parametrize("t", [1e-11, 0.3, 20])
@pytest.mark.parametrize("k", [1, 2, 3, 4, 5, "bridge"])
def test_reliability_and_importance_against_enumeration(k, t):
    system = call("RBD_PATHS", BRIDGE, PARTS) if k == "bridge" else call("PH_KOFN", k, PARTS)
    works = bridge_works if k == "bridge" else lambda state: sum(state) >= k
    failed = chance(lambda state: not works(state), t)
    assert call("RELIABILITY", t, system) == pytest.approx(chance(works, t), rel=1e-12, abs=0)
    assert call("FAILURE_PROB", t, system) == pytest.approx(failed, rel=1e-12, abs=0)
    for at, row in enumerate(call("BIRNBAUM", t, system)[1:]):

        def decides(state, at=at):
            return works((*state[:at], True, *state[at + 1 :])) and not works((*state[:at], False, *state[at + 1 :]))

        criticality = chance(lambda state, at=at: decides(state) and not state[at], t) / failed
        assert row[3:] == pytest.approx([chance(decides, t), criticality], rel=1e-11, abs=0)


@pytest.mark.parametrize(
    "paths",
    [
        BRIDGE,
        "1 4; 2 5; 1 3 5; 2 3 4",
        ["1,4", "2-5", "1+3+5", "2, 3, 4"],
        [[0, 3, None], [1, 4, None], [0, 2, 4], [1, 2, 3]],
        "[[1, 4], [2, 5], [1, 3, 5], [2, 3, 4], [1, 2, 4]]",
        [[1, 0, 0, 1, 0], [0, 1, 0, 0, 1], [1, 0, 1, 0, 1], [0, 1, 1, 1, 0]],
    ],
)
def test_the_bridge_of_the_repyability_documentation(paths):
    assert call("RELIABILITY", -math.log(0.9), call("RBD_PATHS", paths, ["exponential(1)"] * 5)) == pytest.approx(
        0.97848, rel=1e-12
    )


def test_two_of_three_of_the_repyability_documentation():
    assert call("RELIABILITY", -math.log(0.9), call("PH_KOFN", 2, ["exponential(1)"] * 3)) == pytest.approx(0.972)


def test_many_paths_against_the_binomial():
    system = call("RBD_PATHS", [list(path) for path in combinations(range(1, 13), 6)], ["exponential(1)"] * 12)
    assert call("RELIABILITY", 0.7, system) == pytest.approx(stats.binom.sf(5, 12, math.exp(-0.7)), rel=1e-12)


def test_a_large_k_of_n_against_order_statistics():
    system = call("PH_KOFN", 150, ["exponential(1)"] * 200)
    assert call("MTTF", system) == pytest.approx(sum(1 / alive for alive in range(150, 201)), rel=1e-9)


def test_past_underflow_the_best_part_decides():
    system = "parallel(exponential(1), exponential(2))"
    assert call("HAZARD", 5000, system) == pytest.approx(1)
    assert call("RELIABILITY", 1, system, 5000) == pytest.approx(math.exp(-1))


def test_the_hazard_at_zero_is_its_limit():
    # F is t^(2 beta) at first.
    assert call("HAZARD", 0, "parallel(weibull(0.7, 1), weibull(0.7, 1))") == 0
    assert call("HAZARD", 0, "parallel(weibull(0.5, 4), weibull(0.5, 4))") == pytest.approx(0.25)
    with pytest.raises(XlrelError, match="infinite"):
        call("HAZARD", 0, "parallel(weibull(0.3, 1), weibull(0.3, 1))")


def test_the_failure_free_period():
    parts = "weibull(2, 10, 5), exponential(1, 7)"
    assert [call("RELIABLE_LIFE", 1, f"{name}({parts})") for name in ("series", "parallel", "standby")] == [5, 7, 12]


def test_heavy_tails():
    # For two like loglogistic lives, the mean of the larger is (1 + sigma) times the mean of one.
    mean = 0.95 * math.pi / math.sin(0.95 * math.pi)
    assert call("MTTF", "parallel(loglogistic(0, 0.95), loglogistic(0, 0.95))") == pytest.approx(1.95 * mean, rel=1e-7)
    with pytest.raises(XlrelError, match="no finite mean"):
        call("MTTF", "parallel(loglogistic(0, 1), exponential(1))")


def test_deep_nesting():
    model = "exponential(1)"
    for depth in range(40):
        model = call("PH_SERIES" if depth % 2 else "PH_PARALLEL", model, "exponential(1)")
    expected = p = math.exp(-0.5)
    for depth in range(40):
        expected = expected * p if depth % 2 else 1 - (1 - expected) * (1 - p)
    assert call("RELIABILITY", 0.5, model) == pytest.approx(expected, rel=1e-12)
    assert call("HAZARD", 0, model) == pytest.approx(1)

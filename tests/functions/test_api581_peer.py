"""Expected values are from the api581-engine package: see tests/data/api581."""

import json
from pathlib import Path

import pytest

from xlrel import call

CASES = list(map(json.loads, (Path(__file__).parents[1] / "data/api581/peer_cases.jsonl").read_text().splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["topic"])
def test_agrees_with_another_program(case):
    result = call(case["function"], list(case["inputs"]), list(case["inputs"].values()))
    assert result == pytest.approx(case["expected"], rel=case["tolerance"])

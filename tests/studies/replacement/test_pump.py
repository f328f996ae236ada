"""The pump study against figures that were worked out independently of xlrel (tests/data/pump)."""

import json
from pathlib import Path

import pandas as pd
import pytest

from tests.support.studies import command, example, run_texts

PUMP = Path(__file__).parents[2] / "data" / "pump"
SETTINGS = {"rate": "8%", "currency": "Rp", "running_hours": 2036, "production_per_hour": "Rp 12.432.000"}


@pytest.fixture(scope="module", params=["example", "raw files"])
def tables(request):
    if request.param == "example":
        return example("replacement").results.tables
    flags = [part for name, value in SETTINGS.items() for part in ("--set", f"{name}={value}")]
    result = command("build", "replacement", PUMP / "components.csv", PUMP / "options.csv", *flags, "--json", "-")
    assert result.exit_code == 0, result.stderr
    return {name: pd.DataFrame(rows) for name, rows in json.loads(result.stdout).items()}


def test_every_euac(tables):
    expected = pd.read_csv(PUMP / "recomputed_euac.csv")
    pd.testing.assert_frame_equal(tables["euac"][expected.columns], expected, check_dtype=False, rtol=1e-6, atol=0)


def test_economic_lives_and_decision(tables):
    assert tables["economic_life"]["economic_life"].tolist() == [2, 2, 3, 2, 3, 3, 3, 3]
    assert tables["options"]["euac"].tolist() == pytest.approx([762_521_513, 400_638_686], abs=1)
    decision = tables["decision"].iloc[0]
    assert (decision["action"], decision["option"], decision["keep_years"]) == ("replace", "challenger", 0)
    assert decision["yearly_saving"] == pytest.approx(762_521_513 - 400_638_686, abs=2)


def test_risk(tables):
    total = tables["risk_total"].iloc[0]
    assert (total["components"], total["verdict"]) == (3, "above the limit")
    assert total["risk"] == pytest.approx(441_640_041, abs=1)
    assert total["share"] == pytest.approx(0.0174, abs=5e-5)
    assert tables["option_risk"]["risk"][3:].tolist() == pytest.approx([66_147_645, 78_713_967, 60_144_532], abs=1)


def test_each_difference_from_print_has_its_reason():
    comparison = example("replacement").results.tables["comparison"]
    assert comparison["verdict"].tolist() == ["differs" if reason else "agrees" for reason in comparison["reason"]]


@pytest.mark.parametrize("basis", ["probability", "expected failures"])
def test_the_decision_is_the_same_with_risks_from_the_life_models(tmp_path, basis):
    options = pd.read_csv(PUMP / "options.csv").drop(columns=["risk_year1", "risk_gradient", "risk_gradient_from"])
    files = {"components": (PUMP / "components.csv").read_text(), "options": options.to_csv(index=False)}
    tables = run_texts("replacement", tmp_path, SETTINGS | {"risk_basis": basis}, **files).results.tables
    assert tables["decision"]["action"].item() == "replace"
    modelled = tables["option_risk"]["risk" if basis == "probability" else "expected_risk"]
    assert tables["costs"].query("year == 1")["risk"].tolist() == pytest.approx(modelled.tolist())

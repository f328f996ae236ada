import numpy as np
import pytest
from scipy import constants as si

from xlrel.errors import XlrelError
from xlrel.tables.units import convert


@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (1, "mile", "km", si.mile / 1000),
        (1, "mils", "µm", si.mil * 1e6),
        (1, "sq ft", "m²", si.foot**2),
        (1, "bbl", "m^3", si.barrel),
        (1, "lbs", "kg", si.pound),
        (1, "ksi", "N/mm2", si.psi / 1000),
        (1, "kg/cm2", "psi", si.g * 1e4 / si.psi),
        (0, "barg", "psia", si.atm / si.psi),
        (10, "bar(g)", "psig", 1e6 / si.psi),
        (2, "MPa abs", "kPag", 2000 - si.atm / 1000),
        (110, "deg F", "℃", si.convert_temperature(110, "F", "C")),
        (300, "K", "R", si.convert_temperature(300, "K", "R")),
        (10, "mpy", "mm per year", 0.254),
        (1, "years", "h", si.year / si.hour),
        (18, "months", "yr", 1.5),
        (1, "lb/ft3", "kg/m3", si.pound / si.foot**3),
        (1, "mph", "ft/s", si.mph / si.foot),
        (3.6, "t/h", "lb/s", 1 / si.pound),
        (1, "USD/m2", "per ft2", si.foot**2),
        (1, "$/day", "1/h", 1 / 24),
        (0.5, "mol%", "ppm", 5000),
        (200, "hb", "HB", 200),
    ],
)
def test_conversions_agree_with_scipy_constants(value, source, target, expected):
    assert convert(value, source, target) == pytest.approx(expected, rel=1e-12)


def test_arrays_convert_exactly_where_they_can():
    assert convert(np.array([12.7, 25.4]), "mm", "in").tolist() == [0.5, 1.0]


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        *[(unit, "psig", "gauge or absolute") for unit in ("psi", "bar", "kPa", "MPa")],
        ("barg", "psi", "plain unit"),
        ("kg", "in", "such as in, mm"),
        ("ton", "lb", "does not convert"),
    ],
)
def test_doubtful_units_are_refused(source, target, message):
    with pytest.raises(XlrelError, match=message):
        convert(1.0, source, target)

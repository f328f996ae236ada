"""Each function's documented example, as the cells that a host would hold."""

import re
from datetime import date

import pytest
from openpyxl.utils.datetime import to_excel

from xlrel.functions.declaration import all_functions
from xlrel.hosts.selftest.cases import as_rows

EXAMPLES = [pytest.param(function, id=function.name) for function in all_functions()]

_NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")


def sheet_rows(argument):
    """Rows in which every number is a float and every date a serial number."""

    def held(cell):
        return (
            float(to_excel(cell) if isinstance(cell, date) else cell)
            if type(cell) is int or isinstance(cell, date)
            else cell
        )

    return [list(map(held, row)) for row in as_rows(argument)]


def assert_agrees(rows, function):
    def parts(cell):
        pieces = _NUMBER.split(cell) if isinstance(cell, str) else ["", cell]
        return pieces[::2], [float(number) for number in pieces[1::2]]

    for got, wanted in zip(rows, as_rows(function.example.expected), strict=True):
        for cell, expected in zip(got, wanted, strict=True):
            if expected is not None:
                words, numbers = parts(expected)
                near = pytest.approx(numbers, rel=function.example.tolerance, abs=0 if expected else 1e-12)
                assert parts(cell) == (words, near)

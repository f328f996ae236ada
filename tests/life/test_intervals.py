"""Orders to outages, against the amine study's Appendix A and a plain loop."""

from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.life.oracle import amine
from xlrel import XlrelError, call
from xlrel.maintenance.intervals import find_outages

NAN = np.nan
# The print miscounts the days between these orders' own dates.
SLIPS = {"135-V-06 2", "135-H-02B 14", "135-P-04A 7", "135-P-04A 9", "135-P-04A 10", "135-W-05 35"}


def test_the_amine_log_gives_the_printed_intervals_but_for_six_slips():
    rows, outages = amine("auto")
    assert outages.asset.size == 257
    differing = {
        f"{row['tag']} {row['no']}"
        for row, at in zip(rows, outages.of_order, strict=True)
        if (outages.ttr[at], np.nan_to_num(outages.ttf[at])) != (float(row["ttr_hours"]), float(row["ttf_hours"]))
    }
    assert differing == SLIPS


def test_merging_joins_the_two_amine_orders_that_start_as_another_finishes():
    assert amine("merge")[1].asset.size == 255


@pytest.mark.parametrize(
    ("orders", "same_day", "ttr", "ttf"),
    [
        ([(0, 240), (24, 48), (120, 264), (480, 480)], "auto", [264, 24], [NAN, 216]),
        ([(0, 48), (0, 48), (48, 48)], "separate", [48], [NAN]),
        ([(0, 48), (48, 96)], "auto", [48, 48], [NAN, 24]),
        ([(0, 48), (48, 96)], "merge", [96], [NAN]),
        ([(0, NAN), (0, NAN), (72, NAN)], "auto", [NAN, NAN], [NAN, 72]),
        ([(8, 10), (14, 16)], "auto", [4], [NAN]),
        ([(8, 10), (14, 16)], "separate", [2, 2], [NAN, 4]),
        ([(8, 10), (10, 16)], "separate", [8], [NAN]),
        ([(8, NAN), (8, 11), (23, NAN), (25, 26)], "separate", [3, NAN, 1], [NAN, 12, 2]),
        ([(20, 23), (25, 30), (96, 96)], "auto", [3, 5, 24], [NAN, 2, 66]),
        ([], "auto", [], []),
    ],
)
def test_rules_for_orders_that_meet(orders, same_day, ttr, ttf):
    start, finish = np.reshape(orders, (-1, 2)).astype(float).T
    outages = find_outages(np.zeros(start.size, int), start, finish, same_day)
    assert_array_equal(outages.ttr, ttr)
    assert_array_equal(outages.ttf, ttf)


def test_merged_outages_match_a_plain_loop_on_a_shuffled_log():
    generator = np.random.default_rng(4)
    asset, start = generator.integers(0, 30, 600), generator.integers(-100, 100, 600) * 24.0
    finish = start + generator.integers(0, 9, 600) * 24
    expected = []
    for number, begins, ends in sorted(zip(asset, start, finish, strict=True)):
        if expected and expected[-1][0] == number and begins <= expected[-1][2]:
            expected[-1][2] = max(expected[-1][2], ends)
        else:
            expected.append([number, begins, ends])
    outages = find_outages(asset, start, finish, "merge")
    assert_array_equal(np.column_stack([outages.asset, outages.start, outages.finish]), expected)
    at = outages.of_order
    assert ((outages.asset[at] == asset) & (outages.start[at] <= start) & (finish <= outages.finish[at])).all()


def test_the_functions_take_dates_serials_and_blanks_in_any_order():
    starts = [datetime(2024, 2, 1), None, 45292, "2024-01-11"]
    finishes = [None, None, 45294, datetime(2024, 1, 11)]
    assert call("TIMES_BETWEEN_FAILURES", starts, finishes) == [[192], [504]]
    assert call("TIMES_BETWEEN_FAILURES", starts) == [[240], [504]]
    assert call("TIMES_TO_REPAIR", starts, finishes) == [[48], [24]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("TIMES_BETWEEN_FAILURES", [45000, 45000]), "fewer than two"),
        (("TIMES_BETWEEN_FAILURES", None), "fewer than two"),
        (("TIMES_BETWEEN_FAILURES", [45000, 45010], [45001]), "one size"),
        (("TIMES_TO_REPAIR", [45000, 45010], [45001, 45009]), "row 2 is before its start"),
        (("TIMES_TO_REPAIR", [45000, None], [45001, 45009]), "row 2 is blank"),
        (("TIMES_TO_REPAIR", [45000, 45010], [None, None]), "no order has a finish"),
    ],
)
def test_bad_orders_name_their_cause(arguments, message):
    with pytest.raises(XlrelError, match=message):
        call(*arguments)

import math

import pytest

from xlrel import XlrelError, call

PARTS = ["exponential(1)"] * 4


@pytest.mark.parametrize("paths", ["1 2, 3 4", "1-2, 3-4", "0 1, 2 3", "1, 2; 3, 4"])
def test_two_trains_are_not_read_as_one_series(paths):
    by_product_rule = 1 - (1 - math.exp(-2)) ** 2
    assert call("RELIABILITY", 1, call("RBD_PATHS", paths, PARTS)) == pytest.approx(by_product_rule)


@pytest.mark.parametrize("paths", ["1&2 + 3&4", "1,2 3,4", "1-2 3-4"])
def test_paths_with_no_clear_end_are_refused(paths):
    with pytest.raises(XlrelError, match="semicolon between paths"):
        call("RBD_PATHS", paths, PARTS)

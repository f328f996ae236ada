import numpy as np
import pytest

from xlrel.integrity.surveys import survey_parts


def rates(times, thicknesses, nominal=np.nan, installed=np.nan):
    part = np.zeros(len(times), dtype=np.int64)
    found = survey_parts(
        part, np.array(times, float), np.array(thicknesses, float), np.array([nominal]), np.array([installed])
    )
    return found.thickness[0], found.short_term_rate[0], found.long_term_rate[0]


def test_the_thinnest_of_each_survey_gives_the_rates_in_any_order():
    times, thicknesses = [2020, 2010, 2020, 2016, 2010], [10.5, 11.9, 10.2, 11, 11.7]
    assert rates(times, thicknesses) == pytest.approx((10.2, 0.8 / 4, 1.5 / 10))
    assert rates(times, thicknesses, 12, 2000) == pytest.approx((10.2, 0.8 / 4, 1.8 / 20))


def test_readings_a_few_days_apart_are_one_survey():
    assert rates([2020, 2020.01], [10, 10.4]) == pytest.approx((10, np.nan, np.nan), nan_ok=True)


def test_monthly_readings_still_give_a_rate():
    years = np.arange(48) / 12
    assert rates(2020 + years, 10 - 0.3 * years)[1:] == pytest.approx((0.3, 0.3))


def test_a_part_without_readings_has_nothing():
    assert np.isnan(rates([], [], 12, 2000)).all()

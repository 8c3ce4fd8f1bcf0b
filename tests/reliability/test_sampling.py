import numpy as np
import pytest
from scipy import stats

from seisrel.reliability.intervals import binomial_interval, reliability_index
from seisrel.reliability.sampling import unit_points

NAMES = ["E", "Fy", "hardening"]


@pytest.mark.parametrize("kind", ["monte-carlo", "sobol"])
def test_more_samples_extend_the_sample(kind):
    few, many = unit_points(kind, NAMES, 11, 3), unit_points(kind, NAMES[::-1], 100, 3)
    assert all(np.array_equal(few[name], many[name][:11]) for name in NAMES)
    assert not np.array_equal(few["E"], unit_points(kind, NAMES, 11, 4)["E"])


@pytest.mark.parametrize("kind", ["latin-hypercube", "sobol"])
def test_one_point_falls_in_each_stratum(kind):
    for values in unit_points(kind, NAMES, 64, 1).values():
        assert sorted((64 * values).astype(int)) == list(range(64))


def test_the_interval_is_clopper_and_pearsons():
    assert binomial_interval(7, 200) == pytest.approx(tuple(stats.binomtest(7, 200).proportion_ci()))


def test_no_failure_gives_the_rule_of_three():
    low, high = binomial_interval(0, 100_000)
    assert (low, high) == pytest.approx((0, 3e-5), rel=2e-3)
    assert reliability_index(high) == pytest.approx(4.0, abs=0.02)


def test_unknown_trials_only_raise_the_upper_end():
    assert binomial_interval(7, 200, unknown=5) == (binomial_interval(7, 200)[0], binomial_interval(12, 200)[1])

import math

import pytest

from analysis.errors import DataError
from analysis.history.failure_rates import failure_rate


def test_rate_and_the_tabulated_poisson_limits():
    rate = failure_rate(4, 2000)
    assert (rate.value, rate.low, rate.high) == pytest.approx(
        (0.2, 1.0899 / 20, 10.2416 / 20), 1e-4
    )


def test_no_faults_still_have_an_upper_limit():
    rate = failure_rate(0, 100)
    assert (rate.value, rate.low, rate.high) == pytest.approx((0, 0, -math.log(0.025)))


def test_no_exposure_is_refused():
    with pytest.raises(DataError, match="nothing was in service"):
        failure_rate(0, 0)

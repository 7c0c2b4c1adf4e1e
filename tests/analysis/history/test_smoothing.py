import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import DataError
from analysis.history.smoothing import Factors, exponential, holt, holt_winters, moving_average

VALUES = np.random.default_rng(5).normal(300, 4, 200)
FACTOR = st.floats(0.01, 1)


@pytest.mark.parametrize("window", [1, 7, 200, 5000])
def test_moving_average_agrees_with_pandas(window):
    expected = pd.Series(VALUES).rolling(window, min_periods=1).mean()
    assert moving_average(VALUES, window) == pytest.approx(expected.to_numpy())


def test_exponential_agrees_with_pandas():
    expected = pd.Series(VALUES).ewm(alpha=0.2, adjust=False).mean()
    assert exponential(VALUES, 0.2) == pytest.approx(expected.to_numpy())


@given(FACTOR, FACTOR, FACTOR)
def test_holt_is_the_textbook_recurrence(alpha, beta, damping):
    levels, trend = [VALUES[0]], VALUES[1] - VALUES[0]
    for value in VALUES[1:]:
        levels.append(alpha * value + (1 - alpha) * (levels[-1] + damping * trend))
        trend = beta * (levels[-1] - levels[-2]) + (1 - beta) * damping * trend
    assert holt(VALUES, Factors(alpha, beta, damping=damping)) == pytest.approx(levels)


def test_holt_winters_finds_the_trend_under_a_pattern():
    steps = np.arange(2400)
    line = 30 + 0.01 * steps
    values = line + 5 * np.sin(2 * np.pi * steps / 24)
    level = holt_winters(values, steps % 24, 24, Factors(0.1, 0.01, 0.2))
    assert level[1200:] == pytest.approx(line[1200:], abs=0.02)


def test_a_gap_does_not_shift_the_pattern():
    steps = np.delete(np.arange(480), np.arange(200, 211))
    values = 30 + 5 * np.sin(2 * np.pi * steps / 24)
    assert holt_winters(values, steps % 24, 24, Factors(0.1, 0.01, 0.2)) == pytest.approx(30)


def test_holt_winters_refuses_too_little_data_and_unstable_factors():
    with pytest.raises(DataError, match="two whole seasons"):
        holt_winters(VALUES, np.arange(200), 288, Factors(0.1))
    with pytest.raises(DataError, match="unstable"):
        holt_winters(np.tile(VALUES, 50), np.arange(10000) % 12, 12, Factors(0.3, 1, 1))

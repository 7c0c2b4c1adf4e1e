import numpy as np
import pytest
from scipy import stats

from analysis.errors import DataError
from analysis.lifetimes.observations import Observations
from analysis.lifetimes.ranks import plotting_positions, rank_regression
from analysis.lifetimes.survival import survival_steps


def test_rank_regression_of_the_equivalent_times_in_basu():
    line = rank_regression(Observations.of([709.9, 798.2, 1612.1, 2004.6, 2046.5, 3268.2]))
    assert line.scale == pytest.approx(1985.3, abs=0.1)
    assert (line.shape, line.correlation) == pytest.approx((1.866, 0.960), abs=5e-4)


def test_survivors_raise_the_ranks_of_later_failures():
    # Johnson's increment (n + 1 - previous rank) / (1 + specimens left), worked out for n = 5.
    positions = plotting_positions(Observations.of([5, 4, 3, 2, 1], [1, 0, 1, 0, 1]))
    assert positions.values.tolist() == [1, 3, 5]
    assert positions.fractions == pytest.approx((np.array([1, 2.25, 4.125]) - 0.3) / 5.4)


def test_counts_are_repeated_rows():
    counted = rank_regression(Observations.of([1, 2, 3], [1, 1, 0], [2, 1, 3]))
    assert counted == rank_regression(Observations.of([1, 1, 2, 3, 3, 3], [1, 1, 1, 0, 0, 0]))


@pytest.mark.parametrize(
    "data", [Observations.of([3, 3, 3]), Observations.between([1, 2, 3], [2, 2, 3])]
)
def test_rank_regression_refuses_data_without_ranks_or_slope(data):
    with pytest.raises(DataError, match="rank regression needs"):
        rank_regression(data)


def test_kaplan_meier_matches_scipy():
    values, failed = np.array([3, 5, 5, 5, 8, 9, 12.0]), np.array([1, 1, 0, 1, 0, 1, 0], bool)
    steps = survival_steps(Observations.of(values, failed))
    expected = stats.ecdf(stats.CensoredData.right_censored(values, ~failed)).sf
    assert steps.surviving == pytest.approx(expected.evaluate(steps.values))


def test_turnbull_of_regular_inspections_is_the_fraction_found_sound():
    steps = survival_steps(Observations.between([0, 1, 2, 3], [1, 2, 3, np.inf], [1, 2, 3, 4]))
    assert steps.values.tolist() == [1, 2, 3]
    assert steps.surviving == pytest.approx([0.9, 0.7, 0.4])


def test_turnbull_shares_an_overlapping_interval():
    # The likelihood p² (1 - p) · 1 is greatest at p = 2/3.
    steps = survival_steps(Observations.between([1, 2, 0], [1, 2, 3], [2, 1, 5]))
    assert steps.surviving == pytest.approx([1 / 3, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("low", "high"), [(0, 0), (-1, 2), (3, 2), (0, np.inf), (np.nan, 1), (np.inf, np.inf)]
)
def test_impossible_observations_are_refused(low, high):
    with pytest.raises(DataError, match="observation 2"):
        Observations.between([1, low], [1, high])

import numpy as np
import pytest

from analysis.life_stress.cross_checks import equivalent_times, rank_scan, temperature_trends
from analysis.life_stress.history import History
from analysis.life_stress.inference import Inference
from tests.analysis.life_stress.published import fit, fit_at_60, fit_of_counts


def test_maximum_of_the_thesis_times():
    found = fit_at_60()
    assert found.value("n") == pytest.approx(9.168, abs=5e-4)
    assert found.value("shape") == pytest.approx(1.383, abs=5e-4)
    assert found.value("K") == pytest.approx(2.964e-9, abs=5e-13)
    assert found.log_likelihood == pytest.approx(-21.911, abs=5e-4)


def test_textbook_profile_interval_of_n():
    found = fit_at_60()
    n = Inference(found, simulations=0).estimates(found.targets)["n"]
    assert (n.low, n.high) == pytest.approx((2.65, 20.91), abs=5e-3)


def test_printed_parameters_are_not_the_maximum():
    assert fit_at_60(shape=1.4665, K=6.18e-10, n=10.8074).log_likelihood == pytest.approx(
        -53.77, abs=5e-3
    )


def test_equivalent_times_at_3_kv():
    expected = [709.9, 798.2, 1612.1, 2004.6, 2046.5, 3268.2]
    assert equivalent_times(fit_at_60(), n=6).high == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("n", "scale", "shape", "correlation"),
    [
        (6, 1985.3, 1.866, 0.960),
        (7, 3612.4, 1.664, 0.961),
        (8, 6712.2, 1.479, 0.960),
        (9, 12732.5, 1.314, 0.958),
        (10, 24643.7, 1.169, 0.956),
        (12, 97668.5, 0.934, 0.952),
    ],
)
def test_rank_regression_scan(n, scale, shape, correlation):
    line = rank_scan(fit_at_60(), [n])[n]
    assert line.scale == pytest.approx(scale, abs=0.05)
    assert (line.shape, line.correlation) == pytest.approx((shape, correlation), abs=5e-4)


@pytest.mark.parametrize("n", [0, 3, 10, 50])
def test_counts_at_60_degrees_are_flat_in_n(n):
    assert fit_of_counts(60, n=n).log_likelihood == pytest.approx(-3.819, abs=5e-4)


@pytest.mark.parametrize("celsius", [45, 75])
def test_counts_at_the_other_temperatures_hardly_depend_on_n(celsius):
    profile = [fit_of_counts(celsius, n=n).log_likelihood for n in (0, 2, 5, 10, 20, 50)]
    assert 0.1 < np.ptp(profile) < 1


def test_curves_through_the_printed_parameters():
    trends = temperature_trends(
        [45, 60, 75],
        [13.6062, 10.8074, 7.3815],
        np.log([6.8e-12, 6.18e-10, 6.27e-8]),
        [1.543, 1.4665, 1.5014],
    )
    assert trends.n == pytest.approx([18.24, -0.04026, -0.001394], rel=4e-4)
    assert trends.ln_k == pytest.approx([-39.43, 0.3043], rel=2e-4)
    assert trends.mean_shape == pytest.approx(1.5036, abs=5e-5)


def test_reliasoft_step_stress_example():
    """The data of weibull.com's HotWire 23, with the answers of an independent SciPy fit."""
    steps = History.steps([2, 3, 4, 5, 6, 7], [250, 100, 20, 10, 10, 10])
    found = fit([280, 310, 330, 352, 360, 366, 371, 374, 378, 381, 385], steps)
    n = found.value("n")
    assert (found.value("shape"), n) == pytest.approx((2.67829, 3.998468), rel=3e-6)
    assert found.value("K") ** (-1 / n) == pytest.approx(11.72207, rel=3e-6)
    assert found.log_likelihood == pytest.approx(-48.88882, abs=5e-6)

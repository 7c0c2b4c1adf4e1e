import numpy as np
import pytest
from scipy import stats

from analysis.lifetimes.families import LOGISTIC, NORMAL, SMALLEST_EXTREME_VALUE, log_interval

FAMILIES = pytest.mark.parametrize(
    ("family", "reference"),
    [(SMALLEST_EXTREME_VALUE, stats.gumbel_l), (NORMAL, stats.norm), (LOGISTIC, stats.logistic)],
)
Z = np.linspace(-12, 3, 31)
H = 1e-5


def derivative(function, z):
    return pytest.approx((function(z + H) - function(z - H)) / (2 * H), rel=1e-5, abs=1e-8)


@FAMILIES
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("log_density", "logpdf"), ("log_survival", "logsf"), ("log_cdf", "logcdf")],
)
def test_values_match_scipy_and_derivatives_match_differences(family, reference, ours, theirs):
    term = getattr(family, ours)
    assert term(Z).value == pytest.approx(getattr(reference, theirs)(Z), abs=1e-12)
    assert term(Z).slope == derivative(lambda z: term(z).value, Z)
    assert term(Z).curvature == derivative(lambda z: term(z).slope, Z)


@FAMILIES
def test_quantiles(family, reference):
    fractions = [1e-9, 0.01, 0.5, 0.999]
    assert family.quantile(fractions) == pytest.approx(reference.ppf(fractions))


@FAMILIES
def test_interval_probability_and_its_derivatives(family, reference):
    high = Z + 0.7
    term = log_interval(family, Z, high)
    expected = np.where(
        Z > 0, reference.sf(Z) - reference.sf(high), reference.cdf(high) - reference.cdf(Z)
    )
    assert term.value == pytest.approx(np.log(expected))
    assert term.slope_low == derivative(lambda z: log_interval(family, z, high).value, Z)
    assert term.slope_high == derivative(lambda z: log_interval(family, Z, z).value, high)
    assert term.curvature_low == derivative(lambda z: log_interval(family, z, high).slope_low, Z)
    assert term.curvature_high == derivative(lambda z: log_interval(family, Z, z).slope_high, high)
    assert term.curvature_mixed == derivative(lambda z: log_interval(family, Z, z).slope_low, high)


@FAMILIES
def test_absurd_arguments_stay_finite(family, reference):
    z = np.array([-1e6, -800.0, 800.0, 1e6])
    terms = [family.log_density(z), family.log_survival(z), family.log_cdf(z)]
    assert np.isfinite(terms).all()
    assert np.isfinite(log_interval(family, z, z + 1).value).all()

from itertools import combinations

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from analysis.lifetimes.common_shape import common_shape
from analysis.lifetimes.comparisons import box_summary, holm, kolmogorov_smirnov, runs_test
from analysis.lifetimes.goodness import rank_distributions, weibull_p_value
from analysis.lifetimes.observations import Observations

GENERATOR = np.random.default_rng(4)
FIRST, SECOND = 10 * GENERATOR.weibull(12, 20), 9 * GENERATOR.weibull(7, 9)


def by_name(data):
    return {candidate.name: candidate for candidate in rank_distributions(data)}


def test_anderson_darling_of_a_complete_sample_is_the_textbook_sum():
    ranked = by_name(Observations.of(FIRST))
    laws = {
        "Weibull": stats.weibull_min(*stats.weibull_min.fit(FIRST, floc=0)),
        "normal": stats.norm(*stats.norm.fit(FIRST)),
        "exponential": stats.expon(0, FIRST.mean()),
    }
    for name, law in laws.items():
        x = np.sort(FIRST)
        expected = -20 - (2 * np.arange(20) + 1) @ (law.logcdf(x) + law.logsf(x[::-1])) / 20
        assert ranked[name].anderson_darling == pytest.approx(expected, rel=1e-3)
    statistics = [candidate.anderson_darling for candidate in ranked.values()]
    assert statistics == sorted(statistics)
    assert list(ranked)[-1] == "exponential"


def test_anderson_darling_with_survivors_stops_at_the_end_of_the_test():
    weibull = by_name(Observations.of(FIRST.clip(max=10), FIRST < 10))["Weibull"]
    cdf = stats.weibull_min(1 / weibull.curve.spread, 0, np.exp(weibull.curve.location)).cdf
    steps = cdf(FIRST[FIRST < 10])
    expected, _ = integrate.quad(
        lambda u: ((steps <= u).sum() / 20 - u) ** 2 / (u * (1 - u)), 0, cdf(10), points=steps
    )
    assert weibull.anderson_darling == pytest.approx(20 * expected)


def test_intervals_are_ranked_by_aic():
    ranked = rank_distributions(Observations.between(np.floor(FIRST), np.ceil(FIRST)))
    assert [c.aic for c in ranked] == sorted(c.aic for c in ranked)
    assert {c.anderson_darling for c in ranked} == {None}


def test_anderson_darling_p_value_matches_the_critical_value_in_scipy():
    # Stephens's 5 % point for the extreme value distribution.
    critical = 0.757 / (1 + 0.2 / np.sqrt(20))
    assert weibull_p_value(Observations.of(FIRST), critical) == pytest.approx(0.05, abs=0.015)


def test_common_shape_statistic_matches_an_independent_fit():
    def fitted(values, **fixed):
        return -stats.weibull_min.nnlf(stats.weibull_min.fit(values, floc=0, **fixed), values)

    def at_shape(k):
        return sum(
            stats.weibull_min.logpdf(v, k, 0, np.mean(v**k) ** (1 / k)).sum()
            for v in (FIRST, SECOND)
        )

    common = -optimize.minimize_scalar(lambda k: -at_shape(k), bounds=(2, 40)).fun
    corrected = optimize.minimize_scalar(lambda k: 2 * np.log(k) - at_shape(k), bounds=(2, 40)).x
    test = common_shape([Observations.of(FIRST), Observations.of(SECOND)])
    assert test.statistic == pytest.approx(2 * (fitted(FIRST) + fitted(SECOND) - common), abs=1e-4)
    assert test.shape.value == pytest.approx(corrected, rel=1e-4)


def test_common_shape_of_two_pairs_has_a_closed_form_p_value():
    # The statistic grows with the ratio of the two gaps, and each gap is half-logistic.
    test = common_shape([Observations.of(np.exp([0, 1])), Observations.of(np.exp([0, 6]))])
    law = stats.halflogistic
    expected = 2 * integrate.quad(lambda x: law.pdf(x) * law.sf(6 * x), 0, 20)[0]
    assert test.p_value == pytest.approx(expected, abs=0.03)


def test_a_shifted_copy_has_the_same_shape_and_another_scale():
    test = common_shape([Observations.of(FIRST), Observations.of(1.3 * FIRST)])
    assert test.p_value > 0.99
    assert test.same_scale_p_value < 1e-6


def test_kolmogorov_smirnov_matches_scipy_and_stops_at_the_ceiling():
    test = kolmogorov_smirnov(Observations.of(FIRST), Observations.of(SECOND))
    assert (test.statistic, test.p_value) == pytest.approx(tuple(stats.ks_2samp(FIRST, SECOND)))
    stopped = Observations.of([1, 3, 3, 3], [1, 0, 0, 0])
    assert kolmogorov_smirnov(stopped, Observations.of([4, 5, 6, 7])).statistic == 0.25


def test_holm():
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


def test_notched_box():
    box = box_summary(Observations.of([1, 2, 3, 4, 5, 6, 7, 8, 30]))
    assert (box.median, box.quartiles, box.whiskers, box.outliers) == (5, (3, 7), (1, 8), (30,))
    assert box.notch == pytest.approx((5 - 1.58 * 4 / 3, 5 + 1.58 * 4 / 3))
    assert box_summary(Observations.of([1, 2, 3, 3], [1, 1, 0, 0])) is None


def test_runs_test_matches_a_count_of_all_orders():
    orders = [np.isin(range(10), high) for high in combinations(range(10), 5)]
    counts = np.array([1 + np.count_nonzero(np.diff(order)) for order in orders])
    runs = runs_test(Observations.of([2, 1, 3, 9, 7, 8, 10, 6, 4, 5]))
    assert (runs.runs, runs.expected) == (3, counts.mean())
    assert runs.z == pytest.approx((3 - counts.mean()) / counts.std())
    assert runs.p_value == pytest.approx(2 * np.mean(counts <= 3))


def test_sorted_rows_have_no_runs_test():
    assert runs_test(Observations.of(np.sort(FIRST))) is None

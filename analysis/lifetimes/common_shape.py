"""Whether groups share one Weibull shape, as they do when they fail by one mechanism."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, chdtrc

from analysis.estimate import Array, Estimate
from analysis.lifetimes.bounds import calibrated_cutoff, known_points
from analysis.lifetimes.fit import maximum_likelihood
from analysis.lifetimes.observations import Observations, joined
from analysis.lifetimes.roots import falling_roots
from analysis.lifetimes.simulation import best_shapes, p_value, simulate_like

_LOG_SHAPE_LIMITS = (-30.0, 35.0)


@dataclass(frozen=True)
class CommonShape:
    shape: Estimate
    """With a scale of its own for each group."""
    statistic: float
    """Twice the log-likelihood that separate shapes gain."""
    p_value: float
    """Simulated where every group has two failures or more, and otherwise from χ²."""
    exact: bool
    """Whether the simulated tests are censored just as the real ones."""
    same_scale_p_value: float
    """Given the common shape: whether the scales are equal too."""


def common_shape(groups: Sequence[Observations], confidence: float = 0.95) -> CommonShape:
    """Likelihood-ratio tests among two or more groups, each of which has a fit of its own."""
    fits = [maximum_likelihood(group) for group in groups]
    likelihoods = [fit.curve.likelihood(fit.data) for fit in fits]

    def profile(log_shape: Array) -> Array:
        """The log-likelihood at the best scales, and two derivatives by ln shape."""
        sums = np.zeros((3, len(log_shape)))
        for fit, likelihood in zip(fits, likelihoods, strict=True):
            b = np.exp(log_shape) * fit.curve.spread
            at = likelihood(likelihood.best_a(b, np.zeros_like(b)), b)
            sums += at.value, b * at.b, b * at.b + b * b * (at.bb - at.ab**2 / (at.aa - 1e-300))
        return sums

    def score(log_shape: Array) -> tuple[Array, Array]:
        _, slope, curvature = profile(log_shape)
        return slope, curvature

    start = -math.log(max(fit.curve.spread for fit in fits))
    best = falling_roots(score, [start], _LOG_SHAPE_LIMITS)
    peak = float(profile(best)[0, 0])
    k, m = len(groups), sum(map(known_points, groups))
    floor = peak - calibrated_cutoff(m, k, confidence) / 2
    sides = np.array([-1.0, 1.0])

    def excess(distance: Array) -> tuple[Array, Array]:
        value, slope, _ = profile(best + sides * distance)
        return value - floor, sides * slope

    distance = falling_roots(excess, np.full(2, 2 / math.sqrt(m)), (0, 30), tolerance=1e-7)
    shape = Estimate(*np.exp(np.append(best, best + sides * distance)).tolist())
    statistic = max(2 * (sum(fit.log_likelihood for fit in fits) - peak), 0.0)
    scales_gain = max(2 * (peak - maximum_likelihood(joined(groups)).log_likelihood), 0.0)
    return CommonShape(
        shape,
        statistic,
        _shapes_p_value(groups, statistic),
        all(group.stopped_at_a_failure for group in groups),
        _scales_p_value(scales_gain, m, k),
    )


def _shapes_p_value(groups: Sequence[Observations], statistic: float) -> float:
    if min(group.failures for group in groups) < 2:
        return float(chdtrc(len(groups) - 1, statistic))
    trials = simulate_like(groups)
    separate = np.sum([best_shapes([group])[1] for group in trials], axis=0)
    return p_value(statistic, 2 * (separate - best_shapes(trials)[1]))


def _scales_p_value(gain: float, m: int, k: int) -> float:
    """As in the analysis of variance, where the gain is `m ln(1 + F (k - 1) / (m - k))`."""
    return float(betainc((m - k) / 2, (k - 1) / 2, math.exp(-gain / m)))

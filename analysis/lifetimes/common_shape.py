"""Whether groups share one Weibull shape, as they do when they fail by one mechanism."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, chdtrc

from analysis.estimate import Array, Estimate
from analysis.lifetimes.bounds import known_points, ratio_cutoff
from analysis.lifetimes.fit import Fit, maximum_likelihood
from analysis.lifetimes.observations import Observations, joined
from analysis.lifetimes.roots import falling_roots
from analysis.lifetimes.simulation import best_shapes, p_value, simulate_like

_LOG_SHAPE_LIMITS = (-30.0, 35.0)


@dataclass(frozen=True)
class CommonShape:
    shape: Estimate
    """With a scale of its own for each group, and corrected for the bias that those cause."""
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
    k, m = len(groups), sum(map(known_points, groups))
    _, peak = _Profile(fits, 0).peak()
    statistic = max(2 * (sum(fit.log_likelihood for fit in fits) - peak), 0.0)
    scales_gain = max(2 * (peak - maximum_likelihood(joined(groups)).log_likelihood), 0.0)
    located = sum(group.counts[group.exact | group.interval].sum() for group in groups)
    return CommonShape(
        _Profile(fits, k if located > k else 0).estimate(ratio_cutoff(confidence)),
        statistic,
        _shapes_p_value(groups, statistic),
        all(group.stopped_at_a_failure for group in groups),
        _scales_p_value(scales_gain, m, k),
    )


class _Profile:
    """The log-likelihood of ln shape at each group's best scale, less `spent` · ln shape.

    Each scale uses up one failure. Unless that is allowed for, many small groups give a shape that
    is too high, as a variance comes out too low when it is divided by n.
    """

    def __init__(self, fits: Sequence[Fit], spent: int) -> None:
        self._groups = [(fit.curve.spread, fit.curve.likelihood(fit.data)) for fit in fits]
        self._spent = spent

    def __call__(self, log_shape: Array) -> Array:
        """Its value and two derivatives."""
        sums = -self._spent * np.array([log_shape, np.ones_like(log_shape), 0 * log_shape])
        for spread, likelihood in self._groups:
            b = np.exp(log_shape) * spread
            at = likelihood(likelihood.best_a(b, np.zeros_like(b)), b)
            sums += at.value, b * at.b, b * at.b + b * b * (at.bb - at.ab**2 / (at.aa - 1e-300))
        return sums

    def peak(self) -> tuple[float, float]:
        def score(log_shape: Array) -> tuple[Array, Array]:
            _, slope, curvature = self(log_shape)
            return slope, curvature

        start = -math.log(max(spread for spread, _ in self._groups))
        best = falling_roots(score, [start], _LOG_SHAPE_LIMITS)
        return float(best[0]), float(self(best)[0, 0])

    def estimate(self, cutoff: float) -> Estimate:
        best, peak = self.peak()
        sides = np.array([-1.0, 1.0])

        def excess(distance: Array) -> tuple[Array, Array]:
            value, slope, _ = self(best + sides * distance)
            return value - peak + cutoff / 2, sides * slope

        distance = falling_roots(excess, [0.3, 0.3], (0, 30), tolerance=1e-7)
        return Estimate(*np.exp(np.append(best, best + sides * distance)).tolist())


def _shapes_p_value(groups: Sequence[Observations], statistic: float) -> float:
    if min(group.failures for group in groups) < 2:
        return float(chdtrc(len(groups) - 1, statistic))
    trials = simulate_like(groups)
    separate = np.sum([best_shapes([group])[1] for group in trials], axis=0)
    return p_value(statistic, 2 * (separate - best_shapes(trials)[1]))


def _scales_p_value(gain: float, m: int, k: int) -> float:
    """As in the analysis of variance, where the gain is `m ln(1 + F (k - 1) / (m - k))`."""
    return float(betainc((m - k) / 2, (k - 1) / 2, math.exp(-gain / m)))

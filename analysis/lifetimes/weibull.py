"""The Weibull distribution, `F = 1 - exp(-((t - threshold) / scale)^shape)`, with its bounds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import DataError
from analysis.estimate import Array, Estimate
from analysis.lifetimes.bounds import (
    Bounds,
    ExactBounds,
    FisherBounds,
    RatioBounds,
    calibrated_cutoff,
    known_points,
    ratio_cutoff,
)
from analysis.lifetimes.fit import Curve, Fit, maximum_likelihood
from analysis.lifetimes.likelihood import WEIBULL
from analysis.lifetimes.observations import Observations
from analysis.lifetimes.ranks import rank_regression

Method = Literal["likelihood", "rank-regression"]
BoundsKind = Literal["auto", "exact", "calibrated", "likelihood-ratio", "fisher"]


@dataclass(frozen=True)
class WeibullFit:
    data: Observations
    curve: Curve
    log_likelihood: float
    bounds: Bounds
    bounds_kind: BoundsKind
    """Never "auto", but what that chose."""
    threshold: Estimate | None = None
    correlation: float | None = None
    """Of a rank regression."""

    @cached_property
    def shape(self) -> Estimate:
        return Estimate(1 / self.curve.spread, *self.bounds.shape())

    @cached_property
    def scale(self) -> Estimate:
        """Counted from the threshold, where there is one."""
        return Estimate(float(WEIBULL.restore(self.curve.location)), *self.bounds.scale())

    def quantiles(self, fractions: ArrayLike) -> list[Estimate]:
        """The values by which these fractions have failed."""
        return [Estimate(*row) for row in np.transpose(self.band(fractions)).tolist()]

    def band(self, fractions: ArrayLike) -> tuple[Array, Array, Array]:
        """The quantiles, and their lower and upper bounds."""
        z = np.atleast_1d(WEIBULL.family.quantile(fractions))
        return self.curve.value_at(z), *self.bounds.quantiles(z)

    def hazard(self, values: Array) -> Array:
        """The rate of failure among survivors, at values above the threshold."""
        cumulative = np.exp(self.curve.standardised(values))
        return cumulative / self.curve.spread / (values - self.curve.threshold)


def fit_weibull(
    data: Observations,
    confidence: float = 0.95,
    bounds: BoundsKind = "auto",
    method: Method = "likelihood",
    with_threshold: bool = False,
) -> WeibullFit:
    """The bounds come from the likelihood, whichever method gives the point estimates."""
    fit = maximum_likelihood(data)
    kind = _choose_bounds(data, bounds, with_threshold)
    if with_threshold:
        return _three_parameters(data, confidence, kind, method)
    found = _bounds(fit, kind, confidence)
    if method == "likelihood":
        return WeibullFit(data, fit.curve, fit.log_likelihood, found, kind)
    line = rank_regression(data)
    curve = Curve(WEIBULL, line.location, line.spread)
    return WeibullFit(data, curve, curve.log_likelihood(data), found, kind, None, line.correlation)


def _choose_bounds(data: Observations, asked: BoundsKind, with_threshold: bool) -> BoundsKind:
    if with_threshold and asked in ("exact", "fisher"):
        raise DataError(f"{asked} bounds do not hold with a threshold. Leave the bounds on auto.")
    if asked == "auto":
        return "exact" if data.stopped_at_a_failure and not with_threshold else "calibrated"
    if asked == "exact" and not data.stopped_at_a_failure:
        raise DataError(
            "exact bounds exist only if every specimen failed at a known value, or the test was "
            "stopped at a failure. Leave the bounds on auto."
        )
    return asked


def _bounds(fit: Fit, kind: BoundsKind, confidence: float) -> Bounds:
    if kind == "fisher":
        return FisherBounds(fit, confidence)
    if kind == "exact":
        return ExactBounds(fit, confidence)
    return RatioBounds(fit, _cutoff(fit.data, kind, confidence, 2))


def _cutoff(data: Observations, kind: BoundsKind, confidence: float, parameters: int) -> float:
    if kind == "calibrated":
        return calibrated_cutoff(known_points(data), parameters - 1, confidence)
    return ratio_cutoff(confidence)


def _three_parameters(
    data: Observations, confidence: float, kind: BoundsKind, method: Method
) -> WeibullFit:
    from analysis.lifetimes import threshold  # its optimisers are slow to import

    fit = threshold.threshold_likelihood(data)
    found = threshold.threshold_bounds(fit, _cutoff(data, kind, confidence, 3))
    if method == "likelihood":
        return WeibullFit(data, fit.curve, fit.log_likelihood, found, kind, found.threshold)
    curve, correlation = threshold.threshold_regression(data)
    estimate = Estimate(curve.threshold, found.threshold.low, found.threshold.high)
    return WeibullFit(data, curve, curve.log_likelihood(data), found, kind, estimate, correlation)

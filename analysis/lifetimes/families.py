"""The three standard location-scale families, with the derivatives that Newton's method needs.

Each is the law of `z = (y - location) / spread`. With `y = ln t`, the smallest extreme value
family is the Weibull distribution (`scale = exp(location)`, `shape = 1 / spread`), the normal is
the lognormal, and the logistic is the log-logistic. All three have log-concave densities.
Every function works on arrays of any shape.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, expit, log_expit, log_ndtr, logit, ndtri

from analysis.estimate import Array

_LARGEST_EXPONENT = 200.0
"""Keeps `exp(z)` and its square finite at the absurd trial points of a line search."""


class Term(NamedTuple):
    """A function of z with its first and second derivatives."""

    value: Array
    slope: Array
    curvature: Array


class IntervalTerm(NamedTuple):
    """A function of the two ends of an interval, with its derivatives by each end."""

    value: Array
    slope_low: Array
    slope_high: Array
    curvature_low: Array
    curvature_high: Array
    curvature_mixed: Array


class Family(Protocol):
    def log_density(self, z: Array) -> Term: ...

    def log_survival(self, z: Array) -> Term: ...

    def log_cdf(self, z: Array) -> Term: ...

    def quantile(self, fraction: ArrayLike) -> Array:
        """The z below which `fraction` fails. Of uniform random numbers, a random sample."""


class SmallestExtremeValue:
    """`F(z) = 1 - exp(-exp z)`"""

    def log_density(self, z: Array) -> Term:
        w = np.exp(np.minimum(z, _LARGEST_EXPONENT))
        return Term(np.minimum(z, _LARGEST_EXPONENT) - w, 1 - w, -w)

    def log_survival(self, z: Array) -> Term:
        minus_w = -np.exp(np.minimum(z, _LARGEST_EXPONENT))
        return Term(minus_w, minus_w, minus_w)

    def log_cdf(self, z: Array) -> Term:
        w = np.exp(np.clip(z, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
        cdf = -np.expm1(-w)
        slope = w * np.exp(-w) / cdf
        value = np.where(z < -_LARGEST_EXPONENT, z, np.log(cdf))
        return Term(value, slope, slope * (1 - w - slope))

    def quantile(self, fraction: ArrayLike) -> Array:
        return np.asarray(np.log(-np.log1p(-np.asarray(fraction, dtype=float))))


class Normal:
    def log_density(self, z: Array) -> Term:
        return Term(-0.5 * (z * z + math.log(2 * math.pi)), -z, np.full_like(z, -1.0))

    def log_survival(self, z: Array) -> Term:
        return _mirrored(self.log_cdf(-z))

    def log_cdf(self, z: Array) -> Term:
        # Far in the lower tail, f/F is the ratio of two underflowing numbers.
        slope = math.sqrt(2 / math.pi) / erfcx(-z / math.sqrt(2))
        return Term(log_ndtr(z), slope, np.clip(-slope * (z + slope), -1, 0))

    def quantile(self, fraction: ArrayLike) -> Array:
        return np.asarray(ndtri(np.asarray(fraction, dtype=float)))


class Logistic:
    """`F(z) = 1 / (1 + exp(-z))`"""

    def log_density(self, z: Array) -> Term:
        cdf, survival = expit(z), expit(-z)
        return Term(log_expit(z) + log_expit(-z), survival - cdf, -2 * cdf * survival)

    def log_survival(self, z: Array) -> Term:
        return _mirrored(self.log_cdf(-z))

    def log_cdf(self, z: Array) -> Term:
        survival = expit(-z)
        return Term(log_expit(z), survival, -survival * expit(z))

    def quantile(self, fraction: ArrayLike) -> Array:
        return np.asarray(logit(np.asarray(fraction, dtype=float)))


SMALLEST_EXTREME_VALUE: Family = SmallestExtremeValue()
NORMAL: Family = Normal()
LOGISTIC: Family = Logistic()


def _mirrored(term: Term) -> Term:
    return Term(term.value, -term.slope, term.curvature)


def log_interval(family: Family, low: Array, high: Array) -> IntervalTerm:
    """`ln(F(high) - F(low))` for finite `low < high`, accurate in both tails."""
    upper_tail = low > 0
    cdf_low, cdf_high = family.log_cdf(low), family.log_cdf(high)
    survival_low, survival_high = family.log_survival(low), family.log_survival(high)
    # The probability is exp(large) - exp(small), in whichever tail keeps the digits.
    large = Term(*np.where(upper_tail, survival_low, cdf_high))
    small = Term(*np.where(upper_tail, survival_high, cdf_low))
    gap = np.minimum(small.value - large.value, -1e-30)
    share = -np.expm1(gap)
    odds = np.exp(gap) / share
    bend = odds * (1 + odds)
    slopes = (1 + odds) * large.slope, -odds * small.slope
    curvatures = (
        (1 + odds) * large.curvature - bend * large.slope**2,
        -odds * small.curvature - bend * small.slope**2,
    )
    return IntervalTerm(
        large.value + np.log(share),
        np.where(upper_tail, *slopes),
        np.where(upper_tail, *slopes[::-1]),
        np.where(upper_tail, *curvatures),
        np.where(upper_tail, *curvatures[::-1]),
        bend * large.slope * small.slope,
    )

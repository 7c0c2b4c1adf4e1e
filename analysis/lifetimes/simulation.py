"""Simulated Weibull samples, from which small-sample p-values are counted.

The statistics that use them are pivotal: their distribution is the same for every shape and
scale, so one standard distribution serves. The seed is fixed, so a result can be repeated.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.estimate import Array
from analysis.lifetimes.observations import Observations
from analysis.lifetimes.roots import falling_roots

TRIALS = 1999
_MOST_FAILURES = 60
"""A larger sample is simulated at this size, beyond which the statistics hardly change."""


@dataclass(frozen=True)
class Trials:
    """Log lives `y[trial, failure]`, less the largest, of tests that stop at their last failure."""

    y: Array
    counts: Array

    def profile(self, shape: Array) -> tuple[Array, Array, Array]:
        """Each trial's log-likelihood at its best scale, and two derivatives by the shape."""
        r = self.y.shape[1]
        powers = np.exp(shape[:, None] * self.y)
        total = powers @ self.counts
        centre = (powers * self.y) @ self.counts / total
        variance = (powers * self.y**2) @ self.counts / total - centre**2
        mean = self.y.mean(axis=1)
        return (
            r * (np.log(shape / total) + shape * mean),
            r * (1 / shape + mean - centre),
            -r * (1 / shape**2 + variance),
        )


def simulate_like(samples: Sequence[Observations]) -> list[Trials]:
    """For each sample, trials with its numbers of specimens and of failures."""
    generator = np.random.default_rng(0)
    trials = []
    for sample in samples:
        r = min(sample.failures, _MOST_FAILURES)
        n = round(sample.specimens * r / sample.failures)
        gaps = generator.exponential(size=(TRIALS, r)) / (n - np.arange(r))
        y = np.log(np.cumsum(gaps, axis=1))
        trials.append(Trials(y - y[:, -1:], np.append(np.ones(r - 1), 1 + n - r)))
    return trials


def best_shapes(groups: Sequence[Trials]) -> tuple[Array, Array]:
    """Each trial's most likely shape, common to the groups, and its log-likelihood."""

    def score(log_shape: Array) -> tuple[Array, Array]:
        shape = np.exp(log_shape)
        _, slope, curvature = np.sum([group.profile(shape) for group in groups], axis=0)
        return slope * shape, shape * (slope + shape * curvature)

    shape = np.exp(falling_roots(score, np.zeros(TRIALS), tolerance=1e-4))
    return shape, np.sum([group.profile(shape)[0] for group in groups], axis=0)


def p_value(observed: float, simulated: Array) -> float:
    """Never below `1 / (TRIALS + 1)`, which stands for "that or less"."""
    return (1 + int((simulated >= observed).sum())) / (len(simulated) + 1)

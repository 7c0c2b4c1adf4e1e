"""Failures in service for each hundred circuit-km-years or component-years (Basu §3.5)."""

from analysis.errors import DataError
from analysis.estimate import Estimate


def failure_rate(faults: int, exposure: float, confidence: float = 0.95) -> Estimate:
    """100 Σ faults / Σ km·years, with the exact interval of a Poisson count."""
    from scipy.special import gammaincinv

    if exposure <= 0:
        raise DataError("nothing was in service, so there is no failure rate.")
    tail = (1 - confidence) / 2
    low = float(gammaincinv(faults, tail)) if faults else 0.0
    return Estimate(faults, low, float(gammaincinv(faults + 1, 1 - tail))).scaled(100 / exposure)

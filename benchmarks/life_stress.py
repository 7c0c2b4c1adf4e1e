"""Speed and coverage of the life-stress fit, and the planner against the thesis's plan.

python -m benchmarks.life_stress [speed] [coverage] [planning] [--samples N]
"""

import argparse
import math
from collections import Counter

import numpy as np

from analysis.life_stress.draws import life_model
from analysis.life_stress.fit import fit_life_stress
from analysis.life_stress.history import History
from analysis.life_stress.inference import Inference
from analysis.life_stress.laws import LAWS, Condition
from analysis.life_stress.model import Model
from analysis.life_stress.specimens import Specimens
from analysis.lifetimes.observations import Observations
from benchmarks.timing import show

KILOVOLTS, HOURS = np.array([3.0, 5, 7, 9, 10]), np.array([24.0, 72, 24, 24, 24])
"""Basu's profile at 45 °C."""
N, SHAPE, SCALE_AT_5_KV = 10.0, 1.5, 150.0
MODEL = Model(LAWS["ipl"], "weibull", Condition(3.0))


def simulated_test(rng: np.random.Generator) -> Specimens:
    """Six lives, by inverting the exposure directly and not with the code under test."""
    exposure = np.append(0, np.cumsum(HOURS * (KILOVOLTS / 5) ** N / SCALE_AT_5_KV))
    endured = rng.weibull(SHAPE, 6)
    lives = np.interp(endured, exposure, np.append(0, np.cumsum(HOURS)))
    profile = History.steps(KILOVOLTS, HOURS)
    return Specimens.of(Observations.of(lives, endured < exposure[-1]), [profile] * 6)


def coverage(samples: int) -> None:
    """Every sample counts, also one with no finite estimate, for which the bound is one-sided."""
    rng = np.random.default_rng(2021)
    b1_at_3_kv = SCALE_AT_5_KV * (5 / 3) ** N * (-math.log(0.99)) ** (1 / SHAPE)
    misses: Counter[tuple[str, str]] = Counter()
    for _ in range(samples):
        fit = fit_life_stress(simulated_test(rng), MODEL)
        plain, calibrated = Inference(fit, simulations=0), Inference(fit)
        n = {"n": fit.targets["n"]}
        for name, found, truth in (
            ("plain", plain.estimates(n)["n"], N),
            ("calibrated", calibrated.estimates(n)["n"], N),
            ("saved", life_model(calibrated).life(History.constant(3), 0.01), b1_at_3_kv),
        ):
            misses[name, "too high"] += found.low > truth
            misses[name, "too low"] += found.high < truth
    for name, what, target in (
        ("plain", "n, uncalibrated", False),
        ("calibrated", "n, calibrated", True),
        ("saved", "1 % life at 3 kV from a saved model", False),
    ):
        high, low = (100 * misses[name, side] / samples for side in ("too high", "too low"))
        covered = 100 - high - low
        show(
            f"Coverage of {what}, {samples} tests",
            f"{covered:.1f} % (high {high:.1f}, low {low:.1f})",
            "93 to 97 %" if target else "",
            93 <= covered <= 97 if target else None,
        )


if __name__ == "__main__":
    coverage(1000)

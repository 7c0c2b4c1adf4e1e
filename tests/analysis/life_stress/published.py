"""Basu's step-stress tests (MSc thesis, TU Delft, 2021), in kV peak-to-peak and hours."""

import numpy as np

from analysis.life_stress.fit import fit_life_stress
from analysis.life_stress.history import History
from analysis.life_stress.laws import LAWS
from analysis.life_stress.model import Model
from analysis.life_stress.specimens import Specimens
from analysis.lifetimes.observations import Observations

STEPS = {
    45: History.steps([3, 5, 7, 9, 10], [24, 72, 24, 24, 24]),
    60: History.steps([3, 5, 7, 9], [24, 72, 24, 24]),
    75: History.steps([3, 5, 6, 7, 8, 8.5], [24, 72, 24, 24, 24, 24]),
}
FAILURES_IN_STEPS = {45: [0, 3, 1, 2, 0], 60: [0, 2, 4, 0], 75: [0, 3, 1, 1, 1, 0]}
TIMES_AT_60 = np.array([56, 60.12, 96.278, 98.71, 98.97, 106.54])


def fit(lives, histories, law="ipl", distribution="weibull", **fixed):
    """`lives` may be plain failure times, and `histories` one for all."""
    lives = lives if isinstance(lives, Observations) else Observations.of(lives)
    each = [histories] * len(lives) if isinstance(histories, History) else list(histories)
    specimens = Specimens.of(lives, each)
    return fit_life_stress(specimens, Model(LAWS[law], distribution, specimens.mildest), fixed)


def fit_at_60(**fixed):
    return fit(TIMES_AT_60, STEPS[60], **fixed)


def fit_of_counts(celsius, **fixed):
    edges, counts = STEPS[celsius].edges, np.array(FAILURES_IN_STEPS[celsius])
    some = counts > 0
    lives = Observations.between(edges[:-1][some], edges[1:][some], counts[some])
    return fit(lives, STEPS[celsius], **fixed)

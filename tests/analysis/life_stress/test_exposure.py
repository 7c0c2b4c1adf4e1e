"""Histories, their exposure, and the lives that a model predicts under them."""

import math

import numpy as np
import pytest

from analysis.errors import DataError
from analysis.life_stress.history import History
from analysis.life_stress.laws import LAWS, Condition
from analysis.life_stress.model import LifeModel, Model
from analysis.life_stress.smoothing import denoised

# 100 hours at a stress of 5, with n = 10 and a shape of 2.
KNOWN = LifeModel(
    Model(LAWS["ipl"], "weibull", Condition(5.0)), np.tile([-math.log(100), 10, 0.5], (3, 1))
)
SHARE = np.linspace(0, 1, 20_000, endpoint=False)
STAIRS = np.select([SHARE < 0.2, SHARE < 0.7], [3.0, 5.0], 7.0)


def dose(history, n, stop=None):
    stress, _, duration = history.levels(0, stop or history.end)
    return duration @ stress**n


def measured(true, noise, **options):
    readings = true * (1 + noise * np.random.default_rng(1).normal(size=len(true)))
    return denoised(np.arange(len(true) + 1.0), readings, **options)


@pytest.mark.parametrize("n", [0.3, 1, 9.2, 40, 150])
def test_a_ramp_is_integrated_exactly(n):
    ramp = History.steps(0, 500, stress_to=2)
    assert dose(ramp, n, 300) == pytest.approx(300 * 1.2**n / (n + 1), rel=1e-6)


def test_pooling_many_levels_keeps_the_exposure():
    stress = np.random.default_rng(0).uniform(3, 7, 50_000)
    assert dose(History.steps(stress, 1.0), 20) == pytest.approx(np.sum(stress**20), rel=1e-4)


def test_part_of_a_ramp_ends_at_its_own_stress():
    part = History.steps(0, 10, stress_to=5).until(4)
    assert (part.end, part.then_held().condition_at(99).stress) == (4, 2)


@pytest.mark.parametrize(("stress", "duration"), [([3, -1], 1), ([3, 4], [2, -1]), (3, 0)])
def test_an_impossible_history_is_refused(stress, duration):
    with pytest.raises(DataError, match="a history"):
        History.steps(stress, duration)


@pytest.mark.parametrize(
    "true",
    [
        STAIRS,
        np.where((SHARE > 0.8) & (SHARE < 0.85), 0, STAIRS),
        STAIRS * (1 + 0.03 * np.sin(50 * SHARE)),
        1 + 6 * SHARE,
    ],
    ids=["steps", "outage", "mains drift", "ramp"],
)
def test_noise_does_not_bias_the_exposure(true):
    """Taken as they are, readings with 3 % of noise overstate it by 18 %."""
    assert dose(measured(true, 0.03), 20) == pytest.approx(np.sum(true**20), rel=0.03)


def test_a_surge_is_not_averaged_away():
    true = np.where(np.arange(len(STAIRS)) == 9000, 12, STAIRS)
    assert measured(true, 0.01).condition_at(9000.5).stress == pytest.approx(12, rel=0.03)


@pytest.mark.parametrize(
    "true",
    [STAIRS, 5 + np.arange(3000) % 2, 5 + np.sin(50 * SHARE)],
    ids=["steps", "cycle", "sine"],
)
def test_readings_without_noise_keep_their_exposure(true):
    assert dose(measured(true, 0), 20) == pytest.approx(np.sum(true**20.0), rel=1e-3)


def test_a_known_step_is_kept_although_noise_hides_it():
    true = np.append(np.full(1000, 8.0), np.full(4, 8.2))
    assert measured(true, 0.02).edges.tolist() == [0, 1004]
    assert measured(true, 0.02, steps_at=[1000]).edges.tolist() == [0, 1000, 1004]


def test_life_at_a_steady_stress():
    life = KNOWN.life(History.constant(2.5), 0.01)
    assert life.value == pytest.approx(100 * 2**10 * math.sqrt(-math.log(0.99)))


def test_a_history_that_ends_is_repeated():
    """Thirty hours on and ten off: three cycles, and ten hours more."""
    assert KNOWN.life(History.steps([5, 0], [30, 10])).value == pytest.approx(130)


def test_the_past_is_taken_from_the_life():
    past = History.steps(5, 40)
    assert KNOWN.consumed(past).value == pytest.approx(0.4)
    assert KNOWN.life(History.constant(2.5), after=past).value == pytest.approx(60 * 2**10)
    assert KNOWN.life(History.constant(2.5), after=History.steps(5, 101)).value == 0

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments.amplitude import AmplitudeMeter

TIME = np.arange(1000) * 40e-6


def amplitude(volts):
    (trace,) = AmplitudeMeter(1000, 40e-6, 50).traces(volts[None], [20.48], [False])
    return trace.amplitude


@given(st.floats(0, 6.3), st.floats(-2, 2), st.floats(49.8, 50.2))
def test_phase_offset_and_the_wander_of_the_mains_do_not_matter(phase, offset, frequency):
    volts = offset + 5 * np.sin(2 * np.pi * frequency * TIME + phase)
    assert amplitude(volts) == pytest.approx(10, rel=0.003)


@given(st.floats(0, 6.3))
def test_a_flattened_top_is_measured_as_it_is_and_not_as_a_sine(phase):
    angle = 2 * np.pi * 50 * TIME + phase
    assert amplitude(np.sin(angle) + 0.05 * np.sin(3 * angle)) == pytest.approx(1.9, rel=1e-4)


def test_noise_does_not_add_to_a_small_signal():
    noise = np.random.default_rng(0).normal(0, 0.06, (50, 1000))
    records = np.sin(2 * np.pi * 50 * TIME) + noise
    assert np.ptp(records, axis=1).mean() > 2.2
    assert np.mean([amplitude(volts) for volts in records]) == pytest.approx(2, rel=0.003)


@pytest.mark.parametrize("frequency", [45, 60, 100])
def test_a_supply_of_another_frequency_is_still_measured(frequency):
    assert amplitude(5 * np.sin(2 * np.pi * frequency * TIME)) == pytest.approx(10, rel=0.01)


def test_a_collapse_within_the_record_gives_the_voltage_before_it():
    volts = 5 * np.sin(2 * np.pi * 50 * TIME) * (TIME < 0.021)
    assert amplitude(volts) == pytest.approx(10, rel=0.01)

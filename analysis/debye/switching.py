"""Finds where the voltage was switched, in a log that holds only time and current."""

import numpy as np

from analysis.debye.noise import robust_sigma, running_median
from analysis.estimate import Array

_REACH = 3
"""A disturbance of up to this many readings is a spike, not a switching."""


def jumps(time: Array, current: Array) -> list[int]:
    """The first reading after each lasting jump that a decay cannot make.

    A sum of decays only ever slows down. A jump is far faster than what went before, and
    large against both the noise and the current itself.
    """
    if len(time) < 4 * _REACH:
        return []
    level = running_median(current, _REACH)
    change, interval = np.abs(np.diff(level)), np.diff(time)
    lasted = time[_REACH:-1] - time[: -_REACH - 1]
    pace = np.abs(level[_REACH:-1] - level[: -_REACH - 1]) / np.where(lasted > 0, lasted, np.inf)
    change, interval = change[_REACH:], interval[_REACH:]
    steps = np.abs(np.diff(current))
    digit = steps[steps > 0].min(initial=np.inf) if (steps == 0).any() else 0.0
    noise = max(robust_sigma(np.diff(current, 2)) / np.sqrt(6), digit / 3)
    size = np.maximum(np.abs(level[_REACH:-1]), np.abs(level[_REACH + 1 :]))
    visible = size > 1e-3 * np.abs(level).max()
    found = visible & (change > 5 * pace * interval + 10 * noise) & (change > 0.2 * size)
    return [_steepest(current, index + _REACH + 1) for index in np.flatnonzero(found).tolist()]


def _steepest(current: Array, near: int) -> int:
    """A spike beside a jump moves it in the running median; the readings show where it began."""
    first = max(near - _REACH, 1)
    steps = np.abs(np.diff(current[first - 1 : near + 1]))
    return first + int(np.argmax(steps >= 0.5 * steps[-1]))

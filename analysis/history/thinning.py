"""Chooses the few points of a long series that a plot needs."""

import numpy as np
from numpy.typing import NDArray

from analysis.estimate import Array


def envelope(values: Array, most: int = 2000) -> NDArray[np.intp]:
    """Indices of the ends, and of the lowest and highest value of each stretch: no peak is lost."""
    if values.size <= most:
        return np.arange(values.size)
    width = -(-values.size // (most // 2 - 1))
    stretches = np.pad(values, (0, -values.size % width), mode="edge").reshape(-1, width)
    starts = np.arange(0, values.size, width)
    extremes = (starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1))
    return np.unique(np.concatenate([*extremes, [0, values.size - 1]]))

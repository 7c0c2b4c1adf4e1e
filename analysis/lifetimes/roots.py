"""Solves many one-dimensional equations at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import DataError
from analysis.estimate import Array

_MOST_STEPS = 300


def falling_roots(
    function: Callable[[Array], tuple[Array, Array]],
    start: ArrayLike,
    limits: tuple[float, float] = (-1e15, 1e15),
    tolerance: float = 1e-9,
) -> Array:
    """Where each element of `function`, which returns values and slopes, falls through zero.

    Newton's method, which bisects when a step leaves the bracket or gains too little, and
    doubles its stride while it has no bracket. An element with no root ends at a limit.
    """
    x = np.clip(np.asarray(start, dtype=float), *limits)
    below, above = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    stride, last = np.ones_like(x), np.full_like(x, np.inf)
    settled = np.zeros(x.shape, dtype=bool)
    for _ in range(_MOST_STEPS):
        value, slope = function(x)
        short = value > 0
        below, above = np.where(short, x, below), np.where(short, above, x)
        with np.errstate(all="ignore"):
            newton = np.abs(value / slope)
            room = above - below
            close = newton <= tolerance * (1 + np.abs(x))
            trusted = close | ((slope < 0) & (newton < np.minimum(room, 0.7 * last)))
        fallback = np.where(np.isfinite(room), room / 2, stride)
        last = np.where(trusted, np.minimum(newton, stride), fallback)
        last[settled] = 0
        stride = np.maximum(stride, 2 * last)
        previous, x = x, np.clip(x + np.where(short, last, -last), *limits)
        settled = np.abs(x - previous) <= tolerance * (1 + np.abs(x))
        if settled.all():
            return np.asarray(x)
    raise DataError("the likelihood is too flat for its equations to be solved.")

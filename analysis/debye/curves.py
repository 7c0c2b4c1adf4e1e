"""A measured current, with the switching that led to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import DataError
from analysis.estimate import Array

Phase = Literal["polarization", "depolarization"]


@dataclass(frozen=True)
class Curve:
    """One phase of one cycle. Polarization currents are positive, depolarization negative."""

    phase: Phase
    time: Array
    """Seconds from the switching that began the phase, ascending."""
    current: Array
    earlier: tuple[float, ...] = ()
    """How long before that each earlier switching was, latest first: for a first depolarization,
    the charging time. With none, the specimen had settled."""

    @classmethod
    def of(
        cls, phase: Phase, time: ArrayLike, current: ArrayLike, earlier: Sequence[float] = ()
    ) -> "Curve":
        """From readings of either sign and in any order. Those that are not finite are left out."""
        seconds, amperes = np.asarray(time, dtype=float), np.asarray(current, dtype=float)
        usable = np.flatnonzero(np.isfinite(seconds) & np.isfinite(amperes) & (seconds >= 0))
        order = usable[np.argsort(seconds[usable], kind="stable")]
        curve = cls(phase, seconds[order], amperes[order], tuple(earlier))
        if polarity(curve.current) == curve.sign:
            return curve
        return replace(curve, current=-curve.current)

    def __len__(self) -> int:
        return len(self.time)

    @property
    def sign(self) -> int:
        return 1 if self.phase == "polarization" else -1

    @property
    def steps(self) -> tuple[Array, Array]:
        """The age of each voltage step at time zero, and its direction: on +1, off -1."""
        ages = np.array([0.0, *self.earlier])
        return ages, self.sign * (-1.0) ** np.arange(len(ages))

    def between(self, start: float, end: float) -> "Curve":
        kept = (self.time >= start) & (self.time <= end)
        return replace(self, time=self.time[kept], current=self.current[kept])


def polarity(current: Array) -> int:
    """The sign of a decaying current, judged early, where it stands clear of noise and offset."""
    early = current[: max(5, min(len(current) // 10, 51))]
    return -1 if np.sign(early).sum() < 0 else 1


def average(curves: Sequence[Curve]) -> Curve:
    """The mean of like curves over the time they share, at the instants of the sparsest."""
    start, end = max(c.time[0] for c in curves), min(c.time[-1] for c in curves)
    shared = min((curve.between(start, end) for curve in curves), key=len)
    if not len(shared):
        raise DataError(f"the {shared.phase} curves share no span of time, so they have no mean")
    currents = [np.interp(shared.time, curve.time, curve.current) for curve in curves]
    earlier = np.mean([curve.earlier for curve in curves], axis=0)
    return Curve(shared.phase, shared.time, np.mean(currents, axis=0), tuple(earlier))


def low_pass(curve: Curve, cutoff: float) -> Curve:
    """Basu's second-order Butterworth filter, run both ways so that it delays nothing."""
    from scipy import signal

    intervals = np.diff(curve.time)
    interval = float(np.median(intervals)) if len(intervals) else 0.0
    uneven = np.mean(np.abs(intervals - interval) > 0.25 * interval) if interval else 1.0
    if uneven > 0.1 or np.ptp(curve.time) > 2 * interval * len(curve):
        raise DataError("the filter needs evenly spaced readings. Fit these without it")
    if not 1 / np.ptp(curve.time) < cutoff < 0.5 / interval:
        raise DataError(
            f"the filter's cut-off must lie between {1 / np.ptp(curve.time):.3g} Hz and half the "
            f"sampling rate, {0.5 / interval:.3g} Hz"
        )
    even = np.linspace(curve.time[0], curve.time[-1], round(np.ptp(curve.time) / interval) + 1)
    sections = signal.butter(2, cutoff, fs=1 / interval, output="sos")
    padding = min(len(even) - 1, round(3 / (cutoff * interval)))
    smooth = signal.sosfiltfilt(
        sections, np.interp(even, curve.time, curve.current), padlen=padding
    )
    return replace(curve, current=np.interp(curve.time, even, smooth))

"""Judges whether more readings would still change a fit."""

import math
from collections.abc import Iterator, Sequence

from analysis.debye.circuit import branches_of, insulation_resistance
from analysis.debye.diagnostics import window
from analysis.debye.fitting import DebyeFit
from analysis.estimate import Estimate

LOOKS = (0.5, 0.75, 1.0)
"""The parts of the time so far at which to fit. Fits a few readings apart would always agree."""
_FOLLOWED = 2.0
"""How many of the slowest time constant must have passed. Before that it can mimic conduction."""
_NARROWING = 0.85
"""An interval that has shrunk to this part of its first width is still gaining from the wait."""


def why_unsettled(fits: Sequence[DebyeFit], tolerance: float) -> str | None:
    """What still speaks against stopping, given successive fits of a growing record.

    They have settled when all have the same number of branches, the slowest has been followed to
    its end, and every τ and R has moved by less than `tolerance`. Each must also be known that
    well, unless waiting no longer helps: late readings say nothing more of a fast branch.
    """
    *earlier, latest = fits
    if any(fit.branches != latest.branches for fit in earlier):
        return "the number of branches is still changing"
    if window(latest)[1] < _FOLLOWED * latest.tau[0]:
        return f"the slowest branch, of about {latest.tau[0]:.0f} s, has not yet died away"
    before = [dict(_watched(fit)) for fit in earlier]
    for name, now in _watched(latest):
        known = _reach(now) < tolerance
        at_its_best = _NARROWING * _reach(before[0][name]) < _reach(now) < math.inf
        if not (known or at_its_best):
            return f"{name} is not yet known to {100 * tolerance:g} %"
        if any(not abs(then[name].value / now.value - 1) < tolerance for then in before):
            return f"{name} is still moving by more than {100 * tolerance:g} %"
    return None


def imprecise(fit: DebyeFit, tolerance: float) -> list[str]:
    return [name for name, estimate in _watched(fit) if _reach(estimate) >= tolerance]


def _reach(estimate: Estimate) -> float:
    """How far the interval extends above the value, as a part of it."""
    return estimate.high / estimate.value - 1 if math.isfinite(estimate.high) else math.inf


def _watched(fit: DebyeFit) -> Iterator[tuple[str, Estimate]]:
    """Only ratios are judged, so any voltage will do."""
    if fit.conduction:
        yield "R_0", insulation_resistance(fit.conduction, 1.0)
    for number, branch in enumerate(branches_of(fit, 1.0), start=1):
        assert branch.resistance is not None
        yield f"tau_{number}", branch.tau
        yield f"R_{number}", branch.resistance

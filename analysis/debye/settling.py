"""Judges whether more readings would still change a fit."""

from collections.abc import Iterator, Sequence

from analysis.debye.circuit import branches_of, insulation_resistance
from analysis.debye.diagnostics import window
from analysis.debye.fitting import DebyeFit
from analysis.estimate import Estimate

LOOKS = (0.5, 0.75, 1.0)
"""The parts of the time so far at which to fit. Fits a few readings apart would always agree."""
_FOLLOWED = 2.0
"""How many of the slowest time constant must have passed. Before that it can mimic conduction."""


def why_unsettled(fits: Sequence[DebyeFit], tolerance: float) -> str | None:
    """What still speaks against stopping, given successive fits of a growing record.

    They have settled when all have the same number of branches, the slowest has been followed to
    its end, and every τ and R is both known to `tolerance` and has moved by less than that.
    """
    *earlier, latest = fits
    if any(fit.branches != latest.branches for fit in earlier):
        return "the number of branches is still changing"
    if window(latest)[1] < _FOLLOWED * latest.tau[0]:
        return f"the slowest branch, of about {latest.tau[0]:.0f} s, has not yet died away"
    before = [dict(_watched(fit)) for fit in earlier]
    for name, now in _watched(latest):
        if not now.value / (1 + tolerance) < now.low <= now.high < now.value * (1 + tolerance):
            return f"{name} is not yet known to {100 * tolerance:g} %"
        if any(not abs(then[name].value / now.value - 1) < tolerance for then in before):
            return f"{name} is still moving by more than {100 * tolerance:g} %"
    return None


def _watched(fit: DebyeFit) -> Iterator[tuple[str, Estimate]]:
    """Only ratios are judged, so any voltage will do."""
    if fit.conduction:
        yield "R_0", insulation_resistance(fit.conduction, 1.0)
    for number, branch in enumerate(branches_of(fit, 1.0), start=1):
        assert branch.resistance is not None
        yield f"tau_{number}", branch.tau
        yield f"R_{number}", branch.resistance

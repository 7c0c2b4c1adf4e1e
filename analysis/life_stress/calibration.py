"""How far the likelihood must fall at the end of an interval, found by simulating the test.

In a large sample the signed root of the likelihood ratio is standard normal. With six specimens
it is wider and off centre, so the textbook interval is too short and lopsided. Here the test is
repeated with the true value at the end of the interval and the other parameters at their best
there, and the root's own quantile takes the place of the normal one.
"""

from collections.abc import Callable, Sequence

import numpy as np

from analysis.estimate import Array
from analysis.life_stress.fit import Fit
from analysis.life_stress.maximise import maximise
from analysis.life_stress.profile import Branch, Point
from analysis.life_stress.simulation import Design, stratified
from analysis.life_stress.targets import SPREADS

Progress = Callable[[float], None]
MOST_FAILURES = 100
"""With more, the normal quantile is nearer the truth than a simulation's own noise."""
MOST_SPECIMENS = 500
_CELLS_AT_ONCE = 100_000


def calibrated_roots(
    fit: Fit,
    ends: Sequence[tuple[Branch, Point]],
    *,
    tail: float,
    tests: int,
    seed: int,
    progress: Progress,
) -> list[float | None]:
    """For each end, the root that is passed in `tail` of the tests; None if too few have a fit."""
    design = Design.repeating(fit.specimens, fit.model, fit.parameters)
    fractions = stratified(np.random.default_rng(seed), len(design), tests)
    truths = np.array([point.parameters for _, point in ends])
    forms = np.array([np.vstack([b.held, b.target.held_at(point.value)]) for b, point in ends])
    # The root is positive when the truth lies on the branch's side of the estimate.
    signs = np.array(
        [-b.side * np.sign(b.target.denominator @ [*p.parameters, 1]) for b, p in ends]
    )
    roots = np.empty(len(ends) * tests)
    at_once = max(_CELLS_AT_ONCE // design.steps.length.size, 100)
    for first in range(0, len(roots), at_once):
        progress(first / len(roots))
        batch = np.arange(first, min(first + at_once, len(roots)))
        end, test = np.divmod(batch, tests)
        roots[batch] = signs[end] * _signed_roots(
            design, truths[end], forms[end], fractions[:, test]
        )
    progress(1.0)
    usable = [row[np.isfinite(row)] for row in roots.reshape(len(ends), tests)]
    return [
        float(np.quantile(row, 1 - tail, method="weibull")) if len(row) * tail >= 2 else None
        for row in usable
    ]


def _signed_roots(design: Design, truths: Array, forms: Array, fractions: Array) -> Array:
    """Signed like the last of `forms` at the estimate. NaN for a test that would be refused."""
    samples = design.run(truths, fractions).samples
    roots = np.full(len(truths), np.nan)
    kept = np.flatnonzero(samples.failures > 0)
    if len(kept) == 0:
        return roots
    samples, forms = samples.take(kept), forms[kept]
    held = maximise(samples, design.model, truths[kept], forms, tolerance=1e-3)
    free = maximise(samples, design.model, held.parameters, forms[:, :-1], tolerance=1e-3)
    side = np.sign((forms[:, -1, :-1] * free.parameters).sum(axis=1) + forms[:, -1, -1])
    root = side * np.sqrt(2 * np.maximum(free.log_likelihood - held.log_likelihood, 0))
    roots[kept] = np.where(free.parameters[:, -1] > 1.01 * SPREADS[0], root, np.nan)
    return roots

"""Parameter draws that carry a fit's uncertainty into any prediction.

The law's coefficients are drawn so that they follow the calibrated profile likelihood. Given them
the model is one of location and scale, for which the likelihood under the measure `da dσ/σ` is
the exact confidence distribution of a complete sample (Lawless's conditional method).
"""

import numpy as np
from scipy.special import gammaincinv

from analysis.estimate import Array
from analysis.life_stress.fit import Fit
from analysis.life_stress.inference import Inference
from analysis.life_stress.likelihood import exposure, given_exposure
from analysis.life_stress.maximise import covariance, limits
from analysis.life_stress.model import LifeModel
from analysis.life_stress.profile import Branch, follow
from analysis.life_stress.simulation import stratified
from analysis.life_stress.targets import SPREADS, Target

DRAWS = 2000
_RAYS = 64
"""For each coefficient beyond the first."""
_SWEEPS = 60
_MOST_WORK = 2e7
"""Specimens × draws × sweeps. A sample that needs more is large enough to be normal already."""


def life_model(inference: Inference) -> LifeModel:
    fit, rng = inference.fit, np.random.default_rng(inference.seed)
    draws = _with_scatter(fit, _coefficients(inference, rng), rng)
    return LifeModel(fit.model, np.vstack([fit.parameters, draws]), inference.confidence)


def _coefficients(inference: Inference, rng: np.random.Generator) -> Array:
    """Draws of θ, each with the a and σ that are best for it."""
    fit = inference.fit
    free = {
        index: fit.targets[effect.name]
        for index, effect in enumerate(fit.model.law.effects, start=1)
        if effect.name not in fit.fixed
    }
    if not free:
        return np.tile(fit.parameters, (DRAWS, 1))
    inference.estimates(free)
    widening = np.array([inference.roots(target) for target in free.values()])
    widening /= inference.normal_root
    if len(free) == 1:
        rays = list(zip(inference.branches(*free.values()), widening[0], strict=True))
    else:
        rays = _rays(fit, list(free), widening, rng)
    fractions = stratified(rng, len(rays), -(-DRAWS // len(rays)))
    radii = np.sqrt(2 * gammaincinv(len(free) / 2, fractions))
    radii *= np.array([factor for _, factor in rays])[:, None]
    follow(fit, (ray.extend(row.max()) for (ray, _), row in zip(rays, radii, strict=True)))
    draws = np.vstack([_along(ray, row) for (ray, _), row in zip(rays, radii, strict=True)])
    if len(free) > 1:
        # A ray that a limit stops would pile its draws at values of the other coefficients that
        # are too near the estimate, so those draws are left out.
        reach = [ray.highest if ray.ended and not ray.unbounded else np.inf for ray, _ in rays]
        draws = draws[(radii <= np.array(reach)[:, None]).ravel()]
    return np.resize(rng.permutation(draws), (DRAWS, fit.model.size))


def _rays(
    fit: Fit, free: list[int], widening: Array, rng: np.random.Generator
) -> list[tuple[Branch, float]]:
    """Straight lines out from the estimate, even in all directions once θ is whitened."""
    variances, axes = np.linalg.eigh(fit.covariance[np.ix_(free, free)])
    axes = axes * np.sqrt(np.clip(variances, 1e-12, 1e4))
    one = np.eye(fit.model.size + 1)[-1]
    errors = np.linalg.norm(axes, axis=1)
    rays = []
    for _ in range(_RAYS * (len(free) - 1) // len(free)):
        turned = axes @ np.linalg.qr(rng.normal(size=axes.shape))[0]
        forms = np.linalg.solve(turned, _departures(fit)[free])
        for index, form in enumerate(forms):
            target = Target(form, one, (-300.0, 300.0))
            for side in (-1, 1):
                move = side * turned[:, index] / errors
                factor = np.average(np.where(move > 0, *widening.T[::-1]), weights=move**2)
                rays.append((Branch.of(fit, target, side, np.delete(forms, index, 0)), factor))
    return rays


def _departures(fit: Fit) -> Array:
    """The forms that give each parameter less its estimate."""
    return np.column_stack([np.eye(fit.model.size), -fit.parameters])


def _along(ray: Branch, radii: Array) -> Array:
    """The points at which the likelihood last falls through each root."""
    roots = np.minimum.accumulate([point.root for point in ray.points[::-1]])[::-1]
    parameters = np.array([point.parameters for point in ray.points])
    return np.column_stack([np.interp(radii, roots, column) for column in parameters.T])


def _with_scatter(fit: Fit, draws: Array, rng: np.random.Generator) -> Array:
    """Add the uncertainty of a and σ: normal to begin with, then by Metropolis steps."""
    held = np.vstack([fit.held, _departures(fit)[1:-1]])
    spread = covariance(fit.samples, fit.model, fit.parameters, held)
    variances, axes = np.linalg.eigh(spread[np.ix_([0, -1], [0, -1])] / fit.parameters[-1] ** 2)
    axes = axes * np.sqrt(np.clip(variances, 0, 4))
    # Rounding must not move what is fixed.
    axes[np.abs(axes) < 1e-7] = 0
    width = np.array([draws[:, -1], np.ones(len(draws))])

    def jump() -> Array:
        return np.asarray(width * (axes @ rng.normal(size=width.shape)))

    here = np.array([draws[:, 0], np.log(draws[:, -1])]) + jump()
    samples = fit.samples
    if len(samples.counts) * len(draws) * _SWEEPS <= _MOST_WORK:
        parts = np.array_split(draws[:, 1:-1].T, 1 + samples.log_time.size // 200, axis=1)
        found = samples.log_time if samples.log_time_found is None else samples.log_time_found
        sound, failed = (
            np.hstack([exposure(samples, time, theta).log for theta in parts if theta.size])
            for time in (samples.log_time, found)
        )

        def height(point: Array) -> Array:
            sigma = np.exp(np.clip(point[1], *np.log(SPREADS)))
            value = given_exposure(samples, fit.model.family, (sound, failed), point[0], sigma)
            return np.where(np.isclose(np.log(sigma), point[1]), value, -1e300)

        level = height(here)
        for sweep in range(_SWEEPS):
            # Now and then a long jump, for the heavy tails of a few failures.
            trial = here + (4 if sweep % 4 == 3 else 1.7) * jump()
            trial_level = height(trial)
            taken = trial_level - level > -rng.exponential(size=len(level))
            here, level = np.where(taken, trial, here), np.where(taken, trial_level, level)
    scattered = np.column_stack([here[0], draws[:, 1:-1], np.exp(here[1])])
    return np.asarray(np.clip(scattered, *limits(fit.model)))

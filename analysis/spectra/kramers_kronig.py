"""Whether the real part and the loss can belong to one linear, unchanging dielectric.

Any such dielectric is a sum of Debye terms and conduction, each of which obeys the Kramers-Kronig
relations. So a dense bank of them, none negative, must follow both parts to within their noise.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from analysis.estimate import Array
from analysis.spectra.spectrum import Spectrum, Weighting

LEAST_POINTS = 8
_TERMS_PER_DECADE = 20
_DECADES_BEYOND = 2
# Instruments are rarely truer than this in the real part and in the loss.
_TOLERATED = (0.002, 0.01)


@dataclass(frozen=True)
class Consistency:
    rms: tuple[float, float]
    """What the bank cannot follow, in the real part and in the loss."""
    worst_frequency: float
    passed: bool


def check_kramers_kronig(spectrum: Spectrum, weighting: Weighting = "relative") -> Consistency:
    omega, scales = spectrum.omega, spectrum.error_scales(weighting)
    fastest, slowest = -np.log10(omega[[-1, 0]]) + np.array([-1, 1]) * _DECADES_BEYOND
    tau = np.logspace(fastest, slowest, math.ceil((slowest - fastest) * _TERMS_PER_DECADE))
    # The last three columns are the limits of terms far outside the window.
    bank = np.column_stack(
        [1 / (1 + 1j * np.outer(omega, tau)), np.ones(len(omega)), -1j / omega, -1j * omega]
    )
    design = np.vstack([bank.real, -bank.imag]) / scales[:, None]
    design /= np.linalg.norm(design, axis=0)
    target = np.concatenate([spectrum.real, spectrum.loss]) / scales
    amplitudes = nnls(design, target, maxiter=100 * design.shape[1])[0]
    parts = (target - design @ amplitudes).reshape(2, -1)
    real, loss = np.sqrt(np.mean(parts**2, axis=1))
    worst = spectrum.frequency[np.argmax(np.hypot(*parts))]
    return Consistency((real, loss), float(worst), not any(map(is_systematic, parts, _TOLERATED)))


def is_systematic(residuals: Array, tolerated: float) -> bool:
    """Whether residuals exceed `tolerated`, and also their scatter from point to point."""
    scatter = 1.048 * np.median(np.abs(np.diff(residuals)))  # σ, were they independent and normal
    return bool(np.sqrt(np.mean(residuals**2)) > max(tolerated, 3 * scatter))
